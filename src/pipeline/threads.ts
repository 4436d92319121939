import { shiftLines } from "../core/batch.js";
import { platform } from "../core/platform.js";
import type { DelimitedText } from "../formats/delimited/reader.js";
import { fitRows, type Shape } from "../formats/grid.js";
import type { Schema } from "../schema/schema.js";
import { type BlockResult, blockChecker, cutBlocks, type Job } from "./blocks.js";
import type { Checked, Engine } from "./engine.js";
import { Pool, TASKS_A_THREAD, type Task } from "./pool.js";
import { type Run, THREADING } from "./run.js";

/**
 * Checks the rest of a delimited text in several threads, this one among them. Each block is read as if it
 * started a row. Results are taken in order, and one is used only if the text before it did end a row;
 * otherwise the block is read again here. So the rows are exactly those of one thread.
 */
export async function* checkInThreads(
  run: Run,
  { text, shape }: { text: DelimitedText; shape: Shape },
  engine: Engine,
  threads: number,
): AsyncGenerator<Checked> {
  const { rules, setup, settings } = run.started;
  const { rows, dialect } = text;
  const job: Job = {
    schema: run.schema.portable as Schema,
    references: rules.references,
    setup,
    dialect,
    shape,
    limits: settings.limits,
  };
  const checkHere = blockChecker(job, engine);
  const pool = new Pool();
  const queue: Task[] = [];

  async function* takeFirst(): AsyncGenerator<Checked> {
    const task = queue.shift() as Task;
    await run.pace.wait(pool.until(() => task.result !== undefined));
    let unread = task.block;
    if (rows.pendingBytes === 0) {
      const { parts, lineCount, emptyRows, rest } = task.result as BlockResult;
      for (const { raw } of parts) shiftLines(raw, rows.lineCount);
      rows.lineCount += lineCount;
      rows.emptyRows += emptyRows;
      unread = unread.subarray(unread.length - rest);
      yield* parts;
    }
    if (unread.length > 0) for (const batch of rows.push(unread)) yield* engine.check(fitRows(batch, shape));
  }

  try {
    await pool.start(threads - 1, job);
    if (THREADING.waitsForThreads) await pool.until(() => pool.ready);
    const blocks = cutBlocks(text.chunks, dialect, THREADING.blockBytes)[Symbol.asyncIterator]();
    for (;;) {
      const [next] = await Promise.allSettled([blocks.next()]);
      if (next.status === "rejected" || next.value.done) {
        while (queue.length > 0) yield* takeFirst();
        if (next.status === "rejected") throw next.reason;
        break;
      }
      const task: Task = { block: next.value.value, result: undefined };
      queue.push(task);
      if (!pool.offer(task)) {
        task.result = checkHere(task.block);
        // Lets the threads' answers in.
        await platform.breathe();
      }
      while (queue[0]?.result || queue.length > 2 * threads * TASKS_A_THREAD) yield* takeFirst();
    }
    for (const batch of rows.end()) yield* engine.check(fitRows(batch, shape));
  } finally {
    await pool.stop();
  }
}
