import { type Batch, cellText, type Fault, sliceRows } from "../core/batch.js";
import { decodeText } from "../core/bytes.js";
import { quoted } from "../core/names.js";
import type { LoadedField } from "../schema/compile.js";
import type { Steps } from "../schema/compile-checks.js";
import { type Failure, NO_FIELD, PrepFailure } from "../schema/failure.js";
import { type Spelling, VALUE_READERS } from "../values/plain-form.js";
import type { Plan } from "./binding.js";
import { Cleaner } from "./cleaner.js";

/** What an engine needs beside the rules. It is plain data, so that it can be sent to another thread. */
export interface Setup {
  plan: Plan;
  /** By field. */
  spellings: Spelling[];
  /** Whether a row with a fault is kept just as it was read, rather than placed under the output's columns. */
  faultsAsRead: boolean;
}

/** A batch, as it was read and as it was cleaned, with what is wrong with each row. */
export interface Checked {
  raw: Batch;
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
  private readonly crossFields: readonly LoadedField[];
  private readonly setup: Setup;
  private readonly cleaner: Cleaner;
  /** Of the current row. */
  private failures: Failure[] | undefined;

  constructor(fields: readonly LoadedField[], setup: Setup) {
    const isCrossField = ({ errors, warnings }: LoadedField): boolean =>
      [errors, warnings].some(
        (checks) => checks && checks.crossField.filled.length + checks.crossField.empty.length > 0,
      );
    this.fields = fields;
    this.crossFields = fields.filter(isCrossField);
    this.setup = setup;
    this.cleaner = new Cleaner(fields, setup.plan, setup.spellings);
  }

  *check(raw: Batch): Generator<Checked> {
    const rows = Math.max(1, Math.floor(MOST_CELLS / this.setup.plan.sources.length));
    if (raw.rowCount <= rows) yield this.checkRows(raw);
    else
      for (let at = 0; at < raw.rowCount; at += rows)
        yield this.checkRows(sliceRows(raw, at, Math.min(at + rows, raw.rowCount)));
  }

  private checkRows(raw: Batch): Checked {
    const { cleaner, setup } = this;
    const failures: Checked["failures"] = new Array(raw.rowCount);
    const parsed = this.fields.map((): unknown[] => []);
    if (setup.plan.unplaced.length > 0) markUnplaced(raw, setup.plan);
    cleaner.begin(raw);
    for (let row = 0; row < raw.rowCount; row++) {
      const fault = raw.faults.size > 0 ? raw.faults.get(row) : undefined;
      if (fault) {
        cleaner.keepRow(row, fault, setup.faultsAsRead);
        failures[row] = [structureFailure(fault)];
      } else {
        cleaner.cleanRow(row);
        this.failures = undefined;
        this.validateCells(row, parsed);
        this.validateAcross();
        if (this.failures) failures[row] = this.failures;
      }
    }
    return { raw, clean: cleaner.take(), failures, parsed };
  }

  private validateCells(row: number, parsed: unknown[][]): void {
    const { cleaner, fields } = this;
    for (let index = 0; index < fields.length; index++) {
      const field = fields[index];
      const problem = cleaner.problems[index];
      if (problem) {
        this.add(problem);
        continue;
      }
      const passes = this.passes(field, field.errors.own);
      if (passes && field.parse) parsed[index][row] = this.parse(field, field.parse);
      if (field.warnings) this.passes(field, field.warnings.own);
    }
  }

  private validateAcross(): void {
    for (const field of this.crossFields) {
      if (this.cleaner.mistyped(field.index)) continue;
      if (!this.hasFailed(field, false)) this.passes(field, field.errors.crossField);
      if (field.warnings && !this.hasFailed(field, true)) this.passes(field, field.warnings.crossField);
    }
  }

  /** Runs a cell's steps up to its first failure. */
  private passes(field: LoadedField, { filled, empty }: Steps): boolean {
    const { cleaner } = this;
    const start = cleaner.start(field.index);
    const end = cleaner.end(field.index);
    const steps = end > start ? filled : empty;
    for (let i = 0; i < steps.length; i++) {
      const verdict = steps[i].check(cleaner.cell.bytes, start, end, cleaner);
      if (verdict === true) continue;
      const { failure } = steps[i];
      this.add(verdict === false || field.hasMessage(failure.rule) ? failure : { ...failure, message: verdict });
      return false;
    }
    return true;
  }

  private parse({ index, type, omitsEmpty }: LoadedField, parse: (value: unknown) => unknown): unknown {
    const { cleaner } = this;
    const [start, end] = [cleaner.start(index), cleaner.end(index)];
    if (start === end && (type !== "string" || omitsEmpty)) return null;
    try {
      return parse((type === "string" ? decodeText : VALUE_READERS[type])(cleaner.cell.bytes, start, end));
    } catch (error) {
      if (!(error instanceof PrepFailure)) throw error;
      this.add(error.failure);
      return null;
    }
  }

  private hasFailed({ index }: LoadedField, warning: boolean): boolean {
    return this.failures?.some((failure) => failure.field === index && failure.warning === warning) === true;
  }

  private add(failure: Failure): void {
    if (this.failures) this.failures.push(failure);
    else this.failures = [failure];
  }
}

function structureFailure({ rule, message }: Fault): Failure {
  return { kind: "structure", field: NO_FIELD, rule, message, warning: false, crossField: false };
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
