import { platform } from "./platform.js";

const encoder = new TextEncoder();
const decoder = new TextDecoder("utf-8", { ignoreBOM: true });

export const NO_BYTES: Uint8Array = new Uint8Array(0);

/** A UTF-16 code unit takes at most this many bytes in UTF-8. */
export const MAX_BYTES_PER_UNIT = 3;

/** Below this length, a loop beats the call into the engine's native code. */
const SHORT = 32;

export function encodeText(text: string): Uint8Array {
  return encoder.encode(text);
}

/** Writes `text` as UTF-8 at `at`, where there must be room, and returns its end. */
export function writeText(text: string, bytes: Uint8Array, at: number): number {
  if (text.length <= SHORT) {
    let bits = 0;
    for (let i = 0; i < text.length; i++) {
      const unit = text.charCodeAt(i);
      bytes[at + i] = unit;
      bits |= unit;
    }
    if (bits < 0x80) return at + text.length;
  }
  return at + encoder.encodeInto(text, bytes.subarray(at)).written;
}

export function decodeText(bytes: Uint8Array, start = 0, end: number = bytes.length): string {
  return start === end ? "" : decoder.decode(bytes.subarray(start, end));
}

/** Copies a span to `at`, front to back, and returns its new end. */
export function copySpan(from: Uint8Array, start: number, end: number, to: Uint8Array, at: number): number {
  if (end - start > 2 * SHORT) to.set(from.subarray(start, end), at);
  else for (let i = start, j = at; i < end; i++, j++) to[j] = from[i];
  return at + end - start;
}

export function concatBytes(parts: readonly Uint8Array[]): Uint8Array {
  const whole = platform.allocate(parts.reduce((sum, part) => sum + part.length, 0));
  let at = 0;
  for (const part of parts) {
    whole.set(part, at);
    at += part.length;
  }
  return whole;
}

/** Whether `bytes` holds `expected` at position `at`. */
export function hasBytes(bytes: Uint8Array, expected: ArrayLike<number>, at = 0): boolean {
  for (let i = 0; i < expected.length; i++) if (bytes[at + i] !== expected[i]) return false;
  return true;
}

/** Whether two spans of the given length hold the same bytes. */
export function sameBytes(a: Uint8Array, aStart: number, b: Uint8Array, bStart: number, length: number): boolean {
  for (let i = 0; i < length; i++) if (a[aStart + i] !== b[bStart + i]) return false;
  return true;
}

export function isContinuationByte(byte: number): boolean {
  return (byte & 0xc0) === 0x80;
}

/** The number of bytes in the character that begins with this byte. */
export function sequenceLength(lead: number): number {
  return lead < 0x80 ? 1 : lead < 0xe0 ? 2 : lead < 0xf0 ? 3 : 4;
}

export function codePointAt(bytes: Uint8Array, at: number, length: number): number {
  let code = length === 1 ? bytes[at] : bytes[at] & (0x7f >> length);
  for (let i = 1; i < length; i++) code = (code << 6) | (bytes[at + i] & 0x3f);
  return code;
}

export function countCodePoints(bytes: Uint8Array, start: number, end: number): number {
  let count = end - start;
  // Takes one off for each continuation byte, 10xxxxxx, without a branch.
  for (let at = start; at < end; at++) count -= (bytes[at] >> 7) & ~(bytes[at] >> 6);
  return count;
}

type NumberArray = Uint8Array | Int32Array | Uint32Array | Float64Array;

/** A copy of `array` with room for `length` items, and at least twice as many as before. */
export function grown<T extends NumberArray>(array: T, length = 0): T {
  const larger = new (array.constructor as new (length: number) => T)(Math.max(length, 2 * array.length));
  larger.set(array);
  return larger;
}
