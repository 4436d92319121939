import { rowTexts } from "../../src/core/batch.js";

/** The bytes as a stream of chunks of the given size. */
export async function* pieces(bytes, size) {
  for (let at = 0; at < bytes.length; at += size) yield bytes.subarray(at, at + size);
}

/** Every row of the batches, as strings. */
export async function rowsOf(batches) {
  const rows = [];
  for await (const batch of batches) {
    for (let row = 0; row < batch.rowCount; row++) rows.push(rowTexts(batch, row));
  }
  return rows;
}
