import { type Limits, limitExceeded } from "../../core/limits.js";

/** Counts what a row group holds in memory, and what the file has expanded to, against the limits. */
export class Allowance {
  private readonly limits: Limits;
  private held = 0;
  private expanded = 0;

  constructor(limits: Limits) {
    this.limits = limits;
  }

  hold(bytes: number): void {
    this.held += bytes;
    if (this.held <= this.limits.bufferedBytes) return;
    throw limitExceeded(this.limits, "bufferedBytes", "A row group of the parquet file", "export smaller row groups");
  }

  /** Holds a page that is about to be decompressed. */
  holdPage(bytes: number): void {
    this.expanded += bytes;
    if (this.expanded > this.limits.inputBytes) throw limitExceeded(this.limits, "inputBytes", "The parquet data");
    this.hold(bytes);
  }

  release(bytes: number = this.held): void {
    this.held -= bytes;
  }
}
