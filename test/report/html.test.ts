import { expect, test } from "vitest";
import { formatReport } from "../../src/report/format.js";
import { customers, everywhere, failing, failingColumns, fixture, passing, unreadable } from "./reports.js";

/** What a reader sees in each marked cell. */
function badCells(html) {
  return [...html.matchAll(/<td class="bad".*?<\/td>/g)].map(([cell]) => cell.replace(/(?:<[^>]*>)+/g, "|"));
}

test("marks and explains each bad cell", () => {
  const cells = badCells(formatReport(failing, "html"));
  expect(cells).toHaveLength(failing.errorCount);
  expect(cells).toContain("|empty|value is required|");
  expect(cells).toContainEqual(expect.stringContaining("|pro|space|value must be one of"));
});

test("draws bars in proportion, and gives hints", () => {
  const html = formatReport(failing, "html");
  expect(html).toMatch(/aria-label="3 errors"><rect class="error" width="100.0%"/);
  expect(html).toMatch(/aria-label="1 error"><rect class="error" width="33.3%"/);
  expect(html).toContain("Add trim");
});

test("explains a broken row, which has no cell to mark", async () => {
  const report = await customers.check(`${fixture("customers.csv")}1013,Mo\n`);
  expect(badCells(formatReport(report, "html")).at(-1)).toMatch(/^\|1013,Mo\|row has 2 cells/);
});

test("explains the errors of columns that do not fit", async () => {
  const html = formatReport(await failingColumns(40), "html");
  expect(badCells(html)).toHaveLength(40);
  expect(html).toContain("16 of 40 columns shown.");
  expect(html).toContain("10 more columns with 10 errors left out");
});

test("puts failed files first", () => {
  expect(formatReport([passing, unreadable], "html")).toMatch(/1 of 2 files failed.*Failed<.*Passed</s);
});

test("keeps markup as text, and loads nothing", async () => {
  const html = formatReport(await everywhere('"></title><script>x()</script>'), "html");
  expect(html).toContain("&quot;&gt;&lt;/title&gt;&lt;script&gt;");
  expect(html).not.toMatch(/<script|"><\/title>|\b(?:src|href|style)=|url\(/);
});
