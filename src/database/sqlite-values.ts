import { quoted } from "../core/names.js";
import type { TargetColumn } from "./database.js";
import { inUtc } from "./utc.js";

export type SqliteValue = string | number | bigint | null;

/** The significant digits that survive in a REAL. */
const REAL_DIGITS = 15;
const LONGEST_INTEGER = /^-?\d{1,19}$/;

/** Turns a cell's plain text into what is bound for it. An integer is a bigint, since drivers bind a number as a REAL. */
export function valueMaker({ name, type, sqlType }: TargetColumn): (text: string) => SqliteValue {
  if (type === "datetime") return inUtc;
  if (type === "boolean") return (text) => (text === "true" ? 1n : 0n);
  const affinity = affinityOf(sqlType);
  if (affinity === "text") return String;
  if (type === "float") return Number;
  if (type === "int") return BigInt;
  if (type !== "bigint" && type !== "decimal") return String;
  if (affinity === "none") return type === "bigint" ? (text) => integerOf(text) ?? text : String;
  return (text) => {
    const integer = affinity === "real" ? undefined : integerOf(text);
    if (integer !== undefined || fitsReal(text)) return integer ?? text;
    throw new RangeError(
      `the ${sqlType} column ${quoted(name)} would round its number; a TEXT column keeps every digit`,
    );
  };
}

/** What SQLite converts a column's values to, by its rules for a declared type. */
function affinityOf(sqlType: string): "numeric" | "text" | "none" | "real" {
  if (/INT/i.test(sqlType)) return "numeric";
  if (/CHAR|CLOB|TEXT/i.test(sqlType)) return "text";
  if (/BLOB|^$/i.test(sqlType)) return "none";
  return /REAL|FLOA|DOUB/i.test(sqlType) ? "real" : "numeric";
}

function integerOf(text: string): bigint | undefined {
  if (!LONGEST_INTEGER.test(text)) return undefined;
  const integer = BigInt(text);
  return BigInt.asIntN(64, integer) === integer ? integer : undefined;
}

function fitsReal(text: string): boolean {
  const digits = text.replace(/\D/g, "");
  const first = digits.search(/[1-9]/);
  if (first < 0) return true;
  const number = Number(text);
  return number !== 0 && Number.isFinite(number) && !/[1-9]/.test(digits.slice(first + REAL_DIGITS));
}
