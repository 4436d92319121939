/** What takes two cells of a terminal, and what takes none. */
const WIDE = /[\p{sc=Han}\p{Ideographic}\p{Emoji_Presentation}\u3000-\u33ff\uac00-\ud7a3\uff01-\uff60]/gu;
const COMBINING = /[\p{Mn}\p{Me}]/gu;

/** In a terminal's cells. */
export function widthOf(text: string): number {
  return [...text.replace(COMBINING, "").replace(WIDE, "..")].length;
}

/** A column's cells, each as wide as the widest. */
export function padded(cells: readonly string[], toRight: boolean): string[] {
  const width = cells.reduce((widest, cell) => Math.max(widest, widthOf(cell)), 0);
  return cells.map((cell) => {
    const padding = " ".repeat(width - widthOf(cell));
    return toRight ? padding + cell : cell + padding;
  });
}

/** The lines of a table, from its padded columns. */
export function sideBySide(columns: readonly (readonly string[])[]): string[] {
  const cellsOn = (line: number): string[] => columns.map((cells) => cells[line]);
  return (columns[0] ?? []).map((_, line) => cellsOn(line).join("  ").trimEnd());
}
