import { spawn } from "node:child_process";
import { randomUUID } from "node:crypto";
import { once } from "node:events";
import { mkdtempSync, realpathSync, rmSync } from "node:fs";
import { createRequire } from "node:module";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import wasm from "node-sqlite3-wasm";
import pg from "pg";
import { onTestFinished } from "vitest";
import { loadPostgres } from "../../src/database/postgres.js";
import { loadSqlite } from "../../src/database/sqlite.js";
import { Processor } from "../../src/node/index.js";

/** Set by `npm run test:postgres`. */
export const POSTGRES_URL = process.env.TABPREP_TEST_POSTGRES;
export const DIST = resolve(process.env.TABPREP_TEST_DIST ?? "dist");
export const NodeSqlite = process.getBuiltinModule?.("node:sqlite")?.DatabaseSync;

const PEOPLE = { fields: { id: { type: "int", validate: "required" }, name: {} } };
export const people = new Processor(PEOPLE);
export const lenient = new Processor({ ...PEOPLE, maxInvalid: "100%" });
export const OLD_ROWS = "CREATE TABLE t (id integer PRIMARY KEY, name text); INSERT INTO t VALUES (0, 'old')";

export function manyRows(count, first = 1) {
  return Array.from({ length: count }, (_, index) => `${first + index},${"name ".repeat(20)}\n`).join("");
}

export function tempFolder() {
  const folder = realpathSync(mkdtempSync(join(tmpdir(), "tabprep-")));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

/** The error of a promise that must fail. */
export function failureOf(pending) {
  return pending.then(
    () => Promise.reject(new Error("It did not fail.")),
    (error) => error,
  );
}

export function openSqlite(Driver = wasm.Database) {
  const db = new Driver(":memory:");
  onTestFinished(() => db.close());
  return {
    handle: db,
    load: (...rest) => loadSqlite(db, ...rest),
    exec: async (sql) => db.exec(sql),
    rows: async (sql) => db.prepare(sql).all().map(Object.values),
  };
}

/** A client whose tables are in a schema of their own. `url` leads to the same schema. */
export async function openPostgres() {
  const schema = `test_${randomUUID().replaceAll("-", "")}`;
  const url = `${POSTGRES_URL}?options=-csearch_path%3D${schema}&application_name=${schema}`;
  const client = new pg.Client(url);
  await client.connect();
  onTestFinished(() => client.end());
  await client.query(`CREATE SCHEMA ${schema}`);
  return {
    handle: client,
    schema,
    url,
    load: (...rest) => loadPostgres(client, ...rest),
    exec: (sql) => client.query(sql),
    rows: async (text) => (await client.query({ text, rowMode: "array" })).rows,
  };
}

/** better-sqlite3 needs a compiler, so it is tried only where this variable gives its folder. */
const betterSqlite = process.env.TABPREP_TEST_BETTER_SQLITE3;

export const SQLITE_DRIVERS = [
  ["node-sqlite3-wasm", wasm.Database],
  ["node:sqlite", NodeSqlite],
  ["better-sqlite3", betterSqlite && createRequire(import.meta.url)(betterSqlite)],
].filter(([, Driver]) => Driver);

/** Starts a process that loads its standard input into the table t, and says how far it is. */
export function spawnLoad(target, mode, { dist = DIST, env = process.env } = {}) {
  const script = `
    import { loadInto } from "${pathToFileURL(join(dist, "database/connect.js"))}";
    import { Processor } from "${pathToFileURL(join(dist, "node/index.js"))}";
    const options = { mode: "${mode}", onProgress: ({ rows }) => rows > 30000 && console.log(rows) };
    await loadInto(process.argv[1], "t", new Processor(${JSON.stringify(PEOPLE)}), process.stdin, options)
      .catch((error) => console.error(error.message));`;
  const child = spawn(process.execPath, ["--input-type=module", "-e", script, target], { env });
  onTestFinished(() => void child.kill("SIGKILL"));
  child.stdin.on("error", () => {});
  let stderr = "";
  child.stderr.on("data", (text) => {
    stderr += text;
  });
  const ended = once(child, "close").then(() => stderr);
  return {
    /** Resolves once more rows are in than SQLite's cache holds. */
    async getMidway() {
      child.stdin.write(`id,name\n${manyRows(40_000)}`);
      await Promise.race([once(child.stdout, "data"), ended.then((text) => Promise.reject(new Error(text)))]);
    },
    finish: (rest = "") => child.stdin.end(rest) && ended,
    kill: () => child.kill("SIGKILL") && ended,
  };
}
