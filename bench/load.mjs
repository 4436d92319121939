// Times `tabprep load` beside each database's own importer: node bench/load.mjs [ROWS]
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { startPostgres } from "../scripts/postgres.mjs";
import { customersFile, here, measure } from "./measure.mjs";

const rows = Number(process.argv[2] ?? 1_000_000);
const file = customersFile(rows);
const folder = mkdtempSync(join(tmpdir(), "tabprep-bench-"));
process.on("exit", () => rmSync(folder, { recursive: true, force: true }));
const [clean, ours, theirs] = ["clean.csv", "ours.db", "theirs.db"].map((name) => join(folder, name));
const { url, bin } = await startPostgres();

const schema = here("customers.schema.json");
const tabprep = (command, ...args) =>
  measure("node", [here("../dist/cli/main.js"), command, file, ...args, "-s", schema, "--max-invalid", "5%"]);
const psql = (sql) => measure(join(bin, "psql"), ["-XAtq", "-v", "ON_ERROR_STOP=1", "-c", sql, url]);
const sqlite = (...args) => measure("sqlite3", args);

/** A faster load that loaded other rows would prove nothing. */
function expectSame(found, expected) {
  if (Number(found.stdout) > 0 && found.stdout === expected.stdout) return;
  throw new Error(`tabprep loaded ${found.stdout.trim()} rows, and the importer ${expected.stdout.trim()}.`);
}

tabprep("clean", "--valid-only", "-o", clean);
const check = tabprep("check");

const intoPostgres = tabprep("load", "--db", url, "--table", "t");
psql("CREATE TABLE theirs (LIKE t); CHECKPOINT");
const copy = psql(`\\copy theirs FROM '${clean}' (FORMAT csv, HEADER)`);
expectSame(psql("SELECT count(*) FROM t"), psql("SELECT count(*) FROM theirs"));
psql("DROP TABLE t, theirs; CHECKPOINT");

const intoSqlite = tabprep("load", "--db", ours, "--table", "t");
sqlite(theirs, sqlite(ours, ".schema t").stdout);
const imported = sqlite(theirs, `.import --csv --skip 1 '${clean}' t`);
expectSame(sqlite(ours, "SELECT count(*) FROM t"), sqlite(theirs, "SELECT count(*) FROM t"));

const line = (name, { seconds, megabytes }, importer) => {
  const ratio = importer && `${(seconds / (importer.seconds + check.seconds)).toFixed(2)}×`;
  return `| ${name} | ${seconds.toFixed(2)} s | ${megabytes ? `${Math.round(megabytes)} MB` : ""} | ${ratio ?? ""} |`;
};
console.log(`${rows} rows, Node ${process.versions.node}

| command | time | peak memory | against importer plus check |
| --- | --- | --- | --- |
${line("tabprep check", check)}
${line("psql \\copy of the clean file", copy)}
${line("tabprep load into PostgreSQL", intoPostgres, copy)}
${line("sqlite3 .import of the clean file", imported)}
${line("tabprep load into SQLite", intoSqlite, imported)}`);
