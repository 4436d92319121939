import { deflateSync } from "node:zlib";
import fc from "fast-check";
import { expect, test } from "vitest";
import { CODECS, MAGIC_BYTES, sniffCodec } from "../../src/compression/codecs.js";
import { COMPRESS, join, le } from "../support/codecs.js";
import { PLAIN, read, text } from "./support.js";

const LOOKALIKES = ["x^", "x ", "HK", "hb", "80", "8O", "XG", "X\t", "H\r", "hC", "(S", "Xé", "BZh,", "BZh9,", "P*M"];

const sniff = (bytes) => sniffCodec(bytes.subarray(0, MAGIC_BYTES));
const skippable = (size) => join([0x5e, 0x2a, 0x4d, 0x18], le(size), Buffer.alloc(size));

test.each(Object.keys(CODECS))("finds %s, even around nothing", (codec) => {
  expect([PLAIN, new Uint8Array(0)].map((bytes) => sniff(COMPRESS[codec](bytes)))).toEqual([codec, codec]);
});

test("takes no text for compressed, however it begins", () => {
  const property = fc.property(fc.constantFrom(...LOOKALIKES), fc.string(), (start, rest) => {
    for (const encoding of ["utf8", "latin1", "utf16le"]) {
      expect(sniff(Buffer.from(`${start}${rest}`, encoding))).toBeUndefined();
      expect(sniff(Buffer.from(`${start}${rest},Zürich\n1,2\n`, encoding))).toBeUndefined();
    }
  });
  fc.assert(property, { numRuns: 1000 });
});

test.each(["", "(", "x", "BZh9,b\n", "BZh91AY&SY,name\n1,2\n", "HK\x01b\n1\x012\n", "x\x9cuf,b\n1,2\n"])(
  "takes %j for text",
  (content) => expect(sniff(Buffer.from(content, "latin1"))).toBeUndefined(),
);

test("finds zlib of every level and window", () => {
  for (let level = 0; level <= 9; level++) {
    for (let windowBits = 9; windowBits <= 15; windowBits++) {
      for (const size of [0, 1, 5, 12, 20, 27, 33, 40, 60, 100, 300, 3000]) {
        const start = 37 * level + windowBits;
        const bytes = deflateSync(PLAIN.subarray(start, start + size), { level, windowBits });
        expect(sniff(bytes), `level ${level}, window ${windowBits}, size ${size}`).toBe("zlib");
      }
    }
  }
});

test.each(["zstd", "lz4"])("reads %s among skippable frames of any length", async (codec) => {
  const frame = COMPRESS[codec](PLAIN);
  expect(sniff(join(skippable(3), skippable(0), frame))).toBe(codec);
  const bytes = join(skippable(2 * MAGIC_BYTES), frame, skippable(5), frame, skippable(0));
  expect(await read(sniff(bytes), bytes, 100)).toBe(text(PLAIN).repeat(2));
});

test("refuses skippable frames with nothing after them", async () => {
  await expect(read(sniff(skippable(4)), skippable(4))).rejects.toMatchObject({ code: "corrupt_input" });
});
