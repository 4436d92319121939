import "./platform.js";
import { type MessagePort, parentPort } from "node:worker_threads";
import { type BlockResult, blockChecker, type Job } from "../pipeline/blocks.js";
import { Engine } from "../pipeline/engine.js";
import { compileSchema } from "../schema/compile.js";

const port = parentPort as MessagePort;

port.once("message", async (job: Job) => {
  const fields = await Promise.all(
    compileSchema(job.schema).fields.map((field) => field.load(job.references[field.index])),
  );
  const check = blockChecker(job, new Engine(fields, job.setup));
  port.on("message", (block: Uint8Array) => {
    const result = check(block);
    port.postMessage(result, buffersOf(result));
  });
  port.postMessage("ready");
});

/** These are handed over, not copied. */
function buffersOf({ parts }: BlockResult): ArrayBuffer[] {
  const arrays = parts
    .flatMap(({ raw, clean }) => [...Object.values(raw), ...Object.values(clean)])
    .filter(ArrayBuffer.isView);
  return [...new Set(arrays.map(({ buffer }) => buffer as ArrayBuffer))];
}
