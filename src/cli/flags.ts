import { availableParallelism } from "node:os";
import { DEFAULT_LIMITS } from "../core/limits.js";
import { defined } from "../core/options.js";
import { COMPRESSIONS, FORMATS, READ_OPTIONS, type ReadOptions } from "../core/read-options.js";
import { OUTPUT_FORMATS, type WriteOptions } from "../formats/write-options.js";
import { MAX_INVALID } from "../schema/shape.js";
import type { Flag } from "./command.js";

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

function count(text: string): number | undefined {
  return /^\d+$/.test(text) ? Number(text) : undefined;
}

export function among(choices: readonly string[]): (text: string) => string | undefined {
  return (text) => choices.find((choice) => choice === text);
}

function delimiter(text: string): string {
  return text === "\\t" || text === "tab" ? "\t" : text;
}

function limit(text: string, earlier: object | undefined): object | undefined {
  const [, name, digits, unit] = /^(\w+)=(\d+)([KMG]?)$/i.exec(text) ?? [];
  return name
    ? { ...earlier, [name]: Number(digits) * 1024 ** (unit ? "KMG".indexOf(unit.toUpperCase()) + 1 : 0) }
    : undefined;
}

export const SCHEMA_FLAG: Flag = {
  usage: "-s, --schema <path>",
  help: "the schema: JSON, YAML or a Frictionless Table Schema",
};

export const RUN_FLAGS: readonly Flag[] = [
  {
    usage: "--report <format[=path]>",
    help: "text, json, csv, junit, sarif, github or html; may be repeated",
    parse: (report, earlier: string[] = []) => [...earlier, report],
  },
  {
    usage: "--max-invalid <n|p%>",
    help: "how many rows may be invalid, such as 25 or 0.5%",
    parse: (text) => (MAX_INVALID.accepts(text) ? text : undefined),
  },
  { usage: "--max-errors <n>", help: "how many errors a report lists (default 1000)", parse: count },
  {
    usage: "--threads <n>",
    help: `threads for large delimited files (default: the cores, up to ${MOST_THREADS})`,
    parse: count,
  },
];

export const READ_FLAGS: readonly Flag[] = [
  { usage: "--format <format>", help: FORMATS.join(", ") },
  { usage: "--compression <codec>", help: [...COMPRESSIONS, "none"].join(", ") },
  { usage: "--encoding <label>", help: "such as utf-8, windows-1252 or shift_jis" },
  { usage: "--delimiter <text>", help: "such as ';' or tab", parse: delimiter },
  { usage: "--quote <char>", help: 'the quote (default ")' },
  { usage: "--no-quote", help: "quotes are text" },
  { usage: "--escape <char>", help: "what stands before a quote within quotes" },
  { usage: "--comment <text>", help: "skip lines that begin with this" },
  { usage: "--header", help: "the file has a header (default)" },
  { usage: "--no-header", help: "the first row is data; columns bind in field order" },
  { usage: "--skip-rows <n>", help: "the number of lines above the header", parse: count },
  { usage: "--skip-footer <n>", help: "the number of rows to drop at the end", parse: count },
  { usage: "--short-rows <how>", help: "error (default) or pad" },
  { usage: "--keep-empty-rows", help: "do not skip blank rows" },
  { usage: "--strict-quotes", help: "allow only RFC 4180 quoting" },
  { usage: "--decimal <mark>", help: "'.' or ','" },
  { usage: "--date-order <order>", help: "dmy or mdy" },
  { usage: "--sheet <name|n>", help: "a worksheet, a section, an ACH table or a file in a zip" },
  { usage: "--name <name>", help: "the file's name in reports, for standard input" },
  {
    usage: "--limits <name=n>",
    help: `such as recordBytes=64M; also ${Object.keys(DEFAULT_LIMITS).slice(1).join(", ")}`,
    parse: limit,
  },
];

export const WRITE_FLAGS: readonly Flag[] = [
  { usage: "--to <format>", help: `${OUTPUT_FORMATS.join(", ")} (default: by the output's name)` },
  { usage: "--out-compression <codec>", help: "gzip, zlib or none (default: by the output's name)" },
  { usage: "--out-delimiter <text>", help: "such as ';' or tab", parse: delimiter },
  { usage: "--out-header", help: "write a header (default, if the input has one)" },
  { usage: "--no-out-header", help: "write no header" },
  { usage: "--newline <kind>", help: "lf (default) or crlf", parse: among(["lf", "crlf"]) },
  { usage: "--bom", help: "start with a byte-order mark, for Excel" },
  { usage: "--quote-all", help: "quote every cell" },
  { usage: "--escape-formulas", help: "put ' before text that a spreadsheet would run (default in rejects)" },
  { usage: "--no-escape-formulas", help: "leave such text as it is, in rejects too" },
];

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
