import { expectTypeOf } from "vitest";
import { type ColumnSummary, DataFrame } from "../../src/frame/index.js";

interface Sale {
  id: number;
  city: string;
  amount?: number;
}
declare const records: Sale[];
const sales = DataFrame.from(records);
const cities = DataFrame.from([{ name: "Oslo", id: true }]);
const small = sales.select("id", "amount");

expectTypeOf(small.toRecords()).toEqualTypeOf<{ id: number; amount: number | null }[]>();
expectTypeOf(sales.columns).toEqualTypeOf<("id" | "city" | "amount")[]>();
expectTypeOf(DataFrame.from(records, { columns: ["id"] }).toRecords()).toEqualTypeOf<{ id: number }[]>();
expectTypeOf(sales.drop(["id", "amount"]).toRecords()).toEqualTypeOf<{ city: string }[]>();
expectTypeOf(small.rename({ amount: "n" }).toRecords()).toEqualTypeOf<{ id: number; n: number | null }[]>();
expectTypeOf(small.rename("amount", "n").toRecords()).toEqualTypeOf<{ id: number; n: number | null }[]>();
expectTypeOf(small.mutate("amount", ({ id }) => `${id}`).toRecords()).toEqualTypeOf<{ id: number; amount: string }[]>();
expectTypeOf(small.mutate({ amount: ({ id }) => id > 1 }).toRecords()).toEqualTypeOf<
  { id: number; amount: boolean }[]
>();
expectTypeOf(small.dropNA().toRecords()).toEqualTypeOf<{ id: number; amount: number }[]>();
expectTypeOf(small.dropNA("id").toRecords()).toEqualTypeOf<{ id: number; amount: number | null }[]>();
expectTypeOf(small.fillNA(0).toRecords()).toEqualTypeOf<{ id: number; amount: number }[]>();
expectTypeOf(small.fillNA({ amount: "?" }).toRecords()).toEqualTypeOf<{ id: number; amount: number | string }[]>();
expectTypeOf(sales.groupBy().count().toRecords()).toEqualTypeOf<{ count: number }[]>();
expectTypeOf(sales.groupBy("city").sum("amount").toRecords()).toEqualTypeOf<
  { city: string; sum_amount: number | null }[]
>();
expectTypeOf(
  sales
    .groupBy()
    .agg("amount", (values) => values)
    .toRecords(),
).toEqualTypeOf<{ agg_amount: number[] }[]>();
expectTypeOf(
  sales
    .drop("amount")
    .join(cities, { on: ["city", "name"] })
    .toRecords(),
).toEqualTypeOf<{ id: number; city: string; right_id: boolean }[]>();
expectTypeOf(
  sales
    .drop("amount")
    .join(cities, { on: { left: "city", right: "name" }, how: "outer" })
    .toRecords(),
).toEqualTypeOf<{ id: number | null; city: string; right_id: boolean | null }[]>();
expectTypeOf(small.concatAll(cities).toRecords()).toEqualTypeOf<
  { id: number | boolean; amount: number | null; name: string | null }[]
>();
expectTypeOf(sales.concat(sales, [sales]).describe().toRecords()).toEqualTypeOf<ColumnSummary[]>();

const untyped = await DataFrame.read("a,b\n1,2\n");
untyped
  .join(sales, { on: "id" })
  .rename({ a: "c" })
  .fillNA({ b: 0 })
  .dropNA()
  .mutate("d", ({ c }) => c)
  .sort("b", { column: "d" })
  .groupBy("b")
  .sum("c");
expectTypeOf(untyped.select("a").toRecords()).toEqualTypeOf<{ a: unknown }[]>();
expectTypeOf((await DataFrame.read<Sale>("")).toRecords()).toEqualTypeOf<Sale[]>();

// @ts-expect-error: no such column
sales.select("amuont");
// @ts-expect-error: no such column
sales.rename({ id: "key", amuont: "n" });
// @ts-expect-error: no such column
sales.sort({ column: "amuont" });
// @ts-expect-error: no such column
sales.fillNA({ amount: 0, cty: "" });
// @ts-expect-error: the column was dropped
sales.drop("city").groupBy("city");
// @ts-expect-error: the right frame lacks the key
sales.join(cities, { on: "city" });
// @ts-expect-error: the columns differ
sales.concat(cities);
