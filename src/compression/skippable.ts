import type { ByteReader } from "./byte-reader.js";
import { isSkippableFrame } from "./magic.js";

/** Passes over the frames of metadata that zstd and lz4 allow around their own. */
export async function skipFrames(input: ByteReader): Promise<void> {
  while (isSkippableFrame(await input.peek(4))) {
    input.advance(4);
    await input.skip(await input.readNumber(4));
  }
}
