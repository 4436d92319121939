import { readdirSync, readFileSync } from "node:fs";
import { isBuiltin } from "node:module";
import { posix } from "node:path";
import { expect, test } from "vitest";

const BELOW_PIPELINE = ["core", "compression", "values", "formats", "prep", "validate", "schema"];
const PORTABLE = [...BELOW_PIPELINE, "pipeline", "report"];
const NODE = "node:*";

/** What each part of src may import besides itself and packages. */
const MAY_IMPORT = {
  core: [],
  compression: ["core"],
  values: ["core"],
  formats: ["core", "compression", "values"],
  prep: ["core", "values"],
  validate: ["core", "values"],
  schema: ["core", "values", "prep", "validate"],
  pipeline: BELOW_PIPELINE,
  report: ["core", "formats"],
  "index.ts": PORTABLE,
  frame: PORTABLE,
  node: [...PORTABLE, "index.ts", NODE],
  // Not a layer: the entry point of tabprep/frame in Node.
  "node/frame.ts": ["node", "frame"],
  database: [...PORTABLE, "node", NODE],
  cli: [...PORTABLE, "node", "database", NODE],
};

const files = readdirSync("src", { recursive: true })
  .map((path) => path.replaceAll("\\", "/"))
  .filter((path) => path.endsWith(".ts"));

const partOf = (path) => (path in MAY_IMPORT ? path : path.split("/")[0]);

function importsOf(file) {
  const found = readFileSync(`src/${file}`, "utf8").matchAll(/(?:\bfrom |^import |\bimport\(\s*)"([^"\s]+)"/gm);
  return [...found].flatMap(([, name]) => {
    if (name.startsWith(".")) return partOf(posix.join(posix.dirname(file), name).replace(/\.js$/, ".ts"));
    return name.startsWith("node:") || isBuiltin(name) ? NODE : [];
  });
}

test("every part of the source is in the table", () => {
  expect(new Set(files.map(partOf))).toEqual(new Set(Object.keys(MAY_IMPORT)));
});

test.each(Object.entries(MAY_IMPORT))("%s imports only what the table allows", (part, allowed) => {
  const imports = files
    .filter((file) => partOf(file) === part)
    .flatMap((file) => importsOf(file).map((imported) => ({ file, imported })));
  expect(imports).not.toEqual([]);
  expect(imports.filter(({ imported }) => imported !== part && !allowed.includes(imported))).toEqual([]);
});
