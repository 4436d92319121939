import type { Schema } from "./schema.js";

export function fromTableSchema(_descriptor: unknown): Schema {
  throw new Error("not written yet");
}
