import { escapeMarkup } from "./markup.js";
import { clipped, INVISIBLE, spelled } from "./visible.js";

const LONGEST_TEXT = 1000;

/** A user's text for a page, with invisible characters spelled out, and set apart so that it cannot reorder its neighbours. */
export function htmlText(text: string, most = LONGEST_TEXT): string {
  const marked = escapeMarkup(clipped(text, most))
    .replaceAll("[", "&#91;")
    .replace(/^ +|(?<! ) +$/g, ({ length }) => `<kbd>${length === 1 ? "space" : `${length} spaces`}</kbd>`)
    .replace(INVISIBLE, (character) => `<kbd>${spelled(character)}</kbd>`);
  return `<bdi>${marked}</bdi>`;
}
