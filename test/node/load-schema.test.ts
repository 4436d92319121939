import { fileURLToPath } from "node:url";
import { describe, expect, test, vi } from "vitest";
import { Processor, SchemaError } from "../../src/node/index.js";
import { loadSchema } from "../../src/node/load-schema.js";
import { scratchFiles } from "../support/schema-files.js";

const write = scratchFiles();
const fixture = (name) => new URL(`../fixtures/schemas/${name}`, import.meta.url);

test.each(["every-key.json", "every-key.yaml"])("the stored schema %s opens and runs", async (name) => {
  const schema = await loadSchema(fixture(name));
  expect(schema).toEqual(await loadSchema(fixture("every-key.json")));
  expect(schema.fields.country.references).toEqual({ file: fileURLToPath(fixture("countries.csv")), column: "code" });
  const report = await new Processor(schema).check(
    "Order ID;line;email;country;note\n1;1;A@example.com;NO;\n2;1;;DK;\n",
  );
  expect(report.errors).toMatchObject([{ row: 2, rule: "references" }]);
});

describe.each(['{"fields": {"é": {}}}\r\n', "fields:\r\n  é:\r\n"])("%j", (text) => {
  test.each([
    ["UTF-8 with a mark", Buffer.from(`\ufeff${text}`)],
    ["UTF-16LE", Buffer.from(`\ufeff${text}`, "utf16le")],
    ["UTF-16BE", Buffer.from(`\ufeff${text}`, "utf16le").swap16()],
    ["UTF-16 without a mark", Buffer.from(text, "utf16le")],
  ])("is read in %s, whatever the file's name", async (_, bytes) => {
    expect(await loadSchema(write("encoded.json", bytes))).toEqual({ fields: { é: {} } });
  });
});

test("YAML keeps names and allowed values as they are written", async () => {
  const text = "fields:\n  007:\n  1.10: { column: 2024 }\n  true: { references: [010, 1.50] }\n  __proto__:\n";
  expect(Object.entries((await loadSchema(write("names.yaml", text))).fields)).toEqual([
    ["007", {}],
    ["1.10", { column: "2024" }],
    ["true", { references: ["010", "1.50"] }],
    ["__proto__", {}],
  ]);
});

test("YAML may share rules by anchors", async () => {
  const text = "fields:\n  a: &text { prep: trim }\n  b: *text\n  c: { <<: *text, validate: required }\n";
  const { fields } = await loadSchema(write("anchors.yaml", text));
  expect([fields.b, fields.c]).toEqual([{ prep: "trim" }, { prep: "trim", validate: "required" }]);
});

test("a Table Schema is converted", async () => {
  const { fields } = await loadSchema(write("table.yaml", "fields:\n  - { name: id, type: integer }\n"));
  expect(fields).toEqual({ id: { type: "int" } });
});

test.each([
  ["a.yaml", "fields:\n  a:\n    prep: trim\n    validate: emial\n", 4, 'Did you mean "email"'],
  ["a.yaml", "fields:\n  a:\n  b:\n    validate: regex=(\n", 4, "RE2"],
  ["a.yaml", "fields:\n  a:\n  b:\n  a:\n", 4, '"a" is given twice'],
  ["a.yaml", "fields:\n  a:\n\tb:\n", 3, "not valid YAML"],
  ["a.yaml", "fields:\n  a:\n    prep: *trim\n", 3, "no anchor"],
  ["a.yaml", "fields:\n  a:\n    prep: !odd trim\n", 3, "not valid YAML"],
  ["a.yaml", "fields: {}\n---\nfields: {}\n", 2, "one document"],
  ["a.yaml", "fields: {}\nread:\n  header: true\n  decimal: x\n", 4, "decimal"],
  ["a.yaml", "fields: {}\nread:\n  encoding: klingon\n", 2, "klingon"],
  ["a.yaml", "", 1, "must be an object"],
  ["a.csv", "name,card\nZoe,4111\n", 1, "Is it the data?"],
  ["a.yaml", Buffer.from("fields:\n  é:\n", "latin1"), 2, "Save it as UTF-8"],
  ["a.yaml", "fields:\n  - name: a\n    validate: required\n", 3, "Give the fields by name"],
  ["a.json", '{"fields": {\n"a": {},\n"b": {\n"type": "integer"}}}', 4, 'Did you mean "int"'],
  ["a.json", '{"fields": {\n"a": {"prep": "}\\""},\n"\\u0061": {}}}', 3, '"a" is given twice'],
  ["a.json", '{"fields": {\n"a": {},\n}}', 3, "not valid JSON"],
  ["a.json", '{"fields": {\n"a": {"prep": [\n"trim",]}\n}\n}', 3, "not valid JSON: Unexpected token ']'."],
  ["a.json", '{"fields": {\n"a":\n\n', 2, "not valid JSON"],
  ["a.json", '{"fields": [\n{"name": "a"},\n{"name": "b", "constraints": {\n"jsonSchema": {}}}]}', 4, "jsonSchema"],
  ["a.json", '{"fields": [\n{"name": "a"},\n{"name": "b", "constraints": {"pattern": "("}}]}', 3, "RE2"],
  ["a.json", '{"fields": [\n{"name": "a"},\n7]}', 3, '"name"'],
])("a mistake in %s, %j, is told with its line", async (name, content, line, words) => {
  const path = write(name, content);
  const error = await loadSchema(path).catch((thrown) => thrown);
  expect(error).toBeInstanceOf(SchemaError);
  expect(error.message.split(": ")[0]).toBe(`${path}:${line}`);
  expect(error.message).toContain(words);
});

test("a file too large for a schema is refused unread", async () => {
  await expect(loadSchema(write("data.csv", Buffer.alloc(17 << 20, "a,b\n")))).rejects.toThrow("too large");
});

test("a missing file is an io_error", async () => {
  await expect(loadSchema(fixture("missing.yaml"))).rejects.toMatchObject({ code: "io_error" });
});

// Last, since it leaves a second copy of each module behind.
test("valid JSON does not load the YAML parser", async () => {
  vi.resetModules();
  vi.doMock("yaml", () => Promise.reject(new Error("loaded")));
  const fresh = await import("../../src/node/load-schema.js");
  await expect(fresh.loadSchema(fixture("every-key.json"))).resolves.toHaveProperty("minRows", 1);
  await expect(fresh.loadSchema(fixture("every-key.yaml"))).rejects.toThrow();
});
