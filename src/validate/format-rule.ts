import type { Deferred } from "../core/rule.js";
import type { Check, ValidateRule } from "./rule.js";

/** A rule without an argument that says "value must be a valid …". */
export interface FormatRule extends ValidateRule {
  argument?: undefined;
}

export function format(
  what: string,
  empty: "passes" | "fails",
  example: ValidateRule["example"],
  build: () => Check | Deferred<Check>,
  detail = "",
): FormatRule {
  const summary = `A valid ${what}${detail && `: ${detail}`}.`;
  return { summary, example, empty, message: `value must be a valid ${what}`, build };
}

export function aliasOf(rule: FormatRule, name: string): FormatRule {
  const [original, ...cells] = rule.example;
  return { ...rule, summary: `Another name for ${original}.`, example: [name, ...cells] };
}
