#!/usr/bin/env node
import "../node/platform.js";
import { CommanderError } from "commander";
import { exitCodeOf, interruption, isClosedPipe, printError } from "./process.js";
import { program } from "./program.js";

try {
  await program().parseAsync();
} catch (error) {
  if (error instanceof CommanderError) process.exitCode = error.exitCode === 0 ? 0 : 2;
  // Every file is closed by now, so the signal can do what it would have done.
  else if (interruption.aborted) process.kill(process.pid, interruption.reason);
  else if (!isClosedPipe(error)) {
    printError(error);
    process.exitCode = exitCodeOf(error);
  }
}
