import "../node/platform.js";
import { invalidOption } from "../core/errors.js";
import type { Report } from "../core/report.js";
import type { Input } from "../formats/source.js";
import type { Processor } from "../pipeline/processor.js";
import { load } from "./load.js";
import type { LoadOptions } from "./options.js";
import { importPeer } from "./peers.js";
import { Postgres, type PostgresClient } from "./postgres-database.js";
import { connectionFailure } from "./postgres-errors.js";

export type { LoadOptions, PostgresClient };

/** A `Pool` of `pg`. A load takes one of its clients, and gives it back. */
export interface PostgresPool {
  readonly totalCount: number;
  connect(): Promise<PostgresClient & { release(): void }>;
}

/** Loads an input's valid rows into a table, all or nothing. If the gate fails, nothing is loaded and `ok` is false. */
export async function loadPostgres(
  client: PostgresClient | PostgresPool,
  table: string,
  processor: Processor,
  input: Input,
  options: LoadOptions = {},
): Promise<Report> {
  if (typeof Object(client).query !== "function" || typeof Object(client).on !== "function") {
    throw invalidOption("loadPostgres needs a connected Client, or a Pool, of the pg package.");
  }
  if ("totalCount" in client) {
    const pooled = await client.connect().catch((cause: unknown) => Promise.reject(connectionFailure(cause)));
    return loadPostgres(pooled, table, processor, input, options).finally(() => pooled.release());
  }
  const database = new Postgres(client, (await importPeer(() => import("pg-copy-streams"))).from);
  return load(database, table, processor, input, options).finally(() => database.detach());
}
