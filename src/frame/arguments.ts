import { invalidOption } from "../core/errors.js";
import { BOOLEAN, checkKeys, described, type Expected } from "../core/options.js";
import { type Data, isRecord, valuesOf } from "./columns.js";
import { type RowOrder, rowOrder } from "./order.js";

export const NAME: Expected = { words: "a column's name", accepts: (name) => typeof name === "string" };
export const NAMES: Expected = {
  words: "a list of names",
  accepts: (names) => Array.isArray(names) && names.every(NAME.accepts),
};

/** `subject` reads like "The argument of head". */
export function check(value: unknown, { words, accepts }: Expected, subject: string): void {
  if (!accepts(value)) throw invalidOption(`${subject} must be ${words}, not ${described(value)}.`);
}

export function checkOptions(options: unknown, table: Readonly<Record<string, Expected>>): void {
  check(options, { words: "an object", accepts: isRecord }, "The options");
  checkKeys(options as object, table, "option");
}

/** The columns named by `f("a", "b")` or `f(["a", "b"])`. */
export function namesIn(data: Data, given: readonly unknown[]): string[] {
  const names = given.flat();
  for (const name of names) valuesOf(data, name);
  return names as string[];
}

/** As `namesIn`, for a call that needs at least one. */
export function someNamesIn(data: Data, given: readonly unknown[], call: string): string[] {
  const names = namesIn(data, given);
  if (names.length === 0) throw invalidOption(`${call} needs the name of at least one column.`);
  return names;
}

/** The pairs given by `f("a", value)` or `f({ a: value })`. */
export function pairsIn(given: readonly unknown[], call: string, value: Expected): [string, unknown][] {
  const isPair = given.length === 2 && typeof given[0] === "string";
  if (!isPair && !(given.length === 1 && isRecord(given[0])))
    throw invalidOption(`${call} takes a column's name and ${value.words}, or an object of those.`);
  const pairs = isPair ? [given as [string, unknown]] : Object.entries(given[0] as object);
  for (const [name, each] of pairs) check(each, value, `What ${call} is given for ${described(name)}`);
  return pairs;
}

/** The order given by `"a"` or `{ column: "a", descending: true }`. */
export function orderIn(data: Data, key: unknown): RowOrder {
  if (!isRecord(key)) return rowOrder(valuesOf(data, key));
  checkKeys(key, { column: NAME, descending: BOOLEAN }, "sort option");
  check(key.column, NAME, 'The sort option "column"');
  return rowOrder(valuesOf(data, key.column), key.descending === true);
}
