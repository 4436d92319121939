import { copySpan } from "../core/bytes.js";
import type { Chunks } from "../core/chunks.js";
import { type ByteReader, littleEndian } from "./byte-reader.js";
import { crc32c } from "./crc32.js";
import { MAGIC } from "./magic.js";

const CHUNK = { compressed: 0, stored: 1, firstSkippable: 0x80, identifier: 0xff };
const TAG = { literal: 0, nearCopy: 1, copy: 2 };
const CHECKSUM_BYTES = 4;
const CHECKSUM_MASK = 0xa282ead8;
const MAX_BLOCK_BYTES = 1 << 22;
/** From this value on, a literal's tag counts the bytes of its length instead. */
const LONG_LITERAL = 60;
/** What an S2 repeat adds to a length that follows in one, two or three bytes. */
const LONG_REPEAT_BASES = [8, 260, 65540];
const FIRST_LONG_REPEAT = 9;

/** Reads framed Snappy, and S2, which adds larger blocks and repeated distances to it. */
export async function* decode(input: ByteReader): Chunks {
  do {
    if (input.position === 0 || (await input.has([CHUNK.identifier]))) {
      await input.expect((await input.has(MAGIC.s2)) ? MAGIC.s2 : MAGIC.snappy);
      input.advance(MAGIC.snappy.length);
      continue;
    }
    const type = await input.readNumber(1);
    const body = await input.read(await input.readNumber(3));
    if (type >= CHUNK.firstSkippable) {
      // No checksum covers the type, so one wrong bit would otherwise drop a block of rows.
      if (isIntact(body, content(CHUNK.compressed, body)) || isIntact(body, content(CHUNK.stored, body))) {
        throw input.malformed("header");
      }
      continue;
    }
    const plain = content(type, body);
    if (!plain) throw input.malformed("block");
    if (!isIntact(body, plain)) throw input.wrongChecksum();
    yield plain;
  } while (!(await input.atEnd()));
}

function content(type: number, body: Uint8Array): Uint8Array | undefined {
  const block = body.subarray(CHECKSUM_BYTES);
  if (type === CHUNK.stored) return block;
  return type === CHUNK.compressed ? expand(block) : undefined;
}

function isIntact(body: Uint8Array, plain: Uint8Array | undefined): boolean {
  if (!plain) return false;
  const crc = crc32c(plain);
  return (((crc >>> 15) | (crc << 17)) + CHECKSUM_MASK) >>> 0 === littleEndian(body, 0, CHECKSUM_BYTES);
}

/** Undefined if the block is malformed. */
function expand(block: Uint8Array): Uint8Array | undefined {
  const start = block.subarray(0, 5).findIndex((byte) => byte < 0x80) + 1;
  const size = block.subarray(0, start).reduceRight((sum, byte) => sum * 0x80 + (byte & 0x7f), 0);
  if (start === 0 || size > MAX_BLOCK_BYTES) return undefined;
  const plain = new Uint8Array(size);
  return runTags(block, start, plain) ? plain : undefined;
}

/** Whether the tags fill `plain` exactly. Comparisons are written so that a read past the end fails them. */
function runTags(block: Uint8Array, start: number, plain: Uint8Array): boolean {
  let at = start;
  let end = 0;
  let distance = 0;
  while (at < block.length) {
    const tag = block[at++];
    const kind = tag & 3;
    let length = (tag >> 2) + 1;
    if (kind === TAG.literal) {
      if (length > LONG_LITERAL) {
        const size = length - LONG_LITERAL;
        length = littleEndian(block, at, size) + 1;
        at += size;
      }
      if (!(at + length <= block.length && end + length <= plain.length)) return false;
      end = copySpan(block, at, at + length, plain, end);
      at += length;
      continue;
    }
    if (kind === TAG.nearCopy) {
      const near = ((tag >> 5) << 8) | block[at++];
      length = ((tag >> 2) & 7) + 4;
      if (near > 0) distance = near;
      else if (length >= FIRST_LONG_REPEAT) {
        const size = length - FIRST_LONG_REPEAT + 1;
        length = littleEndian(block, at, size) + LONG_REPEAT_BASES[size - 1];
        at += size;
      }
    } else {
      distance = block[at++] | (block[at++] << 8);
      if (kind !== TAG.copy) distance |= (block[at++] << 16) | (block[at++] << 24);
    }
    if (!(distance > 0 && distance <= end && end + length <= plain.length)) return false;
    for (const stop = end + length; end < stop; end++) plain[end] = plain[end - distance];
  }
  return at === block.length && end === plain.length;
}
