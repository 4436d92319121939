import { DOT, isDigit, MINUS, ZERO } from "../core/ascii.js";
import type { FieldType } from "../core/field-types.js";
import { EXACT_DIGITS, formatDecimal, isWhole, parseDecimal } from "./decimal.js";

export type DecimalMark = "." | ",";

/** How one file spells its numbers. */
export interface NumberSpelling {
  mark: DecimalMark;
  /** The marks for which a number like `1,234` is refused, since nothing shows what the mark means. */
  doubtful: readonly DecimalMark[];
}

/** Why a text is not a value of its type. */
export interface Problem {
  message: string;
}

export const PLAIN_NUMBERS: NumberSpelling = { mark: ".", doubtful: [] };

const EITHER_WAY = /^[+\-−]?[1-9]\d{0,2}([.,])\d{3}$/;
const SPELLINGS: Record<DecimalMark, RegExp> = {
  ".": /^([+\-−]?)(\d*|[1-9]\d{0,2}([, '’\u00a0\u202f\u2009])\d{3}(?:\3\d{3}){0,99})(?:\.(\d*))?([eE][+-]?\d+)?$/,
  ",": /^([+\-−]?)(\d*|[1-9]\d{0,2}([. '’\u00a0\u202f\u2009])\d{3}(?:\3\d{3}){0,99})(?:,(\d*))?([eE][+-]?\d+)?$/,
};

/** The number with a decimal point and no thousands marks, or undefined if it is none with that mark. */
function respell(text: string, mark: DecimalMark): string | undefined {
  const match = SPELLINGS[mark].exec(text);
  if (!match) return undefined;
  const [, sign, grouped, thousands, fraction = "", exponent = ""] = match;
  if (grouped === "" && fraction === "") return undefined;
  const whole = (thousands ? grouped.replaceAll(thousands, "") : grouped).replace(/^0+/, "") || "0";
  return `${sign === "" || sign === "+" ? "" : "-"}${whole}${fraction && `.${fraction}`}${exponent}`;
}

/** The decimal mark that a text proves: the only one with which it is a number. */
export function provenMark(text: string): DecimalMark | undefined {
  const withPoint = SPELLINGS["."].test(text);
  return withPoint === SPELLINGS[","].test(text) || !/\d/.test(text) ? undefined : withPoint ? "." : ",";
}

/** Whether a text has the shape of `12`, `12,5` or `1.234,50`. */
export function fitsDecimalComma(text: string): boolean {
  return /^-?[\d.]+(?:,\d+)?$/.test(text);
}

/** Whether a text is a number like `1,234`, with one of the given marks. */
export function isAmbiguousNumber(text: string, marks: readonly DecimalMark[]): boolean {
  return marks.length > 0 && marks.includes(EITHER_WAY.exec(text)?.[1] as DecimalMark);
}

/** Spellings that are not read, since each is a guess, and how a schema can say what they mean. */
const NEAR_MISSES: readonly [RegExp, string][] = [
  [
    /^(?:n\/?a|\\n|nan|null|none|-+|#[a-z/0]+[!?]?)$/i,
    "; if this marks a missing value, add a prep rule nullify for it",
  ],
  [/^\([\d., ]+\)$|^[\d., ]+-$/, " with any minus sign in front; the prep rule regex_replace can move it there"],
  [/^[０-９．，－]+$/, " in ASCII digits; the prep rule normalize_unicode=NFKC converts them"],
  [
    /^-?\p{Sc} ?-?[\d., ]+$|^-?\d[\d.,]*(?: ?[\p{Sc}%]| \p{L}+)$/u,
    " without a unit or currency; the prep rule trim_set can remove one",
  ],
];
const LONGEST_NEAR_MISS = 40;

function adviceFor(text: string): string {
  return (text.length <= LONGEST_NEAR_MISS && NEAR_MISSES.find(([spelling]) => spelling.test(text))?.[1]) || "";
}

/** The plain form of a number, such as `1234.5`. */
export function plainNumber(text: string, type: FieldType, spelling: NumberSpelling): string | Problem {
  if (isAmbiguousNumber(text, spelling.doubtful)) {
    return { message: `"${text.at(-4)}" could mark decimals or thousands here; set the decimal option to "." or ","` };
  }
  const integer = type === "int" || type === "bigint";
  const expected = integer ? "value must be an integer" : "value must be a number";
  const respelled = respell(text, spelling.mark);
  if (respelled === undefined) {
    if (!provenMark(text)) return { message: expected + adviceFor(text) };
    return { message: `${expected} with "${spelling.mark}" as its decimal mark; the decimal option sets another` };
  }
  let plain: string | undefined = respelled;
  if (integer || /e/i.test(respelled)) {
    const number = parseDecimal(respelled);
    if (!number || (integer && !isWhole(number))) return { message: expected };
    plain = formatDecimal(number);
  }
  if (type === "int" && !Number.isSafeInteger(Number(plain))) {
    return { message: "value is too large for type int; use type bigint" };
  }
  if (plain === undefined || (type === "float" && !Number.isFinite(Number(plain)))) {
    return { message: `value is out of range for type ${type}` };
  }
  return plain;
}

/** Whether a span is a short number that `plainNumber` would return as it is. */
export function isPlainNumber(
  bytes: Uint8Array,
  start: number,
  end: number,
  integer: boolean,
  spelling: NumberSpelling,
): boolean {
  const first = bytes[start] === MINUS ? start + 1 : start;
  let at = first;
  while (at < end && isDigit(bytes[at])) at++;
  const wholeDigits = at - first;
  if (wholeDigits === 0 || wholeDigits > EXACT_DIGITS) return false;
  if (bytes[first] === ZERO && (wholeDigits > 1 || (first > start && at === end))) return false;
  if (at === end) return true;
  if (integer || bytes[at] !== DOT || spelling.mark !== ".") return false;
  const fraction = ++at;
  while (at < end && isDigit(bytes[at])) at++;
  if (at < end || at === fraction) return false;
  return end - fraction !== 3 || !spelling.doubtful.includes(".");
}
