import { readFileSync } from "node:fs";
import { Command, Option } from "commander";
import { visible } from "../report/visible.js";
import { readFlags, runFlags, schemaFlag, writeFlags } from "./flags.js";

const FILE = "any supported file, or - for standard input";

function examples(...lines: string[]): string {
  return `\nExamples:\n${lines.map((line) => `  tabprep ${line}\n`).join("")}`;
}

function withOptions(command: Command, options: readonly Option[]): Command {
  for (const option of options) command.addOption(option);
  return command;
}

/** The commands. Each one's code is loaded when it runs. */
export function program(): Command {
  const { version } = JSON.parse(readFileSync(new URL("../../package.json", import.meta.url), "utf8"));
  const tabprep = new Command("tabprep")
    .description("Clean and validate CSV, TSV, LTSV, JSON, XLSX, Parquet and ACH files.")
    .version(version)
    .exitOverride()
    .configureOutput({
      outputError: (text, write) =>
        write(
          `tabprep: ${visible(
            text
              .trim()
              .replace(/^error: /, "")
              .replaceAll("\n", " "),
          )}\n`,
        ),
    })
    .addHelpText(
      "after",
      examples(
        "infer orders.csv > schema.yaml",
        "check data/*.csv -s schema.yaml",
        "clean orders.xlsx -s schema.yaml -o orders.csv",
      ),
    )
    .addHelpText("after", "Exit codes: 0 the gate passed, 1 the data failed it, 2 any other error.");

  withOptions(tabprep.command("check"), [schemaFlag().makeOptionMandatory(), ...runFlags(), ...readFlags()])
    .description("validate files, and report each error by line and column")
    .argument("<file...>", FILE)
    .addHelpText(
      "after",
      examples(
        "check data/*.csv -s schema.yaml",
        "check big.csv.gz -s schema.yaml --max-invalid 0.5% --report html=report.html",
      ),
    )
    .action(async (files, flags) => (await import("./check.js")).check(files, flags));

  withOptions(tabprep.command("clean"), [
    schemaFlag().makeOptionMandatory(),
    new Option("-o, --output <path>", "where to write (default: standard output)"),
    new Option("--rejects <path>", "write invalid rows here instead, with their errors"),
    new Option("--valid-only", "leave invalid rows out"),
    ...runFlags(),
    ...writeFlags(),
    ...readFlags(),
  ])
    .description("write a cleaned copy of a file")
    .argument("<file>", FILE)
    .addHelpText(
      "after",
      examples(
        "clean in.csv -s schema.yaml -o out.csv --rejects rejects.csv",
        "clean in.xlsx -s schema.yaml --valid-only --to jsonl",
      ),
    )
    .action(async (file, flags) => (await import("./clean.js")).clean(file, flags));

  withOptions(tabprep.command("load"), [
    new Option("--db <path|url>", "a SQLite file, or a postgres:// URL").makeOptionMandatory(),
    new Option("--table <name>", "the table; in PostgreSQL, also schema.table").makeOptionMandatory(),
    schemaFlag(),
    new Option("--mode <mode>", "what to do with the table").choices(["create", "append", "replace"]).default("create"),
    new Option("--rejects <path>", "write invalid rows here, with their errors"),
    ...runFlags(),
    ...readFlags(),
  ])
    .description("load a file's valid rows into SQLite or PostgreSQL, all or nothing")
    .argument("<file>", FILE)
    .addHelpText(
      "after",
      examples(
        "load orders.csv --db shop.db --table orders",
        "load orders.csv -s schema.yaml --db postgres:///shop --table orders --mode replace",
      ),
    )
    .action(async (file, flags) => (await import("./load.js")).load(file, flags));

  withOptions(tabprep.command("infer"), readFlags())
    .description("print a commented starter schema for a file")
    .argument("<file>", FILE)
    .addHelpText("after", examples("infer orders.csv > schema.yaml"))
    .action(async (file, flags) => (await import("./infer.js")).infer(file, flags));

  withOptions(tabprep.command("inspect"), readFlags())
    .description("show what was detected in a file, and a profile of each column")
    .argument("<file>", FILE)
    .addHelpText("after", examples("inspect report.xlsx --sheet Orders"))
    .action(async (file, flags) => (await import("./infer.js")).inspect(file, flags));

  tabprep
    .command("rules")
    .description("list the rules, or explain one")
    .argument("[name]", "a rule's name")
    .addHelpText("after", examples("rules", "rules required_if"))
    .action(async (name) => (await import("./rules.js")).rules(name));

  return tabprep;
}
