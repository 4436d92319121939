import { expect, test } from "vitest";
import { readTable } from "../../src/node/index.js";
import { formatReport } from "../../src/report/format.js";
import { everywhere, failing, failingColumns, passing } from "./reports.js";

test("has a row for each error and warning, in the order of the file", async () => {
  const { rows } = await readTable(formatReport(failing, "csv"));
  expect(rows.map(([, line]) => Number(line))).toEqual([3, 4, 6, 6, 8, 8, 9, 11, 11]);
  expect(rows[6].slice(0, 9).join()).toBe("customers.csv,9,8,warning,validation,age,age,lte,104");
});

test("is only a header for a clean file", () => {
  expect(formatReport(passing, "csv")).toBe("file,line,row,severity,kind,column,field,rule,value,message\n");
});

test("includes the kinds of error that came after maxErrors", async () => {
  const { rows } = await readTable(formatReport(await failingColumns(3, { maxErrors: 1 }), "csv"));
  expect(rows.map((row) => row[5])).toEqual(["c0", "c1", "c2"]);
});

test.each(["=cmd()", "+cmd()", "-cmd()", "@cmd()", '=cmd("a,b")'])("keeps %s text in every column", async (formula) => {
  const { rows } = await readTable(formatReport(await everywhere(formula), "csv"));
  expect(new Set(rows.flat().filter((cell) => cell.includes("cmd")))).toEqual(new Set([`'${formula}`]));
});
