import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { onTestFinished } from "vitest";
import { Processor } from "../../src/node/index.js";

export const utf8 = (text) => new TextEncoder().encode(text);

/** Processes an input by a schema of these fields. */
export function run(fields, input, options = {}, rest = {}) {
  return new Processor({ fields, ...rest }).process(input, options);
}

/** Each error as "line:column:rule". */
export const places = (errors) => errors.map(({ line, column, rule }) => `${line}:${column ?? ""}:${rule}`);

export const codes = ({ notices }) => notices.map(({ code }) => code);

/** What a promise rejects with. */
export function failure(promise) {
  return promise.then(
    () => Promise.reject(new Error("it did not fail")),
    (error) => error,
  );
}

/** A destination that keeps what it is given. */
export function collector() {
  const parts = [];
  const stream = new WritableStream({ write: (bytes) => void parts.push(bytes) });
  return { stream, bytes: () => Buffer.concat(parts), text: () => Buffer.concat(parts).toString() };
}

/** Gives paths in a folder that is removed after the test. */
export function scratch() {
  const folder = mkdtempSync(join(tmpdir(), "tabprep-test-"));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  return (name = "") => join(folder, name);
}
