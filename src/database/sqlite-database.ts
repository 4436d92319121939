import type { Batch } from "../core/batch.js";
import { messageOf, type TabprepError } from "../core/errors.js";
import { textReader } from "../core/texts.js";
import {
  type Database,
  type Dialect,
  databaseError,
  type Inserter,
  MEND_ROW,
  nameList,
  quoteName,
  SAVEPOINT,
  type TableColumn,
  type TargetColumn,
} from "./database.js";
import { type SqliteValue, valueMaker } from "./sqlite-values.js";

/** An open database of `node:sqlite`, `better-sqlite3` or `node-sqlite3-wasm`. */
export interface SqliteHandle {
  exec(sql: string): unknown;
  prepare(sql: string): { run(...values: never[]): unknown; all(): unknown[] };
}

/** Only node-sqlite3-wasm has `finalize`, and it alone wants the values as one array. */
interface Statement {
  run(...values: SqliteValue[] | [SqliteValue[]]): unknown;
  all(): unknown[];
  finalize?(): void;
}

const SQLITE: Dialect = {
  name: "SQLite",
  types: {
    string: "TEXT",
    int: "INTEGER",
    // Any numeric type would round what is beyond 64 bits. A column without a type keeps that as text.
    bigint: "",
    float: "REAL",
    decimal: "TEXT",
    boolean: "INTEGER",
    date: "TEXT",
    datetime: "TEXT",
    json: "TEXT",
  },
  fold: (name) => name.replace(/[A-Z]/g, (letter) => letter.toLowerCase()),
  parsesJson: false,
  quoteTable: quoteName,
};

const FOREIGN_ACTIONS = `
  SELECT DISTINCT child.name AS child, link."table" AS parent
  FROM sqlite_master AS child, pragma_foreign_key_list(child.name) AS link, pragma_foreign_keys AS enforced
  WHERE child.type = 'table' AND enforced.foreign_keys AND link.on_delete NOT IN ('NO ACTION', 'RESTRICT')`;

export class Sqlite implements Database {
  readonly dialect: Dialect = SQLITE;
  readonly handle: SqliteHandle;
  private nested = false;

  constructor(handle: SqliteHandle) {
    this.handle = handle;
  }

  async execute(sql: string): Promise<void> {
    attempt(() => this.handle.exec(sql));
  }

  async begin(): Promise<"transaction" | "savepoint"> {
    if (this.rows<{ journal_mode: string }>("PRAGMA journal_mode")[0].journal_mode === "off") {
      throw databaseError("SQLite cannot undo a failed load while journal_mode is OFF", "Set another journal mode.");
    }
    try {
      await this.execute("BEGIN IMMEDIATE");
      return "transaction";
    } catch (error) {
      if (!messageOf(error).includes("within a transaction")) throw error;
      this.nested = true;
      await this.execute(SAVEPOINT);
      return "savepoint";
    }
  }

  async columnsOf(table: string): Promise<TableColumn[] | undefined> {
    const columns = this.rows<{ name: string; type: string }>(`PRAGMA table_info(${table})`);
    return columns.length > 0 ? columns.map(({ name, type }) => ({ name, sqlType: type })) : undefined;
  }

  async dependentsOf(table: string): Promise<string[]> {
    const isTable = (name: string): boolean => SQLITE.fold(quoteName(name)) === SQLITE.fold(table);
    return this.rows<{ child: string; parent: string }>(FOREIGN_ACTIONS)
      .filter(({ child, parent }) => isTable(parent) && !isTable(child))
      .map(({ child }) => child);
  }

  async clear(table: string): Promise<void> {
    // Rows that others refer to may come back. The setting lasts until a commit, so a caller's transaction is spared.
    if (!this.nested) await this.execute("PRAGMA defer_foreign_keys = ON");
    await this.execute(`DELETE FROM ${table}`);
  }

  inserter(table: string, columns: readonly TargetColumn[]): Inserter {
    const sql = `INSERT INTO ${table} (${nameList(columns)}) VALUES (${columns.map(() => "?").join(", ")})`;
    const makers = columns.map(valueMaker);
    const values: SqliteValue[] = columns.map(() => null);
    let statement: Statement | undefined;
    const write = async (rows: Batch): Promise<void> => {
      if (rows.rowCount === 0) return;
      statement ??= this.prepare(sql);
      const textOf = textReader(rows);
      for (let row = 0; row < rows.rowCount; row++) {
        try {
          for (let column = 0; column < makers.length; column++) {
            const text = textOf(rows.firstCells[row] + column);
            values[column] = text === "" ? null : makers[column](text);
          }
          if (statement.finalize) statement.run(values);
          else statement.run(...values);
        } catch (cause) {
          throw failure(cause, rows.lines[row]);
        }
      }
    };
    const end = async (): Promise<void> => release(statement);
    return { write, end, abort: end };
  }

  private prepare(sql: string): Statement {
    return attempt(() => this.handle.prepare(sql)) as Statement;
  }

  private rows<Row>(sql: string): Row[] {
    const statement = this.prepare(sql);
    try {
      return attempt(() => statement.all()) as Row[];
    } finally {
      release(statement);
    }
  }
}

function release(statement: Statement | undefined): void {
  try {
    statement?.finalize?.();
  } catch {
    // It repeats the statement's last failure, which has been thrown already.
  }
}

function attempt<T>(action: () => T): T {
  try {
    return action();
  } catch (cause) {
    throw failure(cause);
  }
}

function failure(cause: unknown, line?: number): TabprepError {
  const reason = messageOf(cause);
  const problem = `SQLite refused ${line === undefined ? "the load" : `line ${line}`}: ${reason}`;
  if (reason.includes("is locked")) return databaseError(problem, "Try again once its other user has finished.", cause);
  return databaseError(problem, /constraint failed|mismatch/.test(reason) ? MEND_ROW : "", cause);
}
