// Writes the tables of docs/rules.md from the rule tables. With --check, it fails if the page is out of date.
import { readFileSync, writeFileSync } from "node:fs";
import { build } from "rolldown";

const PAGE = "docs/rules.md";
const MARKER = "<!-- The rest of this page is written by `node scripts/rules-doc.mjs`. -->\n";

const { output } = await build({ input: "src/schema/reference.ts", write: false, output: { codeSplitting: false } });
const { FAMILIES } = await import(`data:text/javascript,${encodeURIComponent(output[0].code)}`);

const cell = (text) => text.replaceAll("|", "\\|");
const code = (text) => `\`${cell(text)}\``;
const shorter = (text) => (text.length > 40 ? `${text.slice(0, 8)}…` : text);
const value = (text) => code(/^\S(?:[^\p{Cc}]*\S)?$/u.test(text) ? shorter(text) : JSON.stringify(text));

function row(kind, { name, usage, summary, example: [rule, first, second], empty }) {
  const given = rule === name ? "" : `${code(rule)}: `;
  const mark = empty === "passes" && name !== "omitempty" ? " †" : "";
  const example = kind === "prep" ? `${value(first)} → ${value(second)}` : `✓ ${value(first)} ✗ ${value(second)}`;
  return `| ${code(usage)}${mark} | ${cell(summary).replaceAll("$", "\\$")} | ${given}${example} |\n`;
}

const tables = FAMILIES.map(
  ({ kind, title, rules }) =>
    `\n## ${kind}: ${title}\n\n| rule | meaning | example |\n| --- | --- | --- |\n${rules.map((rule) => row(kind, rule)).join("")}`,
);
const page = readFileSync(PAGE, "utf8");
const fresh = page.slice(0, page.indexOf(MARKER) + MARKER.length) + tables.join("");
if (!process.argv.includes("--check")) writeFileSync(PAGE, fresh);
else if (fresh !== page) {
  console.error(`${PAGE} is out of date. Run: node scripts/rules-doc.mjs`);
  process.exitCode = 1;
}
