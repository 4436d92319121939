import { NON_ASCII } from "../../core/ascii.js";
import { concatBytes, NO_BYTES } from "../../core/bytes.js";
import { type Chunks, peek, peekBytes } from "../../core/chunks.js";
import { platform } from "../../core/platform.js";
import type { ReadContext } from "../table.js";
import { encodingName } from "./labels.js";
import { countNames, isMostlyUtf8 } from "./sample.js";
import { transcode } from "./transcode.js";
import { findMark, findWideEncoding } from "./unicode.js";
import { wideDecoder } from "./wide.js";

export interface Utf8Text {
  /** UTF-8 with no byte-order mark, cut anywhere. Whatever could not be decoded is invalid UTF-8. */
  chunks: Chunks;
  /** The lower-case WHATWG name of the input's encoding. It is "utf-8" for as long as the input is ASCII. */
  readonly encoding: string;
}

export interface DecodeOptions {
  encoding: string | undefined;
  /** The column names that the text is expected to hold, if any are known. */
  names: readonly string[];
  notify: ReadContext["notify"];
}

const UTF_8 = "utf-8";
/** Where marks, UTF-16 and UTF-32 are looked for. */
const HEAD_BYTES = 1 << 12;
/** What decides between UTF-8 and the code pages, from the first byte that is not ASCII. */
const SAMPLE_BYTES = 1 << 16;
/** The ASCII that is kept for the sample, since it starts the word or the name that holds that byte. */
const LEAD_IN_BYTES = 256;

/** Throws `invalid_option` unless the label names an encoding that can be read. */
export function checkEncoding(label: string): void {
  encodingName(label);
}

/** Text in any encoding as UTF-8. A byte-order mark outranks the `encoding` option, unless the text belies it. */
export async function toUtf8(chunks: Chunks, options: DecodeOptions): Promise<Utf8Text> {
  const asked = options.encoding === undefined ? undefined : encodingName(options.encoding);
  const { head, all } = await peekBytes(chunks, HEAD_BYTES);
  const mark = findMark(head);
  const declared = mark?.encoding ?? withByteOrder(asked, head);
  // Appending legacy rows to a file that has a UTF-8 mark is common enough for the option to settle it.
  const fallback = mark?.encoding === UTF_8 && !asked?.startsWith("utf-") ? asked : undefined;
  let encoding = declared ?? UTF_8;

  async function settle(sample: Uint8Array): Promise<string> {
    if (fallback === undefined) encoding = await detect(sample, options);
    else if (!isMostlyUtf8(sample)) encoding = fallback;
    return encoding;
  }

  const body = withoutFirst(mark?.length ?? 0, all);
  const text = declared === undefined || fallback !== undefined ? watchAscii(body, settle) : decoded(body, declared);
  return {
    // A generator releases its source only once it has started.
    chunks: (await peek(text, () => true)).all,
    get encoding(): string {
      return encoding;
    },
  };
}

/** The encoding that was asked for or that the head shows, with "utf-16" and "utf-32" given a byte order. */
function withByteOrder(asked: string | undefined, head: Uint8Array): string | undefined {
  if (asked !== "utf-16" && asked !== "utf-32") return asked ?? findWideEncoding(head);
  return asked + (findWideEncoding(head)?.endsWith("be") ? "be" : "le");
}

async function detect(sample: Uint8Array, { names, notify }: DecodeOptions): Promise<string> {
  const telling = names.filter((name) => /\P{ASCII}/u.test(name));
  const namedInUtf8 = countNames(sample, telling);
  const isUtf8 = namedInUtf8 > 0 || isMostlyUtf8(sample);
  if (isUtf8 && (telling.length === 0 || namedInUtf8 > 0)) return UTF_8;
  const { encoding, named } = (await import("./guess.js")).guessCodePage(sample, telling);
  if (isUtf8 && named === 0) return UTF_8;
  notify(
    "encoding_guessed",
    `The text is not UTF-8 and was read as ${encoding}. If letters look wrong, set \`encoding\`.`,
  );
  return encoding;
}

function decoded(chunks: Chunks, encoding: string): Chunks {
  if (encoding === UTF_8) return chunks;
  return encoding.startsWith("utf-") ? transcode(chunks, wideDecoder(encoding)) : fromCodePage(chunks, encoding);
}

async function* fromCodePage(chunks: Chunks, encoding: string): Chunks {
  yield* transcode(chunks, (await import("./code-pages.js")).codePageDecoder(encoding));
}

/** Passes ASCII on. At the first other byte, `settle` names the encoding of the rest. */
async function* watchAscii(
  chunks: AsyncGenerator<Uint8Array>,
  settle: (sample: Uint8Array) => Promise<string>,
): Chunks {
  let leadIn = NO_BYTES;
  for await (const chunk of chunks) {
    const end = platform.isAscii(chunk) ? chunk.length : chunk.findIndex((byte) => byte >= NON_ASCII);
    leadIn = concatBytes([leadIn, chunk.subarray(Math.max(0, end - LEAD_IN_BYTES), end)]).subarray(-LEAD_IN_BYTES);
    if (end > 0) yield chunk.subarray(0, end);
    if (end < chunk.length) {
      const { head, all } = await peekBytes(startingWith(chunk.subarray(end), chunks), SAMPLE_BYTES);
      return yield* decoded(all, await settle(concatBytes([leadIn, head])));
    }
  }
}

async function* startingWith(first: Uint8Array, rest: Chunks): Chunks {
  yield first;
  yield* rest;
}

async function* withoutFirst(count: number, chunks: Chunks): AsyncGenerator<Uint8Array> {
  let left = count;
  for await (const chunk of chunks) {
    if (chunk.length > left) yield chunk.subarray(left);
    left = Math.max(0, left - chunk.length);
  }
}
