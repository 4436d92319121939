import { listItems } from "../core/rule.js";
import { parseRules } from "./rule-string.js";

/** A rule that reads back with just this argument, in a rule string or an array; undefined if none does. */
export function writeRule(name: string, argument: string): string | undefined {
  const text = `${name}=${argument.replace(/(?<=\\),|,(?=\s*\p{L}|\s*$)/gu, "\\,")}`;
  return parseRules(text)[0].argument === argument ? text : undefined;
}

/** The `oneof` rule of just these values; undefined if a list cannot hold one of them. */
export function writeOneOf(values: readonly string[]): string | undefined {
  const list = values.map((value) => (/^$|^'| /.test(value) ? `'${value}'` : value)).join(" ");
  const items = values.length > 0 ? listItems(list) : undefined;
  const isFaithful = items?.length === values.length && items.every((item, index) => item === values[index]);
  return isFaithful ? writeRule("oneof", list) : undefined;
}
