import { createWriteStream } from "node:fs";
import { mkdtemp, rm, stat } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { pipeline } from "node:stream/promises";
import { ioError } from "../core/errors.js";
import { counted, quoted } from "../core/names.js";
import { Pace } from "../core/pace.js";
import type { Report } from "../core/report.js";
import { loadInto } from "../database/connect.js";
import type { LoadMode } from "../database/options.js";
import { Source } from "../formats/source.js";
import { loadSchema } from "../node/load-schema.js";
import { typesSchema } from "../pipeline/infer.js";
import { profileTable } from "../pipeline/profile.js";
import { visible } from "../report/visible.js";
import type { Schema } from "../schema/schema.js";
import { destinationOf } from "./clean.js";
import type { RunFlags } from "./flags.js";
import { inputOf, inputOptionsOf, processorOf, refuseOverwriting, runOptionsOf, STANDARD_STREAM } from "./inputs.js";
import { interruption, print } from "./process.js";
import { withProgress } from "./progress.js";
import { conclude, reportRequests } from "./reports.js";

interface LoadFlags extends RunFlags {
  db: string;
  table: string;
  mode?: LoadMode;
  rejects?: string;
}

export async function load(file: string, flags: LoadFlags): Promise<void> {
  const { db, table, mode, rejects } = flags;
  const requests = await reportRequests(flags.report);
  refuseOverwriting([file, flags.schema], [db, rejects, ...requests.map(({ path }) => path)]);
  const options = {
    ...runOptionsOf(file, flags),
    mode,
    rejects: rejects === undefined ? undefined : destinationOf(rejects),
  };
  const loadBy = (schema: Schema, path: string): Promise<Report> =>
    withProgress((onProgress) =>
      loadInto(db, table, processorOf(schema, flags), inputOf(path), { ...options, onProgress }),
    );
  const loadInferred = async (path: string): Promise<Report> =>
    loadBy(typesSchema(await profileTable(inputOf(path), inputOptionsOf(file, flags))), path);

  const report =
    flags.schema === undefined
      ? await readableTwice(file, loadInferred)
      : await loadBy(await loadSchema(flags.schema), file);
  await conclude([report], requests, process.stderr);
  const outcome = report.ok ? `Loaded ${counted(report.validRowCount, "row")} into` : "Nothing was loaded into";
  await print(`${outcome} ${visible(quoted(table))}.\n`, process.stderr);
}

/** Inferring types takes a pass of its own, so a pipe is first copied to a file. */
async function readableTwice<T>(file: string, use: (path: string) => Promise<T>): Promise<T> {
  const stats = file === STANDARD_STREAM ? undefined : await stat(file).catch(() => undefined);
  if (file !== STANDARD_STREAM && !stats?.isFIFO() && !stats?.isSocket()) return use(file);
  const folder = await mkdtemp(join(tmpdir(), "tabprep-"));
  const source = new Source(inputOf(file), new Pace(interruption));
  try {
    const copy = join(folder, "input");
    await pipeline(await source.open(), createWriteStream(copy)).catch((cause) =>
      Promise.reject(ioError(`write ${copy}`, cause)),
    );
    return await use(copy);
  } finally {
    await source.close();
    await rm(folder, { recursive: true });
  }
}
