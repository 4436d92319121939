import { stripVTControlCharacters } from "node:util";
import { expect, test } from "vitest";
import { textReport } from "../../src/report/text.js";
import { failing, failingColumns, flooded, numbers, passing, unreadable } from "./reports.js";

test("gives a passing file one line", () => {
  expect(textReport([passing])).toBe("✓ n.csv  2 rows, none invalid.\n");
});

test("groups errors, with counts, places, hints and notices", async () => {
  const report = await numbers(["a", "1 ", "\u200b2", "b"]);
  const notices = [{ code: "lines_skipped", message: "Skipped a title." }];
  expect(textReport([{ ...report, notices }, passing, unreadable])).toMatchInlineSnapshot(`
    "✗ n.csv  4 of 4 rows invalid. 4 errors.

      4 errors  n  value must be numeric  (numeric)
                n.csv:2  "a"
                n.csv:3  "1 "
                n.csv:4  "\\u{200b}2"
                hint: Some values have white space around them. Add trim to the field's prep.

      1 error left out of this report.

      note: Skipped a title.

    ✓ n.csv  2 rows, none invalid.

    ✗ empty.csv  Could not be read. (empty_file)
      The input is empty.

    2 of 3 files failed.
    "
  `);
});

test("puts what differs between messages beside each example", async () => {
  const report = await numbers(["a", "b", "a", "b"], {}, { fields: { n: { validate: "unique" } } });
  expect(textReport([report])).toContain("n  value must be unique  (unique)\n");
  expect(textReport([report])).toContain('n.csv:5  "b"  row 2 (line 3) had it first\n');
});

test("fits a screen however many errors and groups there are", async () => {
  expect(textReport([await flooded()]).split("\n").length).toBeLessThan(10);
  const wide = textReport([await failingColumns(300)]);
  expect(wide.split("\n").length).toBeLessThan(30);
  expect(wide).toContain("292 more kinds of problem. 292 errors left out");
});

test("adds colour only if asked, and changes nothing else", () => {
  const coloured = textReport([failing, unreadable], { color: true });
  expect(coloured).toContain("\x1b[31m");
  expect(stripVTControlCharacters(coloured)).toBe(textReport([failing, unreadable]));
});
