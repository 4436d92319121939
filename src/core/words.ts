// The hottest loops take four bytes at a step, as one little-endian word, which is up to three times as fast.
// A test of a word gives flags: the top bit of each byte that it holds for. Past the first, a flag may be wrong.

export const WORD = 4;
const ONES = 0x01010101;
export const TOP_BITS = ~0x7f7f7f7f;
/** LF and CR are below this, with only tab and rare control characters. */
const PAST_LINE_BREAKS = 0x0e0e0e0e;

/** A view in which a word can be read at any of the bytes, and at their end. It is of a copy if their buffer ends too soon. */
export function wordView(bytes: Uint8Array): DataView {
  if (bytes.buffer.byteLength - bytes.byteOffset - bytes.length >= WORD)
    return new DataView(bytes.buffer, bytes.byteOffset);
  const padded = new Uint8Array(bytes.length + WORD);
  padded.set(bytes);
  return new DataView(padded.buffer);
}

/** A word of four of the byte. */
export function repeated(byte: number): number {
  return Math.imul(byte, ONES);
}

/** Flags the bytes that equal the byte of either pattern, which must be ASCII. */
export function either(word: number, one: number, other: number): number {
  return (((word ^ one) - ONES) | ((word ^ other) - ONES)) & ~word & TOP_BITS;
}

/** As `either`, and flags line breaks and lower control characters too. */
export function eitherOrBreak(word: number, one: number, other: number): number {
  return (((word ^ one) - ONES) | ((word ^ other) - ONES) | (word - PAST_LINE_BREAKS)) & ~word & TOP_BITS;
}

/** The position in its word of the first flagged byte. */
export function firstFlagged(flags: number): number {
  return (31 - Math.clz32(flags & -flags)) >> 3;
}

/** A mask of a word's first `count` bytes, where `count` is at least 1. */
export function leading(count: number): number {
  return count >= WORD ? -1 : (1 << (count << 3)) - 1;
}
