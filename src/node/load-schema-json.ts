import { messageOf } from "../core/errors.js";
import { quoted } from "../core/names.js";
import type { MistakeAt, SchemaDocument } from "./load-schema-document.js";

/** A value's offset, and by key or index those of the values within it. */
interface Place {
  offset: number;
  parts: Map<string, Place>;
}

const TOKEN = /("[^"\\]*(?:\\.[^"\\]*)*")(\s*:)?|[{}[\]]|[^\s,{}[\]]+/g;

export function parseJsonSchema(text: string, mistakeAt: MistakeAt): SchemaDocument {
  let value: unknown;
  try {
    value = JSON.parse(text);
  } catch (error) {
    // The engine's words go on to quote the text, or to give a position.
    const [problem] = messageOf(error).split(/(?: in JSON)? at position|, (?:\.\.\.)?"/);
    throw mistakeAt(syntaxErrorOffset(text, messageOf(error)), `This is not valid JSON: ${problem}.`);
  }
  const root = placesOf(text, mistakeAt);
  return {
    value,
    offsetOf(path: readonly string[]): number {
      let place = root;
      for (const key of path) {
        const part = place.parts.get(key);
        if (!part) break;
        place = part;
      }
      return place.offset;
    },
  };
}

/** Walks valid JSON, and refuses a repeated key, of which `JSON.parse` would keep only the last. */
function placesOf(text: string, mistakeAt: MistakeAt): Place {
  const file: Place = { offset: 0, parts: new Map() };
  const open = [file];
  let keyed: Place | undefined;
  for (const { 0: token, 1: string, 2: colon, index: offset } of text.matchAll(TOKEN)) {
    if (token === "}" || token === "]") {
      open.pop();
      continue;
    }
    const { parts } = open[open.length - 1];
    const place = keyed ?? { offset, parts: new Map() };
    if (!keyed) {
      const key: string = colon ? JSON.parse(string) : String(parts.size);
      if (parts.has(key)) throw mistakeAt(offset, `The key ${quoted(key)} is given twice. Remove one.`);
      parts.set(key, place);
    }
    keyed = colon ? place : undefined;
    if (token === "{" || token === "[") open.push(place);
  }
  return file.parts.get("0") as Place;
}

/** For an unexpected token the engine gives no position, so the shortest start of the text that has one is sought. */
function syntaxErrorOffset(text: string, message: string): number {
  const position = / at position (\d+)/.exec(message)?.[1];
  let [low, high] = [Number(position ?? 0), Math.min(Number(position ?? text.length), text.trimEnd().length)];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (hasUnexpectedToken(text.slice(0, middle + 1))) high = middle;
    else low = middle + 1;
  }
  return high;
}

function hasUnexpectedToken(text: string): boolean {
  try {
    JSON.parse(text);
    return false;
  } catch (error) {
    return messageOf(error).endsWith("is not valid JSON");
  }
}
