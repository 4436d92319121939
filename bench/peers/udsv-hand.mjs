// The fastest JavaScript CSV parser, with the rules written by hand: node udsv-hand.mjs IN OUT [RULES]
import { closeSync, createReadStream, openSync, writeSync } from "node:fs";
import { inferSchema, initParser } from "udsv";

const [input, output, rules = "./hand-rules.mjs"] = process.argv.slice(2);
const { clean, isValid, FREE_TEXT } = await import(rules);
const file = openSync(output, "w");
const quoted = (v) => (/[",\n]/.test(v) ? `"${v.replaceAll('"', '""')}"` : v);
let parser;
let text = "";

function onRow(row) {
  clean(row);
  if (!isValid(row)) return;
  for (const column of FREE_TEXT) row[column] = quoted(row[column]);
  text += `${row.join(",")}\n`;
}

for await (const chunk of createReadStream(input, { encoding: "utf8" })) {
  if (!parser) {
    parser = initParser(inferSchema(chunk, { encl: '"' }));
    text = chunk.slice(0, chunk.indexOf("\n") + 1);
  }
  parser.chunk(chunk, parser.stringArrs, onRow);
  writeSync(file, text);
  text = "";
}
parser.end();
writeSync(file, text);
closeSync(file);
