import { APOSTROPHE, byteClass } from "../core/ascii.js";
import { decodeText } from "../core/bytes.js";

const FORMULA_STARTS = byteClass(/[=+\-@\t\r]/);
/** A signed number or a phone number can call no function. */
const HARMLESS = /^[+-][\d(.][\d ().,/-]*(?:[eE][+-]?\d+)?$/;

function startsFormula(bytes: Uint8Array, start: number, end: number): boolean {
  let at = start;
  while (at < end && bytes[at] === APOSTROPHE) at++;
  return at < end && FORMULA_STARTS[bytes[at]] === 1;
}

/**
 * Whether a cell needs an apostrophe in front to stay text in a spreadsheet. One that only looks
 * escaped gets another, so that the escaping can be undone.
 */
export function needsEscape(bytes: Uint8Array, start: number, end: number): boolean {
  return startsFormula(bytes, start, end) && !HARMLESS.test(decodeText(bytes, start, end));
}

export function isEscaped(bytes: Uint8Array, start: number, end: number): boolean {
  return start < end && bytes[start] === APOSTROPHE && needsEscape(bytes, start + 1, end);
}
