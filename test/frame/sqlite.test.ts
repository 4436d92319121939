import fc from "fast-check";
import sqlite from "node-sqlite3-wasm";
import { afterAll, expect, test } from "vitest";
import { DataFrame } from "../../src/node/frame.js";

const db = new sqlite.Database(":memory:");
afterAll(() => db.close());

const columns = ["id", "k", "s", "n"];
const orNull = (values) => fc.option(values, { freq: 4 });
const tables = fc
  .array(
    fc.record({
      k: orNull(fc.constantFrom(0, 1, 2, "1", "a")),
      s: orNull(fc.constantFrom("", "a", "B", "é", "Ａ", "😀")),
      n: orNull(fc.integer({ min: -20, max: 20 }).map((quarters) => quarters / 4)),
    }),
    { maxLength: 25, size: "max" },
  )
  .map((rows) => rows.map((row, id) => ({ id, ...row })));

function loaded(table, rows) {
  db.exec(`drop table if exists ${table}; create table ${table} (${columns})`);
  for (const { id, k, s, n } of rows) db.run(`insert into ${table} values (?, ?, ?, ?)`, [id, k, s, n]);
  return DataFrame.from(rows, { columns });
}

test.each(["inner", "left", "right", "outer"])("%s join agrees with SQLite", (how) => {
  fc.assert(
    fc.property(tables, tables, fc.subarray(["k", "s"], { minLength: 1 }), (left, right, keys) => {
      const joined = loaded("l", left).join(loaded("r", right), { on: { left: keys, right: keys }, how });
      const selected = columns.map((name) => (keys.includes(name) ? name : `l.${name}, r.${name} as right_${name}`));
      const query = `select ${selected} from l ${how === "outer" ? "full" : how} join r using (${keys})`;
      expect(joined.toRecords()).toEqual(db.all(`${query} order by l.id nulls last, r.id`));
    }),
  );
});

test.each([
  ["count", [], "count(*) as count"],
  ["sum", ["n"], "sum(n) as sum_n"],
  ["mean", ["n"], "avg(n) as mean_n"],
  ["min", ["n", "s"], "min(n) as min_n, min(s) as min_s"],
  ["max", ["n", "s"], "max(n) as max_n, max(s) as max_s"],
])("groupBy with %s agrees with SQLite", (call, names, results) => {
  fc.assert(
    fc.property(tables, fc.shuffledSubarray(["k", "s"]), (rows, keys) => {
      const summary = loaded("t", rows)
        .groupBy(keys)
        [call](...names);
      const grouping = keys.length > 0 ? `group by ${keys} order by min(id)` : "";
      expect(summary.toRecords()).toEqual(db.all(`select ${[...keys, results]} from t ${grouping}`));
    }),
  );
});

test("sort agrees with SQLite", () => {
  const directions = fc.array(fc.boolean(), { minLength: 2, maxLength: 2 });
  fc.assert(
    fc.property(tables, fc.shuffledSubarray(["s", "n"], { minLength: 1 }), directions, (rows, names, down) => {
      const sorted = loaded("t", rows).sort(names.map((column, key) => ({ column, descending: down[key] })));
      const order = names.map((name, key) => `${name} ${down[key] ? "desc" : "asc"} nulls last`);
      expect(sorted.toRecords()).toEqual(db.all(`select * from t order by ${order}, id`));
    }),
  );
});
