import { type Batch, Kind } from "../core/batch.js";
import type { FieldType } from "../core/field-types.js";
import type { ReadOptions } from "../core/read-options.js";
import { type SampledRow, sampler } from "../core/sample.js";
import type { Reading } from "../formats/reading.js";
import type { Table } from "../formats/table.js";
import { type FoundType, TypeFinder } from "../values/type-finder.js";
import { doubtfulMarks, SAMPLES } from "./spelling.js";

export interface FoundTypes {
  types: FieldType[];
  /** By column. */
  details: Omit<FoundType, "type">[];
  /** The read options under which every value is of its column's type. */
  read: Pick<ReadOptions, "decimal" | "dateOrder">;
}

/** Finds each column's type from all of a table's rows, but for those with a fault. */
export class ColumnTypes {
  private readonly table: Table;
  private readonly reading: Reading;
  private readonly finders: TypeFinder[] = [];
  private readonly leading: SampledRow[] = [];
  private readonly sample = sampler(this.leading, SAMPLES[0].rows, SAMPLES[0].bytes);

  constructor(table: Table, reading: Reading) {
    this.table = table;
    this.reading = reading;
  }

  add(batch: Batch): void {
    const { bytes, starts, ends, kinds, firstCells, widths, faults, rowCount } = batch;
    this.sample(batch);
    const finders = this.allFinders();
    for (let row = 0; row < rowCount; row++) {
      if (faults.size > 0 && faults.has(row)) continue;
      for (let column = 0, cell = firstCells[row]; column < widths[row]; column++, cell++) {
        finders[column].add(bytes, starts[cell], ends[cell], kinds ? (kinds[cell] as Kind) : Kind.Text);
      }
    }
  }

  /** As in a run, the file has one decimal mark. It is given one date order too, since a schema can hold no more. */
  result(given: ReadOptions): FoundTypes {
    const finders = this.allFinders();
    const declared = this.table.types;
    const voters = declared ? [] : finders;
    const marks = given.decimal
      ? [given.decimal]
      : proven(voters.map(({ numbers }) => numbers.map(({ mark }) => mark)));
    const orders = given.dateOrder
      ? [given.dateOrder]
      : proven(voters.map(({ dates }) => dates.map(({ order }) => order)));
    const [decimal, dateOrder] = [marks.at(0), orders.at(0)];
    const unproven = doubtfulMarks(this.reading, this.leading);
    // Where columns disagree, none speaks for another.
    const doubtful = marks.length === 0 ? unproven : marks.length > 1 ? marks : [];

    const details = finders.map((finder, column): FoundType => {
      const found = finder.result(decimal ?? ".", doubtful, dateOrder ?? "dmy", orders.length !== 1);
      if (!declared) return found;
      // A value such as NaN belies the declared type.
      return finder.hasText ? { type: "string" } : { ...found, type: declared[column] ?? "string" };
    });
    // A schema should not pin what the default settles, since the next file may spell its numbers otherwise.
    const needsMark =
      decimal === "," ||
      finders.some(
        ({ numbers, ambiguousMarks }) => numbers.length > 0 && unproven.some((mark) => ambiguousMarks.has(mark)),
      );
    return {
      types: details.map(({ type }) => type),
      details,
      read: { ...(decimal && needsMark && { decimal }), ...(dateOrder && { dateOrder }) },
    };
  }

  /** Whether a column has dates like 01/02/2024. */
  needsOrder(column: number): boolean {
    return this.finders[column].needsOrder;
  }

  private allFinders(): TypeFinder[] {
    const { finders, table } = this;
    while (finders.length < table.columns.length) {
      finders.push(new TypeFinder(this.reading.info.format.startsWith("json")));
    }
    return finders;
  }
}

/** The choices that some column proves, by allowing no other. That of the most columns comes first. */
function proven<Choice>(allowed: readonly (readonly Choice[])[]): Choice[] {
  const proofs = allowed.filter((choices) => choices.length === 1).flat();
  const votes = (choice: Choice): number => proofs.filter((each) => each === choice).length;
  return [...new Set(proofs)].sort((a, b) => votes(b) - votes(a));
}
