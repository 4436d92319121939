import "../node/platform.js";
import { invalidOption } from "../core/errors.js";
import type { Report } from "../core/report.js";
import type { Input } from "../formats/source.js";
import type { Processor } from "../pipeline/processor.js";
import { load } from "./load.js";
import type { LoadOptions } from "./options.js";
import { Sqlite, type SqliteHandle } from "./sqlite-database.js";

export type { LoadOptions, SqliteHandle };

/** Loads an input's valid rows into a table, all or nothing. If the gate fails, nothing is loaded and `ok` is false. */
export async function loadSqlite(
  db: SqliteHandle,
  table: string,
  processor: Processor,
  input: Input,
  options: LoadOptions = {},
): Promise<Report> {
  // `each` marks the sqlite3 package, whose calls return before they have succeeded or failed.
  if (typeof db?.prepare !== "function" || typeof db.exec !== "function" || "each" in db) {
    throw invalidOption("loadSqlite needs an open database of node:sqlite, better-sqlite3 or node-sqlite3-wasm.");
  }
  return load(new Sqlite(db), table, processor, input, options);
}
