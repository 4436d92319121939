import { isFailedInput, nameOf, type Outcome } from "./outcome.js";
import { visible } from "./visible.js";

export function textReport(outcomes: readonly Outcome[], _options: { color?: boolean } = {}): string {
  return outcomes
    .map((each) => `${visible(`${nameOf(each)}: ${isFailedInput(each) ? each.error.message : each.verdict}`)}\n`)
    .join("");
}
