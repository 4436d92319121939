import { expect, test } from "vitest";
import { DataFrame } from "../../src/node/frame.js";

const read = async (input, options) => (await DataFrame.read(input, options)).toRecords();

async function written(frame, options) {
  const chunks = [];
  await frame.write(new WritableStream({ write: (chunk) => void chunks.push(chunk) }), options);
  return Buffer.concat(chunks);
}

test("each column gets the type that holds all its values", async () => {
  const text =
    "zip,n,big,exact,ok,day\n00712, 1.5 ,9007199254740993,0.12345678901234567890,yes,2024-01-31\n12345,,1,,no,\n";
  expect(await read(text)).toEqual([
    {
      zip: "00712",
      n: 1.5,
      big: 9007199254740993n,
      exact: "0.12345678901234567890",
      ok: true,
      day: new Date("2024-01-31"),
    },
    { zip: "12345", n: null, big: 1n, exact: null, ok: false, day: null },
  ]);
});

test("numbers and dates are read in the file's one spelling", async () => {
  const [first] = await read("price;count;day\n1,250;1.234;01/02/2024\n2,5;7;31/01/2024\n");
  expect(first).toEqual({ price: 1.25, count: 1234, day: new Date("2024-02-01") });
});

test("a spelling that nothing proves stays text until an option settles it", async () => {
  const text = "n;day\n1.234;01/02/2024\n";
  expect(await read(text)).toEqual([{ n: "1.234", day: "01/02/2024" }]);
  expect(await read(text, { decimal: ".", dateOrder: "mdy" })).toEqual([{ n: 1.234, day: new Date("2024-01-02") }]);
});

test("a workbook's own numbers are not read with the decimal comma of its texts", async () => {
  const workbook = await written(DataFrame.from([{ own: 1.234, typed: "2,5" }]), { format: "xlsx" });
  expect(await read(workbook)).toEqual([{ own: 1.234, typed: 2.5 }]);
});

test("a column stays text where its type would lose digits", async () => {
  const json = '[{"at":"2024-01-31T00:00:00.000001Z","ids":[9007199254740993]}]';
  expect(await read(json)).toEqual([{ at: "2024-01-31T00:00:00.000001Z", ids: "[9007199254740993]" }]);
});

test("repeated names stay apart, and a late key is null before it", async () => {
  expect(await read("a,a,b\n1,2,3\n")).toEqual([{ a: 1, a_2: 2, b: 3 }]);
  expect(await read('{"a":"1"}\n{"b":[2]}\n')).toEqual([
    { a: "1", b: null },
    { a: null, b: [2] },
  ]);
});

test.each(["a,b\n1,2\n3\n4,5\n", "a,b\n1,2\n3,4,5\n6,7\n", 'a,b\n1,2\n"3,4\n', '{"a":1}\n{"a":2}\n{"a":\n{"a":3}\n'])(
  "a broken row is an error that names its line: %j",
  async (text) => {
    await expect(read(text)).rejects.toMatchObject({
      code: "corrupt_input",
      message: expect.stringContaining("line 3"),
    });
  },
);

test("read checks its options and keeps to the limits", async () => {
  await expect(read("a\n1\n", { delimter: ";" })).rejects.toThrow(/Did you mean "delimiter"/);
  await expect(read("a\n1\n", { limits: { bufferedBytes: 8 } })).rejects.toMatchObject({ code: "limit_exceeded" });
});

test.each(["csv", "tsv", "ltsv", "json", "jsonl", "xlsx", "parquet"])(
  "what is written as %s reads back",
  async (format) => {
    const records = [
      { name: "Zoë", price: 1.5, ok: true, at: new Date("2024-01-31T09:30:00Z") },
      { name: "00712", price: null, ok: false, at: null },
    ];
    expect(await read(await written(DataFrame.from(records), { format }), { format })).toEqual(records);
  },
);

test.each(["csv", "xlsx", "parquet"])("an empty frame keeps its columns in %s", async (format) => {
  const empty = await DataFrame.read(await written((await DataFrame.read("b,2024\n1,2\n")).head(0), { format }));
  expect([empty.columns, empty.length]).toEqual([["b", "2024"], 0]);
});
