import { type Batch, type Batches, cellText, rowTexts, selectRows } from "../../core/batch.js";
import { counted, looseName, quoted, quotedList } from "../../core/names.js";
import { unknownSheet } from "../sheets.js";
import type { Grid, ReadContext } from "../table.js";

/** The section's name and the row's kind stand before its cells. */
const LEADING_CELLS = 2;

/** Names the table that each row is in. A section that goes on under other columns is a new table: "Trades (2)". */
class Sections {
  readonly names: string[] = [];
  /** By section, and then by header. */
  private readonly tables = new Map<string, Map<string, string>>();
  private readonly current = new Map<string, string>();

  tableOf(batch: Batch, row: number): string | undefined {
    const section = cellText(batch, row, 0);
    if (cellText(batch, row, 1) !== "Header") return this.current.get(section);
    const cells = rowTexts(batch, row);
    const header = JSON.stringify(cells.slice(0, cells.findLastIndex((cell) => cell !== "") + 1));
    const known = this.tables.get(section) ?? new Map<string, string>();
    let name = known.get(header);
    if (name === undefined) {
      name = known.size === 0 ? section : `${section} (${known.size + 1})`;
      this.tables.set(section, known.set(header, name));
      this.names.push(name);
    }
    this.current.set(section, name);
    return name;
  }
}

export async function sectionNames(batches: Batches): Promise<string[]> {
  const sections = new Sections();
  for await (const batch of batches) for (let row = 0; row < batch.rowCount; row++) sections.tableOf(batch, row);
  return sections.names;
}

/** The header and the data rows of the section that `sheet` names, or of the first. */
export function readSection(batches: Batches, { sheet, notify }: ReadContext): Grid {
  const sections = new Sections();
  const wanted = String(sheet ?? 1);
  const isWanted = (name: string): boolean =>
    (typeof sheet === "string" && looseName(name) === looseName(sheet)) || name === sections.names[Number(wanted) - 1];
  let chosen: string | undefined;
  let skipped = 0;

  function belongs(batch: Batch, row: number): boolean {
    const name = sections.tableOf(batch, row);
    if (chosen === undefined && name !== undefined && isWanted(name)) {
      chosen = name;
      return true;
    }
    if (name !== undefined && name !== chosen) return false;
    const kind = cellText(batch, row, 1);
    if (name !== undefined && kind === "Data") return true;
    if (kind !== "Header" && batch.widths[row] > 0) skipped++;
    return false;
  }

  async function* rows(): Batches {
    for await (const batch of batches) {
      const own = selectRows(batch, (row) => belongs(batch, row));
      for (let row = 0; row < own.rowCount; row++) {
        own.firstCells[row] += LEADING_CELLS;
        own.widths[row] -= LEADING_CELLS;
      }
      if (own.rowCount > 0) yield own;
    }
    if (chosen === undefined) throw unknownSheet(sections.names, sheet ?? 1);
    const others = sections.names.filter(
      (name) => name !== chosen && (sheet === undefined || name.startsWith(`${chosen} (`)),
    );
    if (others.length > 0) {
      notify("sheets_skipped", `Read the section ${quoted(chosen)}. Set sheet to read another: ${quotedList(others)}.`);
    }
    if (skipped > 0) {
      notify(
        "lines_skipped",
        `Skipped ${counted(skipped, "row")} not marked Data, such as totals. With skipRows 0, the file is read as plain CSV.`,
      );
    }
  }

  return {
    batches: rows(),
    get sheet(): string | undefined {
      return chosen;
    },
  };
}
