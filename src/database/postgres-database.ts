import { decodeText, encodeText, isContinuationByte } from "../core/bytes.js";
import { invalidOption, TabprepError } from "../core/errors.js";
import { quoted } from "../core/names.js";
import type { Pace } from "../core/pace.js";
import { type NodeWritable, Sink } from "../formats/sink.js";
import { copyEncoder } from "./copy-text.js";
import {
  type Database,
  type Dialect,
  databaseError,
  type Inserter,
  nameList,
  quoteName,
  SAVEPOINT,
  type TableColumn,
  type TargetColumn,
} from "./database.js";
import { isLostConnection, lostCommit, postgresFailure } from "./postgres-errors.js";
import { SourceLines } from "./source-lines.js";

/** A connected `Client` of `pg`, or one that is taken from a `Pool`. */
export interface PostgresClient {
  query(text: string, values?: string[]): Promise<{ command: string; rows: unknown[] }>;
  on(event: "error", listener: (error: Error) => void): unknown;
  off(event: "error", listener: (error: Error) => void): unknown;
}

const NAME_BYTES = 63;
const NO_TRANSACTION = "25P01";
const QUALIFIED_NAME = /^(?:("(?:[^"]|"")+"|[^.]+)\.)??("(?:[^"]|"")+"|[^.]+)$/;

const POSTGRES: Dialect = {
  name: "PostgreSQL",
  types: {
    string: "text",
    int: "bigint",
    bigint: "numeric",
    float: "double precision",
    decimal: "numeric",
    boolean: "boolean",
    date: "date",
    datetime: "timestamptz",
    json: "jsonb",
  },
  fold: cutName,
  parsesJson: true,
  quoteTable,
};

function cutName(name: string): string {
  const bytes = encodeText(name);
  let end = Math.min(bytes.length, NAME_BYTES);
  while (end < bytes.length && isContinuationByte(bytes[end])) end--;
  return decodeText(bytes, 0, end);
}

/** `table` or `schema.table`, each part as it is written, or in double quotes if it holds a dot. */
function quoteTable(name: string): string {
  const parts = QUALIFIED_NAME.exec(name)?.slice(1).filter(Boolean);
  if (!parts) {
    throw invalidOption(`${quoted(name)} is not table or schema.table. Put a part that holds a dot in double quotes.`);
  }
  const bare = parts.map((part) => (/^"(?:[^"]|"")+"$/.test(part) ? part.slice(1, -1).replaceAll('""', '"') : part));
  if (bare.some((part) => cutName(part) !== part)) {
    throw invalidOption(`PostgreSQL would cut the name ${quoted(name)} to ${NAME_BYTES} bytes. Choose a shorter one.`);
  }
  return bare.map(quoteName).join(".");
}

const COLUMNS = `
  SELECT attname AS name, format_type(atttypid, NULL) AS "sqlType" FROM pg_attribute
  WHERE attrelid = to_regclass($1) AND attnum > 0 AND NOT attisdropped ORDER BY attnum`;

/** A DELETE reaches a table's partitions too. A key's copies on its own table's partitions go by that table's name. */
const FOREIGN_ACTIONS = `
  WITH RECURSIVE emptied (id) AS (
    SELECT to_regclass($1)::oid UNION SELECT inhrelid FROM pg_inherits JOIN emptied ON inhparent = id)
  SELECT DISTINCT coalesce(pg_partition_root(conrelid), conrelid::regclass)::text AS child FROM pg_constraint
  WHERE confrelid IN (TABLE emptied) AND conrelid NOT IN (TABLE emptied) AND confdeltype NOT IN ('a', 'r')`;

export class Postgres implements Database {
  readonly dialect: Dialect = POSTGRES;
  readonly handle: PostgresClient;
  private readonly copyFrom: (sql: string) => NodeWritable;
  /** Why the connection ended, if it did. */
  private lost: unknown;
  private readonly noteLoss = (error: unknown): void => {
    this.lost ??= error;
  };

  /** Until `detach`, it hears the client's errors, which would otherwise end the process. */
  constructor(client: PostgresClient, copyFrom: (sql: string) => NodeWritable) {
    this.handle = client;
    this.copyFrom = copyFrom;
    client.on("error", this.noteLoss);
  }

  /** A client that has lost its connection may say so once more. */
  detach(): void {
    if (!this.lost) this.handle.off("error", this.noteLoss);
  }

  async execute(sql: string): Promise<void> {
    const mayCommit = sql === "COMMIT" && !this.lost;
    const { command } = await this.handle.query(sql).catch((cause: unknown) => {
      throw mayCommit && isLostConnection(cause) ? lostCommit(cause) : postgresFailure(this.lost ?? cause);
    });
    if (mayCommit && command !== "COMMIT") {
      throw databaseError("Another query failed in the load's transaction", "Give the load a client of its own.");
    }
  }

  async begin(): Promise<"transaction" | "savepoint"> {
    try {
      await this.execute(SAVEPOINT);
      return "savepoint";
    } catch (error) {
      if (Object(error).cause?.code !== NO_TRANSACTION) throw error;
      await this.execute("BEGIN");
      return "transaction";
    }
  }

  async columnsOf(table: string): Promise<TableColumn[] | undefined> {
    const columns = await this.rows<TableColumn>(COLUMNS, table);
    return columns.length > 0 ? columns : undefined;
  }

  async dependentsOf(table: string): Promise<string[]> {
    return (await this.rows<{ child: string }>(FOREIGN_ACTIONS, table)).map(({ child }) => child);
  }

  /** Unlike TRUNCATE, this lets readers see the old rows meanwhile. The lock keeps two loads from both staying. */
  clear(table: string): Promise<void> {
    return this.execute(`LOCK TABLE ${table} IN SHARE ROW EXCLUSIVE MODE; DELETE FROM ${table}`);
  }

  /** All rows go in one COPY, so that a row may refer to a later one. */
  inserter(table: string, columns: readonly TargetColumn[], pace: Pace): Inserter {
    const sql = `COPY ${table} (${nameList(columns)}) FROM STDIN (ENCODING 'UTF8')`;
    const encode = copyEncoder(columns);
    const lines = new SourceLines();
    const failed = (error: unknown): never => {
      throw error instanceof TabprepError && error.code === "io_error" ? postgresFailure(error.cause, lines) : error;
    };
    let sink: Sink | undefined;
    return {
      write: async (rows) => {
        if (rows.rowCount === 0) return;
        // Given a stream in place of a text, `query` returns that stream.
        sink ??= new Sink(this.handle.query(this.copyFrom(sql) as never) as never, pace);
        lines.add(rows);
        await sink.write(encode(rows)).catch(failed);
      },
      end: async () => sink?.close().catch(failed),
      abort: async () => sink?.abort(undefined),
    };
  }

  private async rows<Row>(sql: string, table: string): Promise<Row[]> {
    const { rows } = await this.handle.query(sql, [table]).catch((cause: unknown) => {
      throw postgresFailure(this.lost ?? cause);
    });
    return rows as Row[];
  }
}
