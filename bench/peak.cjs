// Preloaded into a measured Node process: on exit, it writes the peak resident memory in kB to descriptor 3.
const { existsSync, readFileSync, writeSync } = require("node:fs");

/** On Linux, maxRSS would count the memory of the parent that the process was forked from. */
function peak() {
  const status = existsSync("/proc/self/status") ? readFileSync("/proc/self/status", "utf8") : "";
  return /VmHWM:\s*(\d+)/.exec(status)?.[1] ?? String(process.resourceUsage().maxRSS);
}

process.on("exit", () => writeSync(3, peak()));
