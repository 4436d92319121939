import { Kind } from "../core/batch.js";
import { decodeText } from "../core/bytes.js";
import type { FieldType } from "../core/field-types.js";
import { trimmedEnd, trimmedStart } from "../core/white-space.js";
import { type DateOrder, ISO_DATE_LENGTH, needsOrder, parseMoment, readPlainMoment } from "./dates.js";
import { EXACT_DIGITS, parseDecimal } from "./decimal.js";
import { type DecimalMark, isAmbiguousNumber, isPlainNumber, PLAIN_NUMBERS, plainNumber } from "./numbers.js";
import { isJson } from "./plain-form.js";

/** Each holds all that those before it hold. */
const NUMBER_TYPES = ["int", "bigint", "float", "decimal"] as const;
type NumberType = (typeof NUMBER_TYPES)[number];

/** Codes and phone numbers, which would lose a zero, a plus or their spacing as numbers. */
const CODE = /^-?0\d|^\+|^\d+[eE]\d+$|\d \d.*\d \d|\.$/;
const MARKS: readonly DecimalMark[] = [".", ","];
const ORDERS: readonly DateOrder[] = ["dmy", "mdy"];

/** Finds the types that hold for every value of one column, in constant memory. */
export class TypeFinder {
  /** The cells that are not blank. */
  count = 0;
  /** For each decimal mark with which every value is a number, the narrowest type. */
  readonly numbers = new Map<DecimalMark, NumberType>(MARKS.map((mark) => [mark, "int"]));
  /** The marks seen in numbers like `1,234`. */
  readonly ambiguousMarks = new Set<DecimalMark>();
  /** The orders in which every value is a date. */
  orders: readonly DateOrder[] = ORDERS;
  needsOrder = false;
  private hasTime = false;
  private isBoolean = true;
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
    this.count++;
    const mayBeAny = kind === Kind.Text && !this.textIsText;
    if (kind !== Kind.Number && !mayBeAny) this.numbers.clear();
    if (this.numbers.size > 0) this.addNumber(bytes, start, end, kind);
    if (this.orders.length > 0) this.addDate(bytes, start, end);
    this.isBoolean &&=
      kind === Kind.Boolean || (mayBeAny && /^(?:true|false|yes|no)$/i.test(decodeText(bytes, start, end)));
    this.isJson &&= kind === Kind.Json || (mayBeAny && isNested(decodeText(bytes, start, end)));
  }

  /** The column's type, where numbers have the given mark and dates the given order. */
  type(mark: DecimalMark, doubtful: readonly DecimalMark[], order: DateOrder | undefined): FieldType {
    if (this.count === 0) return "string";
    const number = doubtful.some((each) => this.ambiguousMarks.has(each)) ? undefined : this.numbers.get(mark);
    const isDate = this.orders.length > 0 && (!this.needsOrder || this.orders.some((each) => each === order));
    if (isDate) return this.hasTime ? "datetime" : "date";
    return number ?? (this.isBoolean ? "boolean" : this.isJson ? "json" : "string");
  }

  private addNumber(bytes: Uint8Array, start: number, end: number, kind: Kind): void {
    if (isPlainNumber(bytes, start, end, true, PLAIN_NUMBERS)) return;
    const text = decodeText(bytes, start, end);
    const native = kind === Kind.Number;
    for (const [mark, widest] of this.numbers) {
      const type = !native && CODE.test(text) ? undefined : numberType(text, native ? "." : mark);
      if (type === undefined) this.numbers.delete(mark);
      else this.numbers.set(mark, wider(widest, type));
    }
    for (const mark of MARKS) if (!native && isAmbiguousNumber(text, [mark])) this.ambiguousMarks.add(mark);
  }

  private addDate(bytes: Uint8Array, start: number, end: number): void {
    if (readPlainMoment(bytes, start, end)) {
      this.hasTime ||= end - start > ISO_DATE_LENGTH;
      return;
    }
    const text = decodeText(bytes, start, end);
    this.orders = /^\d+$/.test(text) ? [] : this.orders.filter((order) => !("message" in parseMoment(text, order)));
    this.needsOrder ||= needsOrder(text);
    this.hasTime ||= /\d:\d|\dT\d/.test(text);
  }
}

function isNested(text: string): boolean {
  return /^[[{]/.test(text) && isJson(text);
}

function numberType(text: string, mark: DecimalMark): NumberType | undefined {
  const plain = plainNumber(text, "decimal", { mark, doubtful: [] });
  if (typeof plain !== "string") return undefined;
  if (!/[.e]/i.test(plain) && !/e/i.test(text)) return Number.isSafeInteger(Number(plain)) ? "int" : "bigint";
  const digits = parseDecimal(plain)?.digits ?? "";
  const survives =
    Number.isFinite(Number(plain)) &&
    (digits.length <= EXACT_DIGITS || parseDecimal(String(Number(plain)))?.digits === digits);
  return survives && (Number(plain) !== 0 || digits === "") ? "float" : "decimal";
}

function wider(a: NumberType, b: NumberType): NumberType {
  const [narrow, wide] = [a, b].sort((x, y) => NUMBER_TYPES.indexOf(x) - NUMBER_TYPES.indexOf(y));
  // A double would round the large integers.
  return narrow === "bigint" && wide === "float" ? "decimal" : wide;
}
