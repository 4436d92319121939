import { invalidOption } from "../core/errors.js";
import { DEFAULT_LIMITS } from "../core/limits.js";
import { didYouMean, quoted, quotedList } from "../core/names.js";
import { described } from "../core/options.js";

/** One column. Frames share these, so none is ever changed or handed to a caller. */
export type Values = readonly unknown[];

/** What a frame holds. */
export interface Data {
  readonly columns: ReadonlyMap<string, Values>;
  readonly length: number;
}

/** As a row's position, a row of nulls. */
export const NO_ROW = -1;

export function isMissing(value: unknown): boolean {
  return value === null || Number.isNaN(value);
}

/** An object of named values, as opposed to a list, a Date or a Map. */
export function isRecord(value: unknown): value is Record<string, unknown> {
  return Object.prototype.toString.call(value) === "[object Object]";
}

export function valuesOf({ columns }: Data, name: unknown): Values {
  if (typeof name !== "string") throw invalidOption(`A column's name must be a string, not ${described(name)}.`);
  const values = columns.get(name);
  if (values) return values;
  const advice = didYouMean(name, columns.keys()) || ` The frame has ${quotedList([...columns.keys()]) || "none"}.`;
  throw invalidOption(`There is no column ${quoted(name)}.${advice}`);
}

export function dataOf(entries: Iterable<readonly [string, Values]>, length: number): Data {
  const columns = new Map<string, Values>();
  for (const [name, values] of entries) {
    if (columns.has(name)) throw invalidOption(`The result would have two columns named ${quoted(name)}. Rename one.`);
    columns.set(name, values);
  }
  return { columns, length };
}

export function positions(length: number): number[] {
  return new Array(length).fill(0).map((_, row) => row);
}

export function valuesAt(values: Values, rows: readonly number[]): Values {
  return rows.map((row) => (row === NO_ROW ? null : values[row]));
}

export function rowsAt({ columns }: Data, rows: readonly number[]): Data {
  return dataOf(
    [...columns].map(([name, values]) => [name, valuesAt(values, rows)]),
    rows.length,
  );
}

/** The rows of each part in turn, under the columns of all. */
export function stacked(parts: readonly Data[]): Data {
  const names = new Set(parts.flatMap(({ columns }) => [...columns.keys()]));
  const stack = (name: string): Values => {
    const values: unknown[] = [];
    for (const { columns, length } of parts) {
      const own = columns.get(name);
      for (let row = 0; row < length; row++) values.push(own ? own[row] : null);
    }
    return values;
  };
  return dataOf(
    [...names].map((name) => [name, stack(name)]),
    parts.reduce((sum, { length }) => sum + length, 0),
  );
}

/** A cell's value that shares nothing with `value`. Undefined becomes null. */
export function copied(value: unknown, column: string, depth = 0): unknown {
  if (value === null || value === undefined) return null;
  if (typeof value !== "object" && typeof value !== "function" && typeof value !== "symbol") return value;
  if (value instanceof Date && !Number.isNaN(value.getTime())) return new Date(value.getTime());
  const refuse = (what: string): never => {
    const kinds = "a string, a number, a bigint, a boolean, a Date, null, or arrays and plain objects of those";
    throw invalidOption(`The column ${quoted(column)} cannot hold ${what}. Convert it to ${kinds}.`);
  };
  if (depth > DEFAULT_LIMITS.jsonDepth) refuse("a value that is nested so deeply, or contains itself");
  const part = (each: unknown): unknown => copied(each, column, depth + 1);
  if (Array.isArray(value)) return Array.from(value, part);
  const prototype = Object.getPrototypeOf(value);
  if (prototype && Object.getPrototypeOf(prototype))
    refuse(value instanceof Date ? "an invalid Date" : `an instance of ${prototype.constructor.name}`);
  return Object.fromEntries(Object.entries(value).map(([key, each]) => [key, part(each)]));
}

/** Gives a new record for each row that it is asked for. */
export function recordMaker({ columns }: Data): (row: number) => Record<string, unknown> {
  const names = [...columns.keys()];
  const values = [...columns.values()];
  // Each key is the template's own, so that even `__proto__` is assigned like any other.
  const template = Object.fromEntries(names.map((name) => [name, null]));
  return (row) => {
    const record: Record<string, unknown> = { ...template };
    for (let column = 0; column < names.length; column++)
      record[names[column]] = copied(values[column][row], names[column]);
    return record;
  };
}

export function fromRecords(records: Iterable<unknown>, chosen: readonly string[] | undefined): Data {
  if (typeof records !== "object" || !(Symbol.iterator in Object(records)))
    throw invalidOption(`The records must be an array or another iterable of objects, not ${described(records)}.`);
  const columns = new Map<string, unknown[]>(chosen?.map((name) => [name, []]));
  let length = 0;
  for (const record of records) {
    if (!isRecord(record)) throw invalidOption(`Record ${length + 1} must be an object with a key for each column.`);
    if (!chosen)
      for (const name of Object.keys(record)) if (!columns.has(name)) columns.set(name, new Array(length).fill(null));
    for (const [name, values] of columns) values.push(Object.hasOwn(record, name) ? copied(record[name], name) : null);
    length++;
  }
  return { columns, length };
}
