import { NO_BYTES } from "../core/bytes.js";
import type { ByteReader } from "./byte-reader.js";

const MAX_HISTORY_MIB = 256;
const MAX_HISTORY_BYTES = MAX_HISTORY_MIB << 20;

/** The latest output, which later matches copy from. It grows with the output, not with what a header claims. */
export class History {
  bytes = NO_BYTES;
  /** Where in `bytes` the next output goes. */
  end = 0;
  /** How much has been put out in all. */
  total = 0;
  /** The farthest that a match may ever reach back. */
  readonly size: number;
  private readonly input: ByteReader;

  constructor(input: ByteReader, size: number) {
    this.input = input;
    this.size = size;
  }

  /** The farthest that a match may reach back now. */
  get reach(): number {
    return Math.min(this.size, this.total);
  }

  /** Makes room for `count` bytes at `end`, which may move, and returns the array to write them to. */
  reserve(count: number): Uint8Array {
    const { reach } = this;
    if (reach > MAX_HISTORY_BYTES) {
      const remedy = "Decompress it first, or compress it with the usual settings";
      throw this.input.unsupported(`a window of over ${MAX_HISTORY_MIB} MiB`, remedy);
    }
    if (this.end + count <= this.bytes.length) return this.bytes;

    // The spare half makes sliding rare.
    const capacity = count + Math.min(4 * reach, Math.ceil(1.5 * Math.min(this.size, MAX_HISTORY_BYTES)));
    if (capacity > this.bytes.length) {
      const kept = this.bytes.subarray(this.end - reach, this.end);
      this.bytes = new Uint8Array(capacity);
      this.bytes.set(kept);
    } else this.bytes.copyWithin(0, this.end - reach, this.end);
    this.end = reach;
    return this.bytes;
  }

  /** Accepts `count` bytes that were written at `end`, and returns a view of them that later output overwrites. */
  advance(count: number): Uint8Array {
    this.end += count;
    this.total += count;
    return this.bytes.subarray(this.end - count, this.end);
  }

  /** Keeps a copy of `bytes`, and returns them. */
  add(bytes: Uint8Array): Uint8Array {
    this.reserve(bytes.length).set(bytes, this.end);
    this.advance(bytes.length);
    return bytes;
  }
}
