// What most TypeScript users assemble today: node papaparse-zod.mjs IN OUT
import { closeSync, createReadStream, openSync, writeSync } from "node:fs";
import Papa from "papaparse";
import { Customer } from "./zod-rules.mjs";

const [input, output] = process.argv.slice(2);
const file = openSync(output, "w");
let header = true;
Papa.parse(createReadStream(input, { encoding: "utf8" }), {
  header: true,
  skipEmptyLines: true,
  chunk({ data }) {
    const valid = data.map((row) => Customer.safeParse(row).data).filter(Boolean);
    if (valid.length === 0) return;
    writeSync(file, `${Papa.unparse(valid, { header, newline: "\n" })}\n`);
    header = false;
  },
  complete: () => closeSync(file),
});
