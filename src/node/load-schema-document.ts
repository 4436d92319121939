/** A schema file's data, and where its parts stand in the text. */
export interface SchemaDocument {
  value: unknown;
  /** The offset of the key or item at a path, or of the nearest one that leads to it. */
  offsetOf(path: readonly string[]): number;
}

/** Makes the error for a mistake at an offset of the text. */
export type MistakeAt = (offset: number, message: string) => Error;
