import { DOT } from "../core/ascii.js";
import { Kind } from "../core/batch.js";
import { decodeText } from "../core/bytes.js";
import type { FieldType } from "../core/field-types.js";
import { trimmedEnd, trimmedStart } from "../core/white-space.js";
import { type DateOrder, ISO_DATE_LENGTH, parseMoment, readPlainMoment } from "./dates.js";
import { compareDecimals, type Decimal, EXACT_DIGITS, parseDecimal, shortNumber } from "./decimal.js";
import { instantOf, isoDate, isoDateTime, type Moment } from "./moment.js";
import { type DecimalMark, isAmbiguousNumber, isPlainNumber, PLAIN_NUMBERS, plainNumber } from "./numbers.js";
import { isJson } from "./plain-form.js";
import { Range } from "./range.js";

/** Each holds all that those before it hold. */
const NUMBER_TYPES = ["int", "bigint", "float", "decimal"] as const;
type NumberType = (typeof NUMBER_TYPES)[number];

/** Codes, phone numbers and IP addresses, which would lose a zero, a plus, their spacing or their dots as numbers. */
const CODE = /^[-−]?0\d|^\+|^\d+[eE]\d+$|\d \d.*\d \d|[.,]$|^[12]?\d?\d(?:\.[0-2]\d\d){3}$/;
/** No longer cell is taken for a number or a date, which bounds what a range holds. */
const LONGEST_VALUE = 500;
const MARKS: readonly DecimalMark[] = [".", ","];
const ORDERS: readonly DateOrder[] = ["dmy", "mdy"];

/** A column as numbers with one decimal mark. Its range holds a text where a double may not be exact. */
interface Numbers {
  mark: DecimalMark;
  type: NumberType;
  range: Range<number | string>;
}

/** A column as dates with one order of day and month. */
interface Dates {
  order: DateOrder;
  range: Range<Moment>;
}

export interface FoundType {
  type: FieldType;
  /** The least and the greatest number or date, in plain form. */
  range?: [least: string, greatest: string];
  /** The read option for want of which the column is text. */
  doubt?: "decimal" | "dateOrder";
}

/** Finds the types that hold for every value of one column, in constant memory. */
export class TypeFinder {
  /** Each way in which every value is a number. */
  numbers: Numbers[] = MARKS.map((mark) => ({ mark, type: "int", range: new Range(compareExactly) }));
  /** Each way in which every value is a date. */
  dates: Dates[] = ORDERS.map((order) => ({ order, range: new Range() }));
  /** The marks seen in numbers like `1,234`. */
  readonly ambiguousMarks = new Set<DecimalMark>();
  /** Whether any value is text, rather than a format's native number, date or the like. */
  hasText = false;
  private isEmpty = true;
  needsOrder = false;
  private hasTime = false;
  private isBoolean = true;
  /** A column of nothing but `NO` is as likely to mean Norway. */
  private isAllNo = true;
  private isJson = true;
  private readonly textIsText: boolean;

  /** With `textIsText`, as in JSON, a string is never taken for a number or a boolean. */
  constructor(textIsText: boolean) {
    this.textIsText = textIsText;
  }

  add(bytes: Uint8Array, from: number, to: number, kind: Kind): void {
    const start = trimmedStart(bytes, from, to);
    const end = trimmedEnd(bytes, start, to);
    if (start === end) return;
    const mayBeAny = kind === Kind.Text && !this.textIsText;
    const isShort = end - start <= LONGEST_VALUE;
    this.isEmpty = false;
    this.hasText ||= kind === Kind.Text;
    if (this.numbers.length > 0) {
      if (isShort && (kind === Kind.Number || mayBeAny)) this.addNumber(bytes, start, end, kind === Kind.Number);
      else this.numbers = [];
    }
    if (this.dates.length > 0) {
      if (isShort) this.addDate(bytes, start, end);
      else this.dates = [];
    }
    this.isBoolean &&=
      kind === Kind.Boolean || (mayBeAny && /^(?:true|false|yes|no)$/i.test(decodeText(bytes, start, end)));
    this.isAllNo &&= end - start === "no".length;
    this.isJson &&= kind === Kind.Json || (mayBeAny && isNested(decodeText(bytes, start, end)));
  }

  /**
   * The column's type, where the file has the given mark and order. Unless the column itself proves them, it is
   * text if it has a number like `1,234` with a `doubtful` mark, or a date like `01/02/2024` and `isOrderDoubtful`.
   */
  result(mark: DecimalMark, doubtful: readonly DecimalMark[], order: DateOrder, isOrderDoubtful: boolean): FoundType {
    if (this.isEmpty) return { type: "string" };
    const dates = this.dates.find((each) => each.order === order);
    if (dates) {
      if (isOrderDoubtful && this.needsOrder && this.dates.length > 1) return { type: "string", doubt: "dateOrder" };
      return this.hasTime
        ? { type: "datetime", range: dates.range.ends(isoDateTime) }
        : { type: "date", range: dates.range.ends(isoDate) };
    }
    const numbers = this.numbers.find((each) => each.mark === mark);
    if (numbers) {
      const isDoubtful = this.numbers.length > 1 && doubtful.some((each) => this.ambiguousMarks.has(each));
      return isDoubtful
        ? { type: "string", doubt: "decimal" }
        : { type: numbers.type, range: numbers.range.ends(String) };
    }
    return { type: this.isBoolean && !this.isAllNo ? "boolean" : this.isJson ? "json" : "string" };
  }

  private addNumber(bytes: Uint8Array, start: number, end: number, isNative: boolean): void {
    const isInteger = isPlainNumber(bytes, start, end, true, PLAIN_NUMBERS);
    const hasPoint = isNative || (this.numbers.length === 1 && this.numbers[0].mark === ".");
    const isPlain = isInteger || (hasPoint && isPlainNumber(bytes, start, end, false, PLAIN_NUMBERS));
    const value = isPlain ? shortNumber(bytes, start, end) : Number.NaN;
    if (Number.isNaN(value)) {
      this.addSpeltNumber(decodeText(bytes, start, end), isNative);
      return;
    }
    if (!isInteger && !isNative && bytes[end - ".000".length] === DOT) this.ambiguousMarks.add(".");
    for (const numbers of this.numbers) {
      if (!isInteger) numbers.type = wider(numbers.type, "float");
      numbers.range.add(value, value);
    }
  }

  private addSpeltNumber(text: string, isNative: boolean): void {
    if (!isNative && CODE.test(text)) this.numbers = [];
    this.numbers = this.numbers.filter((numbers) => {
      const plain = plainNumber(text, "decimal", { mark: isNative ? "." : numbers.mark, doubtful: [] });
      if (typeof plain !== "string") return false;
      numbers.type = wider(numbers.type, numberType(plain, /e/i.test(text)));
      numbers.range.add(Number(plain), plain);
      return true;
    });
    for (const mark of MARKS) if (!isNative && isAmbiguousNumber(text, [mark])) this.ambiguousMarks.add(mark);
  }

  private addDate(bytes: Uint8Array, start: number, end: number): void {
    const plain = readPlainMoment(bytes, start, end);
    if (plain) {
      this.hasTime ||= end - start > ISO_DATE_LENGTH;
      const instant = instantOf(plain);
      for (const { range } of this.dates) range.add(instant, plain);
      return;
    }
    const text = decodeText(bytes, start, end);
    if (/^\d+$/.test(text)) this.dates = [];
    const unordered = this.needsOrder ? undefined : parseMoment(text, undefined);
    this.needsOrder = unordered === undefined || "message" in unordered;
    this.hasTime ||= /\d[:T]\d/.test(text);
    this.dates = this.dates.filter(({ order, range }) => {
      const moment = unordered && !this.needsOrder ? unordered : parseMoment(text, order);
      if ("message" in moment) return false;
      range.add(instantOf(moment), moment);
      return true;
    });
  }
}

function isNested(text: string): boolean {
  return /^[[{]/.test(text) && isJson(text);
}

function compareExactly(a: number | string, b: number | string): number {
  return a === b ? 0 : compareDecimals(parseDecimal(String(a)) as Decimal, parseDecimal(String(b)) as Decimal);
}

/** The narrowest type that keeps every digit of a number in plain form. */
function numberType(plain: string, hadExponent: boolean): NumberType {
  const value = Number(plain);
  if (!hadExponent && !plain.includes(".")) return Number.isSafeInteger(value) ? "int" : "bigint";
  const isShort = plain.length <= EXACT_DIGITS;
  return isShort || (Number.isFinite(value) && compareExactly(String(value), plain) === 0) ? "float" : "decimal";
}

function wider(a: NumberType, b: NumberType): NumberType {
  if (a === b) return a;
  const [narrow, wide] = NUMBER_TYPES.indexOf(a) < NUMBER_TYPES.indexOf(b) ? [a, b] : [b, a];
  // A double would round the large integers.
  return narrow === "bigint" && wide === "float" ? "decimal" : wide;
}
