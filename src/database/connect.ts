import { invalidOption } from "../core/errors.js";
import type { Report } from "../core/report.js";
import type { Input } from "../formats/source.js";
import type { Processor } from "../pipeline/processor.js";
import type { LoadOptions } from "./options.js";
import { importPeer } from "./peers.js";
import { loadPostgres, type PostgresClient } from "./postgres.js";
import { connectionFailure } from "./postgres-errors.js";
import { loadSqlite } from "./sqlite.js";
import { usingSqliteFile } from "./sqlite-file.js";

const POSTGRES_URL = /^postgres(?:ql)?:\/\//i;
/** Some other way to name a database, which must not become a file's name, or be shown: it may hold a password. */
const NOT_A_PATH = /:\/\/|^postgres(?:ql)?:|\b(?:password|dbname)\s*=|^:memory:$|^$/i;
/** A password with a bare `/`, `?` or `#` would be taken for a port and a database, which errors show. */
const BROKEN_PASSWORD = /^\w+:\/\/[^/?#]*:[^/?#]*(?:[/#][^?]*|\?[^=]*)@/;
const CONNECT_SECONDS = 30;

/** Whether a target is taken for a SQLite file. Any other must stay out of messages. */
export function isPath(target: string): boolean {
  return !NOT_A_PATH.test(target);
}

/** Connects to a PostgreSQL URL or opens a SQLite file, loads, and closes. */
export async function loadInto(
  target: string,
  table: string,
  processor: Processor,
  input: Input,
  options: LoadOptions,
): Promise<Report> {
  if (POSTGRES_URL.test(target)) {
    return usingPostgres(target, options.signal, (client) => loadPostgres(client, table, processor, input, options));
  }
  if (!isPath(target)) {
    throw invalidOption("The database must be a SQLite file's path, or a URL like postgres://user@host/database.");
  }
  return usingSqliteFile(target, (db) => loadSqlite(db, table, processor, input, options));
}

async function usingPostgres(
  url: string,
  signal: AbortSignal | undefined,
  work: (client: PostgresClient) => Promise<Report>,
): Promise<Report> {
  const { Client } = await importPeer(() => import("pg"));
  const badUrl = invalidOption(
    "The PostgreSQL URL cannot be read. Percent-encode any / ? # or % in its password, or set PGPASSWORD instead.",
  );
  if (BROKEN_PASSWORD.test(url)) throw badUrl;
  let client: InstanceType<typeof Client>;
  try {
    client = new Client({
      connectionString: url,
      connectionTimeoutMillis: 1000 * Number(process.env.PGCONNECT_TIMEOUT || CONNECT_SECONDS),
      fallback_application_name: "tabprep",
      keepAlive: true,
    });
  } catch (cause) {
    throw cause instanceof TypeError || cause instanceof URIError ? badUrl : connectionFailure(cause);
  }
  // A failure reaches the query that it breaks as well.
  client.on("error", () => {});
  // A statement may wait for a lock without end, and a rollback would wait behind it.
  const hangUp = (): void => void client.connection.stream.destroy();
  signal?.addEventListener("abort", hangUp);
  try {
    await client.connect().catch((cause: unknown) => Promise.reject(connectionFailure(cause, client.password)));
    return await work(client);
  } finally {
    signal?.removeEventListener("abort", hangUp);
    await client.end();
  }
}
