import { invalidOption } from "../core/errors.js";
import { checkKeys, type Expected, isObject } from "../core/options.js";
import type { Report } from "../core/report.js";
import { Encoder } from "../formats/encoder.js";
import { type Destination, Sink, writingTo } from "../formats/sink.js";
import { type WriteOptions, writeOptionsFor } from "../formats/write-options.js";
import type { Checked } from "./engine.js";
import type { RunOptions } from "./options.js";
import { layoutFor, outputSettings, validRows } from "./output.js";
import type { Run } from "./run.js";

/** Where `pipe` writes. With `rejects`, invalid rows go there instead of to `output`. */
export interface Destinations {
  output?: Destination;
  rejects?: Destination;
}

/** Takes each batch of a run, and then its end. */
export interface BatchWriter {
  write(checked: Checked): Promise<void>;
  end(): Promise<void>;
}

const DESTINATION: Expected = { words: "a writable stream or toFile(path)", accepts: isObject };

export function pipe(run: Run, destinations: Destinations, options: RunOptions): Promise<Report> {
  const [output, rejects] = [destinations?.output, destinations?.rejects].map((each) =>
    each ? new Sink(each, run.pace) : undefined,
  );
  const sinks = [output, rejects].filter((sink) => sink !== undefined);
  return writingTo(sinks, () =>
    run.reading.use(async () => {
      checkDestinations(destinations, output, rejects);
      const write = writeOptionsFor(output?.path, options?.write);
      const rejectsOptions = rejects && rejectsOptionsFor(rejects, options?.write);
      for (const sink of sinks) await sink.open();
      const { tally } = await run.start(output && layoutFor(write));
      const writers = [
        output && outputWriter(run, output, write, options.validRowsOnly === true || rejects !== undefined),
        rejects && rejectsOptions && (await import("./rejects.js")).rejectsWriter(run, rejects, rejectsOptions),
      ].filter((writer) => writer !== undefined);
      for await (const checked of run.batches()) {
        tally.addBatch(checked);
        for (const writer of writers) await writer.write(checked);
      }
      for (const writer of writers) await writer.end();
      return run.report();
    }),
  );
}

function checkDestinations(destinations: Destinations, output: Sink | undefined, rejects: Sink | undefined): void {
  if (!isObject(destinations) || ["write", "getWriter", "create"].some((method) => method in destinations)) {
    throw invalidOption("The second argument of pipe is { output, rejects }, not the destination itself.");
  }
  checkKeys(destinations, { output: DESTINATION, rejects: DESTINATION }, "destination");
  if (output && (destinations.output === destinations.rejects || (output.place && output.place === rejects?.place))) {
    throw invalidOption("The output and the rejects are the same destination. Give each its own.");
  }
}

function outputWriter(run: Run, sink: Sink, options: WriteOptions, validOnly: boolean): BatchWriter {
  const encoder = new Encoder(outputSettings(options, run));
  const { binding } = run.started;
  return {
    write: async (checked) =>
      sink.write(await encoder.write(binding.plan.columns, validOnly ? validRows(checked) : checked.clean)),
    end: async () => sink.write(await encoder.end(binding.plan.columns)),
  };
}

/** A rejects file has its own format, so only the write options that suit any text carry over to it. */
export function rejectsOptionsFor(
  sink: Sink,
  { newline, bom, escapeFormulas = true }: WriteOptions = {},
): WriteOptions {
  return writeOptionsFor(sink.path, { newline, bom, escapeFormulas });
}
