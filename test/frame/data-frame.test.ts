import { inspect } from "node:util";
import { describe, expect, test } from "vitest";
import { DataFrame } from "../../src/node/frame.js";

const records = [
  { id: 1, city: "Oslo", amount: 10 },
  { id: 2, city: "Bern", amount: null },
  { id: 3, city: "Oslo", amount: 5 },
  { id: 4, city: null, amount: 7 },
];
const sales = DataFrame.from(records);
const frameOf = (values) => DataFrame.from(values.map((v) => ({ v })));
const column = (frame, name = "v") => frame.toRecords().map((record) => record[name]);
const sumOf = (values) => column(frameOf(values).groupBy().sum("v"), "sum_v")[0];

describe("records", () => {
  test("columns are all keys in order of appearance, and an absent value is null", () => {
    const frame = DataFrame.from(new Set([{ b: 1 }, { a: 2, b: undefined }]));
    expect([frame.columns, frame.length]).toEqual([["b", "a"], 2]);
    expect(frame.toRecords()).toEqual([
      { b: 1, a: null },
      { b: null, a: 2 },
    ]);
    expect(DataFrame.from([], { columns: ["a"] }).columns).toEqual(["a"]);
  });

  test("nothing that a caller gave or got can change a frame", () => {
    const fresh = () => ({ at: new Date(0), tags: [{ name: "a" }] });
    const spoil = (record) => {
      record.at.setTime(1);
      record.tags[0].name = "b";
      return true;
    };
    const given = fresh();
    const frame = DataFrame.from([given]);
    const kept = new Date(0);
    const added = frame.mutate("at", () => kept);
    spoil(given);
    spoil(frame.toRecords()[0]);
    frame.filter(spoil).mutate("x", spoil);
    frame.groupBy().agg("at", ([at]) => at.setTime(1));
    frame.columns.pop();
    kept.setTime(1);
    expect([frame.toRecords(), added.toRecords()]).toEqual([[fresh()], [fresh()]]);
  });

  test("__proto__ and constructor are ordinary columns", () => {
    const frame = DataFrame.from(JSON.parse('[{"__proto__":{"a":1},"constructor":1},{}]'));
    const result = frame.fillNA(0).rename("constructor", "toString").join(frame, { on: "__proto__" });
    expect(JSON.stringify(result.toRecords())).toBe('[{"__proto__":{"a":1},"toString":1,"constructor":1}]');
    expect(column(frame, "constructor")).toEqual([1, null]);
  });
});

describe("columns and rows", () => {
  test("select and drop take names or a list", () => {
    expect(sales.select("amount", "id").columns).toEqual(["amount", "id"]);
    expect(sales.select(["amount", "id"]).columns).toEqual(["amount", "id"]);
    expect(sales.drop(["city"], "id").columns).toEqual(["amount"]);
  });

  test("rename keeps the order, and can swap", () => {
    expect(sales.rename("city", "town").columns).toEqual(["id", "town", "amount"]);
    expect(sales.rename({ id: "city", city: "id" }).toRecords()[0]).toEqual({ city: 1, id: "Oslo", amount: 10 });
  });

  test("mutate replaces in place, appends, and sees the old records", () => {
    const frame = sales.mutate({ id: ({ id }) => -id, old: ({ id }, index) => `${id}/${index}` });
    expect(Object.values(frame.toRecords()[1])).toEqual([-2, "Bern", null, "2/1"]);
  });

  test("filter, head and tail pick rows", () => {
    const frames = [
      sales.filter(({ amount }) => amount > 6),
      sales.head(2),
      sales.tail(1),
      sales.tail(0),
      sales.tail(9),
    ];
    expect(frames.map((frame) => column(frame, "id"))).toEqual([[1, 4], [1, 2], [4], [], [1, 2, 3, 4]]);
  });

  test("null and NaN are missing, but zero, false and an empty string are not", () => {
    const frame = frameOf([0, null, "", Number.NaN, false]);
    expect(column(frame.dropNA())).toEqual([0, "", false]);
    expect(column(frame.fillNA(9))).toEqual([0, 9, "", 9, false]);
    expect(column(sales.dropNA("city"), "id")).toEqual([1, 2, 3]);
    expect(sales.fillNA({ city: "?" }).dropNA().length).toBe(3);
    expect(column(sales.fillNA("amount", 0), "amount")).toEqual([10, 0, 5, 7]);
  });

  test("concat matches columns by name, and concatAll takes their union", () => {
    expect(sales.concat(sales.select("amount", "city", "id")).toRecords()).toEqual([...records, ...records]);
    expect(
      frameOf([1])
        .concatAll([DataFrame.from([{ w: 2 }])])
        .toRecords(),
    ).toEqual([
      { v: 1, w: null },
      { v: null, w: 2 },
    ]);
  });

  test("sort orders decimal strings as numbers, text by code point, and mixed values by kind", () => {
    expect(column(frameOf(["10.5", null, "-2", "9.75"]).sort("v"))).toEqual(["-2", "9.75", "10.5", null]);
    expect(column(frameOf(["😀", "Ａ", "a", "B"]).sort("v"))).toEqual(["B", "a", "Ａ", "😀"]);
    expect(column(frameOf(["a", new Date(0), 3, 2n, true]).sort("v"))).toEqual([true, 2n, 3, new Date(0), "a"]);
  });
});

describe("keys", () => {
  test("compare by value", () => {
    const apart = [1, "1", true, null, "null", new Date(1), "@1", { a: 1, b: 2 }, [1], ["1"], 2 ** 53, 2n ** 53n + 1n];
    const again = [1n, new Date(1), { b: 2, a: 1 }, [1n], 2n ** 53n, Number.NaN];
    expect(column(frameOf([...apart, ...again]).distinct())).toEqual(apart);
    expect(frameOf(apart).join(frameOf(again), { on: "v" }).length).toBe(5);
  });

  test("of several columns never collide", () => {
    const frame = DataFrame.from([
      { a: "x,y", b: "z" },
      { a: "x", b: "y,z" },
      { a: "x", b: "z" },
    ]);
    expect([frame.distinct().length, frame.distinct("a").length, frame.groupBy("a", "b").count().length]).toEqual([
      3, 2, 3,
    ]);
  });
});

describe("join", () => {
  test("every form of on gives the same, and an unmatched right row keeps its key", () => {
    const right = DataFrame.from([{ key: 2, w: "b" }]);
    for (const on of [["v", "key"], { left: "v", right: "key" }, { left: ["v"], right: ["key"] }]) {
      expect(frameOf([1]).join(right, { on, how: "outer" }).toRecords()).toEqual([
        { v: 1, w: null },
        { v: 2, w: "b" },
      ]);
    }
  });

  test("a clashing name never overwrites a column", () => {
    const left = DataFrame.from([{ id: 1, x: 1, y: 2, right_y: 3 }]);
    const right = DataFrame.from([{ id: 1, x: 4, right_x: 5, y: 6 }]);
    expect(left.join(right, { on: "id" }).toRecords()).toEqual([
      { id: 1, x: 1, y: 2, right_y: 3, right_right_x: 4, right_x: 5, right_right_y: 6 },
    ]);
  });

  test("a result that would fill the memory is refused", () => {
    const same = frameOf(new Array(50_000).fill(1));
    expect(() => same.join(same, { on: "v" })).toThrow(/2,500,000,000 rows/);
  });
});

describe("summaries", () => {
  test("agg gets the values that are not missing", () => {
    expect(
      column(
        sales.groupBy("city").agg("amount", (values) => values),
        "agg_amount",
      ),
    ).toEqual([[10, 5], [], [7]]);
  });

  test("sums are exact", () => {
    expect(sumOf([2n ** 60n, 1n, null, 1])).toBe(2n ** 60n + 2n);
    expect(sumOf(["0.10", "0.2", "12345678901234567890.05"])).toBe("12345678901234567890.35");
    expect(sumOf(["-0.25", 0.2, 1e-7])).toBe("-0.0499999");
    expect(sumOf(new Array(10).fill(0.1))).toBe(1);
    expect(() => sumOf([Number.MAX_SAFE_INTEGER, 2])).toThrow(/bigint/);
    expect(() => sumOf(["1", "00712"])).toThrow(/not numbers, first in row 2/);
  });

  test("describe gives a row for each column", () => {
    const [id, city, amount] = sales.describe().toRecords();
    expect(id).toEqual({
      column: "id",
      count: 4,
      missing: 0,
      mean: 2.5,
      std: Math.sqrt(5 / 3),
      min: 1,
      q1: 1.75,
      median: 2.5,
      q3: 3.25,
      max: 4,
    });
    expect(city).toMatchObject({ count: 3, missing: 1, mean: null, median: null, min: "Bern", max: "Oslo" });
    expect(amount).toMatchObject({ count: 3, median: 7 });
    expect(sales.head(0).describe().toRecords()[0]).toMatchObject({ count: 0, mean: null, min: null });
  });
});

describe("display", () => {
  test("text is aligned, and says what it leaves out", () => {
    const frame = DataFrame.from([{ city: "東京", n: 1200 }, { city: "Oslo!", n: null }, {}]);
    expect(frame.toString({ maxRows: 2 })).toBe(
      "city      n\n-----  ----\n東京   1200\nOslo!  null\n2 of 3 rows, 2 columns",
    );
    expect(inspect(frame)).toBe(`${frame}`);
    expect(`${frameOf(["x".repeat(999)])}`).toContain(`\n${"x".repeat(31)}…\n`);
  });

  test("text cannot drive a terminal or a CI log", () => {
    const text = `${DataFrame.from([
      { "\x1b[2J": "a\r\n\u202e\x9b", b: 1 },
      { "\x1b[2J": "", b: "::error::" },
    ])}`;
    expect(text).toMatch(/^[ -~\n]+$/);
    expect(text).not.toMatch(/^\s*::/m);
  });

  test("HTML escapes names and values", () => {
    const html = DataFrame.from([{ "<b>": "<script>&\"'" }, { "<b>": ["<i>"] }]).toHtml();
    expect(html.replace(/<\/?t(able|head|body|r|h|d)>|&#?\w+;/g, "")).not.toMatch(/[<>&"]/);
    expect(sales.toHtml({ maxRows: 1 })).toMatch(/1 of 4 rows.*<td>Oslo<\/td>/s);
  });
});

const cycle = [];
cycle.push(cycle);

test.each([
  [() => sales.select("amuont"), /no column "amuont". Did you mean "amount"\?/],
  [() => sales.drop("City"), /Did you mean "city"/],
  [() => sales.rename({ nothing: "x" }), /The frame has "id", "city", "amount"/],
  [() => sales.fillNA({ cty: 1 }), /Did you mean "city"/],
  [() => sales.groupBy("city").max("amunt"), /Did you mean "amount"/],
  [() => sales.join(sales, { on: ["id", "Id"] }), /Did you mean "id"/],
  [() => sales.select(), /at least one/],
  [() => sales.distinct([]), /at least one/],
  [() => sales.rename("id", "city"), /two columns named "city"/],
  [() => sales.rename("id"), /rename takes/],
  [() => sales.mutate("x", 1), /must be a function/],
  [() => sales.mutate("x", async () => 1), /instance of Promise/],
  [() => sales.filter(async () => false), /async/],
  [() => sales.sort({ column: "id", desc: true }), /no sort option "desc"/],
  [() => sales.sort("id", true), /must be a string/],
  [() => sales.head(-1), /whole number/],
  [() => sales.fillNA(), /fillNA takes/],
  [() => sales.groupBy("city").count("id"), /no argument/],
  [() => sales.groupBy().mean("city"), /not numbers/],
  [() => sales.rename("id", "count").groupBy("count").count(), /two columns/],
  [() => sales.join(sales), /needs \{ on \}/],
  [() => sales.join(sales, { on: "id", how: "cross" }), /one of "inner"/],
  [() => sales.join(sales, { on: ["id", "city", "amount"] }), /pair/],
  [() => sales.join(records, { on: "id" }), /must be a DataFrame/],
  [() => sales.concat(sales.drop("id")), /"id". Use concatAll/],
  [() => sales.toString({ rows: 1 }), /no option "rows"/],
  [() => DataFrame.from("a,b"), /iterable/],
  [() => DataFrame.from([new Map()]), /Record 1/],
  [() => frameOf([new Date(Number.NaN)]), /invalid Date/],
  [() => frameOf([cycle]), /contains itself/],
  [() => new DataFrame(records), /DataFrame.from/],
])("a wrong argument is refused: %s", (call, message) => {
  expect(call).toThrow(expect.objectContaining({ code: "invalid_option", message: expect.stringMatching(message) }));
});

test("more rows than a call can take as arguments are no trouble", () => {
  const many = frameOf(Array.from({ length: 150_000 }, (_, row) => row));
  const twice = many.concat(many).join(many, { on: "v" });
  expect(twice.describe().toRecords()[0]).toMatchObject({ count: 300_000, max: 149_999 });
});
