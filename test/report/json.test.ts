import { expect, test } from "vitest";
import { formatReport, REPORT_FORMATS } from "../../src/report/format.js";
import { everywhere, failing, fixture, passing, unreadable } from "./reports.js";

const stored = JSON.parse(fixture("version-1.json"));

test("keeps every key of version 1", () => {
  expect(JSON.parse(formatReport(stored.reports, "json"))).toMatchObject(stored);
  const [fresh] = JSON.parse(formatReport(failing, "json")).reports;
  expect(Object.keys(fresh)).toEqual(expect.arrayContaining(Object.keys(stored.reports[0])));
  expect(Object.keys(fresh.errors[0])).toEqual(expect.arrayContaining(Object.keys(stored.reports[0].errors[0])));
});

test.each(REPORT_FORMATS)("opens a stored version 1 report as %s", (format) => {
  expect(formatReport(stored.reports, format)).toContain("value must be a valid email address");
});

test("is ok only if every file is", () => {
  expect(JSON.parse(formatReport(passing, "json"))).toMatchObject({ version: 1, ok: true, reports: [passing] });
  expect(JSON.parse(formatReport([passing, unreadable], "json")).ok).toBe(false);
});

test("loses no character to escaping", async () => {
  const outcomes = await everywhere("\\##[x]\x1b\u202e\u{e0041}\ud800\n=cmd()<b>");
  expect(JSON.parse(formatReport(outcomes, "json")).reports).toMatchObject(outcomes);
});
