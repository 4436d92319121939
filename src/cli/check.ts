import { InputError, invalidOption, TabprepError } from "../core/errors.js";
import type { Report } from "../core/report.js";
import type { FailedInput } from "../report/outcome.js";
import type { RunFlags } from "./flags.js";
import { filesOfSchema, inputOf, processorOf, runOptionsOf, STANDARD_STREAM, schemaAt } from "./inputs.js";
import { checkOutputs } from "./outputs.js";
import { EXIT, printError } from "./process.js";
import { withProgress } from "./progress.js";
import { conclude, failureOf, reportRequests } from "./reports.js";

export async function check(files: readonly string[], flags: RunFlags & { schema: string }): Promise<void> {
  if (files.filter((file) => file === STANDARD_STREAM).length > 1)
    throw invalidOption("Standard input can be read only once.");
  if (flags.name !== undefined && files.length > 1) throw invalidOption("The flag --name can name only one file.");
  const requests = await reportRequests(flags.report, process.stdout);
  const schema = await schemaAt(flags.schema);
  await checkOutputs([...files, ...filesOfSchema(flags.schema, schema)], [], requests);
  const processor = processorOf(schema, flags);
  const isReportSeen =
    process.stdout.isTTY && requests.some(({ format, to }) => format === "text" && to === process.stdout);
  const outcomes: (Report | FailedInput)[] = [];
  for (const file of files) {
    const options = runOptionsOf(file, flags);
    try {
      outcomes.push(await withProgress((onProgress) => processor.check(inputOf(file), { ...options, onProgress })));
    } catch (error) {
      if (!(error instanceof InputError || (error instanceof TabprepError && error.code === "io_error"))) throw error;
      if (!(error instanceof InputError)) process.exitCode = EXIT.otherError;
      if (!isReportSeen) printError(error, error instanceof InputError ? options.name : undefined);
      outcomes.push(failureOf(options.name, error));
    }
  }
  await conclude(outcomes, requests);
}
