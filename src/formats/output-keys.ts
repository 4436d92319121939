import { positionalName } from "../core/names.js";
import type { OutputColumn } from "./table.js";

/** The key under which the text of a `syntax` row is written. */
export const RAW_KEY = "_raw";

/** The keys of a growing list of columns, each encoded once. */
export class OutputKeys {
  private readonly columns: readonly OutputColumn[];
  private readonly encode: (name: string, line: number) => Uint8Array;
  private readonly encoded: Uint8Array[] = [];
  private readonly names = new Set<string>();

  /** `encode` is told the first line that needs the key. */
  constructor(columns: readonly OutputColumn[], encode: (name: string, line: number) => Uint8Array) {
    this.columns = columns;
    this.encode = encode;
  }

  bytes(column: number, line: number): Uint8Array {
    if (column >= this.columns.length) return this.encode(this.name(column), line);
    this.encoded[column] ??= this.encode(this.name(column), line);
    return this.encoded[column];
  }

  /** A surplus cell is named by its position, but never like a column. */
  name(column: number): string {
    if (column < this.columns.length) return this.columns[column].name;
    for (const { name } of this.columns.slice(this.names.size)) this.names.add(name);
    let name = positionalName(column);
    while (this.names.has(name)) name += "_";
    return name;
  }
}
