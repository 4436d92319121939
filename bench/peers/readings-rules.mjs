// readings.schema.json written out by hand.
import { isDate } from "./hand-rules.mjs";

const INTEGER = /^-?\d+$/;
const NUMBER = /^-?\d+(\.\d+)?$/;
const within = (pattern, v, least, most) => pattern.test(v) && +v >= least && +v <= most;

export const FREE_TEXT = [];

export function clean(r) {
  for (let column = 0; column < r.length; column++) r[column] = r[column].trim();
}

export const isValid = (r) =>
  within(INTEGER, r[0], 1, Number.MAX_SAFE_INTEGER) &&
  within(INTEGER, r[1], 0, 999) &&
  isDate(r[2]) &&
  within(NUMBER, r[3], -60, 60) &&
  (r[4] === "" || within(NUMBER, r[4], 0, 100)) &&
  (r[5] === "true" || r[5] === "false");
