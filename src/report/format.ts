import type { Report } from "../core/report.js";
import type { FailedInput } from "./outcome.js";
import { textReport } from "./text.js";

export const REPORT_FORMATS = ["text", "json", "csv", "junit", "sarif", "github", "html"] as const;

export type ReportFormat = (typeof REPORT_FORMATS)[number];

export function formatReport(
  reports: Report | readonly (Report | FailedInput)[],
  _format: ReportFormat,
  options: { color?: boolean } = {},
): string {
  return textReport([reports].flat(), options);
}
