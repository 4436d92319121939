import { invalidOption } from "../core/errors.js";
import { quoted } from "../core/names.js";
import { plainValue } from "../values/plain-value.js";
import { isMissing, type Values } from "./columns.js";

export type NumberKind = "number" | "bigint" | "decimal";

/** As a `decimal` field gives it. A code like 00712 is none. */
const DECIMAL = /^-?(?:0|[1-9]\d*)(?:\.\d+)?$/;

/** The narrowest kind of number that holds every value of a column exactly, if one does. */
export function numberKind(values: Values): NumberKind | undefined {
  const all = (test: (value: unknown) => boolean): boolean => values.every((value) => isMissing(value) || test(value));
  const isWhole = (value: unknown): boolean => typeof value === "bigint" || Number.isInteger(value);
  if (all((value) => typeof value === "number")) return "number";
  if (all(isWhole)) return "bigint";
  const isDecimal = (value: unknown): boolean =>
    typeof value === "string" ? DECIMAL.test(value) : isWhole(value) || Number.isFinite(value);
  return all(isDecimal) ? "decimal" : undefined;
}

/** The total of values that are not missing, as their own kind of number. */
export function sum(values: Values, kind: NumberKind, column: string): unknown {
  if (kind === "decimal") return decimalSum(values);
  if (kind === "bigint") return bigintSum(values);
  const total = floatSum(values as number[]);
  if (Number.isSafeInteger(total) || !values.every(Number.isSafeInteger) || BigInt(total) === bigintSum(values))
    return total;
  throw invalidOption(`The sum of ${quoted(column)} is too large for a number. Make the column bigint with mutate.`);
}

export function mean(values: Values, kind: NumberKind): number {
  const total = kind === "number" ? floatSum(values as number[]) : Number(sum(values, kind, ""));
  return total / values.length;
}

/** The sample's standard deviation. */
export function deviation(numbers: readonly number[], centre: number): number | null {
  if (numbers.length < 2) return null;
  return Math.sqrt(floatSum(numbers.map((number) => (number - centre) ** 2)) / (numbers.length - 1));
}

/** Interpolated between the two nearest values. */
export function quantile(sorted: Float64Array, share: number): number {
  const place = (sorted.length - 1) * share;
  const [low, high] = [sorted[Math.floor(place)], sorted[Math.ceil(place)]];
  return low === high ? low : low + (high - low) * (place % 1);
}

/** Neumaier's summation, whose rounding errors do not pile up. */
function floatSum(numbers: readonly number[]): number {
  let total = 0;
  let lost = 0;
  for (const number of numbers) {
    const next = total + number;
    lost += Math.abs(total) >= Math.abs(number) ? total - next + number : number - next + total;
    total = next;
  }
  return Number.isFinite(total) ? total + lost : total;
}

function bigintSum(values: Values): bigint {
  return values.reduce<bigint>((total, value) => total + BigInt(value as number | bigint), 0n);
}

/** It has as many decimal places as the value with the most. */
function decimalSum(values: Values): string {
  const totals = new Map<number, bigint>();
  let places = 0;
  for (const value of values) {
    const [whole, fraction = ""] = String(plainValue(value, "decimal")?.text).split(".");
    totals.set(fraction.length, (totals.get(fraction.length) ?? 0n) + BigInt(whole + fraction));
    places = Math.max(places, fraction.length);
  }
  const total = bigintSum([...totals].map(([own, units]) => units * 10n ** BigInt(places - own)));
  const digits = String(total < 0n ? -total : total).padStart(places + 1, "0");
  return (total < 0n ? "-" : "") + (places === 0 ? digits : `${digits.slice(0, -places)}.${digits.slice(-places)}`);
}
