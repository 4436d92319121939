import { type Batch, Kind } from "../core/batch.js";
import type { FieldType } from "../core/field-types.js";
import type { ReadOptions } from "../core/read-options.js";
import type { Reading } from "../formats/reading.js";
import type { Table } from "../formats/table.js";
import type { DateOrder } from "../values/dates.js";
import type { DecimalMark } from "../values/numbers.js";
import { TypeFinder } from "../values/type-finder.js";
import { doubtfulMarks } from "./spelling.js";

export interface FoundTypes {
  types: FieldType[];
  /** The read options under which every value is of its column's type. */
  read: Pick<ReadOptions, "decimal" | "dateOrder">;
}

/** Finds each column's type from all of a table's rows, but for those with a fault. */
export class ColumnTypes {
  private readonly table: Table;
  private readonly reading: Reading;
  private readonly finders: TypeFinder[] = [];
  /** The columns with a value that is not of the type that the format declares, such as NaN. */
  private readonly belied = new Set<number>();

  constructor(table: Table, reading: Reading) {
    this.table = table;
    this.reading = reading;
  }

  add({ bytes, starts, ends, kinds, firstCells, widths, faults, rowCount }: Batch): void {
    const { types } = this.table;
    for (let row = 0; row < rowCount; row++) {
      for (let column = 0; column < widths[row] && !faults.has(row); column++) {
        const cell = firstCells[row] + column;
        const kind = kinds ? (kinds[cell] as Kind) : Kind.Text;
        if (!types) this.finder(column).add(bytes, starts[cell], ends[cell], kind);
        else if (kind === Kind.Text && ends[cell] > starts[cell]) this.belied.add(column);
      }
    }
  }

  /** As in a run, the file has one decimal mark. It is given one date order too, since a schema can hold no more. */
  result(given: ReadOptions): FoundTypes {
    const { columns, types: declared } = this.table;
    if (declared)
      return {
        types: columns.map((_, column) => (!this.belied.has(column) && declared[column]) || "string"),
        read: {},
      };
    const finders = columns.map((_, column) => this.finder(column));
    const decimal = given.decimal ?? commonest<DecimalMark>(finders.map(({ numbers }) => [...numbers.keys()]));
    const dateOrder = given.dateOrder ?? commonest<DateOrder>(finders.map(({ orders }) => orders));
    const doubtful = decimal ? [] : doubtfulMarks(this.reading);
    const types = finders.map((finder) => finder.type(decimal ?? ".", doubtful, dateOrder));
    // A schema should not pin what the default settles, since the next file may spell its numbers otherwise.
    const needsMark =
      decimal === "," ||
      (decimal === "." &&
        finders.some(
          ({ ambiguousMarks, numbers }) =>
            numbers.size > 0 && doubtfulMarks(this.reading).some((mark) => ambiguousMarks.has(mark)),
        ));
    return { types, read: { ...(needsMark && { decimal }), ...(dateOrder && { dateOrder }) } };
  }

  private finder(column: number): TypeFinder {
    this.finders[column] ??= new TypeFinder(this.reading.info.format.startsWith("json"));
    return this.finders[column];
  }
}

/** The choice that most columns prove, by allowing no other. */
function commonest<Choice>(allowed: readonly (readonly Choice[])[]): Choice | undefined {
  const proofs = allowed.filter((choices) => choices.length === 1).flat();
  const votes = (choice: Choice): number => proofs.filter((each) => each === choice).length;
  return [...new Set(proofs)].sort((a, b) => votes(b) - votes(a)).at(0);
}
