import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { MAX_PIECE_BYTES } from "../../src/compression/byte-reader.js";
import { CODECS, decompress, sniffCodec } from "../../src/compression/codecs.js";
import { pieces } from "../support/bytes.js";
import { COMPRESS, join } from "../support/codecs.js";
import { fixture, flipped, onEachPlatform, PLAIN, positionsIn, read, text } from "./support.js";

const BOMB_BYTES = 1 << 24;
const FROM_TOOLS = { gzip: "gz", bzip2: "bz2", xz: "xz", zstd: "zst", lz4: "lz4" };
const STREAM_IDENTIFIER_BYTES = 10;

/** A source that tells whether it was released, even if it was never read. */
function watched(bytes) {
  const chunks = pieces(bytes, 500);
  const source = {
    closed: false,
    [Symbol.asyncIterator]: () => ({
      next: () => chunks.next(),
      return: async () => {
        source.closed = true;
        return { done: true };
      },
    }),
  };
  return source;
}

function bomb(codec) {
  if (["bzip2", "xz", "zstd"].includes(codec)) return fixture(`zeros.${FROM_TOOLS[codec]}`);
  return COMPRESS[codec](new Uint8Array(BOMB_BYTES));
}

function declareCodec(codec) {
  const packed = FROM_TOOLS[codec] ? fixture(`plain.csv.${FROM_TOOLS[codec]}`) : COMPRESS[codec](PLAIN);
  const corrupt = { code: "corrupt_input", message: expect.stringContaining(`The ${codec} data`) };

  describe(codec, () => {
    test.each([1, 7, 1000, 1 << 16])("reads joined members in chunks of %i bytes", async (size) => {
      const joined = join(packed, COMPRESS[codec](new Uint8Array(0)), packed);
      expect(await read(codec, joined, size)).toBe(text(PLAIN).repeat(2));
    });

    test("gives back any bytes", () => {
      const parts = fc.array(fc.tuple(fc.uint8Array({ maxLength: 40 }), fc.nat(300)), { maxLength: 4 });
      const property = fc.asyncProperty(parts, fc.integer({ min: 20, max: 5000 }), async (runs, size) => {
        const bytes = join(...runs.flatMap(([run, count]) => Array(count + 1).fill(run)));
        expect(await read(codec, COMPRESS[codec](bytes), size)).toBe(text(bytes));
      });
      return fc.assert(property, { numRuns: 15 });
    });

    test("finds and refuses a file that is cut anywhere", async () => {
      for (const end of positionsIn(packed)) {
        const cut = packed.subarray(0, end);
        if (end >= 4) expect(sniffCodec(cut), `cut at ${end}`).toBe(codec === "s2" && end < 5 ? "snappy" : codec);
        if (end === STREAM_IDENTIFIER_BYTES && ["snappy", "s2"].includes(codec)) continue;
        await expect(read(codec, cut), `cut at ${end}`).rejects.toMatchObject(corrupt);
      }
    });

    test("refuses a second member that is cut", async () => {
      for (const end of [1, 2, 3, 5, 9, 100, packed.length - 1]) {
        await expect(read(codec, join(packed, packed.subarray(0, end)))).rejects.toMatchObject(corrupt);
      }
    });

    test("never gives other bytes for a damaged file", async () => {
      for (const at of positionsIn(packed)) {
        const result = await read(codec, flipped(packed, at)).catch((error) => error);
        if (typeof result === "string") expect(result, `damage at ${at}`).toBe(text(PLAIN));
        else expect(result, `damage at ${at}`).toMatchObject(corrupt);
      }
    });

    test.each(["\n", "id,name\n1,heron\n", "\0\0\0\0x"])("refuses %j after its end", async (garbage) => {
      for (const size of [packed.length, 1 << 16]) {
        await expect(read(codec, join(packed, garbage), size)).rejects.toMatchObject(corrupt);
      }
    });

    test("refuses plain text", () => expect(read(codec, PLAIN)).rejects.toMatchObject(corrupt));

    test("hands on a bomb in bounded pieces", async () => {
      const sizes = [];
      for await (const piece of await decompress(codec, pieces(bomb(codec), 1 << 20))) sizes.push(piece.length);
      expect(Math.max(...sizes)).toBeLessThanOrEqual(MAX_PIECE_BYTES);
      expect(sizes.reduce((sum, size) => sum + size)).toBe(BOMB_BYTES);
    });

    test.each([0, 1])("releases the source when it is left after %i pieces", async (count) => {
      const source = watched(join(...Array(200).fill(packed)));
      const iterator = (await decompress(codec, source))[Symbol.asyncIterator]();
      if (count > 0) await iterator.next();
      await iterator.return();
      expect(source.closed).toBe(true);
    });

    test("releases the source when it fails", async () => {
      const source = watched(join(...Array(100).fill(PLAIN)));
      await expect((await decompress(codec, source))[Symbol.asyncIterator]().next()).rejects.toMatchObject(corrupt);
      expect(source.closed).toBe(true);
    });

    test("passes on the source's own error", async () => {
      const failure = new Error("unplugged");
      async function* failing() {
        yield packed.subarray(0, 100);
        throw failure;
      }
      const drain = async () => {
        for await (const _ of await decompress(codec, failing()));
      };
      await expect(drain()).rejects.toBe(failure);
    });

    test("reads other inputs while one is half read", async () => {
      const paused = (await decompress(codec, pieces(join(packed, packed), 300)))[Symbol.asyncIterator]();
      const parts = [(await paused.next()).value];
      expect(await Promise.all([read(codec, packed, 50), read(codec, packed, 70)])).toEqual(Array(2).fill(text(PLAIN)));
      for await (const part of { [Symbol.asyncIterator]: () => paused }) parts.push(part);
      expect(text(join(...parts))).toBe(text(PLAIN).repeat(2));
    });
  });
}

for (const codec of Object.keys(CODECS)) {
  if (codec === "gzip" || codec === "zlib") onEachPlatform(() => declareCodec(codec));
  else declareCodec(codec);
}

test.each([
  "blocks.bz2",
  "blocks.xz",
  "sha256.xz",
  "unchecked.xz",
  "long.zst",
  "small-window.zst",
  "linked.lz4",
  "legacy.lz4",
])("reads a tool's other settings: %s", async (name) => {
  const bytes = fixture(`repeated-${name}`);
  expect(await read(sniffCodec(bytes), join(bytes, bytes), 997)).toBe(text(PLAIN).repeat(160));
});
