import { expect, test } from "vitest";
import { formatReport } from "../../src/report/format.js";
import { everywhere, numbers, passing, tolerated, unreadable } from "./reports.js";

test("has a suite for each file, and a test for the gate and each group", async () => {
  expect(formatReport([await numbers(["x"]), passing, unreadable], "junit")).toMatchInlineSnapshot(`
    "<?xml version="1.0" encoding="UTF-8"?>
    <testsuites name="tabprep" tests="4" failures="2" errors="1">
      <testsuite name="n.csv" tests="2" failures="2" errors="0" skipped="0" time="0">
        <testcase name="gate" classname="n.csv" file="n.csv" time="0">
          <failure type="gate" message="1 of 1 row invalid.">1 of 1 row invalid.</failure>
        </testcase>
        <testcase name="n: numeric" classname="n.csv" file="n.csv" time="0">
          <failure type="numeric" message="1 error: value must be numeric">n.csv:2: n: value must be numeric (found &quot;x&quot;)</failure>
        </testcase>
      </testsuite>
      <testsuite name="n.csv" tests="1" failures="0" errors="0" skipped="0" time="0">
        <testcase name="gate" classname="n.csv" file="n.csv" time="0">
          <system-out>2 rows, none invalid.</system-out>
        </testcase>
      </testsuite>
      <testsuite name="empty.csv" tests="1" failures="0" errors="1" skipped="0" time="0">
        <testcase name="gate" classname="empty.csv" file="empty.csv" time="0">
          <error type="empty_file" message="The input is empty.">The input is empty.</error>
        </testcase>
      </testsuite>
    </testsuites>
    "
  `);
});

test("fails no test for errors that the gate tolerates", () => {
  const xml = formatReport(tolerated, "junit");
  expect(xml).not.toContain("<failure");
  expect(xml).toContain("<system-out>n.csv:3");
});

test("keeps markup as text", async () => {
  const xml = formatReport(await everywhere('"><b>&x;]]>'), "junit");
  expect(xml).toContain("&quot;&gt;&lt;b&gt;&amp;x;]]&gt;");
  expect(xml).not.toMatch(/<b>|&x;|]]>/);
});
