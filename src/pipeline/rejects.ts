import { type Batch, cellKind, cellText, type Fault, Kind } from "../core/batch.js";
import { BatchBuilder } from "../core/batch-builder.js";
import { defined } from "../core/options.js";
import { Encoder, OUTPUT_KINDS } from "../formats/encoder.js";
import { RAW_COLUMN, REJECTS_COLUMNS } from "../formats/rejects.js";
import type { Sink } from "../formats/sink.js";
import type { OutputColumn } from "../formats/table.js";
import { outputFormatOf, type WriteOptions, writeSettings } from "../formats/write-options.js";
import { type Failure, hasError, NO_FIELD } from "../schema/failure.js";
import type { DecimalMark } from "../values/numbers.js";
import type { Binding } from "./binding.js";
import type { Checked } from "./engine.js";
import type { BatchWriter } from "./pipe.js";
import type { Run } from "./run.js";

const SURPLUS: Fault = { rule: "too_many_cells", message: "" };

export function rejectsWriter(run: Run, sink: Sink, options: WriteOptions): BatchWriter {
  const { format, delimiter } = run.reading.info;
  const kept = options.format === "tsv" || delimiter?.includes('"') ? undefined : delimiter;
  const settings = writeSettings(defined({ ...options, delimiter: kept }), outputFormatOf(format));
  const { layout } = OUTPUT_KINDS[settings.format];
  const { binding, setup } = run.started;
  const keepsKinds = settings.format.startsWith("json") || layout === "sheet";
  const needsComma = !keepsKinds && setup.spellings.some(({ numbers }) => numbers.mark === ",");
  const rejects = new Rejects(binding, layout === "keyed", needsComma ? "," : ".");
  const encoder = new Encoder(settings);
  return {
    write: async (checked) => sink.write(await encoder.write(rejects.columns(), rejects.batchOf(checked))),
    end: async () => sink.write(await encoder.end(rejects.columns())),
  };
}

/** Lays out the rows of a rejects file: `_line`, `_errors`, and the cells as they came in. */
class Rejects {
  private readonly binding: Binding;
  private readonly keyed: boolean;
  private readonly numberMark: DecimalMark;
  private readonly firstWidth: number;
  private readonly builder = new BatchBuilder();

  /** Where native numbers become text, they need the `numberMark` by which the file's other numbers are read. */
  constructor(binding: Binding, keyed: boolean, numberMark: DecimalMark) {
    this.numberMark = numberMark;
    this.binding = binding;
    this.keyed = keyed;
    this.firstWidth = binding.header.length;
  }

  columns(): OutputColumn[] {
    const { header } = this.binding;
    const names = [...REJECTS_COLUMNS, ...(this.keyed ? [RAW_COLUMN, ...header] : header.slice(0, this.firstWidth))];
    return names.map((name, column) => ({ name, type: column === 0 ? "int" : undefined }));
  }

  batchOf({ raw, failures }: Checked): Batch {
    const { builder, keyed, firstWidth } = this;
    for (let row = 0; row < raw.rowCount; row++) {
      if (!hasError(failures[row])) continue;
      const fault = raw.faults.get(row);
      builder.addText(String(raw.lines[row]), Kind.Number);
      builder.addText(this.describe(failures[row] as Failure[]));
      if (keyed && fault?.rule !== "syntax") builder.addText("", Kind.Absent);
      for (let column = 0; column < raw.widths[row]; column++) {
        const cell = raw.firstCells[row] + column;
        const kind = cellKind(raw, row, column);
        if (kind === Kind.Number && this.numberMark === ",")
          builder.addText(cellText(raw, row, column).replace(".", ","));
        else builder.addSpan(raw.bytes, raw.starts[cell], raw.ends[cell], kind);
      }
      // A short row stays short if that is its fault, so that it is still an error when it is fed back unmended.
      for (let column = raw.widths[row]; !keyed && !fault && column < firstWidth; column++)
        builder.addText("", Kind.Absent);
      builder.endRow(raw.lines[row], fault || raw.widths[row] > firstWidth ? SURPLUS : undefined);
    }
    return builder.take();
  }

  private describe(failures: readonly Failure[]): string {
    const errors = failures.filter(({ warning }) => !warning);
    return errors
      .map(({ field, message }) => (field === NO_FIELD ? message : `${this.binding.columnOf(field)}: ${message}`))
      .join(" | ");
  }
}
