import { byteClass, NON_ASCII, SPACE } from "./ascii.js";

/** In SPACE_CLASSES: a byte that may begin a white-space character of several bytes. */
export const MAYBE_WIDE = 2;

/** By byte: 1 for ASCII white space, MAYBE_WIDE, or 0. */
export const SPACE_CLASSES: Uint8Array = byteClass(/\s/).fill(MAYBE_WIDE, 0xc2, 0xc3).fill(MAYBE_WIDE, 0xe1, 0xe4);

/** The length in bytes of the white-space character at `at`, or 0 if there is none. */
export function spaceLength(bytes: Uint8Array, at: number): number {
  const kind = SPACE_CLASSES[bytes[at]];
  return kind === MAYBE_WIDE ? wideSpaceLength(bytes, at) : kind;
}

/** The rest of Unicode's White_Space, by its UTF-8 form read as one number. */
function wideSpaceLength(bytes: Uint8Array, at: number): number {
  const two = (bytes[at] << 8) | bytes[at + 1];
  if (two === 0xc285 || two === 0xc2a0) return 2;
  const three = (two << 8) | bytes[at + 2];
  if (two !== 0xe280) return three === 0xe38080 || three === 0xe19a80 || three === 0xe2819f ? 3 : 0;
  return three <= 0xe2808a || three === 0xe280a8 || three === 0xe280a9 || three === 0xe280af ? 3 : 0;
}

/** Whether a byte is an ASCII character above the space, which settles most cells at once. */
export function isVisible(byte: number): boolean {
  return byte > SPACE && byte < NON_ASCII;
}

/** Where a span starts once its leading white space is gone. */
export function trimmedStart(bytes: Uint8Array, start: number, end: number): number {
  let at = start;
  while (at < end) {
    const byte = bytes[at];
    const length = isVisible(byte) ? 0 : byte === SPACE ? 1 : spaceLength(bytes, at);
    if (length === 0) break;
    at += length;
  }
  return at;
}

/** Where a span ends once its trailing white space is gone. */
export function trimmedEnd(bytes: Uint8Array, start: number, end: number): number {
  let at = end;
  while (at > start) {
    const byte = bytes[at - 1];
    const length = isVisible(byte) ? 0 : byte === SPACE ? 1 : spaceLengthBefore(bytes, start, at);
    if (length === 0) break;
    at -= length;
  }
  return at;
}

function spaceLengthBefore(bytes: Uint8Array, start: number, end: number): number {
  for (let length = 1; length <= 3 && end - length >= start; length++) {
    if (spaceLength(bytes, end - length) === length) return length;
  }
  return 0;
}
