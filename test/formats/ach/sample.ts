/** A record with each text at its position, counted from 1. */
export function record(fields) {
  return Object.entries(fields)
    .reduce((line, [at, text]) => line.padEnd(Number(at) - 1) + text, "")
    .padEnd(94);
}

export const zeros = (number, width) => String(number).padStart(width, "0");

export const FILE_HEADER = record({
  1: "101 011000015 0110000282401310930A094101",
  41: "First Bank",
  64: "Heron, Inc",
});

export const batchHeader = (entryClass, name = "Heron, Inc") =>
  record({ 1: "5200", 5: name, 41: "0012345678", 51: entryClass, 54: "PAYROLL", 70: "240201", 79: "1011000020000001" });

export const entry = (code, cents, name) =>
  record({ 1: `6${code}011000015`, 13: "00712", 30: zeros(cents, 10), 55: name, 79: "0011000020000001" });

export const addenda = (start, rest = {}) => record({ 1: `7${start}`, ...rest });

const totals = (entries, debit, credit, width) =>
  zeros(entries * 1100001, 10) + zeros(debit, width) + zeros(credit, width);

export const batchControl = (count, entries, debit, credit, width = 12) =>
  record({ 1: `8200${zeros(count, 6)}${totals(entries, debit, credit, width)}`, 80: "011000020000001" });

export const fileControl = (batches, count, entries, debit, credit, width = 12) =>
  record({ 1: `9${zeros(batches, 6)}000002${zeros(count, 8)}${totals(entries, debit, credit, width)}` });

export const IAT_ENTRY = record({ 1: "6220110000150001", 30: "0000000500", 40: "DE0012", 79: "1011000020000003" });

export const SAMPLE = [
  FILE_HEADER,
  batchHeader("PPD"),
  entry(22, 12345, "Zoë Müller"),
  addenda("05January", { 84: "00010000001" }),
  entry(27, 0, "Bo"),
  batchControl(3, 2, 0, 12345),
  batchHeader("IAT", ""),
  IAT_ENTRY,
  addenda("10SAL000000000000000450", { 47: "Ivo", 88: "0000003" }),
  batchControl(2, 1, 0, 500),
  batchHeader("WEB"),
  entry(26, 99, "Al"),
  addenda("99R01011000020000009", { 28: "01100002", 80: "011000020000004" }),
  batchControl(2, 1, 99, 0),
  fileControl(3, 7, 4, 99, 12845),
  ...Array(5).fill("9".repeat(94)),
];
