import { invalidOption, type TabprepError } from "./errors.js";
import { didYouMean, quoted, quotedList } from "./names.js";

/** The values that an option takes. `words` reads like "a whole number". */
export interface Expected {
  words: string;
  accepts(value: unknown): boolean;
}

export type OptionTable<Options> = { readonly [Name in keyof Required<Options>]: Expected };

export const BOOLEAN: Expected = { words: "true or false", accepts: (value) => typeof value === "boolean" };
export const TEXT: Expected = { words: "a string", accepts: (value) => typeof value === "string" && value !== "" };
export const FUNCTION: Expected = { words: "a function", accepts: (value) => typeof value === "function" };
export const OBJECT: Expected = { words: "an object", accepts: isObject };

export function countFrom(least: number): Expected {
  return {
    words: `a whole number of ${least} or more`,
    accepts: (value) => (Number.isInteger(value) || value === Number.POSITIVE_INFINITY) && Number(value) >= least,
  };
}

export function oneOf(choices: readonly string[]): Expected {
  return { words: `one of ${quotedList(choices)}`, accepts: (value) => choices.includes(value as string) };
}

export function matching(pattern: RegExp, words: string): Expected {
  return { words, accepts: (value) => typeof value === "string" && pattern.test(value) };
}

export function orFalse({ words, accepts }: Expected): Expected {
  return { words: `${words}, or false`, accepts: (value) => value === false || accepts(value) };
}

export function isObject(value: unknown): value is Record<string, unknown> {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

/**
 * Throws unless every key is in the table and has a value that it takes. An undefined value counts as not given.
 * `noun` reads like "write option".
 */
export function checkKeys(
  given: object,
  table: Readonly<Record<string, Expected>>,
  noun: string,
  fail: (message: string, key: string) => TabprepError = invalidOption,
): void {
  for (const [key, value] of Object.entries(given)) {
    if (value === undefined) continue;
    if (!Object.hasOwn(table, key)) {
      const advice = didYouMean(key, Object.keys(table)) || ` Use ${Object.keys(table).join(", ")}.`;
      throw fail(`There is no ${noun} ${quoted(key)}.${advice}`, key);
    }
    const { accepts, words } = table[key];
    if (!accepts(value)) throw fail(`The ${noun} ${quoted(key)} must be ${words}, not ${described(value)}.`, key);
  }
}

export function described(value: unknown): string {
  if (typeof value === "string") return quoted(value);
  if (typeof value === "function") return "a function";
  return Array.isArray(value) ? "this list" : isObject(value) ? "this object" : String(value);
}

/** The options that are given, so that spreading them does not hide a default behind an undefined. */
export function defined<Options extends object>(options: Options | undefined): Partial<Options> {
  return Object.fromEntries(Object.entries(options ?? {}).filter(([, value]) => value !== undefined)) as Options;
}
