import { invalidOption } from "../core/errors.js";
import { described, isObject } from "../core/options.js";
import type { Report } from "../core/report.js";
import { Sink, writingTo } from "../formats/sink.js";
import type { Input } from "../formats/source.js";
import { settingsOf } from "../pipeline/options.js";
import { validRows } from "../pipeline/output.js";
import { type BatchWriter, rejectsOptionsFor } from "../pipeline/pipe.js";
import { createRun } from "../pipeline/processor.js";
import { rejectsWriter } from "../pipeline/rejects.js";
import type { Run } from "../pipeline/run.js";
import type { Database, Inserter } from "./database.js";
import { markNuls } from "./nuls.js";
import { LOAD_OPTIONS, type LoadOptions } from "./options.js";
import { prepareTable } from "./table.js";
import { Transaction } from "./transaction.js";

/** Loads the valid rows of an input in one transaction, which is committed last of all. */
export async function load(
  database: Database,
  name: string,
  processor: object,
  input: Input,
  options: LoadOptions,
): Promise<Report> {
  const { mode = "create", rejects, ...runOptions }: LoadOptions = options ?? {};
  const run = createRun(processor, input, runOptions);
  const sink = isObject(rejects) ? new Sink(rejects, run.pace) : undefined;
  const transaction = new Transaction(database);

  async function fill(): Promise<Report> {
    settingsOf(options, LOAD_OPTIONS, run.schema.read);
    if (typeof name !== "string" || name === "" || name.includes("\0")) {
      throw invalidOption(`The table must be given by its name, not ${described(name)}.`);
    }
    const table = database.dialect.quoteTable(name);
    const write = sink && rejectsOptionsFor(sink, options.write);
    transaction.reserve();
    await sink?.open();
    await run.start(() => "columnar");
    const rejected = sink && write && rejectsWriter(run, sink, write);
    await transaction.begin();
    const columns = await prepareTable(database, table, mode, run);
    await insertAll(run, database, database.inserter(table, columns, run.pace), rejected);
    return run.report();
  }

  try {
    const report = await writingTo(sink ? [sink] : [], () => run.reading.use(fill));
    run.pace.check();
    if (report.ok) await transaction.commit();
    return report;
  } finally {
    await transaction.close();
  }
}

async function insertAll(run: Run, { dialect }: Database, inserter: Inserter, rejected?: BatchWriter): Promise<void> {
  const { tally, binding } = run.started;
  try {
    for await (const checked of run.batches()) {
      markNuls(checked, binding.plan, dialect);
      tally.addBatch(checked);
      await inserter.write(validRows(checked));
      await rejected?.write(checked);
    }
    await rejected?.end();
    await inserter.end();
  } catch (error) {
    await inserter.abort();
    throw error;
  }
}
