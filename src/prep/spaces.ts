import { CR, LF, NON_ASCII, SPACE } from "../core/ascii.js";
import type { Cell } from "../core/cell.js";
import { spaceLength, trimmedEnd, trimmedStart } from "../core/white-space.js";
import { onText, type PrepRules } from "./rule.js";

export function trim(cell: Cell): void {
  cell.start = trimmedStart(cell.bytes, cell.start, cell.end);
  cell.end = trimmedEnd(cell.bytes, cell.start, cell.end);
}

function collapseSpace(cell: Cell): void {
  const { bytes, end } = cell;
  let to = cell.start;
  let afterSpace = false;
  for (let at = to; at < end; ) {
    const byte = bytes[at];
    const length = byte > SPACE && byte < NON_ASCII ? 0 : spaceLength(bytes, at);
    if (length === 0) bytes[to++] = byte;
    else if (!afterSpace) bytes[to++] = SPACE;
    afterSpace = length > 0;
    at += length || 1;
  }
  cell.end = to;
}

function stripNewline(cell: Cell): void {
  const { bytes, end } = cell;
  let to = cell.start;
  for (let at = to; at < end; at++) {
    const byte = bytes[at];
    if (byte !== LF && byte !== CR) bytes[to++] = byte;
  }
  cell.end = to;
}

function trimSet(text: string, set: ReadonlySet<string>): string {
  const characters = [...text];
  const kept = (character: string): boolean => !set.has(character);
  return characters.slice(characters.findIndex(kept), characters.findLastIndex(kept) + 1).join("");
}

export const SPACE_RULES = {
  trim: { summary: "Strips Unicode white space from both ends.", example: ["trim", " a b ", "a b"], build: () => trim },
  ltrim: {
    summary: "Strips white space from the start.",
    example: ["ltrim", " a ", "a "],
    build: () => (cell) => {
      cell.start = trimmedStart(cell.bytes, cell.start, cell.end);
    },
  },
  rtrim: {
    summary: "Strips white space from the end.",
    example: ["rtrim", " a ", " a"],
    build: () => (cell) => {
      cell.end = trimmedEnd(cell.bytes, cell.start, cell.end);
    },
  },
  trim_set: {
    argument: "CHARS",
    summary: "Strips the given characters from both ends.",
    example: ["trim_set=#*", "#a*b*", "a*b"],
    build(characters) {
      const set = new Set(characters);
      return onText((text) => trimSet(text, set));
    },
  },
  collapse_space: {
    summary: "Turns each run of white space into one space.",
    example: ["collapse_space", "a   b", "a b"],
    build: () => collapseSpace,
  },
  strip_newline: { summary: "Drops CR and LF.", example: ["strip_newline", "a\nb", "ab"], build: () => stripNewline },
} as const satisfies PrepRules;
