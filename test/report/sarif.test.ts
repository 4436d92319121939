import schema from "@microsoft/jest-sarif/lib/schemas/sarif-2.1.0-rtm.5.json" with { type: "json" };
import { Ajv } from "ajv";
import { expect, test } from "vitest";
import { formatReport } from "../../src/report/format.js";
import { everywhere, failing, flooded, passing, tolerated, tooShort, unreadable } from "./reports.js";

const URI = /^(?:[\w.~!$&'()*+,;=:@/-]|%[\dA-F]{2})+$/;
// Ajv does not know these two keys of draft 4. The rest of the schema means the same in draft 7.
const { $schema, id, ...published } = schema;
const formats = { uri: URI, "uri-reference": URI, "date-time": true };
const validate = new Ajv({ strict: false, unicodeRegExp: false, formats }).compile(published);

function runOf(outcomes) {
  const log = JSON.parse(formatReport(outcomes, "sarif"));
  validate(log);
  expect(validate.errors).toBeNull();
  return log.runs[0];
}

test("is valid by the published schema, with a rule for every result", () => {
  const { results, tool } = runOf([failing, passing, tolerated, tooShort, unreadable]);
  expect(results).toHaveLength(12);
  expect(tool.driver.rules.map((rule) => rule.id)).toEqual([...new Set(results.map(({ ruleId }) => ruleId))]);
  expect(results[0]).toMatchObject({
    ruleId: "email/email",
    level: "error",
    locations: [{ physicalLocation: { artifactLocation: { uri: "customers.csv" }, region: { startLine: 3 } } }],
  });
  expect(runOf(passing).results).toEqual([]);
  expect(validate({ version: "2.1.0", runs: [{}] })).toBe(false);
});

test.each([
  ["./data/my file#1 é%.csv", "data/my%20file%231%20%C3%A9%25.csv"],
  [".\\data\\a:b.csv", "data/a%3Ab.csv"],
  ["/srv/a.csv", "file:///srv/a.csv"],
  ["C:\\data\\a.csv", "file:///C:/data/a.csv"],
  ["\ud800.csv", "%EF%BF%BD.csv"],
])("writes %j as a URI", (name, uri) => {
  const [{ locations }] = runOf([{ ...unreadable, input: { name } }]).results;
  expect(locations[0].physicalLocation.artifactLocation.uri).toBe(uri);
});

test("keeps to GitHub's limit without losing a kind of error", async () => {
  const { results, invocations } = runOf([await flooded({ maxErrors: 6000 }), unreadable]);
  expect(results).toHaveLength(5000);
  expect(results[1].ruleId).toBe("empty_file");
  expect(invocations[0].toolExecutionNotifications.at(-1).message.text).toMatch(/^95,001 errors left out/);
});

test("makes no link or placeholder of a user's text", async () => {
  const [{ message }] = runOf(await everywhere("[a](1) \\[b] {0}")).results;
  expect(message.text).toContain(String.raw`\[a\](1) \\\[b\] {{0}}`);
});
