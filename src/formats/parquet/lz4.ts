import { copySpan } from "../../core/bytes.js";
import { Span } from "./span.js";

/** How far a block can expand, which bounds what a damaged size can allocate. */
const RATIO = 255;
const MIN_MATCH = 4;
/** A length of this much goes on in the following bytes. */
const LONG = 15;
const HADOOP_HEADER_BYTES = 8;

/** One block without a frame. Undefined if it does not expand to `size` bytes. */
export function rawLz4(stored: Uint8Array, size: number): Uint8Array | undefined {
  if (size > stored.length * RATIO) return undefined;
  const plain = new Uint8Array(size);
  return fill(plain, new Span(stored)) ? plain : undefined;
}

/** Blocks that each follow their plain and stored sizes. Undefined if the bytes are not laid out so. */
export function hadoopLz4(stored: Uint8Array, size: number): Uint8Array | undefined {
  if (size > stored.length * RATIO) return undefined;
  const input = new Span(stored);
  const plain = new Uint8Array(size);
  let end = 0;
  while (input.length >= HADOOP_HEADER_BYTES) {
    const plainSize = input.view.getUint32(input.skip(4));
    const storedSize = input.view.getUint32(input.skip(4));
    if (storedSize > input.length || end + plainSize > size) return undefined;
    if (!fill(plain.subarray(end, end + plainSize), new Span(input.take(storedSize)))) return undefined;
    end += plainSize;
  }
  return input.length === 0 && end === size ? plain : undefined;
}

/** Whether the block fills `plain` exactly. */
function fill(plain: Uint8Array, block: Span): boolean {
  for (let end = 0; ; ) {
    const token = block.byte();
    const literals = readLength(token >> 4, block);
    if (end + literals > plain.length) return false;
    end = copySpan(block.bytes, block.skip(literals), block.start, plain, end);
    if (block.length === 0) return end === plain.length;
    const distance = block.view.getUint16(block.skip(2), true);
    const stop = end + MIN_MATCH + readLength(token & LONG, block);
    if (distance === 0 || distance > end || stop > plain.length) return false;
    for (; end < stop; end++) plain[end] = plain[end - distance];
  }
}

function readLength(first: number, block: Span): number {
  let length = first;
  for (let more = first === LONG; more; ) {
    const byte = block.byte();
    length += byte;
    more = byte === 0xff;
  }
  return length;
}
