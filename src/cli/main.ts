#!/usr/bin/env node
import "../node/platform.js";
import { exitCodeOf, interruption, printError } from "./process.js";
import { runProgram } from "./program.js";

runProgram(process.argv.slice(2)).catch((error) => {
  // Every file is closed by now, so the signal can do what it would have done.
  if (interruption.aborted) process.kill(process.pid, interruption.reason);
  else {
    printError(error);
    process.exitCode = exitCodeOf(error);
  }
});
