import { cellText } from "../core/batch.js";
import { InputError } from "../core/errors.js";
import type { Input } from "../formats/source.js";
import { Rulebook } from "./rulebook.js";
import { Run } from "./run.js";

/** The different values of one column. A row that cannot be read is an error, since its value would be missed. */
export function readColumn(input: Input, column: string): Promise<string[]> {
  const run = new Run(new Rulebook({ fields: { value: { column } }, extraColumns: "drop" }), input, {});
  return run.reading.use(async () => {
    const values = new Set<string>();
    await run.start();
    for await (const { clean } of run.batches()) {
      for (const [row, { message }] of clean.faults)
        throw new InputError("corrupt_input", `On line ${clean.lines[row]}, ${message}.`);
      for (let row = 0; row < clean.rowCount; row++) values.add(cellText(clean, row, 0));
    }
    return [...values];
  });
}
