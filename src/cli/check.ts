import { InputError, invalidOption, TabprepError } from "../core/errors.js";
import type { Report } from "../core/report.js";
import { loadSchema } from "../node/load-schema.js";
import type { FailedInput } from "../report/outcome.js";
import type { RunFlags } from "./flags.js";
import { inputOf, processorOf, refuseOverwriting, runOptionsOf, STANDARD_STREAM } from "./inputs.js";
import { EXIT, printError } from "./process.js";
import { withProgress } from "./progress.js";
import { conclude, reportRequests } from "./reports.js";

export async function check(files: readonly string[], flags: RunFlags & { schema: string }): Promise<void> {
  if (files.filter((file) => file === STANDARD_STREAM).length > 1)
    throw invalidOption("Standard input can be read only once.");
  const requests = await reportRequests(flags.report);
  refuseOverwriting(
    [...files, flags.schema],
    requests.map(({ path }) => path),
  );
  const processor = processorOf(await loadSchema(flags.schema), flags);
  const isReportSeen =
    process.stdout.isTTY && requests.some(({ format, path }) => format === "text" && path === undefined);
  const outcomes: (Report | FailedInput)[] = [];
  for (const file of files) {
    const options = runOptionsOf(file, flags);
    try {
      outcomes.push(await withProgress((onProgress) => processor.check(inputOf(file), { ...options, onProgress })));
    } catch (error) {
      if (!(error instanceof InputError || (error instanceof TabprepError && error.code === "io_error"))) throw error;
      if (!(error instanceof InputError)) process.exitCode = EXIT.otherError;
      if (!isReportSeen) printError(error, error instanceof InputError ? options.name : undefined);
      outcomes.push({ ok: false, input: { name: options.name }, error: { code: error.code, message: error.message } });
    }
  }
  await conclude(outcomes, requests, process.stdout);
}
