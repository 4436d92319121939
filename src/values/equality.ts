import { decodeText, encodeText } from "../core/bytes.js";
import { type FieldType, isDateType } from "../core/field-types.js";
import { readPlainMoment } from "./dates.js";
import type { Layout } from "./layout.js";
import { instantOf } from "./moment.js";
import { plainText } from "./plain-form.js";

/** Gives one text for all the plain forms of one value. */
export type Identity = (bytes: Uint8Array, start: number, end: number) => string;

const ofNumber: Identity = (bytes, start, end) => {
  const text = decodeText(bytes, start, end);
  let length = text.length;
  if (text.includes(".")) while (text[length - 1] === "0") length--;
  const shortest = text.slice(0, text[length - 1] === "." ? length - 1 : length);
  return shortest === "-0" ? "0" : shortest;
};

const ofInstant: Identity = (bytes, start, end) => {
  const moment = readPlainMoment(bytes, start, end);
  if (!moment) return decodeText(bytes, start, end);
  return `${instantOf({ ...moment, fraction: "" })}+${moment.fraction.slice(0, 30).replace(/0+$/, "")}`;
};

/** Undefined for the types in which equal values have the same text. `1.0` is `1`, and 10:00+01:00 is 09:00Z. */
export function identityOf(type: FieldType): Identity | undefined {
  return type === "float" || type === "decimal" ? ofNumber : type === "datetime" ? ofInstant : undefined;
}

/** A value from a schema as a field's cleaned cells would have it, by `identityOf` where the type has one. */
export function asCell(text: string, type: FieldType, layout: Layout | undefined): string {
  const bytes = encodeText(plainText(text, type, isDateType(type) ? layout : undefined));
  return (identityOf(type) ?? decodeText)(bytes, 0, bytes.length);
}
