import { concatBytes, copySpan, grown, MAX_BYTES_PER_UNIT, writeText } from "./bytes.js";

/** A growing run of bytes. Hot loops may `reserve`, write to `bytes` and then set `length`. */
export class ByteBuffer {
  bytes: Uint8Array;
  length = 0;

  constructor(capacity = 1024) {
    this.bytes = new Uint8Array(capacity);
  }

  /** Makes room for `count` more bytes, and returns the array to write them to. */
  reserve(count: number): Uint8Array {
    if (this.length + count > this.bytes.length) this.bytes = grown(this.bytes, this.length + count);
    return this.bytes;
  }

  addByte(byte: number): void {
    this.reserve(1)[this.length++] = byte;
  }

  addBytes(bytes: Uint8Array, start = 0, end: number = bytes.length): void {
    this.length = copySpan(bytes, start, end, this.reserve(end - start), this.length);
  }

  addText(text: string): void {
    this.length = writeText(text, this.reserve(text.length * MAX_BYTES_PER_UNIT), this.length);
  }

  /** Returns a copy of the content, and empties the buffer. */
  take(): Uint8Array {
    const content = concatBytes([this.bytes.subarray(0, this.length)]);
    this.length = 0;
    return content;
  }
}
