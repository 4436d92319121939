import { ByteBuffer } from "../../core/byte-buffer.js";
import { codePageDecoder } from "./code-pages.js";
import { countNames } from "./sample.js";

const CANDIDATES = [
  "windows-1252",
  "windows-1250",
  "windows-1251",
  "windows-1253",
  "shift_jis",
  "gbk",
  "big5",
  "euc-kr",
];

/** The likeliest code page, and how many of the names it finds. */
export function guessCodePage(sample: Uint8Array, names: readonly string[]): { encoding: string; named: number } {
  const readings = CANDIDATES.map((encoding) => {
    const out = new ByteBuffer();
    codePageDecoder(encoding)(sample, out);
    return { encoding, named: countNames(out.take(), names) };
  });
  return readings.reduce((best, reading) => (reading.named > best.named ? reading : best));
}
