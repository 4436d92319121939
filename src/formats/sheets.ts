import { InputError } from "../core/errors.js";
import { didYouMean, looseName, quoted, quotedList } from "../core/names.js";

/** The position among `names` of the sheet that a name or a number from 1 asks for. */
export function findSheet(names: readonly string[], sheet: string | number): number {
  const wanted = String(sheet);
  let index = typeof sheet === "string" ? names.indexOf(sheet) : -1;
  if (index < 0 && typeof sheet === "string") index = names.map(looseName).indexOf(looseName(sheet));
  if (index < 0 && /^\d+$/.test(wanted) && Number(wanted) <= names.length) index = Number(wanted) - 1;
  if (index >= 0) return index;
  throw unknownSheet(names, sheet);
}

export function unknownSheet(names: readonly string[], sheet: string | number): InputError {
  const asked = typeof sheet === "string" ? `${quoted(sheet)}.${didYouMean(sheet, names)}` : `${sheet}.`;
  return new InputError("unknown_sheet", `There is no sheet ${asked} Set sheet to one of ${quotedList(names)}.`);
}
