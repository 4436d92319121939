import { fstatSync, type Stats, statSync } from "node:fs";
import { resolve } from "node:path";
import { invalidOption } from "../core/errors.js";
import { quoted } from "../core/names.js";
import type { ReadOptions } from "../core/read-options.js";
import type { Input } from "../formats/source.js";
import { fromFile } from "../node/files.js";
import type { InputOptions, RunOptions } from "../pipeline/options.js";
import { Processor } from "../pipeline/processor.js";
import type { Schema } from "../schema/schema.js";
import { type RunFlags, readOptionsOf, threadsOf } from "./flags.js";
import { interruption } from "./process.js";

export const STANDARD_STREAM = "-";

export function inputOf(file: string): Input {
  return file === STANDARD_STREAM ? process.stdin : fromFile(file);
}

export function inputOptionsOf(file: string, flags: ReadOptions): InputOptions {
  return { name: file === STANDARD_STREAM ? "stdin" : file, ...readOptionsOf(flags), signal: interruption };
}

export function runOptionsOf(file: string, flags: RunFlags): RunOptions {
  return { ...inputOptionsOf(file, flags), maxErrors: flags.maxErrors, threads: threadsOf(flags) };
}

export function processorOf(schema: Schema, { maxInvalid }: RunFlags): Processor {
  return new Processor<Schema>({ ...schema, maxInvalid: maxInvalid ?? schema.maxInvalid });
}

/** Refuses to write over a file that the command reads, or to write one file twice. */
export function refuseOverwriting(
  reads: readonly (string | undefined)[],
  writes: readonly (string | undefined)[],
): void {
  const taken = new Map(reads.filter((path) => path !== undefined).map((path) => [identity(path), "is also read"]));
  for (const path of writes) {
    const file = path === undefined || path === STANDARD_STREAM ? undefined : identity(path);
    if (file === undefined) continue;
    if (taken.has(file))
      throw invalidOption(
        `The output ${quoted(path as string)} ${taken.get(file)} by this command. Write to another path.`,
      );
    taken.set(file, "is written twice");
  }
}

/** The same for every path to one file. A device or a pipe has none, since writing to it destroys nothing. */
function identity(path: string): string | undefined {
  let stats: Stats;
  try {
    stats = path === STANDARD_STREAM ? fstatSync(0) : statSync(path);
  } catch {
    return resolve(path);
  }
  return stats.isFile() ? `${stats.dev}:${stats.ino}` : undefined;
}
