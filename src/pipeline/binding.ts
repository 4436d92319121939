import { InputError } from "../core/errors.js";
import { closestName, looseName, quoted, quotedList } from "../core/names.js";
import type { OutputColumn, ReadContext } from "../formats/table.js";
import type { CompiledField, CompiledSchema } from "../schema/compile.js";

/** In place of an input column: no row is this wide, so the cell reads as absent. */
const NO_COLUMN = 2 ** 30 - 1;

/** Where each cell of a cleaned row comes from. A row has a slot for each output column, then for any other field. */
export interface Plan {
  /** The output's columns. */
  columns: OutputColumn[];
  /** By slot: the input column, or NO_COLUMN. */
  sources: number[];
  /** By field. */
  slots: number[];
  /** The number of input columns that the plan covers. Any further cell of a row is surplus. */
  inputWidth: number;
  /** Input columns that turned up too late for an output whose columns are fixed. */
  unplaced: { column: number; name: string }[];
}

/** Matches a schema's fields to an input's columns, and lays out the output. */
export class Binding {
  plan: Plan;
  /** The input's columns that are bound or laid out so far. */
  readonly header: string[];
  private readonly schema: CompiledSchema;
  private readonly notify: ReadContext["notify"];
  /** By field: its input column. */
  private readonly bound: number[];
  private readonly firstColumns: number;
  private readonly mayGrow: boolean;

  /** With `mayGrow`, as in a long JSON file, a field's column may still turn up. */
  constructor(schema: CompiledSchema, header: readonly string[], mayGrow: boolean, notify: ReadContext["notify"]) {
    this.schema = schema;
    this.notify = notify;
    this.header = [...header];
    this.firstColumns = header.length;
    this.mayGrow = mayGrow;
    this.bound = schema.fields.map(() => NO_COLUMN);
    this.bindBy((name) => name);
    this.bindBy(looseName);
    this.refuseMissing(mayGrow);
    this.refuseExtra();
    this.noteRenamed();
    if (!mayGrow) this.noteUnmatched();
    this.plan = this.layOut(false);
  }

  /** Takes in the columns that have turned up since. Returns whether there were any. */
  extend(columns: readonly string[], fixedOutput: boolean): boolean {
    if (columns.length <= this.header.length) return false;
    for (const name of columns.slice(this.header.length)) {
      const unbound = this.unbound();
      const field =
        unbound.find(({ names }) => names.includes(name)) ??
        unbound.find(({ names }) => names.map(looseName).includes(looseName(name)));
      if (field) this.bound[field.index] = this.header.length;
      this.header.push(name);
    }
    this.refuseExtra();
    this.plan = this.layOut(fixedOutput);
    return true;
  }

  /** The input has ended, so no column can turn up any more. */
  finish(): void {
    if (!this.mayGrow || this.header.length === 0) return;
    this.refuseMissing(false);
    this.noteUnmatched();
  }

  /** The name that errors give for a field's column. */
  columnOf(field: number): string {
    const column = this.bound[field];
    return column < this.firstColumns ? this.header[column] : this.schema.fields[field].names[0];
  }

  private unbound(): CompiledField[] {
    return this.schema.fields.filter(({ index }) => this.bound[index] === NO_COLUMN);
  }

  private extraColumns(): number[] {
    const taken = new Set(this.bound);
    return [...this.header.keys()].filter((column) => !taken.has(column));
  }

  private bindBy(normalize: (name: string) => string): void {
    const free = new Map<string, number[]>();
    for (const column of this.unbound().length > 0 ? this.extraColumns() : []) {
      const name = normalize(this.header[column]);
      free.set(name, [...(free.get(name)?.slice(0, 1) ?? []), column]);
    }
    for (const field of this.unbound()) {
      const names = [...new Set(field.names.map(normalize))];
      const columns = names.flatMap((name) => free.get(name) ?? []);
      if (columns.length > 1) {
        const found = columns.map((column) => `${column + 1} (${quoted(this.header[column])})`).join(" and ");
        throw new InputError(
          "duplicate_column",
          `Columns ${found} both fit the field ${quoted(field.key)}. Rename or remove one.`,
        );
      }
      if (columns.length === 1) this.bound[field.index] = columns[0];
      for (const name of names) free.delete(name);
    }
  }

  /** A field whose header seems misspelt is an error even if it may be absent: its data would be ignored. */
  private refuseMissing(mayTurnUp: boolean): void {
    const free = this.extraColumns().map((column) => this.header[column]);
    const withoutDigits = (name: string): string => looseName(name).replace(/\d+/g, "");
    const missing = this.unbound().flatMap(({ names, mayBeAbsent }) => {
      const misspelt = free.filter((name) => withoutDigits(name) !== withoutDigits(names[0]));
      const similar = names.map((name) => closestName(name, misspelt)).find((name) => name !== undefined);
      if (similar === undefined && (mayTurnUp || mayBeAbsent)) return [];
      return { name: names[0], similar };
    });
    if (missing.length === 0) return;
    const similar = missing.flatMap(({ similar }) => similar ?? []);
    const absent = `There is no column ${quotedList(
      missing.map(({ name }) => name),
      10,
    )}.`;
    const guess = similar.length > 0 ? ` Did you mean ${quotedList(similar, 10)}?` : "";
    // A first row that names no field may be no header, but data with sensitive values.
    const namesNone = free.length === this.header.length;
    const found =
      namesNone && this.schema.fields.some(({ sensitive }) => sensitive)
        ? ""
        : ` The file has ${quotedList(this.header)}.`;
    const otherwise =
      similar.length > 0 ? "if it is another column, give it a field of its own" : "make the field `optional`";
    const remedy = `Rename the column, give the field its name in \`column\`, or ${otherwise}.`;
    const elsewhere =
      namesNone && !this.mayGrow
        ? " If the header is further down, set skipRows; if there is none, set header to false."
        : "";
    const holdsName = (cell: string): boolean => missing.some(({ name }) => looseName(cell).includes(looseName(name)));
    const isUnsplit =
      namesNone && (free.length === 1 || free.every((cell) => /^'.*'$/.test(cell))) && free.some(holdsName);
    const dialect = isUnsplit ? " If the header is not split into its names, set delimiter or quote." : "";
    throw new InputError("missing_column", `${absent}${guess}${found}${dialect} ${remedy}${elsewhere}`);
  }

  private refuseExtra(): void {
    const extra = this.schema.extraColumns === "error" ? this.extraColumns() : [];
    if (extra.length === 0) return;
    const names = quotedList(extra.map((column) => this.header[column]));
    const remedy = 'Add a field for each, remove them from the file, or set extraColumns to "keep" or "drop".';
    throw new InputError("unexpected_column", `The schema has no field for these columns: ${names}. ${remedy}`);
  }

  private noteRenamed(): void {
    const renamed = this.schema.fields.filter((field) => this.outputName(field) !== this.columnOf(field.index));
    const pairs = renamed.map((field) => `${quoted(this.columnOf(field.index))} as ${quoted(this.outputName(field))}`);
    if (pairs.length > 0)
      this.notify("column_renamed", `Read the column ${pairs.join(", ")}. A field's \`column\` names another.`);
  }

  private noteUnmatched(): void {
    const accepted = new Set(this.schema.fields.flatMap(({ names }) => names.map(looseName)));
    const alike = this.extraColumns()
      .map((column) => this.header[column])
      .filter((name) => accepted.has(looseName(name)));
    if (alike.length > 0) {
      this.notify(
        "column_unchecked",
        `No rules ran on ${quotedList(alike)}, since a field took another column of much the same name.`,
      );
    }
    for (const { names, fallback } of this.unbound()) {
      this.notify(
        "column_absent",
        `There is no column ${quoted(names[0])}, so it reads as ${fallback === undefined ? "empty" : "its default"}.`,
      );
    }
  }

  /** A header that was matched loosely takes the schema's spelling. */
  private outputName({ index, key, names }: CompiledField): string {
    const name = this.columnOf(index);
    if (names.includes(name) || name === key || name === snakeCase(key)) return name;
    return names.find((each) => looseName(each) === looseName(name)) as string;
  }

  /** The first columns keep the file's order. Then come fields that had no column, and then columns that came late. */
  private layOut(fixedOutput: boolean): Plan {
    const { fields, extraColumns } = this.schema;
    const inputWidth = fixedOutput ? this.firstColumns : this.header.length;
    const plan: Plan = { columns: [], sources: [], slots: [], inputWidth, unplaced: [] };
    const place = (field: CompiledField): void => {
      plan.slots[field.index] = plan.sources.push(this.bound[field.index]) - 1;
    };
    const show = (field: CompiledField): void => {
      plan.columns.push({ name: this.outputName(field), type: field.type === "string" ? undefined : field.type });
      place(field);
    };
    const keep = (column: number): void => {
      if (extraColumns !== "keep") return;
      const name = this.header[column];
      if (fixedOutput && column >= this.firstColumns) plan.unplaced.push({ column, name });
      else plan.sources[plan.columns.push({ name, type: undefined }) - 1] = column;
    };
    const fieldAt = new Map(fields.map((field) => [this.bound[field.index], field]));
    for (let column = 0; column < this.firstColumns; column++) {
      const field = fieldAt.get(column);
      if (field) show(field);
      else keep(column);
    }
    const rest = fields.filter(({ index }) => this.bound[index] >= this.firstColumns);
    const isShown = ({ fallback }: CompiledField): boolean => this.mayGrow || fallback !== undefined;
    rest.filter(isShown).forEach(show);
    for (let column = this.firstColumns; column < this.header.length; column++) if (!fieldAt.has(column)) keep(column);
    rest.filter((field) => !isShown(field)).forEach(place);
    return plan;
  }
}

/** `OrderID` is `order_id`, and `IPAddress` is `ip_address`. */
function snakeCase(key: string): string {
  return key.replace(/(?<=[\p{Ll}\d])(?=\p{Lu})|(?<=\p{Lu})(?=\p{Lu}\p{Ll})/gu, "_").toLowerCase();
}
