import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdirSync, mkdtempSync, readdirSync, readFileSync, realpathSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join, resolve } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import wasm from "node-sqlite3-wasm";
import { afterAll } from "vitest";

export const MAIN = resolve("dist/cli/main.js");
export const POSIX = process.platform !== "win32";

export const SCHEMA = JSON.stringify({
  fields: { id: { type: "int", validate: "required" }, name: { prep: "trim", validate: "required" } },
});
export const GOOD = "id,name\n1, Ann \n2,Bo\n";
export const CLEANED = "id,name\n1,Ann\n2,Bo\n";
export const BAD = "id,name\n1,Ann\nx,Bo\n3,\n";

/** A file of `count` rows, in which each row that `isBad` picks has no number for an id. */
export function manyRows(count, isBad = (_row) => false) {
  const rows = Array.from({ length: count }, (_, row) => `${isBad(row) ? "x" : row}, Name of row ${row} \n`);
  return `id,name\n${rows.join("")}`;
}

export async function until(condition) {
  while (!condition()) await sleep(10);
}

const root = realpathSync(mkdtempSync(join(tmpdir(), "tabprep-cli-")));
const children = [];
afterAll(() => {
  for (const child of children) child.kill("SIGKILL");
  rmSync(root, { recursive: true, force: true });
});

/** A folder with s.json, good.csv, bad.csv and `files`, in which to run the built CLI. It is its temporary folder too. */
export function project(files = {}) {
  const cwd = mkdtempSync(join(root, "project-"));
  const path = (name) => join(cwd, name);
  const given = { "s.json": SCHEMA, "good.csv": GOOD, "bad.csv": BAD, ...files };
  for (const [name, content] of Object.entries(given)) {
    mkdirSync(dirname(path(name)), { recursive: true });
    writeFileSync(path(name), content);
  }
  const before = readdirSync(cwd);

  /** `args` is a list, or words parted by spaces. `node` holds flags for Node itself. */
  function start(args, { env = {}, node = [], ...options } = {}) {
    const child = spawn(process.execPath, [...node, MAIN, ...(Array.isArray(args) ? args : args.split(" "))], {
      cwd,
      env: { TMPDIR: cwd, TEMP: cwd, ...env },
      ...options,
    });
    children.push(child);
    child.stdin?.on("error", () => {});
    const [out, err] = [[], []];
    child.stdout?.on("data", (chunk) => out.push(chunk));
    child.stderr?.on("data", (chunk) => err.push(chunk));
    const ended = once(child, "close").then(([code, signal]) => {
      const bytes = Buffer.concat(out);
      return { code, signal, bytes, stdout: bytes.toString(), stderr: Buffer.concat(err).toString() };
    });
    return { child, ended };
  }

  return {
    path,
    start,
    run(args, { input = "", ...options } = {}) {
      const { child, ended } = start(args, options);
      child.stdin?.end(input);
      return ended;
    },
    read: (name) => readFileSync(path(name), "utf8"),
    /** What has appeared in the folder, hidden files too. */
    added: () => readdirSync(cwd).filter((name) => !before.includes(name)),
    query(sql, file = "a.db") {
      const db = new wasm.Database(path(file));
      try {
        return db.all(sql);
      } finally {
        db.close();
      }
    },
  };
}
