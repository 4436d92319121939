import type { ZipEntry } from "../../compression/zip.js";
import { type Batches, cellKind } from "../../core/batch.js";
import { BatchBuilder } from "../../core/batch-builder.js";
import { ByteBuffer } from "../../core/byte-buffer.js";
import { corruptInput, InputError } from "../../core/errors.js";
import type { Limits } from "../../core/limits.js";
import { counted, quoted, quotedList } from "../../core/names.js";
import { findSheet } from "../sheets.js";
import type { Grid, ReadContext } from "../table.js";
import { readSharedStrings } from "./shared-strings.js";
import { SheetParser } from "./sheet-parser.js";
import { readDateFormats } from "./styles.js";
import { openWorkbook, type Sheet, type Workbook } from "./workbook.js";
import { scanPart } from "./xml-part.js";

/** The names that `sheet` accepts, in order: hidden sheets too, but no charts. */
export async function workbookSheets(entries: ZipEntry[], context: ReadContext): Promise<string[]> {
  return (await openWorkbook(entries, context.limits)).sheets.map(({ name }) => name);
}

/** The rows of the first visible sheet, or of the one that `context` asks for. */
export async function readWorkbook(entries: ZipEntry[], context: ReadContext): Promise<Grid> {
  const workbook = await openWorkbook(entries, context.limits);
  const sheet = chooseSheet(workbook.sheets, context.sheet);
  const others: string[] = [];
  for (const other of workbook.sheets) {
    if (other !== sheet && (await mayHaveData(other, context.limits))) others.push(other.name);
  }
  if (others.length > 0) {
    const skipped = `${counted(others.length, "other sheet")} with data: ${quotedList(others)}`;
    context.notify("sheets_skipped", `Read sheet ${quoted(sheet.name)} and skipped ${skipped}. Set sheet to choose.`);
    if (context.sheet === undefined && !(await mayHaveData(sheet, context.limits))) {
      const remedy = `Set sheet to one with data: ${quotedList(others)}.`;
      throw new InputError("empty_file", `The workbook's first sheet, ${quoted(sheet.name)}, is empty. ${remedy}`);
    }
  }
  const batches = readRows(workbook, sheet, context);
  return { batches: context.keepEmptyRows ? withBlankRows(batches) : batches, sheet: sheet.name };
}

function chooseSheet(sheets: Sheet[], wanted: string | number | undefined): Sheet {
  if (wanted === undefined) return sheets.find(({ visible }) => visible) ?? sheets[0];
  const names = sheets.map(({ name }) => name);
  return sheets[findSheet(names, wanted)];
}

/** Reads no further than the first value. A sheet that cannot be read may have data, and need not stop another. */
async function mayHaveData({ part }: Sheet, limits: Limits): Promise<boolean> {
  if (!part) return true;
  const text = new ByteBuffer();
  try {
    for await (const xml of scanPart(part, limits)) {
      while (xml.next()) {
        if (text.length > 0 || (xml.name === "f" && xml.isInside("c"))) return true;
        if (xml.opens && (xml.name === "v" || xml.name === "t")) xml.captureText(text);
      }
    }
    return false;
  } catch (error) {
    if (error instanceof InputError) return true;
    throw error;
  }
}

async function* readRows(workbook: Workbook, { name, part }: Sheet, context: ReadContext): Batches {
  const { limits } = context;
  if (!part) throw corruptInput("xlsx", `sheet ${quoted(name)} is missing`);
  const dateFormats = workbook.stylesLost ? undefined : await readDateFormats(workbook.styles, limits);
  const strings = await readSharedStrings(workbook.sharedStrings, limits);
  const parser = new SheetParser(name, { strings, dateFormats, date1904: workbook.date1904 }, limits);
  for await (const xml of scanPart(part, limits)) {
    for (let batch = parser.nextBatch(xml); batch; batch = parser.nextBatch(xml)) yield batch;
  }
  if (!parser.foundData) throw corruptInput("xlsx", `sheet ${quoted(name)} lacks its list of rows`);
  const { count, first } = parser.uncalculated;
  if (count > 0) {
    const problem = `Read ${counted(count, "formula")} without a stored result as empty, starting at cell ${first}`;
    context.notify("formulas_without_values", `${problem}. Open the workbook in a spreadsheet program and save it.`);
  }
}

/** Puts a row of no cells in each gap between the lines. */
async function* withBlankRows(batches: Batches): Batches {
  const builder = new BatchBuilder();
  let line = 1;
  for await (const batch of batches) {
    for (let row = 0; row < batch.rowCount; row++) {
      while (line < batch.lines[row]) {
        builder.endRow(line++);
        if (builder.full) yield builder.take();
      }
      for (let column = 0, cell = batch.firstCells[row]; column < batch.widths[row]; column++, cell++) {
        builder.addSpan(batch.bytes, batch.starts[cell], batch.ends[cell], cellKind(batch, row, column));
      }
      builder.endRow(line++);
    }
    yield builder.take();
  }
}
