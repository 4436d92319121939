import { Buffer } from "node:buffer";
import { type Batch, cellText } from "../core/batch.js";
import { quoted } from "../core/names.js";
import type { Plan } from "../pipeline/binding.js";
import type { Checked } from "../pipeline/engine.js";
import { type Failure, hasError, NO_FIELD } from "../schema/failure.js";
import type { Dialect } from "./database.js";

const NUL = 0;
const NUL_ESCAPE = "\\u0000";
const PROBLEM = "a NUL character, which a database's text cannot hold";

/** Fails each valid row that holds a NUL. PostgreSQL refuses one, and SQLite's functions and drivers cut text at it. */
export function markNuls({ raw, clean, failures }: Checked, { columns, slots }: Plan, { parsesJson }: Dialect): void {
  const bytes = Buffer.from(clean.bytes.buffer, clean.bytes.byteOffset, clean.bytes.length);
  const mayEscape = parsesJson && columns.some(({ type }) => type === "json") && bytes.includes(NUL_ESCAPE);
  if (!mayEscape && !bytes.includes(NUL)) return;
  for (let row = 0; row < clean.rowCount; row++) {
    if (hasError(failures[row])) continue;
    for (let slot = 0; slot < columns.length; slot++) {
      const { name, type } = columns[slot];
      if (!(type === "json" ? mayEscape && escapesNul(cellText(clean, row, slot)) : hasNul(clean, row, slot))) continue;
      const field = slots.indexOf(slot);
      if (field < 0) {
        // Only an error of structure can do without a field.
        const fault = { rule: "encoding", message: `the column ${quoted(name)} has ${PROBLEM}` } as const;
        raw.faults.set(row, fault);
        failures[row] = [{ kind: "structure", field: NO_FIELD, ...fault, warning: false, crossField: false }];
        break;
      }
      failures[row] = [...(failures[row] ?? []), nulFailure(field)];
    }
  }
}

function nulFailure(field: number): Failure {
  return { kind: "prep", field, rule: "nul", message: `value has ${PROBLEM}`, warning: false, crossField: false };
}

function hasNul({ bytes, starts, ends, firstCells }: Batch, row: number, slot: number): boolean {
  const cell = firstCells[row] + slot;
  for (let at = starts[cell]; at < ends[cell]; at++) if (bytes[at] === NUL) return true;
  return false;
}

function escapesNul(json: string): boolean {
  return json.replaceAll("\\\\", "").includes(NUL_ESCAPE);
}
