import { type Batch, type Fault, Kind } from "../core/batch.js";
import { decodeText, grown, NO_BYTES, sameBytes } from "../core/bytes.js";
import { Cell } from "../core/cell.js";
import type { Prep } from "../prep/rule.js";
import { trim } from "../prep/spaces.js";
import type { LoadedField } from "../schema/compile.js";
import { type Failure, PrepFailure } from "../schema/failure.js";
import type { RowView } from "../validate/rule.js";
import { kindOfType, type Rewrite, rewriter, type Spelling } from "../values/plain-form.js";
import type { Plan } from "./binding.js";

/** What is done to one slot of each row. A column that no field names has no rules. */
interface Column {
  source: number;
  field: LoadedField | undefined;
  preps: readonly Prep[];
  rewrite: Rewrite | undefined;
  kind: Kind;
}

/** Room for the cells that grow, as a share of a batch's bytes. */
const HEADROOM = 0.25;

/** Builds a cleaned batch a row at a time: prep, then type. As a RowView it shows the row that was cleaned last. */
export class Cleaner implements RowView {
  readonly cell: Cell = new Cell(NO_BYTES, 0);
  starts: Int32Array = new Int32Array(0);
  ends: Int32Array = new Int32Array(0);
  /** The first cell of the current row. */
  base = 0;
  /** By field: why the current row's cell could not be cleaned. */
  readonly problems: (Failure | undefined)[];
  private readonly fields: readonly LoadedField[];
  private readonly plan: Plan;
  private readonly columns: Column[];
  private readonly isTyped: boolean;
  private raw!: Batch;
  private kinds: Uint8Array | undefined;
  private firstCells = new Int32Array(0);
  private widths = new Int32Array(0);
  private cellCount = 0;
  private hasProblems = false;
  private rowTexts: Record<string, string> | undefined;

  constructor(fields: readonly LoadedField[], plan: Plan, spellings: readonly Spelling[]) {
    this.fields = fields;
    this.plan = plan;
    this.problems = fields.map(() => undefined);
    this.isTyped = fields.some(({ type }) => type !== "string");
    this.columns = plan.sources.map((source) => ({
      source,
      field: undefined,
      preps: [],
      rewrite: undefined,
      kind: Kind.Text,
    }));
    for (const field of fields) {
      const { type, index, layout, preps } = field;
      const typed =
        type === "string" ? {} : { rewrite: rewriter(type, spellings[index], layout), kind: kindOfType(type) };
      Object.assign(this.columns[plan.slots[index]], { field, preps, ...typed });
    }
  }

  /** Starts on a batch, which stays as it is: the rules edit a copy. */
  begin(raw: Batch): void {
    const cells = raw.rowCount * this.columns.length;
    this.raw = raw;
    this.cell.bytes = new Uint8Array(Math.ceil(raw.bytes.length * (1 + HEADROOM)));
    this.cell.bytes.set(raw.bytes);
    this.cell.used = raw.bytes.length;
    this.starts = new Int32Array(cells);
    this.ends = new Int32Array(cells);
    this.kinds = this.isTyped || raw.kinds ? new Uint8Array(cells) : undefined;
    this.firstCells = new Int32Array(raw.rowCount);
    this.widths = new Int32Array(raw.rowCount);
    this.cellCount = 0;
  }

  take(): Batch {
    const { cell, starts, ends, kinds, firstCells, widths } = this;
    return { ...this.raw, bytes: cell.bytes.subarray(0, cell.used), starts, ends, kinds, firstCells, widths };
  }

  cleanRow(row: number): void {
    const { raw, cell, columns } = this;
    const base = this.openRow(row, columns.length, this.plan.columns.length);
    const { starts, ends, kinds } = this;
    const first = raw.firstCells[row];
    const width = raw.widths[row];
    for (let slot = 0; slot < columns.length; slot++) {
      const column = columns[slot];
      const { source, preps } = column;
      const from = source < width ? first + source : -1;
      cell.start = from < 0 ? 0 : raw.starts[from];
      cell.end = from < 0 ? 0 : raw.ends[from];
      try {
        for (let i = 0; i < preps.length; i++) preps[i](cell);
        if (kinds) kinds[base + slot] = this.settleKind(column, from);
      } catch (error) {
        if (!(error instanceof PrepFailure)) throw error;
        this.refuse(error.failure);
      }
      starts[base + slot] = cell.start;
      ends[base + slot] = cell.end;
    }
  }

  /** Adds a row with a fault, uncleaned: `asRead`, or else under the output's columns with any surplus after them. */
  keepRow(row: number, fault: Fault, asRead: boolean): void {
    const { raw, plan } = this;
    const all = Array.from({ length: raw.widths[row] }, (_, column) => column);
    const surplus = all.slice(plan.inputWidth);
    const sources =
      asRead || fault.rule === "syntax" ? all : [...plan.sources.slice(0, plan.columns.length), ...surplus];
    const base = this.openRow(row, sources.length, sources.length);
    sources.forEach((source, slot) => {
      const from = source < raw.widths[row] ? raw.firstCells[row] + source : -1;
      this.starts[base + slot] = from < 0 ? 0 : raw.starts[from];
      this.ends[base + slot] = from < 0 ? 0 : raw.ends[from];
      if (this.kinds) this.kinds[base + slot] = this.rawKind(from);
    });
  }

  start(field: number): number {
    return this.starts[this.base + this.plan.slots[field]];
  }

  end(field: number): number {
    return this.ends[this.base + this.plan.slots[field]];
  }

  mistyped(field: number): boolean {
    return this.problems[field] !== undefined;
  }

  texts(): Readonly<Record<string, string>> {
    const { bytes } = this.cell;
    this.rowTexts ??= Object.fromEntries(
      this.fields.map(({ key, index }) => [key, decodeText(bytes, this.start(index), this.end(index))]),
    );
    return this.rowTexts;
  }

  private openRow(row: number, cells: number, width: number): number {
    this.base = this.cellCount;
    this.cellCount += cells;
    if (this.cellCount > this.starts.length) {
      this.starts = grown(this.starts, this.cellCount);
      this.ends = grown(this.ends, this.cellCount);
      this.kinds &&= grown(this.kinds, this.cellCount);
    }
    this.firstCells[row] = this.base;
    this.widths[row] = width;
    if (this.hasProblems) this.problems.fill(undefined);
    this.hasProblems = false;
    this.rowTexts = undefined;
    return this.base;
  }

  private rawKind(from: number): Kind {
    const { kinds } = this.raw;
    if (!kinds) return Kind.Text;
    return from < 0 ? Kind.Absent : (kinds[from] as Kind);
  }

  /** Applies the column's type to the prepped cell, and returns the cell's kind. `from` is the cell as it was read. */
  private settleKind({ field, preps, rewrite, kind }: Column, from: number): Kind {
    const { cell } = this;
    let native = this.rawKind(from);
    if (native !== Kind.Text && preps.length > 0 && !this.isUntouched(from)) native = Kind.Text;
    if (!rewrite || !field) return native;
    trim(cell);
    if (cell.start === cell.end) return native === Kind.Absent ? native : Kind.Null;
    const problem = rewrite(cell, native);
    // A default is spelt plainly, however the file spells its values.
    if (!problem || (field.fallback !== undefined && cell.text() === field.fallback && !rewrite(cell, kind)))
      return kind;
    this.refuse(field.fail("prep", "type", problem.message));
    return Kind.Text;
  }

  private isUntouched(from: number): boolean {
    const { raw, cell } = this;
    const length = cell.end - cell.start;
    if (from < 0) return length === 0;
    return (
      length === raw.ends[from] - raw.starts[from] &&
      sameBytes(cell.bytes, cell.start, raw.bytes, raw.starts[from], length)
    );
  }

  private refuse(failure: Failure): void {
    this.problems[failure.field] = failure;
    this.hasProblems = true;
  }
}
