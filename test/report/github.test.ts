import { gzipSync } from "node:zlib";
import { expect, test } from "vitest";
import { formatReport } from "../../src/report/format.js";
import { customers, everywhere, failing, fixture, flooded, tolerated, unreadable } from "./reports.js";

test("annotates the line of a text file", () => {
  expect(formatReport(failing, "github")).toMatch(/^::error file=customers.csv,line=3,title=email%3A email::.*"bo@"/);
});

test("leads with one error of each kind", async () => {
  const flood = await flooded();
  const lines = formatReport([...Array(12).fill(flood), failing, unreadable], "github").split("\n");
  expect(new Set(lines.slice(0, 8).map((line) => line.match(/title=(.*?)::/)[1])).size).toBe(8);
});

test("keeps the line in the message for compressed and binary files", async () => {
  const compressed = await customers.check(gzipSync(fixture("customers.csv")), { name: "c.csv.gz" });
  const text = formatReport([compressed, { ...failing, input: { name: "c.xlsx", format: "xlsx" } }], "github");
  expect(text).not.toContain("line=");
  expect(text).toContain("::c.csv.gz:3: email");
});

test("names no file for an input without a name", () => {
  expect(formatReport({ ...failing, input: { format: "csv" } }, "github")).not.toMatch(/file=|line=/);
});

test("only warns of errors that the gate tolerates", () => {
  expect(formatReport(tolerated, "github")).toMatch(/^::warning file=n.csv,line=3,.*\nPassed n.csv/);
});

test("escapes properties and messages", async () => {
  const text = formatReport(await everywhere("a,line=9::%0A"), "github");
  expect(text).toContain("::error file=a%2Cline=9%3A%3A%250A,title=io_error::a,line=9::%250A: ");
});
