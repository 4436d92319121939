import { spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { resolve } from "node:path";
import { expect, test } from "vitest";

const readme = readFileSync("README.md", "utf8").replaceAll("\r\n", "\n");
const blocks = [...readme.matchAll(/^```(\w*)\n(.*?)^```$/gms)].map(({ 1: language, 2: code, index }) => ({
  language,
  code,
  line: readme.slice(0, index).split("\n").length,
}));
const examples = blocks.map((block, index) => {
  const next = blocks[index + 1];
  return { ...block, output: next?.language === "text" ? next.code : undefined };
});
const scripts = examples.filter(({ language }) => language === "js");
const commands = examples.filter(({ language, output }) => language === "sh" && output !== undefined);

test("the README shows both the library and the command line", () => {
  expect(scripts).not.toEqual([]);
  expect(commands).not.toEqual([]);
});

test.each(scripts)("the script on line $line prints what the README says", ({ code, output }) => {
  const run = spawnSync(process.execPath, ["--input-type=module"], { input: code, encoding: "utf8" });
  expect(run).toMatchObject({ status: 0, stderr: "" });
  expect(run.stdout).toBe(output);
});

test.each(commands)("the command on line $line prints what the README says", ({ code, output }) => {
  const calls = [...code.replaceAll("\\\n", "").matchAll(/\bnpx tabprep (.*)/g)];
  const env = { ...process.env, TABPREP: resolve("dist/cli/main.js") };
  const printed = calls.map(([, rest]) => {
    const { stdout, stderr } = spawnSync(`"$TABPREP" ${rest}`, { shell: true, env, encoding: "utf8" });
    return stdout + stderr;
  });
  expect(printed.join("")).toBe(output);
});
