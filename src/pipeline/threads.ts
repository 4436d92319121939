import type { Checked } from "./engine.js";
export async function* checkInThreads(..._: unknown[]): AsyncGenerator<Checked> {}
