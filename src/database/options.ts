import { isObject, type OptionTable, oneOf } from "../core/options.js";
import type { Destination } from "../formats/sink.js";
import { RUN_OPTIONS, type RunOptions } from "../pipeline/options.js";

export const LOAD_MODES = ["create", "append", "replace"] as const;

/** `create` refuses a table that exists, `append` adds to its rows, and `replace` swaps them. All make a missing one. */
export type LoadMode = (typeof LOAD_MODES)[number];

/** The options of a load into a database. */
export interface LoadOptions extends Omit<RunOptions, "validRowsOnly"> {
  /** Default `create`. */
  mode?: LoadMode;
  /** Takes the invalid rows, whether or not the gate passes. `write` applies to it. */
  rejects?: Destination;
}

const { validRowsOnly: _, ...SHARED_OPTIONS } = RUN_OPTIONS;

export const LOAD_OPTIONS: OptionTable<LoadOptions> = {
  ...SHARED_OPTIONS,
  mode: oneOf(LOAD_MODES),
  rejects: { words: "a writable stream or toFile(path)", accepts: isObject },
};
