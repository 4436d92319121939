import { Buffer, isAscii, isUtf8 } from "node:buffer";
import zlib from "node:zlib";
import type { Chunks } from "../core/chunks.js";
import { type DeflateFraming, type Platform, platform } from "../core/platform.js";
import { host } from "../pipeline/host.js";
import { fromFile } from "./files.js";

const NODE: Platform = {
  isAscii,
  isUtf8,
  latin1: (bytes) => Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length).toString("latin1"),
  breathe: () => new Promise((resolve) => setImmediate(resolve)),
  // Undefined before Node 20.15.
  crc32: zlib.crc32,
  async *inflate(framing: DeflateFraming, chunks: Chunks): Chunks {
    yield* (await import("./zlib.js")).inflate(framing, chunks);
  },
  compressor: async (framing) => (await import("./zlib.js")).compressor(framing),
};

Object.assign(platform, NODE);
host.fromFile = fromFile;
host.startThread = async (...listeners) => (await import("./thread.js")).startThread(...listeners);
