import { Kind } from "../core/batch.js";
import { BatchBuilder } from "../core/batch-builder.js";
import { decodeText, sameBytes } from "../core/bytes.js";
import { type Limits, limitExceeded } from "../core/limits.js";
import { platform } from "../core/platform.js";
import type { RecordSpan } from "./records.js";

/** What `columnOf` gives for a key that is not valid UTF-8. */
export const UNREADABLE_KEY = -1;

/** Builds rows whose cells are named by keys. Each new key becomes a column. */
export class KeyedRows {
  readonly builder: BatchBuilder = new BatchBuilder();
  readonly columns: string[] = [];
  private readonly limits: Limits;
  private readonly byName = new Map<string, number>();
  private readonly spellings: Uint8Array[] = [];
  /** The column that last came first in a row, and then by column the one that last came after it. */
  private readonly successors: number[] = [0];
  private keyBytes = 0;
  private previous = -1;
  private line = 0;
  private columnsBefore = 0;
  private contentBefore = 0;

  constructor(limits: Limits) {
    this.limits = limits;
  }

  startRow(line: number): void {
    this.line = line;
    this.previous = -1;
    this.columnsBefore = this.columns.length;
    this.contentBefore = this.builder.content.length;
  }

  /** The column of the row's next key. */
  columnOf(bytes: Uint8Array, start: number, end: number): number {
    let column = this.successors[this.previous + 1];
    const expected = this.spellings[column];
    if (expected?.length !== end - start || !sameBytes(expected, 0, bytes, start, end - start)) {
      column = this.lookUp(bytes.subarray(start, end));
      if (column === UNREADABLE_KEY) return column;
      this.successors[this.previous + 1] = column;
    }
    this.previous = column;
    return column;
  }

  /** Forgets the open row's cells, and the columns that it brought. */
  undoRow(): void {
    this.builder.dropRow();
    this.builder.content.length = this.contentBefore;
    for (const name of this.columns.splice(this.columnsBefore)) this.byName.delete(name);
    for (const key of this.spellings.splice(this.columnsBefore)) this.keyBytes -= key.length;
  }

  /** Replaces the open row with a `syntax` row. */
  rejectRow(text: RecordSpan, message: string): void {
    this.undoRow();
    this.builder.addSpan(text.bytes, text.start, text.end, Kind.Text);
    this.builder.endRow(text.line, { rule: "syntax", message });
  }

  private lookUp(key: Uint8Array): number {
    const name = decodeText(key);
    if (name.includes("\ufffd") && !platform.isUtf8(key)) return UNREADABLE_KEY;
    const known = this.byName.get(name);
    if (known !== undefined) return known;
    const column = this.columns.length;
    if (column >= this.limits.columns) {
      throw limitExceeded(this.limits, "columns", `The number of different keys by line ${this.line}`);
    }
    this.keyBytes += key.length;
    if (this.keyBytes > this.limits.bufferedBytes) {
      throw limitExceeded(this.limits, "bufferedBytes", `The size of the different keys by line ${this.line}`);
    }
    this.columns.push(name);
    this.byName.set(name, column);
    this.spellings.push(key.slice());
    this.successors[column + 1] = column + 1;
    return column;
  }
}
