import { type Batch, type Batches, cellText } from "../core/batch.js";
import { encodeText } from "../core/bytes.js";
import type { ReadSettings } from "../core/read-options.js";
import { isEscaped } from "./formulas.js";
import type { Table } from "./table.js";

/** What a rejects file puts before each row's own cells. */
export const REJECTS_COLUMNS = ["_line", "_errors"] as const;
/** In keyed formats, the text of a line that was no record. */
export const RAW_COLUMN = "_raw";
const ADDED = REJECTS_COLUMNS.length;

export function isRejectsHeader(names: readonly string[]): boolean {
  return REJECTS_COLUMNS.every((name, column) => names[column] === name);
}

/** The options that describe an original file's layout do not hold for the rejects file that was written from it. */
export function settingsForText(head: Uint8Array, settings: ReadSettings): ReadSettings {
  const start = String.fromCharCode(...head.subarray(0, 40));
  if (!/^(?:\xef\xbb\xbf)?"?_line"?.{1,4}?"?_errors\b/s.test(start)) return settings;
  const { name, limits, delimiter, shortRows, keepEmptyRows, strictQuotes, decimal, dateOrder } = settings;
  return { name, limits, delimiter, shortRows, keepEmptyRows, strictQuotes, decimal, dateOrder, skipRows: 0 };
}

/** A rejects file's rows as they first came in. Only delimited text has `escapedFormulas`. */
export function withoutRejectsColumns(table: Table, escapedFormulas: boolean): Table {
  const plainName = (name: string): string => {
    const bytes = encodeText(name);
    return escapedFormulas && isEscaped(bytes, 0, bytes.length) ? name.slice(1) : name;
  };
  async function* batches(): Batches {
    for await (const batch of table.batches) {
      yield restore(markUnmended(batch, table.columns.indexOf(RAW_COLUMN)), escapedFormulas);
    }
  }
  return {
    get columns(): string[] {
      return table.columns.slice(ADDED).map(plainName);
    },
    types: table.types?.slice(ADDED),
    batches: batches(),
    sheet: table.sheet,
  };
}

/** A line that was no record is still none, until it is replaced. */
function markUnmended(batch: Batch, rawColumn: number): Batch {
  for (let row = 0; rawColumn >= 0 && row < batch.rowCount; row++) {
    if (cellText(batch, row, rawColumn) === "") continue;
    batch.faults.set(row, {
      rule: "syntax",
      message: `line is still no record; write one in place of its ${RAW_COLUMN}`,
    });
    batch.firstCells[row] += rawColumn - ADDED;
    batch.widths[row] = ADDED + 1;
  }
  return batch;
}

function restore(batch: Batch, escapedFormulas: boolean): Batch {
  const { bytes, starts, ends, firstCells, widths } = batch;
  for (let row = 0; row < batch.rowCount; row++) {
    if (widths[row] < ADDED) continue;
    firstCells[row] += ADDED;
    widths[row] -= ADDED;
    for (let cell = firstCells[row]; escapedFormulas && cell < firstCells[row] + widths[row]; cell++) {
      if (isEscaped(bytes, starts[cell], ends[cell])) starts[cell]++;
    }
  }
  return batch;
}
