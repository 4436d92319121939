/** Priority code, destination, origin, date, time and modifier; then record size 094, blocking 10 and format 1. */
const FILE_HEADER = /^[\r\n]*1\d\d[\w -]{20}\d{6}[\d ]{4}[\w ]094101/;

/** The header's three names; then the next record, on its own line or not, or else the end of a cut file. */
const REST = /^(?:.{0,54} *[\r\n]+[5-9]\d\d|.{54}[59]\d\d|[^,;|\t\r\n]{0,54}\s*\d{0,2}$)/;

/** Whether a file that starts with `text` is a NACHA file. */
export function looksLikeAch(text: string): boolean {
  const header = FILE_HEADER.exec(text);
  return header !== null && REST.test(text.slice(header[0].length));
}
