declare module "lz4js" {
  const lz4js: {
    /** Decodes `length` bytes from `start` to `to` at `at`, and returns the end of the output. */
    decompressBlock(from: Uint8Array, to: Uint8Array, start: number, length: number, at: number): number;
  };
  export default lz4js;
}
