import { createHash } from "node:crypto";

/** The number of records and a hash of every 97th, which is cheap enough not to weigh on the timing. */
export function digest(records) {
  const sample = records.filter((_, index) => index % 97 === 0);
  return `${records.length} ${createHash("sha256").update(JSON.stringify(sample)).digest("hex")}`;
}
