import type { Batch } from "./batch.js";
import { decodeText } from "./bytes.js";
import { platform } from "./platform.js";
import { leading, TOP_BITS, WORD, wordView } from "./words.js";

/** V8 maps fresh memory for each string of over 128 KiB, and a string that is cut from another keeps all of it alive. */
const PAGE_BITS = 16;
const PAGE_BYTES = 1 << PAGE_BITS;

/** Bytes as strings of one character a byte. */
export function pagesOf(bytes: Uint8Array): string[] {
  const pages: string[] = [];
  for (let at = 0; at <= bytes.length; at += PAGE_BYTES)
    pages.push(platform.latin1(bytes.subarray(at, at + PAGE_BYTES)));
  return pages;
}

/** Reads many cells of one batch as strings. Cutting them from its pages beats decoding each. */
export function textReader(
  { bytes, starts, ends }: Batch,
  pages: readonly string[] = pagesOf(bytes),
): (cell: number) => string {
  const words = platform.isAscii(bytes) ? undefined : wordView(bytes);
  return (cell) => {
    const start = starts[cell];
    const end = ends[cell];
    let bits = 0;
    if (words) for (let at = start; at < end; at += WORD) bits |= words.getInt32(at, true) & leading(end - at);
    const page = start >> PAGE_BITS;
    if ((bits & TOP_BITS) !== 0 || end >> PAGE_BITS !== page) return decodeText(bytes, start, end);
    return pages[page].slice(start % PAGE_BYTES, end % PAGE_BYTES);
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
