// reviews.schema.json written out by hand.
const LETTERS = /^\p{L}[\p{L}\p{M}]*$/u;

export const FREE_TEXT = [3];

export function clean(r) {
  r[1] = r[1].trim().toLowerCase();
  r[2] = r[2].trim().toUpperCase();
  r[3] = r[3].trim().replace(/\s{2,}|[^\S ]/g, " ");
}

export const isValid = (r) =>
  /^\d+$/.test(r[0]) &&
  LETTERS.test(r[1]) &&
  r[2] !== "" &&
  r[3] !== "" &&
  (r[3].length <= 200 || [...r[3]].length <= 200);
