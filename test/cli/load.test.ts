import { describe, expect, test } from "vitest";
import { project } from "./support.js";

const INTO = "--db a.db --table t";
const ROWS = "SELECT * FROM t";
const PEOPLE = [
  { id: 1, name: "Ann" },
  { id: 2, name: "Bo" },
];

describe.concurrent("load", () => {
  test("creates, refuses to create again, appends and replaces", async () => {
    const { run, query } = project();
    const load = (flags = "") => run(`load good.csv -s s.json ${INTO}${flags}`);
    expect(await load()).toMatchObject({ code: 0, stdout: "", stderr: expect.stringContaining('2 rows into "t"') });
    expect(await load()).toMatchObject({ code: 2, stderr: expect.stringContaining("exists already") });
    await load(" --mode append");
    expect(query(ROWS)).toEqual([...PEOPLE, ...PEOPLE]);
    await load(" --mode replace");
    expect(query(ROWS)).toEqual(PEOPLE);
  });

  test.each(["in.csv", "-"])("infers the types of %s without a schema", async (file) => {
    const input = "zip,count\n00712,3\n10001,\n";
    const { run, query, added } = project({ "in.csv": input });
    expect((await run(`load ${file} ${INTO}`, { input })).code).toBe(0);
    expect(added()).toEqual(["a.db"]);
    expect(query(ROWS)).toEqual([
      { zip: "00712", count: 3 },
      { zip: "10001", count: null },
    ]);
  });

  test("says which spellings it inferred", async () => {
    const { stderr } = await project({ "in.csv": "n;day\n1,5;13.01.2024\n" }).run(`load in.csv ${INTO}`);
    expect(stderr).toMatch(/"," for decimals.*"day" with the day first/s);
  });

  test("loads nothing when the gate fails, but writes the rejects", async () => {
    const { run, added, read } = project();
    const { code, stderr } = await run(`load - -s s.json ${INTO} --rejects r.csv`, { input: read("bad.csv") });
    expect(code).toBe(1);
    expect(stderr).toContain('Nothing was loaded into "t"');
    expect(added()).toEqual(["r.csv"]);
  });

  test("loads the valid rows within --max-invalid, and adds nothing to a JSON report", async () => {
    const { run, query } = project();
    const { code, stderr } = await run(`load bad.csv -s s.json ${INTO} --max-invalid 2 --report json`);
    expect([code, JSON.parse(stderr).ok]).toEqual([0, true]);
    expect(query(ROWS)).toEqual([PEOPLE[0]]);
  });

  test("writes no report over a database whose path holds an equals sign", async () => {
    const { run, query } = project();
    const load = "load good.csv -s s.json --db year=2024.db --table t --mode append";
    await run(load);
    expect((await run(`${load} --report json=year=2024.db`)).code).toBe(2);
    expect(query(ROWS, "year=2024.db")).toEqual(PEOPLE);
  });

  test("says so when it has no temporary folder for standard input", async () => {
    const { run, path } = project();
    const env = { TMPDIR: path("missing"), TEMP: path("missing") };
    const { code, stderr } = await run(`load - ${INTO}`, { input: "a\n1\n", env });
    expect(code).toBe(2);
    expect(stderr).toContain(`Cannot make a temporary folder in ${path("missing")}`);
  });

  test("goes on when the reader of the rejects leaves", async () => {
    const { start, query } = project();
    const { child, ended } = start(`load bad.csv -s s.json ${INTO} --max-invalid 2 --rejects -`);
    child.stdout.destroy();
    expect((await ended).code).toBe(0);
    expect(query(ROWS)).toEqual([PEOPLE[0]]);
  });
});
