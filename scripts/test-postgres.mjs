// Runs the database tests against a throwaway PostgreSQL. Arguments go to Vitest.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { startPostgres } from "./postgres.mjs";

const { url } = await startPostgres();
const ownVariables = Object.entries(process.env).filter(([name]) => !name.startsWith("PG"));
const vitest = spawn(
  process.execPath,
  ["node_modules/vitest/vitest.mjs", "run", "test/database", ...process.argv.slice(2)],
  { env: { ...Object.fromEntries(ownVariables), TABPREP_TEST_POSTGRES: url }, stdio: "inherit" },
);
process.on("exit", () => vitest.kill());
const [code] = await once(vitest, "exit");
process.exitCode = code ?? 1;
