import { spawnSync } from "node:child_process";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { open } from "node:fs/promises";
import { setTimeout as sleep } from "node:timers/promises";
import { describe, expect, test } from "vitest";
import { manyRows, POSIX, project, until } from "./support.js";

const ROWS = manyRows(40_000);
const HAS_FIFOS = POSIX && spawnSync("mkfifo").error === undefined;
const INTERRUPTED = { signal: "SIGINT", stderr: "" };

/** Settles once the run has read more than a pipe holds, and so is under way. */
const feed = (child) => new Promise((resolve) => child.stdin.write(ROWS, resolve));

describe.concurrent("a closed pipe", () => {
  function unread({ start }, args) {
    const { child, ended } = start(args);
    child.stdout.destroy();
    return { child, ended };
  }

  test.each([
    ["rules", 0],
    ["check good.csv -s s.json", 0],
    ["check bad.csv -s s.json", 1],
    ["clean bad.csv -s s.json", 1],
  ])("ends %s quietly, with exit %i", async (args, code) => {
    expect(await unread(project(), args).ended).toMatchObject({ code, stderr: "" });
  });

  test("ends clean without waiting for the rest of the input", async () => {
    const { child, ended } = unread(project(), "clean - -s s.json");
    feed(child);
    expect(await ended).toMatchObject({ code: 0, stderr: "" });
  });

  test("does not keep the rejects and reports from being finished", async () => {
    const folder = project({ "in.csv": `${ROWS}x,Last\n` });
    const { code } = await unread(folder, "clean in.csv -s s.json --rejects r.csv --report json=r.json").ended;
    expect(code).toBe(1);
    expect(folder.read("r.csv")).toContain("x,Last");
    expect(JSON.parse(folder.read("r.json")).reports[0].rowCount).toBe(40_001);
  });
});

test.concurrent("a large report reaches a slow reader whole", async () => {
  const { start } = project({ "in.csv": manyRows(8000, () => true) });
  const { child, ended } = start("check in.csv -s s.json --report json --max-errors all");
  child.stdout.on("data", () => {
    child.stdout.pause();
    sleep(20).then(() => child.stdout.resume());
  });
  const { code, stdout } = await ended;
  expect([code, JSON.parse(stdout).reports[0].errors.length]).toEqual([1, 8000]);
});

describe.concurrent.runIf(POSIX)("Ctrl-C", () => {
  test.each([
    "check - -s s.json --report json=r.json",
    "clean - -s s.json -o old.csv --rejects r.csv",
    "load - -s s.json --db a.db --table t --rejects r.csv",
    "load - --db a.db --table t",
  ])("leaves no trace of %s", async (args) => {
    const { start, added, read } = project({ "old.csv": "old" });
    const { child, ended } = start(args);
    await feed(child);
    child.kill("SIGINT");
    expect(await ended).toMatchObject(INTERRUPTED);
    expect([added(), read("old.csv")]).toEqual([[], "old"]);
  });

  test("that ends the input's writer too does not pass off a part as the whole", async () => {
    const { start, added } = project();
    const { child, ended } = start("clean - -s s.json -o out.csv");
    await feed(child);
    // Stopped meanwhile, so that the end and the signal come at once.
    child.kill("SIGSTOP");
    child.stdin.destroy();
    child.kill("SIGINT");
    child.kill("SIGCONT");
    expect(await ended).toMatchObject(INTERRUPTED);
    expect(added()).toEqual([]);
  });

  test("leaves a database as it was", async () => {
    const { run, start, added, path } = project();
    await run("load good.csv -s s.json --db a.db --table t");
    const before = readFileSync(path("a.db"));
    const { child, ended } = start("load - -s s.json --db a.db --table t --mode replace");
    await feed(child);
    child.kill("SIGINT");
    expect(await ended).toMatchObject(INTERRUPTED);
    expect([added(), readFileSync(path("a.db"))]).toEqual([["a.db"], before]);
  });

  test("ends a run whose output nobody reads", async () => {
    const { start, added } = project({ "in.csv": ROWS });
    const { child } = start("clean in.csv -s s.json --rejects r.csv");
    await once(child.stdout, "data");
    child.stdout.pause();
    child.kill("SIGINT");
    expect(await once(child, "exit")).toEqual([null, "SIGINT"]);
    expect(added()).toEqual([]);
  });

  test.runIf(HAS_FIFOS).each(["clean fifo -s s.json -o out.csv", "check good.csv -s fifo"])(
    "ends %s while the FIFO's writer is silent",
    async (args) => {
      const { start, added, path } = project();
      spawnSync("mkfifo", [path("fifo")]);
      const { child, ended } = start(args);
      const writer = await open(path("fifo"), "w");
      child.kill("SIGINT");
      expect(await ended.finally(() => writer.close())).toMatchObject(INTERRUPTED);
      expect(added()).toEqual(["fifo"]);
    },
  );

  test.runIf(HAS_FIFOS)("ends a run that waits for a FIFO's reader", async () => {
    const { start, added, path } = project();
    spawnSync("mkfifo", [path("fifo")]);
    const { child, ended } = start("clean good.csv -s s.json -o out.csv --rejects fifo");
    await until(() => added().length > 1);
    child.kill("SIGINT");
    expect(await ended).toMatchObject(INTERRUPTED);
    expect(added()).toEqual(["fifo"]);
  });
});
