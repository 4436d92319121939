import { expect, test } from "vitest";
import { Processor, SchemaError } from "../../src/node/index.js";
import { failure } from "../support/run.js";

const field = (a) => ({ fields: { a, other: {} } });

test.each([
  [null, "must be an object"],
  [{}, 'needs "fields"'],
  [{ feilds: {} }, 'Did you mean "fields"'],
  [{ fields: { a: "required" } }, "such as { validate"],
  [field({ validat: "x" }), 'Did you mean "validate"'],
  [field({ type: "flaot" }), 'Did you mean "float"'],
  [field({ prep: "trim,lowercse" }), 'Field "a": There is no prep rule "lowercse". Did you mean "lowercase"?'],
  [field({ prep: "email" }), "belongs in validate"],
  [field({ warn: "requird" }), 'Did you mean "required"'],
  [field({ validate: "min" }), "as in min=0"],
  [field({ validate: "eqfield=othr" }), 'Did you mean "other"'],
  [field({ validate: "unique|email" }), "cannot be joined"],
  [field({ validate: "datetime=soon" }), "needs a layout"],
  [field({ validate: "email", messages: { emial: "x" } }), 'Did you mean "email"'],
  [field({ column: "other" }), "already that of"],
  [field({ references: "a b" }), "a list of values"],
  [{ ...field({}), unique: ["a"] }, "a list of keys"],
  [{ ...field({}), unique: [["a", "b"]] }, '"b", which is no field'],
  [{ ...field({}), maxInvalid: "lots" }, "0.5%"],
  [{ ...field({}), read: { delimeter: ";" } }, 'Did you mean "delimiter"'],
  [{ ...field({}), read: { encoding: "klingon" } }, "klingon"],
  [{ ...field({}), read: { limits: { rows: 1 } } }, 'no limit "rows"'],
])("the constructor refuses %j", (schema, words) => {
  expect(() => new Processor(schema)).toThrow(SchemaError);
  expect(() => new Processor(schema)).toThrow(words);
});

test("a bad pattern is refused by the first call, before it reads any data", async () => {
  let read = false;
  async function* input() {
    read = true;
    yield "a,other\n";
  }
  const error = await failure(new Processor(field({ validate: "regex=(" })).check(input()));
  expect([error.code, error.field, read]).toEqual(["invalid_schema", "a", false]);
});

test("an element of a list is one whole rule", async () => {
  const { records } = await new Processor(field({ prep: ["trim", "default=a,b"] })).process("a,other\n,1\n");
  expect(records[0].a).toBe("a,b");
});

test("changing a schema does not change a Processor made from it", async () => {
  const schema = { fields: { a: { column: ["x"], references: ["1"] } }, read: { delimiter: ";" } };
  const processor = new Processor(schema);
  schema.fields.a.column[0] = schema.fields.a.references[0] = schema.read.delimiter = "!";
  expect((await processor.check("x;y\n1;2\n")).validRowCount).toBe(1);
});
