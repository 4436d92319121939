import { byteClass, NON_ASCII } from "./ascii.js";
import { isContinuationByte } from "./bytes.js";

const ASCII_SPACE = byteClass(/\s/);

/** The UTF-8 forms of the rest of Unicode's White_Space, each read as one number. */
const WIDE_SPACES = new Set([
  0xc285, 0xc2a0, 0xe19a80, 0xe28080, 0xe28081, 0xe28082, 0xe28083, 0xe28084, 0xe28085, 0xe28086, 0xe28087, 0xe28088,
  0xe28089, 0xe2808a, 0xe280a8, 0xe280a9, 0xe280af, 0xe2819f, 0xe38080,
]);

/** The length in bytes of the white-space character at `at`, or 0 if there is none. */
export function spaceLength(bytes: Uint8Array, at: number): number {
  const byte = bytes[at];
  return byte < NON_ASCII ? ASCII_SPACE[byte] : wideSpaceLength(bytes, at);
}

function wideSpaceLength(bytes: Uint8Array, at: number): number {
  const lead = bytes[at];
  if (lead === 0xc2) return WIDE_SPACES.has((lead << 8) | bytes[at + 1]) ? 2 : 0;
  if (lead < 0xe1 || lead > 0xe3) return 0;
  return WIDE_SPACES.has((lead << 16) | (bytes[at + 1] << 8) | bytes[at + 2]) ? 3 : 0;
}

/** Where a span starts once its leading white space is gone. */
export function trimmedStart(bytes: Uint8Array, start: number, end: number): number {
  let at = start;
  while (at < end) {
    const length = spaceLength(bytes, at);
    if (length === 0) break;
    at += length;
  }
  return at;
}

/** Where a span ends once its trailing white space is gone. */
export function trimmedEnd(bytes: Uint8Array, start: number, end: number): number {
  let at = end;
  while (at > start) {
    let last = at - 1;
    while (last > start && isContinuationByte(bytes[last])) last--;
    if (spaceLength(bytes, last) === 0) break;
    at = last;
  }
  return at;
}
