import { type Batch, type Fault, rowTexts } from "../core/batch.js";
import { decodeText, isContinuationByte, MAX_BYTES_PER_UNIT } from "../core/bytes.js";
import { looseName } from "../core/names.js";
import type { RowError } from "../core/report.js";
import type { CompiledField } from "../schema/compile.js";
import type { Failure } from "../schema/failure.js";
import type { Binding, Plan } from "./binding.js";
import type { Checked } from "./engine.js";

const MASK = "***";
const LONGEST_VALUE = 1000;

/** Turns failures into the errors that users see, and keeps sensitive values out of them. */
export class ErrorWriter {
  private readonly fields: readonly CompiledField[];
  private readonly binding: Binding;
  private readonly delimiter: string | undefined;
  private readonly sensitive: readonly CompiledField[];

  constructor(fields: readonly CompiledField[], binding: Binding, delimiter: string | undefined) {
    this.fields = fields;
    this.binding = binding;
    this.delimiter = delimiter;
    this.sensitive = fields.filter(({ sensitive }) => sensitive);
  }

  /** `index` is the row's position in the batch, and `row` its number in the input. */
  error(failure: Failure, { raw, clean }: Checked, index: number, row: number): RowError {
    const { kind, field, rule, message, key = [field] } = failure;
    if (kind === "structure") {
      const error = structureError(raw, index, row, this.delimiter);
      return this.sensitive.length > 0 ? { ...error, value: MASK } : error;
    }
    const value = key.map((each) => this.value(each, clean, index, this.binding.plan)).join(", ");
    return {
      kind,
      row,
      line: raw.lines[index],
      column: this.binding.columnOf(field),
      field: this.fields[field].key,
      rule,
      value,
      message,
    };
  }

  /** A row as it was read. Where its structure is broken, any cell could be a sensitive one. */
  cells(raw: Batch, index: number): string[] {
    const texts = rowTexts(raw, index);
    if (this.sensitive.length === 0) return texts;
    const hidden = new Set(this.sensitive.flatMap(({ names }) => names.map(looseName)));
    return texts.map((text, column) =>
      raw.faults.has(index) || hidden.has(looseName(this.binding.header[column])) ? MASK : text,
    );
  }

  private value(field: number, { bytes, starts, ends, firstCells }: Batch, index: number, { slots }: Plan): string {
    if (this.fields[field].sensitive) return MASK;
    const cell = firstCells[index] + slots[field];
    let end = Math.min(ends[cell], starts[cell] + (LONGEST_VALUE + 2) * MAX_BYTES_PER_UNIT);
    while (end < ends[cell] && isContinuationByte(bytes[end])) end--;
    return shortened(decodeText(bytes, starts[cell], end));
  }
}

/** The error for a row that has a fault. */
export function structureError(batch: Batch, index: number, row: number, delimiter = ","): RowError {
  const { rule, message, line = batch.lines[index] } = batch.faults.get(index) as Fault;
  const value = shortened(rowTexts(batch, index).join(delimiter));
  return { kind: "structure", row, line, column: null, field: null, rule, value, message };
}

function shortened(text: string): string {
  // Copied by the spread, since a slice would keep the whole text alive.
  return text.length > LONGEST_VALUE
    ? `${[...text.slice(0, LONGEST_VALUE - 1).replace(/[\ud800-\udbff]$/, "")].join("")}…`
    : text;
}
