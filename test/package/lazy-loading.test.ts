import { spawnSync } from "node:child_process";
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { expect, test } from "vitest";
import { scratch } from "../support/run.js";

const RECORDER = new URL("record-modules.mjs", import.meta.url).href;
const CSV = "test/fixtures/codecs/plain.csv";
const SCHEMA = JSON.stringify({ fields: { id: { type: "int" }, name: { prep: "trim", validate: "required" } } });
const CODECS = ["gzip", "zlib", "bzip2", "xz", "zstd", "snappy", "lz4", "zip"];
/** Chunks of formats have no telling names, so they are known by a function. */
const FUNCTIONS = ["readWorkbook", "xlsxWriter", "readParquet", "parquetWriter", "parseYamlSchema", "decodeWith"];

const declared = (code) => FUNCTIONS.filter((name) => new RegExp(`function\\*? ${name}\\(`).test(code));

/** The packages, codecs and functions that a Node process loads, of those that can wait. */
function extrasLoadedBy(...args) {
  const log = scratch()("modules.log");
  const env = { ...process.env, MODULE_LOG: log };
  const run = spawnSync(process.execPath, ["--import", RECORDER, ...args], { env, encoding: "utf8" });
  expect(run.status, run.stderr).toBe(0);
  const urls = readFileSync(log, "utf8").match(/^file:.*/gm);
  return urls.flatMap((url) => [
    ...(/node_modules\/([^/]+)/.exec(url)?.slice(1) ?? []),
    ...CODECS.filter((codec) => url.includes(`/chunks/${codec}-`)),
    ...declared(readFileSync(new URL(url), "utf8")),
  ]);
}

function extrasOfCommand(command, file, schema = SCHEMA, schemaName = "schema.json") {
  const path = scratch()(schemaName);
  writeFileSync(path, schema);
  return extrasLoadedBy("dist/cli/main.js", command, file, "--schema", path);
}

test("the library loads no codec, workbook, Parquet, YAML or pattern code for a plain CSV", () => {
  const script = `import { fromFile, Processor } from "tabprep";
    await (await new Processor(${SCHEMA}).process(fromFile("${CSV}"))).output.text();`;
  expect(extrasLoadedBy("--input-type=module", "-e", script)).toEqual([]);
});

test.each(["check", "clean"])("nor does the command %s", (command) => {
  expect(extrasOfCommand(command, CSV)).toEqual([]);
});

test("each is loaded when it is needed", () => {
  const yaml = 'fields: { id: { prep: "regex_replace=^x+:y" } }';
  const extras = extrasOfCommand("check", `${CSV}.zst`, yaml, "schema.yaml");
  expect(extras).toEqual(expect.arrayContaining(["zstd", "fzstd", "decodeWith", "parseYamlSchema", "re2js"]));
});

test("the build holds all that is looked for", () => {
  const chunks = readdirSync("dist/chunks");
  expect(chunks.map((name) => name.split("-")[0])).toEqual(expect.arrayContaining(CODECS));
  expect(declared(chunks.map((name) => readFileSync(`dist/chunks/${name}`, "utf8")).join())).toEqual(FUNCTIONS);
});
