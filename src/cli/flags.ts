import { availableParallelism } from "node:os";
import { InvalidArgumentError, Option } from "commander";
import { DEFAULT_LIMITS } from "../core/limits.js";
import { defined } from "../core/options.js";
import { COMPRESSIONS, FORMATS, READ_OPTIONS, type ReadOptions } from "../core/read-options.js";
import { OUTPUT_FORMATS, type WriteOptions } from "../formats/write-options.js";
import { MAX_INVALID } from "../schema/shape.js";

/** Past this many threads, the one that puts the rows in order is the limit. */
const MOST_THREADS = 8;

/** The flags of the commands that run a schema. */
export interface RunFlags extends ReadOptions {
  schema?: string;
  report?: string[];
  maxInvalid?: string;
  maxErrors?: number;
  threads?: number;
}

export interface WriteFlags extends Pick<WriteOptions, "bom" | "quoteAll" | "escapeFormulas"> {
  to?: WriteOptions["format"];
  outCompression?: WriteOptions["compression"];
  outDelimiter?: string;
  outHeader?: boolean;
  newline?: "lf" | "crlf";
}

function count(text: string): number {
  if (!/^\d+$/.test(text)) throw new InvalidArgumentError("Give a whole number.");
  return Number(text);
}

function delimiter(text: string): string {
  return text === "\\t" || text === "tab" ? "\t" : text;
}

function limit(text: string, limits: object = {}): object {
  const [, name, digits, unit] = /^(\w+)=(\d+)([KMG]?)$/i.exec(text) ?? [];
  if (!name) throw new InvalidArgumentError("Give a limit and a number, as in recordBytes=64M.");
  return { ...limits, [name]: Number(digits) * 1024 ** (unit ? "KMG".indexOf(unit.toUpperCase()) + 1 : 0) };
}

function maxInvalid(text: string): string {
  if (!MAX_INVALID.accepts(text)) throw new InvalidArgumentError("Give a number of rows, or a share such as 0.5%.");
  return text;
}

const grouped = (heading: string, options: Option[]): Option[] => options.map((option) => option.helpGroup(heading));

export function schemaFlag(): Option {
  return new Option("-s, --schema <path>", "the schema: JSON, YAML or a Frictionless Table Schema");
}

export function runFlags(): Option[] {
  return [
    new Option("--report <format[=path]>", "text, json, csv, junit, sarif, github or html; may be repeated").argParser(
      (report, earlier: string[] = []) => [...earlier, report],
    ),
    new Option("--max-invalid <n|p%>", "how many rows may be invalid, such as 25 or 0.5%").argParser(maxInvalid),
    new Option("--max-errors <n>", "how many errors a report lists (default: 1000)").argParser(count),
    new Option("--threads <n>", `for large delimited files (default: the cores, up to ${MOST_THREADS})`).argParser(
      count,
    ),
  ];
}

export function readFlags(): Option[] {
  return grouped("Reading (each is detected, or taken from the schema, if not given):", [
    new Option("--format <format>", FORMATS.join(", ")),
    new Option("--compression <codec>", [...COMPRESSIONS, "none"].join(", ")),
    new Option("--encoding <label>", "such as utf-8, windows-1252 or shift_jis"),
    new Option("--delimiter <text>", "such as ';' or tab").argParser(delimiter),
    new Option("--quote <char>", 'the quote (default: ")'),
    new Option("--no-quote", "quotes are text"),
    new Option("--escape <char>", "what stands before a quote within quotes"),
    new Option("--comment <text>", "skip lines that begin with this"),
    new Option("--header", "the file has a header (default)"),
    new Option("--no-header", "the first row is data; columns bind in field order"),
    new Option("--skip-rows <n>", "the number of lines above the header").argParser(count),
    new Option("--skip-footer <n>", "drop the last rows").argParser(count),
    new Option("--short-rows <how>", "error (default) or pad"),
    new Option("--keep-empty-rows", "do not skip blank rows"),
    new Option("--strict-quotes", "allow only RFC 4180 quoting"),
    new Option("--decimal <mark>", "'.' or ','"),
    new Option("--date-order <order>", "dmy or mdy"),
    new Option("--sheet <name|n>", "a worksheet, a section, an ACH table or a file in a zip"),
    new Option("--name <name>", "the file's name in reports, for standard input"),
    new Option("--limits <name=n>", `${Object.keys(DEFAULT_LIMITS).join(", ")}; K, M or G may follow`).argParser(limit),
  ]);
}

export function writeFlags(): Option[] {
  return grouped("Writing:", [
    new Option("--to <format>", `${OUTPUT_FORMATS.join(", ")} (default: by the output's name, else as the input)`),
    new Option("--out-compression <codec>", "gzip, zlib or none (default: by the output's name)"),
    new Option("--out-delimiter <text>", "such as ';' or tab").argParser(delimiter),
    new Option("--out-header", "write a header (default, if the input has one)"),
    new Option("--no-out-header", "write no header"),
    new Option("--newline <kind>", "the line end").choices(["lf", "crlf"]),
    new Option("--bom", "start with a byte-order mark, for Excel"),
    new Option("--quote-all", "quote every cell"),
    new Option("--escape-formulas", "put ' before text that a spreadsheet would run (default in rejects)"),
    new Option("--no-escape-formulas", "leave it as it is, in rejects too"),
  ]);
}

export function readOptionsOf(flags: ReadOptions): ReadOptions {
  return Object.fromEntries(Object.entries(flags).filter(([name]) => name in READ_OPTIONS));
}

export function threadsOf({ threads }: RunFlags): number {
  return threads ?? Math.min(availableParallelism(), MOST_THREADS);
}

export function writeOptionsOf({
  to,
  outCompression,
  outDelimiter,
  outHeader,
  newline,
  bom,
  quoteAll,
  escapeFormulas,
}: WriteFlags): WriteOptions {
  const lineEnd = newline && ({ lf: "\n", crlf: "\r\n" } as const)[newline];
  return defined({
    format: to,
    compression: outCompression,
    delimiter: outDelimiter,
    header: outHeader,
    newline: lineEnd,
    bom,
    quoteAll,
    escapeFormulas,
  });
}
