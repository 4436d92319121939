import { invalidOption } from "../core/errors.js";
import type { Destination } from "../formats/sink.js";
import { toFile } from "../node/files.js";
import { loadSchema } from "../node/load-schema.js";
import { type RunFlags, type WriteFlags, writeOptionsOf } from "./flags.js";
import { inputOf, processorOf, refuseOverwriting, runOptionsOf, STANDARD_STREAM } from "./inputs.js";
import { withProgress } from "./progress.js";
import { conclude, reportRequests } from "./reports.js";

interface CleanFlags extends RunFlags, WriteFlags {
  schema: string;
  output?: string;
  rejects?: string;
  validOnly?: boolean;
}

export function destinationOf(path: string): Destination {
  return path === STANDARD_STREAM ? process.stdout : toFile(path);
}

export async function clean(file: string, flags: CleanFlags): Promise<void> {
  const { output = STANDARD_STREAM, rejects } = flags;
  const requests = await reportRequests(flags.report);
  refuseOverwriting([file, flags.schema], [output, rejects, ...requests.map(({ path }) => path)]);
  const write = writeOptionsOf(flags);
  const toTerminal = output === STANDARD_STREAM && process.stdout.isTTY;
  if (
    toTerminal &&
    (write.format === "xlsx" || write.format === "parquet" || (write.compression ?? "none") !== "none")
  ) {
    throw invalidOption("The output is binary, and would garble the terminal. Give --output, or redirect it.");
  }
  const processor = processorOf(await loadSchema(flags.schema), flags);
  const destinations = {
    output: destinationOf(output),
    rejects: rejects === undefined ? undefined : destinationOf(rejects),
  };
  const options = { ...runOptionsOf(file, flags), write, validRowsOnly: flags.validOnly };
  const report = await withProgress((onProgress) =>
    processor.pipe(inputOf(file), destinations, { ...options, onProgress: toTerminal ? undefined : onProgress }),
  );
  await conclude([report], requests, process.stderr);
}
