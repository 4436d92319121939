import { APOSTROPHE, CR, LF, QUOTE } from "../../core/ascii.js";
import { type Batch, filledWidth } from "../../core/batch.js";
import { BatchBuilder } from "../../core/batch-builder.js";
import { ByteBuffer } from "../../core/byte-buffer.js";
import { copySpan, encodeText, NO_BYTES } from "../../core/bytes.js";
import { needsEscape } from "../formulas.js";
import type { OutputColumn, TableWriter } from "../table.js";

export interface DelimitedStyle {
  delimiter: string;
  newline: string;
  header: boolean;
  quoteAll: boolean;
  escapeFormulas: boolean;
}

/** Two quotes and an apostrophe. */
const CELL_OVERHEAD = 3;

/** Writes CSV and its kin, with quotes only where they are needed. */
export class DelimitedWriter implements TableWriter {
  private readonly columns: readonly OutputColumn[];
  private readonly style: DelimitedStyle;
  private readonly delimiter: Uint8Array;
  private readonly newline: Uint8Array;
  /** The bytes for which a cell is quoted. */
  private readonly special = new Uint8Array(256);
  private readonly output = new ByteBuffer();

  constructor(columns: readonly OutputColumn[], style: DelimitedStyle) {
    this.columns = columns;
    this.style = style;
    this.delimiter = encodeText(style.delimiter);
    this.newline = encodeText(style.newline);
    for (const byte of [QUOTE, CR, LF, this.delimiter[0]]) this.special[byte] = 1;
  }

  start(): Uint8Array {
    if (!this.style.header || this.columns.length === 0) return NO_BYTES;
    const names = new BatchBuilder();
    for (const { name } of this.columns) names.addText(name);
    names.endRow(1);
    // A reader would take these for a part of the dialect.
    const misleading = this.columns.length === 1 ? /^\ufeff|[,;|\t]/ : /^[\ufeff ]/;
    const quoteAll = this.style.quoteAll || this.columns.some(({ name }) => misleading.test(name));
    this.addRow(names.take(), 0, quoteAll);
    return this.output.take();
  }

  write(batch: Batch): Uint8Array {
    for (let row = 0; row < batch.rowCount; row++) this.addRow(batch, row, this.style.quoteAll);
    return this.output.take();
  }

  end(): Uint8Array {
    return NO_BYTES;
  }

  private addRow(batch: Batch, row: number, quoteAll: boolean): void {
    const { bytes, starts, ends } = batch;
    const { output, special, delimiter } = this;
    const { escapeFormulas } = this.style;
    const first = batch.firstCells[row];
    const last = first + batch.widths[row];
    // A row of bare delimiters would be skipped as blank.
    if (!quoteAll && filledWidth(batch, row) === 0) output.addText('""');
    for (let cell = first; cell < last; cell++) {
      const start = starts[cell];
      const end = ends[cell];
      const to = output.reserve(2 * (end - start) + CELL_OVERHEAD + delimiter.length);
      let at = output.length;
      if (cell > first) {
        if (delimiter.length === 1) to[at++] = delimiter[0];
        else at = copySpan(delimiter, 0, delimiter.length, to, at);
      }
      const cellStart = at;
      const escaped = escapeFormulas && needsEscape(bytes, start, end);
      if (escaped) to[at++] = APOSTROPHE;
      let quoted = quoteAll ? 1 : 0;
      for (let from = start; from < end; from++) {
        const byte = bytes[from];
        to[at++] = byte;
        quoted |= special[byte];
      }
      output.length = quoted === 0 ? at : writeQuoted(bytes, start, end, escaped, to, cellStart);
    }
    output.addBytes(this.newline);
  }
}

function writeQuoted(
  bytes: Uint8Array,
  start: number,
  end: number,
  escaped: boolean,
  to: Uint8Array,
  from: number,
): number {
  let at = from;
  to[at++] = QUOTE;
  if (escaped) to[at++] = APOSTROPHE;
  for (let i = start; i < end; i++) {
    if (bytes[i] === QUOTE) to[at++] = QUOTE;
    to[at++] = bytes[i];
  }
  to[at++] = QUOTE;
  return at;
}
