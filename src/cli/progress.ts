import { counted } from "../core/names.js";
import type { Progress } from "../pipeline/options.js";

/** A run that ends sooner shows no bar. */
const FIRST_MS = 500;
const EVERY_MS = 100;
const BAR_WIDTH = 24;
const CLEAR_LINE = "\r\x1b[K";

/** Runs `work` with a progress bar on standard error, if that is a terminal. */
export async function withProgress<T>(
  work: (onProgress: ((progress: Progress) => void) | undefined) => Promise<T>,
): Promise<T> {
  const { stderr } = process;
  if (!stderr.isTTY || process.env.TERM === "dumb") return work(undefined);
  let due = Date.now() + FIRST_MS;
  let shown = false;
  try {
    return await work((progress) => {
      if (Date.now() < due) return;
      [due, shown] = [Date.now() + EVERY_MS, true];
      stderr.write(CLEAR_LINE + progressLine(progress).slice(0, (stderr.columns || 80) - 1));
    });
  } finally {
    if (shown) stderr.write(CLEAR_LINE);
  }
}

function progressLine({ rows, bytes, totalBytes }: Progress): string {
  if (!totalBytes) return counted(rows, "row");
  const share = bytes / totalBytes;
  const bar = "█".repeat(Math.floor(share * BAR_WIDTH)).padEnd(BAR_WIDTH, "░");
  return `${bar} ${String(Math.floor(share * 100)).padStart(3)}%  ${counted(rows, "row")}`;
}
