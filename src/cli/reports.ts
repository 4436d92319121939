import { invalidOption } from "../core/errors.js";
import { didYouMean, quoted } from "../core/names.js";
import type { Report } from "../core/report.js";
import { toFile } from "../node/files.js";
import type { ReportFormat } from "../report/format.js";
import type { FailedInput } from "../report/outcome.js";
import { textReport } from "../report/text.js";
import { STANDARD_STREAM } from "./inputs.js";
import { EXIT, isClosedPipe, print, usesColor } from "./process.js";

export interface ReportRequest {
  format: ReportFormat;
  /** Undefined for the command's own stream. */
  path: string | undefined;
}

/** The reports that `--report` asks for. If all go to files, the text report is shown as well. */
export async function reportRequests(flags: readonly string[] = []): Promise<ReportRequest[]> {
  const requests: ReportRequest[] = [];
  for (const flag of flags) {
    const { REPORT_FORMATS } = await import("../report/format.js");
    const [, name, path] = /^([^=]*)(?:=(.*))?$/s.exec(flag) as string[];
    const format = REPORT_FORMATS.find((each) => each === name);
    if (!format) {
      throw invalidOption(
        `There is no report format ${quoted(name)}.${didYouMean(name, REPORT_FORMATS)} Use ${REPORT_FORMATS.join(", ")}.`,
      );
    }
    if (path === "") throw invalidOption(`--report ${flag} needs a path after the =.`);
    requests.push({ format, path: path === STANDARD_STREAM ? undefined : path });
  }
  return requests.some(({ path }) => path === undefined)
    ? requests
    : [...requests, { format: "text", path: undefined }];
}

/** Writes the reports, and sets the exit code by the gate. */
export async function conclude(
  outcomes: readonly (Report | FailedInput)[],
  requests: readonly ReportRequest[],
  stream: NodeJS.WriteStream,
): Promise<void> {
  process.exitCode ??= outcomes.every(({ ok }) => ok) ? EXIT.passed : EXIT.dataFailed;
  for (const { format, path } of requests) {
    const color = path === undefined && usesColor(stream);
    const text =
      format === "text"
        ? textReport(outcomes, { color })
        : (await import("../report/format.js")).formatReport(outcomes, format);
    await print(text, path === undefined ? stream : toFile(path)).catch((error) => {
      if (!isClosedPipe(error)) throw error;
    });
  }
}
