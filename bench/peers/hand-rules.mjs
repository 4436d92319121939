// customers.schema.json written out by hand, as a programmer without a rule library would.
import { isIP } from "node:net";

const LETTERS = /^\p{L}+$/u;
const ALPHA = /^[a-z]+$/;
const DIGITS = /^\d+$/;
const STATUSES = new Set(["ACTIVE", "INACTIVE", "PENDING"]);
const DAYS = [31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31];

const lower = (v) => v.trim().toLowerCase();
const trim = (v) => v.trim();
const digits = (v) => v.replace(/\D+/g, "");
const collapse = (v) => v.replace(/\s{2,}|[\t\r\n]/g, " ");
const https = (v) => (v.startsWith("https://") ? v : `https://${v.startsWith("http://") ? v.slice(7) : v}`);

export function isDate(v) {
  if (!/^\d{4}-\d\d-\d\d$/.test(v)) return false;
  const year = +v.slice(0, 4);
  const month = +v.slice(5, 7);
  const day = +v.slice(8);
  const leap = month === 2 && year % 4 === 0 && (year % 100 !== 0 || year % 400 === 0);
  return day >= 1 && day <= DAYS[month - 1] + (leap ? 1 : 0);
}

/** The columns that may need quotes. */
export const FREE_TEXT = [11, 12];

/** Cleans the row in place. */
export function clean(r) {
  r[0] = lower(r[0]);
  r[1] = lower(r[1]);
  r[2] = lower(r[2]) || "none";
  r[3] = lower(r[3]);
  r[4] = digits(r[4]);
  r[5] = digits(r[5]);
  r[6] = trim(r[6]);
  r[7] = r[7].trim().toUpperCase().padStart(10, "0");
  r[8] = r[8].trim().padStart(8, "0");
  r[9] = https(lower(r[9]));
  r[10] = trim(r[10]);
  r[11] = collapse(r[11].replace(/<[^>]*>/g, ""))
    .trim()
    .slice(0, 500);
  r[12] = collapse(r[12].trim().replace(/[\r\n]/g, ""));
  r[13] = r[13].trim().toUpperCase();
  r[14] = lower(r[14]);
  r[15] = trim(r[15]);
  r[16] = trim(r[16]);
  r[17] = digits(r[17]).padStart(10, "0");
  r[18] = lower(r[18]);
  r[19] = trim(r[19]);
  r[20] = trim(r[20]);
}

export const isValid = (r) =>
  LETTERS.test(r[0]) &&
  LETTERS.test(r[1]) &&
  ALPHA.test(r[2]) &&
  /^[a-z0-9._%+-]+@[a-z0-9.-]+\.[a-z]{2,}$/.test(r[3]) &&
  r[4] !== "" &&
  +r[4] <= 150 &&
  DIGITS.test(r[5]) &&
  /^[-+]?\d+(\.\d+)?$/.test(r[6]) &&
  +r[6] >= 0 &&
  +r[6] <= 100 &&
  /^[A-Z0-9]+$/.test(r[7]) &&
  DIGITS.test(r[8]) &&
  /^https:\/\/[a-z0-9.-]+(\/\S*)?$/.test(r[9]) &&
  isIP(r[10]) !== 0 &&
  /^[ -~]*$/.test(r[11]) &&
  STATUSES.has(r[13]) &&
  ALPHA.test(r[14]) &&
  isDate(r[15]) &&
  isDate(r[16]) &&
  r[16] >= r[15] &&
  r[17].length === 10 &&
  /^[0-9a-f]{8}-[0-9a-f]{4}-[0-9a-f]{4}-[0-9a-f]{4}-[0-9a-f]{12}$/.test(r[18]) &&
  r[19] !== "" &&
  r[20] === r[19];
