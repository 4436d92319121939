import fc from "fast-check";
import { expect, it } from "vitest";
import { ACH_SHEETS, readAch } from "../../../src/formats/ach/reader.js";
import { assertSteady, damaged, endless, objectsOf, outcome } from "../keyed-support.js";
import {
  addenda,
  batchControl,
  batchHeader,
  entry,
  FILE_HEADER,
  fileControl,
  IAT_ENTRY,
  record,
  SAMPLE,
  zeros,
} from "./sample.js";

async function sheetOf(records, sheet) {
  const result = await outcome(readAch, records.join("\n"), { sheet });
  expect(result.error).toBeUndefined();
  return objectsOf(result);
}

const oneEntry = (header, detail, extra, credit) => [
  FILE_HEADER,
  header,
  detail,
  extra,
  batchControl(2, 1, 0, credit),
  fileControl(1, 2, 1, 0, credit),
];
const overwritten = (line, position, text) => {
  const old = SAMPLE[line - 1];
  return SAMPLE.with(line - 1, old.slice(0, position - 1) + text + old.slice(position - 1 + text.length));
};

it("reads entries by default, with amounts in cents and account numbers as text", async () => {
  expect(await sheetOf(SAMPLE)).toMatchObject([
    {
      batch_index: "0",
      entry_index: "0",
      amount: "12345",
      individual_name: "Zoë Müller",
      trace_number: "011000020000001",
    },
    { batch_index: "0", entry_index: "1", amount: "0", rdfi_identification: "01100001", dfi_account_number: "00712" },
    { batch_index: "2", entry_index: "0", transaction_code: "26", category: "Return" },
  ]);
  const { columns, types, sheet } = readAch([], {});
  expect([sheet, types[columns.indexOf("amount")], types[columns.indexOf("trace_number")]]).toEqual([
    "entries",
    "int",
    "string",
  ]);
});

it("joins every sheet's rows to their batch and entry", async () => {
  const sheets = {};
  for (const name of ACH_SHEETS) sheets[name] = await sheetOf(SAMPLE, name);
  expect(Object.keys(sheets)).toEqual(["file_header", "batches", "entries", "addenda", "iat_entries", "iat_addenda"]);
  expect(sheets).toMatchObject({
    file_header: [{ immediate_destination: "011000015", immediate_origin_name: "Heron, Inc" }],
    batches: [
      { batch_index: "0", company_identification: "0012345678", total_credit: "12345" },
      { batch_index: "1", standard_entry_class_code: "IAT", originator_identification: "0012345678" },
      { batch_index: "2", total_debit: "99" },
    ],
    addenda: [
      { batch_index: "0", entry_index: "0", addenda_index: "0", payment_related_information: "January" },
      { batch_index: "2", addenda_type: "99", return_code: "R01", original_trace: "011000020000009" },
    ],
    iat_entries: [{ batch_index: "1", entry_index: "0", amount: "500", dfi_account_number: "DE0012" }],
    iat_addenda: [
      { batch_index: "1", addenda_type: "10", foreign_payment_amount: "450", receiving_company_name: "Ivo" },
    ],
  });
});

it("tells of IAT entries only when no sheet was chosen", async () => {
  expect((await outcome(readAch, SAMPLE.join("\n"))).notices).toEqual(["sheets_skipped"]);
  expect((await outcome(readAch, SAMPLE.join("\n"), { sheet: 3 })).notices).toEqual([]);
});

it("refuses an unknown sheet", () => {
  expect(() => readAch([], { sheet: "entry" })).toThrow(expect.objectContaining({ code: "unknown_sheet" }));
});

it.each([
  ["CRLF and a Ctrl-Z", `${SAMPLE.join("\r\n")}\r\n\x1a`],
  ["trimmed lines", SAMPLE.map((line) => line.trimEnd()).join("\r")],
  ["spaces past the record", SAMPLE.join("  \n")],
  ["no line breaks", SAMPLE.join("")],
  ["blocks of ten records", `${SAMPLE.slice(0, 10).join("")}\r\n${SAMPLE.slice(10).join("")}\r\n`],
  ["no filler", SAMPLE.slice(0, 15).join("\n")],
  ["names padded by bytes", SAMPLE.join("\n").replace("Müller  ", "Müller")],
])("reads a file with %s like any other", async (_name, text) => {
  const plain = await outcome(readAch, SAMPLE.join("\n"));
  expect(plain.lines).toEqual([3, 5, 12]);
  expect(await outcome(readAch, text, { size: 1 })).toEqual(plain);
});

it.each([
  ["02REF", "02", "Forward", { reference_information_one: "REF" }],
  ["98C01", "98", "NOC", { change_code: "C01" }],
  ["98C61", "98_refused", "NOC", { refused_change_code: "C61" }],
  ["99R68", "99_dishonored", "DishonoredReturn", { dishonored_return_reason_code: "R68" }],
  ["99R71", "99_contested", "DishonoredReturnContested", { contested_return_code: "R71" }],
])("reads the addenda %s as type %s", async (start, type, category, fields) => {
  const records = oneEntry(batchHeader("PPD"), entry(21, 0, "Al"), addenda(start), 0);
  expect(await sheetOf(records, "addenda")).toMatchObject([{ addenda_type: type, ...fields }]);
  expect(await sheetOf(records, "entries")).toMatchObject([{ category }]);
});

it("reads a notification of change to an IAT entry as IAT", async () => {
  const records = oneEntry(batchHeader("COR", "IATCOR"), IAT_ENTRY, addenda("98C01", { 36: "DE0099" }), 500);
  expect(await sheetOf(records, "iat_addenda")).toMatchObject([{ corrected_data: "DE0099" }]);
});

it("reads the wider amounts of accounting advices", async () => {
  const cents = 123456789012;
  const advice = record({ 1: "682011000015", 13: "00712", 28: zeros(cents, 12), 79: "0011000020310001" });
  const records = [
    FILE_HEADER,
    batchHeader("ADV"),
    advice,
    batchControl(1, 1, cents, 0, 20),
    fileControl(1, 1, 1, cents, 0, 20),
  ];
  expect(await sheetOf(records)).toMatchObject([{ amount: String(cents), dfi_account_number: "00712" }]);
});

it("keeps the last ten digits of a hash", async () => {
  const entries = Array(101).fill(entry(22, 0, "Al").replace("01100001", "99999999"));
  const hash = "0099999899";
  const controls = [batchControl(101, 1, 0, 0), fileControl(1, 101, 1, 0, 0)].map((line) =>
    line.replace("0001100001", hash),
  );
  expect(await sheetOf([FILE_HEADER, batchHeader("PPD"), ...entries, ...controls], "batches")).toMatchObject([
    { entry_hash: "99999899" },
  ]);
});

it.each([
  [/entry detail record \(type 6\) on line 5 needs digits for its amount/, overwritten(5, 35, "x")],
  [/line 5 needs digits for its amount/, overwritten(5, 39, " ")],
  [/line 5 has a transaction_code/, overwritten(5, 2, "20")],
  [/line 5 ends within its trace_number/, SAMPLE.with(4, SAMPLE[4].slice(0, 90))],
  [/line 5 is longer than 94/, SAMPLE.with(4, `${SAMPLE[4]}1`)],
  [/unknown type on line 5/, overwritten(5, 1, "4")],
  [/addenda record \(type 7\) on line 4 has a type code/, overwritten(4, 2, "10")],
  [/line 2 needs a service_class_code/, SAMPLE.with(1, "5200Heron")],
  [/batch control record \(type 8\) on line 6 .* total_credit/, overwritten(3, 39, "6")],
  [/line 14 .* total_debit/, overwritten(12, 39, "8")],
  [/line 6 .* entry_hash/, overwritten(5, 11, "2")],
  [/line 5 .* entry_addenda_count/, SAMPLE.toSpliced(3, 1)],
  [/file control record \(type 9\) on line 11 .* batch_count/, SAMPLE.toSpliced(6, 4)],
  [/line 15 .* total_credit/, overwritten(15, 55, "6")],
  [/line 1 stands where the file header/, SAMPLE.slice(1)],
  [/line 2 has no batch header/, SAMPLE.toSpliced(1, 1)],
  [/line 3 has no entry detail/, SAMPLE.toSpliced(2, 1)],
  [/line 6 comes before the batch on line 2 is closed/, SAMPLE.toSpliced(5, 1)],
  [/line 15 is missing/, SAMPLE.toSpliced(14, 1)],
  [/ends on line 14 without a file control/, SAMPLE.slice(0, 14)],
  [/line 21 comes after the file control/, [...SAMPLE, ...SAMPLE]],
])("refuses a file, whichever sheet is read: %s", async (message, records) => {
  const { error } = await outcome(readAch, records.join("\n"), { sheet: "file_header" });
  expect(error).toMatch(/^corrupt_input/);
  expect(error).toMatch(message);
});

it("refuses a file cut anywhere before the end of its totals", async () => {
  const text = SAMPLE.slice(0, 15).join("\n").trimEnd();
  for (let end = 0; end < text.length; end++) {
    expect((await outcome(readAch, text.slice(0, end))).error).toMatch(/^corrupt_input/);
  }
});

it("refuses a line without end", async () => {
  const input = endless(FILE_HEADER, () => Buffer.alloc(1000, 0x80));
  expect((await outcome(readAch, input)).error).toMatch(/^corrupt_input/);
});

it("reads damaged bytes the same way in any chunks", () =>
  assertSteady(readAch, damaged(fc.constantFrom(SAMPLE.join("\r\n"), SAMPLE.join("")))));
