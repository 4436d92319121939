import { invalidOption } from "../core/errors.js";
import { quoted } from "../core/names.js";
import {
  copied,
  type Data,
  dataOf,
  fromRecords,
  isMissing,
  positions,
  type Values,
  valuesAt,
  valuesOf,
} from "./columns.js";
import { keyIds, rowsById } from "./keys.js";
import { deviation, mean, type NumberKind, numberKind, quantile, sum } from "./numbers.js";
import { rowOrder } from "./order.js";
import type { ColumnSummary } from "./types.js";

/** Given a column, makes one value of any of its rows. Those with a missing value are left out beforehand. */
type Summary = (values: Values, column: string) => (rows: readonly number[]) => unknown;

export const SUMMARIES = {
  sum: arithmetic(sum),
  mean: arithmetic(mean),
  min: first(false),
  max: first(true),
};

function arithmetic(compute: (values: Values, kind: NumberKind, column: string) => unknown): Summary {
  return (values, column) => {
    const kind = numberKind(values);
    if (kind) return (rows) => (rows.length === 0 ? null : compute(valuesAt(values, rows), kind, column));
    const row = values.findIndex((value) => !numberKind([value]));
    const place = row < 0 ? "" : `, first in row ${row + 1}`;
    const advice = "Convert it with mutate, or give read the decimal option";
    throw invalidOption(`The column ${quoted(column)} holds values that are not numbers${place}. ${advice}.`);
  };
}

function first(descending: boolean): Summary {
  return (values) => {
    const order = rowOrder(values, descending);
    return (rows) => (rows.length === 0 ? null : values[rows.reduce((a, b) => (order(a, b) <= 0 ? a : b))]);
  };
}

export function custom(compute: (values: unknown[]) => unknown): Summary {
  return (values, column) => (rows) => copied(compute(rows.map((row) => copied(values[row], column))), column);
}

/** A table's rows, grouped by some of its columns. With none, they are one group, even if there are no rows. */
export class Groups {
  private readonly data: Data;
  private readonly groups: number[][];
  private readonly keys: [string, Values][];

  constructor(data: Data, names: readonly string[]) {
    const keys = names.map((name) => valuesOf(data, name));
    this.data = data;
    this.groups = names.length === 0 ? [positions(data.length)] : rowsById(keyIds(keys, data.length));
    const firsts = this.groups.map(([row]) => row);
    this.keys = names.map((name, key) => [name, valuesAt(keys[key], firsts)]);
  }

  count(): Data {
    return dataOf([...this.keys, ["count", this.groups.map(({ length }) => length)]], this.groups.length);
  }

  summarize(prefix: string, names: readonly string[], summary: Summary): Data {
    const results = names.map((name): [string, Values] => {
      const values = valuesOf(this.data, name);
      const summarize = summary(values, name);
      return [`${prefix}_${name}`, this.groups.map((rows) => summarize(rows.filter((row) => !isMissing(values[row]))))];
    });
    return dataOf([...this.keys, ...results], this.groups.length);
  }
}

const STATISTICS = ["column", "count", "missing", "mean", "std", "min", "q1", "median", "q3", "max"];

export function statistics({ columns, length }: Data): Data {
  const summaries = [...columns].map(([column, values]): Partial<ColumnSummary> => {
    const rows = positions(length).filter((row) => !isMissing(values[row]));
    const kind = numberKind(values);
    return {
      column,
      count: rows.length,
      missing: length - rows.length,
      min: SUMMARIES.min(values, column)(rows),
      max: SUMMARIES.max(values, column)(rows),
      ...(kind && rows.length > 0 && spread(valuesAt(values, rows), kind)),
    };
  });
  return fromRecords(summaries, STATISTICS);
}

function spread(values: Values, kind: NumberKind): Partial<ColumnSummary> {
  const numbers = values.map(Number);
  const sorted = new Float64Array(numbers).sort();
  const [q1, median, q3] = [0.25, 0.5, 0.75].map((share) => quantile(sorted, share));
  const centre = mean(values, kind);
  return { mean: centre, std: deviation(numbers, centre), q1, median, q3 };
}
