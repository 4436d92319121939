import type { ErrorCode } from "../core/errors.js";
import type { Report } from "../core/report.js";

/** A file that could not be read at all. Every format shows it as a failure. */
export interface FailedInput {
  ok: false;
  input: { name?: string };
  error: { code: ErrorCode; message: string };
}

/** What became of one input. */
export type Outcome = Report | FailedInput;

export function isFailedInput(outcome: Outcome): outcome is FailedInput {
  return "error" in outcome;
}

export function nameOf({ input }: Outcome): string {
  return input.name || "input";
}
