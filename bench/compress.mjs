// Makes the benchmark's compressed inputs.
import { spawnSync } from "node:child_process";
import { closeSync, openSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { deflateSync, gzipSync } from "node:zlib";

const COMMANDS = {
  bzip2: ["bzip2", "-c"],
  xz: ["xz", "-c"],
  zstd: ["zstd", "-qc"],
  lz4: ["lz4", "-qc"],
  zip: ["zip", "-qj", "-"],
};
const ENCODERS = {
  gzip: gzipSync,
  zlib: deflateSync,
  snappy: (bytes) => encodeSnappy(bytes, "snappy"),
  s2: (bytes) => encodeSnappy(bytes, "s2"),
};
const FRAMINGS = { snappy: { name: "sNaPpY", blockBytes: 1 << 16 }, s2: { name: "S2sTwO", blockBytes: 1 << 20 } };
const CRC_TABLE = new Int32Array(256).map((_, byte) => {
  let crc = byte;
  for (let bit = 0; bit < 8; bit++) crc = (crc >>> 1) ^ (crc & 1 ? 0x82f63b78 : 0);
  return crc;
});

/** Compresses the file `from` to `to`, at default settings. Returns false if the codec's program is missing. */
export function compressFile(codec, from, to) {
  if (ENCODERS[codec]) {
    writeFileSync(to, ENCODERS[codec](readFileSync(from)));
    return true;
  }
  const [program, ...flags] = COMMANDS[codec];
  const output = openSync(to, "w");
  const { error, status } = spawnSync(program, [...flags, from], { stdio: ["ignore", output, "inherit"] });
  closeSync(output);
  if (status === 0) return true;
  rmSync(to);
  if (error?.code === "ENOENT") return false;
  throw error ?? new Error(`${program} failed on ${from}`);
}

/** Framed Snappy or S2, by greedy matching. */
export function encodeSnappy(bytes, codec) {
  const { name, blockBytes } = FRAMINGS[codec];
  const parts = [Buffer.from(`\xff\x06\0\0${name}`, "latin1")];
  for (let at = 0; at < bytes.length; at += blockBytes) {
    const plain = bytes.subarray(at, at + blockBytes);
    parts.push(snappyChunk(0, packBlock(Buffer.from(plain)), plain));
  }
  return Buffer.concat(parts);
}

/** One chunk of the framing, with the checksum of `plain`. */
export function snappyChunk(type, block, plain) {
  const crc = ~plain.reduce((sum, byte) => (sum >>> 8) ^ CRC_TABLE[(sum ^ byte) & 0xff], -1);
  const header = Buffer.alloc(8, type);
  header.writeUIntLE(block.length + 4, 1, 3);
  header.writeInt32LE((((crc >>> 15) | (crc << 17)) + 0xa282ead8) | 0, 4);
  return Buffer.concat([header, block]);
}

function packBlock(plain) {
  const tags = [];
  for (let size = plain.length; size > 0; size >>= 7) tags.push(size > 0x7f ? size | 0x80 : size);
  let literalStart = 0;
  const flushLiterals = (end) => {
    while (literalStart < end) {
      const count = Math.min(60, end - literalStart);
      tags.push((count - 1) << 2, ...plain.subarray(literalStart, literalStart + count));
      literalStart += count;
    }
  };
  const lastSeen = new Int32Array(1 << 14);
  for (let at = 0; at + 4 <= plain.length; ) {
    const slot = Math.imul(plain.readInt32LE(at), 0x9e3779b1) >>> 18;
    const distance = at - lastSeen[slot];
    lastSeen[slot] = at;
    let length = 0;
    while (length < 64 && plain[at + length] === plain[at + length - distance]) length++;
    if (length < 4 || distance === 0 || distance > 0xffff) at++;
    else {
      flushLiterals(at);
      tags.push(((length - 1) << 2) | 2, distance, distance >> 8);
      at += length;
      literalStart = at;
    }
  }
  flushLiterals(plain.length);
  return Uint8Array.from(tags);
}
