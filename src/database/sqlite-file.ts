import { existsSync, realpathSync } from "node:fs";
import { createRequire } from "node:module";
import { resolve } from "node:path";
import { messageOf, TabprepError } from "../core/errors.js";
import type { Report } from "../core/report.js";
import { databaseError } from "./database.js";
import type { SqliteHandle } from "./sqlite-database.js";
import { Draft, PATIENCE_MS, waitFor, wasmLock } from "./sqlite-draft.js";

type Driver = new (path: string) => SqliteHandle & { close(): void };
type Work = (db: SqliteHandle) => Promise<Report>;

const require = createRequire(import.meta.url);

/**
 * Opens a SQLite file for a load. Only node:sqlite works on the file itself: node-sqlite3-wasm neither takes nor sees
 * SQLite's locks, and never rolls back a journal, so it works on a draft. So does a new file, which a failure must
 * not leave behind.
 */
export async function usingSqliteFile(given: string, work: Work): Promise<Report> {
  const exists = existsSync(given);
  const path = exists ? realpathSync(given) : resolve(given);
  const builtIn = builtInDriver();
  const attempt = async <T>(action: () => T | Promise<T>): Promise<T> => {
    try {
      return await action();
    } catch (cause) {
      if (cause instanceof TabprepError) throw cause;
      throw databaseError(`Cannot write ${given}: ${messageOf(cause)}`, "Check the path and its permissions.", cause);
    }
  };
  const workOn = async (file: string, setting: string): Promise<Report> => {
    const db = await attempt(() => new (builtIn ?? (require("node-sqlite3-wasm").Database as Driver))(file));
    try {
      await attempt(() => db.exec(setting));
      return await work(db);
    } finally {
      await attempt(() => db.close());
    }
  };

  const draft = new Draft(path);
  draft.sweep();
  if (builtIn && exists) {
    await waitFor(path, wasmLock);
    return workOn(path, `PRAGMA busy_timeout = ${PATIENCE_MS}`);
  }
  try {
    await attempt(() => draft.create());
    // Without shared memory, a database in WAL mode opens only like this.
    const report = await workOn(draft.path, "PRAGMA locking_mode = EXCLUSIVE");
    if (report.ok) await attempt(() => draft.publish());
    return report;
  } finally {
    draft.discard();
  }
}

/** Some versions of Node warn, as they load it, that it is experimental. */
function builtInDriver(): Driver | undefined {
  const { emitWarning } = process;
  process.emitWarning = () => {};
  try {
    return require("node:sqlite").DatabaseSync;
  } catch {
    return undefined;
  } finally {
    process.emitWarning = emitWarning;
  }
}
