import type { Batch } from "../core/batch.js";
import { TabprepError } from "../core/errors.js";
import type { FieldType } from "../core/field-types.js";
import type { Pace } from "../core/pace.js";

/** A column of a table in the database. */
export interface TableColumn {
  name: string;
  /** As the database spells it. */
  sqlType: string;
}

/** A column of the table, and the type of the cells that go into it. */
export interface TargetColumn extends TableColumn {
  type: FieldType;
}

/** What sets one kind of database's SQL apart. */
export interface Dialect {
  name: string;
  types: Readonly<Record<FieldType, string>>;
  /** Two names are one to the database if this gives the same for both. */
  fold(name: string): string;
  /** Whether it parses JSON, and so meets a NUL that is written as an escape. */
  parsesJson: boolean;
  quoteTable(name: string): string;
}

/** One connection, as a load uses it. `table` is always quoted, and a failure is always a TabprepError. */
export interface Database {
  readonly dialect: Dialect;
  /** The driver's object. */
  readonly handle: object;
  execute(sql: string): Promise<void>;
  /** Begins a transaction or, inside the caller's, sets SAVEPOINT. */
  begin(): Promise<"transaction" | "savepoint">;
  /** Undefined if there is no such table. */
  columnsOf(table: string): Promise<TableColumn[] | undefined>;
  /** The other tables whose rows would change if this one's were deleted. */
  dependentsOf(table: string): Promise<string[]>;
  clear(table: string): Promise<void>;
  inserter(table: string, columns: readonly TargetColumn[], pace: Pace): Inserter;
}

/** Takes valid rows. It is left by `end` or by `abort`. */
export interface Inserter {
  write(rows: Batch): Promise<void>;
  end(): Promise<void>;
  abort(): Promise<void>;
}

export const SAVEPOINT = "SAVEPOINT tabprep_load";

export function quoteName(name: string): string {
  return `"${name.replaceAll('"', '""')}"`;
}

export function nameList(columns: readonly TableColumn[]): string {
  return columns.map(({ name }) => quoteName(name)).join(", ");
}

/** `problem` is a sentence without its full stop. */
export function databaseError(problem: string, remedy: string, cause?: unknown): TabprepError {
  const message = `${problem.replace(/\.$/, "")}. Nothing was loaded. ${remedy}`.trim();
  return new TabprepError("database_error", message, cause === undefined ? undefined : { cause });
}

export const MEND_ROW = "Correct the row, or add a rule to the schema that rejects it.";
