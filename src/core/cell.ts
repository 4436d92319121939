import { copySpan, decodeText, grown, MAX_BYTES_PER_UNIT, writeText } from "./bytes.js";

/**
 * The cell that is being cleaned: a span of a work buffer. A rule may move `start` and `end` inwards and
 * change the bytes between them. A cell that grows moves to the free space at the buffer's end.
 */
export class Cell {
  bytes: Uint8Array;
  start = 0;
  end = 0;
  /** Where the free space begins. */
  used: number;

  constructor(bytes: Uint8Array, used: number) {
    this.bytes = bytes;
    this.used = used;
  }

  text(): string {
    return decodeText(this.bytes, this.start, this.end);
  }

  setText(text: string): void {
    this.reserve(text.length * MAX_BYTES_PER_UNIT);
    this.start = this.used;
    this.used = this.end = writeText(text, this.bytes, this.start);
  }

  /** Puts `times` copies of `added` before the text. */
  prepend(added: Uint8Array, times = 1): void {
    this.reserve(added.length * times + this.end - this.start);
    const start = this.used;
    this.repeat(added, times);
    this.used = this.end = copySpan(this.bytes, this.start, this.end, this.bytes, this.used);
    this.start = start;
  }

  /** Puts `times` copies of `added` after the text. */
  append(added: Uint8Array, times = 1): void {
    this.reserve(added.length * times + this.end - this.start);
    const start = this.used;
    this.used = copySpan(this.bytes, this.start, this.end, this.bytes, start);
    this.repeat(added, times);
    this.start = start;
    this.end = this.used;
  }

  private repeat(added: Uint8Array, times: number): void {
    for (let i = 0; i < times; i++) this.used = copySpan(added, 0, added.length, this.bytes, this.used);
  }

  private reserve(count: number): void {
    if (this.used + count > this.bytes.length) this.bytes = grown(this.bytes, this.used + count);
  }
}
