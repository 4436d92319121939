import { type Batch, cellText, sliceRows } from "../core/batch.js";
import { quoted } from "../core/names.js";
import type { LoadedField } from "../schema/compile.js";
import { type Failure, NO_FIELD } from "../schema/failure.js";
import type { Plan } from "./binding.js";
import { type Cleaned, cleaner, type Setup } from "./cleaner.js";
import { Validation } from "./validation.js";

/** A batch, as it was read and as it was cleaned, with what is wrong with each row. */
export interface Checked {
  raw: Batch;
  /** It shares its lines and faults with `raw`. */
  clean: Batch;
  /** By row. */
  failures: (Failure[] | undefined)[];
  /** By field and row: what `parse` gave. */
  parsed: unknown[][];
}

/** Short rows under many columns are padded, so a small batch could otherwise clean into a huge one. */
const MOST_CELLS = 1 << 19;

/** Cleans and validates rows. It knows nothing of earlier batches, so any thread can run it on any batch. */
export class Engine {
  private readonly fields: readonly LoadedField[];
  private readonly plan: Plan;
  private readonly clean: (raw: Batch) => Cleaned;

  constructor(fields: readonly LoadedField[], setup: Setup) {
    this.fields = fields;
    this.plan = setup.plan;
    this.clean = cleaner(fields, setup);
  }

  *check(raw: Batch): Generator<Checked> {
    const rows = Math.ceil(MOST_CELLS / this.plan.sources.length);
    if (raw.rowCount <= rows) yield this.checkRows(raw);
    else
      for (let at = 0; at < raw.rowCount; at += rows)
        yield this.checkRows(sliceRows(raw, at, Math.min(at + rows, raw.rowCount)));
  }

  private checkRows(raw: Batch): Checked {
    if (this.plan.unplaced.length > 0) markUnplaced(raw, this.plan);
    const cleaned = this.clean(raw);
    const validation = new Validation(this.fields, this.plan.slots, cleaned);
    const { failures, parsed } = validation;
    validation.run();
    for (const [row, { rule, message }] of raw.faults) {
      failures[row] = [{ kind: "structure", field: NO_FIELD, rule, message, warning: false, crossField: false }];
    }
    return { raw, clean: cleaned.clean, failures, parsed };
  }
}

function markUnplaced(batch: Batch, { unplaced }: Plan): void {
  for (let row = 0; row < batch.rowCount; row++) {
    const late = batch.faults.has(row) ? undefined : unplaced.find(({ column }) => cellText(batch, row, column) !== "");
    if (!late) continue;
    const remedy = 'add a field for it, set extraColumns to "drop", or write JSONL';
    batch.faults.set(row, {
      rule: "too_many_cells",
      message: `the key ${quoted(late.name)} came after the output's columns were fixed; ${remedy}`,
    });
  }
}
