import { NON_ASCII } from "../../core/ascii.js";
import type { ByteBuffer } from "../../core/byte-buffer.js";
import { type Decoder, UNDECODABLE } from "./transcode.js";

const MAX_CODE_POINT = 0x10ffff;
const FIRST_ASTRAL = 0x10000;
const HIGH_SURROGATE = 0xd800;
const LOW_SURROGATE = 0xdc00;
const LAST_SURROGATE = 0xdfff;

/** The decoder of UTF-16 or UTF-32. TextDecoder lacks the latter, and cannot tell a lone surrogate from U+FFFD. */
export function wideDecoder(encoding: string): Decoder {
  const littleEndian = encoding.endsWith("le");
  const decode = encoding.startsWith("utf-16") ? decodeUtf16 : decodeUtf32;
  return (bytes, out) => decode(viewOf(bytes), littleEndian, out);
}

export function viewOf(bytes: Uint8Array): DataView {
  return new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
}

function decodeUtf16(view: DataView, littleEndian: boolean, out: ByteBuffer): number {
  const size = view.byteLength;
  const to = out.reserve(2 * size);
  let end = out.length;
  let at = 0;
  for (; at + 2 <= size; at += 2) {
    let point = view.getUint16(at, littleEndian);
    if (point >= HIGH_SURROGATE && point < LOW_SURROGATE) {
      if (at + 4 > size) break;
      const low = view.getUint16(at + 2, littleEndian);
      if (low >= LOW_SURROGATE && low <= LAST_SURROGATE) {
        point = FIRST_ASTRAL + ((point - HIGH_SURROGATE) << 10) + (low - LOW_SURROGATE);
        at += 2;
      }
    }
    end = writeCodePoint(point, to, end);
  }
  out.length = end;
  return at;
}

function decodeUtf32(view: DataView, littleEndian: boolean, out: ByteBuffer): number {
  const to = out.reserve(view.byteLength);
  let at = 0;
  for (; at + 4 <= view.byteLength; at += 4) {
    out.length = writeCodePoint(view.getUint32(at, littleEndian), to, out.length);
  }
  return at;
}

function writeCodePoint(point: number, to: Uint8Array, at: number): number {
  if (point < NON_ASCII || point > MAX_CODE_POINT || (point >= HIGH_SURROGATE && point <= LAST_SURROGATE)) {
    to[at] = point < NON_ASCII ? point : UNDECODABLE;
    return at + 1;
  }
  const length = point < 0x800 ? 2 : point < FIRST_ASTRAL ? 3 : 4;
  // The lead byte starts with as many ones as there are bytes; each later byte carries six bits.
  to[at] = (0xff00 >> length) | (point >> (6 * (length - 1)));
  for (let i = 1; i < length; i++) to[at + i] = 0x80 | ((point >> (6 * (length - 1 - i))) & 0x3f);
  return at + length;
}
