import { COLON, COMMA, OPEN_BRACE, OPEN_BRACKET } from "../../core/ascii.js";
import { ByteBuffer } from "../../core/byte-buffer.js";
import { decodeText } from "../../core/bytes.js";
import { InputError } from "../../core/errors.js";
import type { Limits } from "../../core/limits.js";
import { quoted } from "../../core/names.js";
import type { RecordSpan, Splitter } from "../records.js";
import { Scanner } from "./scanner.js";
import type { ValueSpan } from "./splitter.js";

/** How many objects deep a response may keep its rows. */
const DEEPEST = 4;

const BY_COLUMNS =
  "The JSON is one object that holds a table by columns. Export an array of objects, as " +
  'orient="records" does in pandas; or, if the object is one row, put it in [ ].';

/** Holds back a first object that wraps rows, which is itself a row only if another object follows. */
export function refusingWrappers(splitter: Splitter<ValueSpan>, limits: Limits): Splitter<ValueSpan> {
  let first = true;
  let held: { value: ValueSpan; error: InputError } | undefined;
  function* release(values: Iterable<ValueSpan>): Iterable<ValueSpan> {
    for (const value of values) {
      if (held) yield held.value;
      const error = first && value.topLevel ? wrapperError(value, limits) : undefined;
      if (error && value.tooLong) throw error;
      first = false;
      held = error && { value: { ...value, bytes: value.bytes.slice(0, value.end) }, error };
      if (!held) yield value;
    }
  }
  return {
    split: (chunk) => (first || held ? release(splitter.split(chunk)) : splitter.split(chunk)),
    *finish(): Iterable<ValueSpan> {
      // What the end of the input completes is cut short, which matters more than its shape.
      first = false;
      yield* release(splitter.finish());
      if (held) throw held.error;
    },
  };
}

/** The error for an object like `{"data":[{…}]}`, should it prove to be the whole file. The object may be cut short. */
function wrapperError(object: RecordSpan, limits: Limits): InputError | undefined {
  const scanner = new Scanner(new ByteBuffer(), limits);
  scanner.open(object);
  const keys = keysToRows(scanner, 1);
  if (!keys) return isByColumns(object) ? new InputError("unsupported_format", BY_COLUMNS) : undefined;
  const path = keys.map((key) => `.${/^[a-z_]\w{0,79}$/i.test(key) ? key : quoted(key)}`).join("");
  return new InputError(
    "unsupported_format",
    `The JSON is one object with an array of objects under the key ${quoted(keys[keys.length - 1])}. ` +
      `Pass that array alone, as jq '${path}' prints it; or, if the object is one row, put it in [ ].`,
  );
}

/** Whether an object is like `{"a":[1,2],"b":[3,4]}`, `{"a":{"0":1,"1":2}}` or `{"columns":[…],"data":[…]}`. */
function isByColumns({ bytes, start, end }: RecordSpan): boolean {
  const text = decodeText(bytes, start, end);
  if (!/^\{\s*"[^"]*"\s*:\s*[[{]/.test(text)) return false;
  let object: Record<string, unknown>;
  try {
    object = JSON.parse(text);
  } catch {
    return false;
  }
  if (Array.isArray(object.columns) && Array.isArray(object.data)) return true;
  const indexes = Object.values(object).map((value) =>
    typeof value === "object" ? Object.keys(value ?? {}).join() : "",
  );
  return /^\d+,\d/.test(indexes[0]) && indexes.every((index) => index === indexes[0]);
}

/** The keys that lead from the next object to its first array of objects. */
function keysToRows(scanner: Scanner, depth: number): string[] | undefined {
  if (depth > DEEPEST || !scanner.skip(OPEN_BRACE)) return undefined;
  do {
    scanner.out.length = 0;
    if (!scanner.readString() || !scanner.skip(COLON)) return undefined;
    const key = decodeText(scanner.out.bytes, 0, scanner.out.length);
    const value = scanner.at;
    if (scanner.skip(OPEN_BRACKET) && scanner.peek() === OPEN_BRACE) return [key];
    scanner.at = value;
    const inner = keysToRows(scanner, depth + 1);
    if (inner) return [key, ...inner];
    scanner.at = value;
    scanner.out.length = 0;
  } while (scanner.copyValue(depth) && scanner.skip(COMMA));
  return undefined;
}
