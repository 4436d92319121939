import type { RuleDoc } from "../core/rule.js";
import { PREP_FAMILIES } from "../prep/rules.js";
import type { ValidateRule } from "../validate/rule.js";
import { VALIDATE_FAMILIES } from "../validate/rules.js";

/** One rule, as `tabprep rules` and the docs page show it. */
export interface RuleEntry extends RuleDoc {
  name: string;
  /** Such as `pad_left=N:C`. */
  usage: string;
  empty?: ValidateRule["empty"];
}

export interface Family {
  kind: "prep" | "validate";
  title: string;
  rules: RuleEntry[];
}

function usageOf(name: string, argument: string | undefined): string {
  if (argument === undefined) return name;
  return argument.startsWith("[") ? `${name}[=${argument.slice(1)}` : `${name}=${argument}`;
}

function families(kind: Family["kind"], tables: Record<string, Record<string, RuleDoc>>): Family[] {
  return Object.entries(tables).map(([title, table]) => ({
    kind,
    title,
    rules: Object.entries(table).map(([name, rule]) => ({ ...rule, name, usage: usageOf(name, rule.argument) })),
  }));
}

export const FAMILIES: readonly Family[] = [
  ...families("prep", PREP_FAMILIES),
  ...families("validate", VALIDATE_FAMILIES),
];
