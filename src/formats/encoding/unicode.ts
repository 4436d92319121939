import { byteClass, NON_ASCII, SPACE } from "../../core/ascii.js";
import { hasBytes } from "../../core/bytes.js";
import { MAX_CODE_POINT, viewOf } from "./wide.js";

/** UTF-32LE comes before UTF-16LE, whose mark starts its own. */
const MARKS: readonly (readonly [string, readonly number[]])[] = [
  ["utf-8", [0xef, 0xbb, 0xbf]],
  ["utf-32le", [0xff, 0xfe, 0, 0]],
  ["utf-32be", [0, 0, 0xfe, 0xff]],
  ["utf-16le", [0xff, 0xfe]],
  ["utf-16be", [0xfe, 0xff]],
  ["gb18030", [0x84, 0x31, 0x95, 0x33]],
];

const PLAIN_TEXT = byteClass(/[\t\n\r -~]/);
const SEPARATOR = byteClass(/[\t\n\r,;]/);
/** Even Chinese prose has a delimiter or a line end in this many characters. */
const MOST_UNITS_PER_ASCII = 200;

/** The encoding that a byte-order mark declares, and the length of the mark with its repeats. */
export function findMark(head: Uint8Array): { encoding: string; length: number } | undefined {
  const found = MARKS.find(([, mark]) => hasBytes(head, mark));
  if (found === undefined) return undefined;
  const [encoding, mark] = found;
  let length = 0;
  while (hasBytes(head, mark, length)) length += mark.length;
  return { encoding, length };
}

/** Which of UTF-16 and UTF-32 a text without a mark is in, if either. */
export function findWideEncoding(head: Uint8Array): string | undefined {
  if (!head.includes(0)) return undefined;
  const view = viewOf(head);
  if (isUtf32(view, true)) return "utf-32le";
  if (isUtf32(view, false)) return "utf-32be";
  const [little, big] = [utf16Evidence(view, true), utf16Evidence(view, false)];
  if (Math.max(little, big) <= 0) return undefined;
  return little >= big ? "utf-16le" : "utf-16be";
}

function isUtf32(view: DataView, littleEndian: boolean): boolean {
  let characters = 0;
  for (let at = 0; at + 4 <= view.byteLength; at += 4) {
    const point = view.getUint32(at, littleEndian);
    if (point > 0 && point <= MAX_CODE_POINT) characters++;
  }
  return characters > 1 && characters > 0.9 * (view.byteLength >> 2);
}

/**
 * Positive if the bytes read better as UTF-16. For it speak ASCII characters beside a zero, and control bytes, which
 * are halves of other letters. Against it speak separators with no zero, zeros on the wrong side and lone surrogates.
 */
function utf16Evidence(view: DataView, littleEndian: boolean): number {
  const units = Array.from({ length: view.byteLength >> 1 }, (_, i) => view.getUint16(2 * i, littleEndian));
  let ascii = 0;
  let evidence = 0;
  for (const unit of units) {
    const [high, low] = [unit >> 8, unit & 0xff];
    if (unit < NON_ASCII && PLAIN_TEXT[unit]) ascii++;
    else if (low === 0 || unit < SPACE) evidence -= 2;
    else if (isControl(high) || isControl(low)) evidence++;
    else if (SEPARATOR[low]) evidence--;
  }
  const loneSurrogates = String.fromCharCode(...units).match(/\p{Cs}(?!$)/gu)?.length ?? 0;
  return ascii < 2 || ascii * MOST_UNITS_PER_ASCII < units.length ? 0 : ascii + evidence - 8 * loneSurrogates;
}

function isControl(byte: number): boolean {
  return byte > 0 && byte < SPACE && !PLAIN_TEXT[byte];
}
