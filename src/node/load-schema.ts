import type { Schema } from "../schema/schema.js";

export function loadSchema(_path: string | URL): Promise<Schema> {
  throw new Error("not written yet");
}
