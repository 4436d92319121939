import { messageOf } from "./errors.js";

/** What the reference says of a rule. The docs page, `tabprep rules` and the static types come from these. */
export interface RuleDoc {
  /** The argument's placeholder, such as `N`; in brackets if it may be left out. */
  argument?: string;
  summary: string;
  /** For prep: a rule string, a cell and its result. For validation: a rule string, a cell that passes and one that fails. */
  example: readonly [rule: string, string, string];
}

/** A rule's function whose library is loaded by the first run, so that other schemas do not pay for it. */
export interface Deferred<Run> {
  load(): Promise<Run>;
}

export async function loaded<Run extends (...args: never[]) => unknown>(run: Run | Deferred<Run>): Promise<Run> {
  return typeof run === "function" ? run : run.load();
}

/** A rule cannot use its argument. The schema's compiler adds the field and the rule. */
export class ArgumentError extends Error {}

export function wholeNumber(argument: string, least = 0): number {
  if (/^ *\d{1,9} *$/.test(argument) && Number(argument) >= least) return Number(argument);
  throw new ArgumentError(`needs a whole number${least > 0 ? ` of ${least} or more` : ""}`);
}

/** The items between spaces, where single quotes hold a space. */
export function listItems(argument: string): string[] {
  const items = Array.from(argument.matchAll(/'([^']*)'(?= |$)|[^ ]+/g), (match) => match[1] ?? match[0]);
  if (items.length === 0) throw new ArgumentError("needs at least one value");
  return items;
}

/** An argument split at its first colon that is not written `\:`. */
export function twoParts(argument: string): [string, string | undefined] {
  const colon = argument.search(/(?<!\\):/);
  const plain = (part: string): string => part.replaceAll("\\:", ":");
  return colon < 0 ? [plain(argument), undefined] : [plain(argument.slice(0, colon)), plain(argument.slice(colon + 1))];
}

/** Compiles a user's pattern with an engine that takes linear time. */
export async function compilePattern(pattern: string, advice = ""): Promise<import("re2js").RE2JS> {
  const { RE2JS } = await import("re2js");
  try {
    return RE2JS.compile(pattern);
  } catch (error) {
    throw new ArgumentError(`needs a pattern in RE2 syntax (${messageOf(error)})${advice}`);
  }
}
