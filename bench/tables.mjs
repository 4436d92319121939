// The benchmark's other tables. About 2% of the rows of each break a rule.
import { appendFileSync, writeFileSync } from "node:fs";
import { dataFile } from "./measure.mjs";

let state = 1;
function below(n) {
  state = (Math.imul(state, 1664525) + 1013904223) >>> 0;
  return Math.floor((state / 2 ** 32) * n);
}
const pick = (list) => list[below(list.length)];

function table(name, rows, header, rowOf) {
  return dataFile(`${name}-${rows}.csv`, (path) => {
    state = 1;
    writeFileSync(path, `${header}\n`);
    for (let first = 1; first <= rows; first += 10_000) {
      const lines = Array.from({ length: Math.min(10_000, rows - first + 1) }, (_, i) => `${rowOf(first + i)}\n`);
      appendFileSync(path, lines.join(""));
    }
  });
}

/** Narrow rows of numbers, a date and a boolean. */
export function readingsFile(rows) {
  return table("readings", rows, "id,sensor,day,celsius,humidity,calibrated", (id) => [
    id,
    below(1000),
    `2024-0${1 + below(9)}-${10 + below(19)}`,
    below(50) ? ((below(9000) - 3000) / 100).toFixed(2) : pick(["n/a", "99.5"]),
    below(10) ? (below(1000) / 10).toFixed(1) : "",
    below(2) === 1,
  ]);
}

const NAMES = "Оля Дмитрий ЖАННА 美咲 大輔 Zoë Łucja SØREN Νίκη Ελένη 민준 Çağla".split(" ");
const TOWNS = ["Тверь", "Нижний Новгород", "東京", "札幌", "Malmö", "Łódź", "Αθήνα", "서울", "São Paulo"];
const WORDS = "доставка быстро качество спасибо 配送 品質 ありがとう 満足 très größer ευχαριστώ 감사합니다".split(" ");

/** Text that is mostly not ASCII. */
export function reviewsFile(rows) {
  return table("reviews", rows, "id,name,town,review", (id) => {
    const review = Array.from(
      { length: 4 + below(8) },
      () => pick(WORDS) + pick([" ", " ", " ", "  ", "\u3000", ", "]),
    ).join("");
    const name = below(50) ? pick(NAMES) : `${pick(NAMES)}2`;
    return [id, below(3) ? name : ` ${name} `, pick(TOWNS), review.includes(",") ? `"${review}"` : review];
  });
}
