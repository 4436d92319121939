import type { Batch } from "./batch.js";
import { decodeText } from "./bytes.js";
import { platform } from "./platform.js";
import { leading, TOP_BITS, WORD, wordView } from "./words.js";

/** Reads many cells of one batch as strings. Decoding it once, as `whole`, and cutting that up beats decoding each cell. */
export function textReader(
  { bytes, starts, ends }: Batch,
  whole: string = platform.latin1(bytes),
): (cell: number) => string {
  if (platform.isAscii(bytes)) return (cell) => whole.slice(starts[cell], ends[cell]);
  const words = wordView(bytes);
  return (cell) => {
    const start = starts[cell];
    const end = ends[cell];
    let bits = 0;
    for (let at = start; at < end; at += WORD) bits |= words.getInt32(at, true) & leading(end - at);
    return (bits & TOP_BITS) === 0 ? whole.slice(start, end) : decodeText(bytes, start, end);
  };
}

/** Reads many rows of one batch as strings. */
export function rowReader(batch: Batch): (row: number) => string[] {
  const textOf = textReader(batch);
  return (row) => {
    const cells: string[] = new Array(batch.widths[row]);
    for (let column = 0; column < cells.length; column++) cells[column] = textOf(batch.firstCells[row] + column);
    return cells;
  };
}
