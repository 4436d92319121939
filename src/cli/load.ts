import { createWriteStream, rmSync } from "node:fs";
import { mkdtemp, stat } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { pipeline } from "node:stream/promises";
import { invalidOption, ioError } from "../core/errors.js";
import { counted, quoted } from "../core/names.js";
import { Pace } from "../core/pace.js";
import type { Report } from "../core/report.js";
import { isPath, loadInto } from "../database/connect.js";
import type { LoadMode } from "../database/options.js";
import { Source } from "../formats/source.js";
import { typesSchema } from "../pipeline/infer.js";
import { profileTable } from "../pipeline/profile.js";
import { visible } from "../report/visible.js";
import type { Schema } from "../schema/schema.js";
import type { RunFlags } from "./flags.js";
import {
  filesOfSchema,
  inputOf,
  inputOptionsOf,
  processorOf,
  runOptionsOf,
  STANDARD_STREAM,
  schemaAt,
} from "./inputs.js";
import { checkOutputs, destinationOf, outlastingItsReader } from "./outputs.js";
import { interruption, print } from "./process.js";
import { withProgress } from "./progress.js";
import { conclude, isForPeople, reportingFailure, reportRequests } from "./reports.js";

interface LoadFlags extends RunFlags {
  db: string;
  table: string;
  mode?: LoadMode;
  rejects?: string;
}

/** Such a `--db` is not looked for on disk, since a message about it could show a password. */
const URL_WITHOUT_SCHEME = /^[^/\\:]+:[^\\].*@/s;

export async function load(file: string, flags: LoadFlags): Promise<void> {
  const { db, table, mode, rejects } = flags;
  const isFile = isPath(db);
  if (db === STANDARD_STREAM || (isFile && URL_WITHOUT_SCHEME.test(db))) {
    throw invalidOption("The flag --db must be a SQLite file's path, or a URL that begins with postgres://.");
  }
  const requests = await reportRequests(flags.report, process.stderr);
  const schema = flags.schema === undefined ? undefined : await schemaAt(flags.schema);
  await checkOutputs([file, ...filesOfSchema(flags.schema, schema)], [isFile ? db : undefined, rejects], requests);
  const options = {
    ...runOptionsOf(file, flags),
    mode,
    rejects: rejects === undefined ? undefined : outlastingItsReader(destinationOf(rejects)),
  };
  const loadBy = (rules: Schema, path: string): Promise<Report> =>
    withProgress((onProgress) =>
      loadInto(db, table, processorOf(rules, flags), inputOf(path), { ...options, onProgress }),
    );
  async function loadInferred(path: string): Promise<Report> {
    const profile = await withProgress((onProgress) =>
      profileTable(inputOf(path), inputOptionsOf(file, flags), onProgress),
    );
    const report = await loadBy(typesSchema(profile), path);
    // The load was given these guesses as options, and nobody has seen the schema.
    const guesses = profile.notices.filter(({ code }) => code === "decimal_guessed" || code === "date_order_guessed");
    return { ...report, notices: [...report.notices, ...guesses] };
  }

  const report = await reportingFailure(options.name, requests, () =>
    schema ? loadBy(schema, file) : readableTwice(file, loadInferred),
  );
  try {
    await conclude([report], requests);
  } finally {
    // Said even if a report cannot be written, since the table has changed by now.
    const outcome = report.ok ? `Loaded ${counted(report.validRowCount, "row")} into` : "Nothing was loaded into";
    if (requests.filter(({ to }) => to === process.stderr).every(isForPeople)) {
      await print(`${outcome} ${visible(quoted(table))}.\n`, process.stderr);
    }
  }
}

/** Inferring types takes a pass of its own, so a pipe is first copied to a file. */
async function readableTwice<T>(file: string, use: (path: string) => Promise<T>): Promise<T> {
  const stats = file === STANDARD_STREAM ? undefined : await stat(file).catch(() => undefined);
  if (file !== STANDARD_STREAM && !stats?.isFIFO() && !stats?.isSocket()) return use(file);
  const folder = await mkdtemp(join(tmpdir(), "tabprep-")).catch((cause) =>
    Promise.reject(ioError(`make a temporary folder in ${tmpdir()}`, cause)),
  );
  const source = new Source(inputOf(file), new Pace(interruption));
  try {
    const copy = join(folder, "input");
    await pipeline(await source.open(), createWriteStream(copy)).catch((cause) =>
      Promise.reject(ioError(`write ${copy}`, cause)),
    );
    return await use(copy);
  } finally {
    await source.close();
    rmSync(folder, { recursive: true });
  }
}
