// The package's entry compiles WebAssembly as it loads, which a strict CSP forbids. This file of it has no types.
declare module "hyparquet-compressors/src/brotli.js" {
  /** `output` goes to the Uint8Array constructor, so a buffer is written in place. */
  export function decompressBrotli(input: Uint8Array, output: number | ArrayBuffer): Uint8Array;
}
