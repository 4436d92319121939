import { DIGITS, SPACE, skipClass, ZERO } from "../../core/ascii.js";
import { decodeText, isContinuationByte } from "../../core/bytes.js";
import { corruptInput, type InputError } from "../../core/errors.js";
import type { Field, Layout } from "./layouts.js";

/** The characters of a record. */
export const RECORD_LENGTH = 94;

const TYPE_NAMES: Readonly<Record<string, string>> = {
  1: "file header",
  5: "batch header",
  6: "entry detail",
  7: "addenda",
  8: "batch control",
  9: "file control",
};

/** One record, whose trailing spaces may have been trimmed. */
export class AchRecord {
  readonly bytes: Uint8Array;
  readonly line: number;
  /** Its first character. */
  readonly type: string;
  /** Where each character starts. Undefined where positions count bytes, as they do in any record of 94 bytes. */
  private readonly offsets: number[] | undefined;

  constructor(bytes: Uint8Array, line: number) {
    this.bytes = bytes;
    this.line = line;
    this.type = String.fromCharCode(bytes[0]);
    if (bytes.length !== RECORD_LENGTH) this.offsets = [...bytes.keys()].filter((at) => !isContinuationByte(bytes[at]));
  }

  /** Where the field's content starts, without its padding. */
  start(field: Field): number {
    const end = this.offset(field.last);
    let at = this.offset(field.first - 1);
    while (at < end && this.bytes[at] === SPACE) at++;
    return at;
  }

  end(field: Field): number {
    const start = this.start(field);
    let at = this.offset(field.last);
    while (at > start && this.bytes[at - 1] === SPACE) at--;
    return at;
  }

  text(field: Field): string {
    return decodeText(this.bytes, this.start(field), this.end(field));
  }

  /** The value of a checked field that the totals depend on, and that must therefore be filled to its end. */
  number(layout: Layout, name: string): number {
    const field = layout[name];
    const start = this.start(field);
    const end = this.end(field);
    if (start === end || end < this.offset(field.last)) throw this.notANumber(name, field);
    let value = 0;
    for (let at = start; at < end; at++) value = 10 * value + this.bytes[at] - ZERO;
    return value;
  }

  /** Throws unless each numeric field is whole, and is digits or blank. */
  check(layout: Layout): void {
    const length = this.offsets?.length ?? RECORD_LENGTH;
    for (const name in layout) {
      const field = layout[name];
      if (field.type === "text") continue;
      const start = this.start(field);
      const end = this.end(field);
      if (start < end && length < field.last) throw this.error(`ends within its ${name}`);
      if (skipClass(DIGITS, this.bytes, start, end) < end) throw this.notANumber(name, field);
    }
  }

  /** `problem` reads like "has no batch header before it". */
  error(problem: string): InputError {
    const name = TYPE_NAMES[this.type];
    const record = name ? `${name} record (type ${this.type})` : "record of unknown type";
    return corruptInput("ACH", `the ${record} on line ${this.line} ${problem}`);
  }

  private notANumber(name: string, { first, last }: Field): InputError {
    const where = first === last ? `position ${first}` : `positions ${first} to ${last}`;
    return this.error(`needs digits for its ${name}, in ${where}`);
  }

  private offset(characters: number): number {
    return this.offsets ? (this.offsets[characters] ?? this.bytes.length) : characters;
  }
}
