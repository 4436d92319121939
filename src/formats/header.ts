import { looseName } from "../core/names.js";
import { mode } from "../core/sample.js";

/** For each field of the schema, the header names that it accepts. Empty without a schema. */
export type FieldNames = readonly (readonly string[])[];

/** A leading row that is not blank. */
export interface Line {
  cells: string[];
  line: number;
}

export interface HeaderChoice {
  /** Its position among the rows. */
  index: number;
  /** How many fields it names. */
  matches: number;
}

export const HEADER_ROWS = 50;
/** The rows to look at: those that may be the header, and enough below them to show the table's shape. */
export const SAMPLE_ROWS = 100;
/** No header name is this long, so a longer cell is not worth normalizing. */
const LONGEST_NAME = 1000;

/** The first row that best matches the schema, or with no match, the first that is not plainly a title. */
export function findHeader(rows: readonly Line[], fields: FieldNames): HeaderChoice {
  if (namesAllFields(rows[0]?.cells ?? [], fields)) return { index: 0, matches: fields.length };
  const belowTitle = countTitleRows(rows);
  const count = fieldCounter(fields);
  const most = rows.length > 0 ? count(rows[belowTitle].cells) : 0;
  let best = { index: belowTitle, matches: most };
  for (let index = 0; index < Math.min(rows.length, HEADER_ROWS) && best.matches < fields.length; index++) {
    const matches = count(rows[index].cells);
    if (matches > best.matches) best = { index, matches };
  }
  return best;
}

/** No other row can be a better header. With a single field, it could still be a title. */
export function namesAllFields(cells: readonly string[], fields: FieldNames): boolean {
  return fields.length > 1 && fieldCounter(fields)(cells) === fields.length;
}

/** Counts the fields that a row names. */
export function fieldCounter(fields: FieldNames): (cells: readonly string[]) => number {
  const fieldByName = new Map(fields.flatMap((names, field) => names.map((name) => [looseName(name), field])));
  if (fieldByName.size === 0) return () => 0;
  return (cells) => {
    const names = cells.filter((cell) => cell !== "" && cell.length < LONGEST_NAME);
    return new Set(names.flatMap((name) => fieldByName.get(looseName(name)) ?? [])).size;
  };
}

/** A line like `# exported on Monday`, whose punctuation says nothing of the table. */
export function isRemark({ cells }: Line): boolean {
  return /^#+(?: |$)/.test(cells[0]);
}

const filled = ({ cells }: Line): string[] => cells.filter((cell) => cell.trim() !== "");
const isValue = (cell: string): boolean => /^\s*[-+$€£(]?\d|@.*\./.test(cell.slice(0, 100));

/** How many rows at the top are plainly a title. Where in doubt none are, since a skipped header would cost a row. */
function countTitleRows(rows: readonly Line[]): number {
  const counts = rows.map((row) => filled(row).length);
  const isTableRow = (row: Line, index: number): boolean => counts[index] > 1 && !isRemark(row);
  const usual = mode(counts.filter((_, index) => isTableRow(rows[index], index)));
  const width = mode(rows.filter(isTableRow).map(({ cells }) => cells.length));
  const isNote = ({ cells }: Line, index: number): boolean =>
    counts[index] <= 1 ||
    (isRemark(rows[index]) && cells.length !== width) ||
    (counts[index] < usual && cells.length < width && isSetApart(rows, index, width));
  const count = rows.findIndex((row, index) => !isNote(row, index));
  if (count <= 0 || count >= HEADER_ROWS) return 0;
  if (rows.slice(0, count).every(isRemark)) return count;
  const below = counts.slice(count);
  const tabular = below.filter((cells) => cells > 1).length > below.length / 2;
  // In a single column of text, the last few lines may hold a delimiter by chance.
  const isBrief = count <= below.length || rows[0].cells.length > 1 || rows[count].line - rows[0].line > count;
  return tabular && isBrief && followsTitle(rows, count) ? count : 0;
}

/** Whether a blank line comes between a row and the first that is as wide as the table. */
function isSetApart(rows: readonly Line[], index: number, width: number): boolean {
  const first = rows.findIndex(({ cells }) => cells.length >= width);
  return first > index && rows[first].line - rows[index].line > first - index;
}

/** Whether the row at `index` reads as a header under a title, rather than as data under a header of one name. */
function followsTitle(rows: readonly Line[], index: number): boolean {
  const [title, header, next] = [rows[0], rows[index], rows.at(index + 1)];
  const names = filled(header);
  const isLabels = !names.some(isValue);
  const isPhrase = /\S\s+\S/.test(filled(title)[0] ?? "");
  if (header.line - title.line > index) return isLabels || isPhrase;
  const isWide = names.length > 2 && (title.cells.length > 1 || index > 1);
  if (!isLabels) return isWide && isPhrase && (index > 1 || !isValue(names[0]));
  // In a column of sentences or of "Venn, Orla", the delimiter is punctuation.
  const isProse = header.cells.slice(1).every((cell) => cell.startsWith(" "));
  const isUnnamedIndex = title.cells.length === 2 && title.cells[0] === "";
  return !isUnnamedIndex && (isWide || (isPhrase && !isProse) || (!isProse && next?.cells.some(isValue) === true));
}
