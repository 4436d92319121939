// Typed records in memory: node records.mjs IN
import { fromFile, loadSchema, Processor } from "../dist/node/index.js";
import { digest } from "./digest.mjs";

const schema = await loadSchema(new URL("customers.schema.json", import.meta.url));
const types = { age: "int", salary: "int", score: "float", created_at: "date", updated_at: "date" };
for (const [key, type] of Object.entries(types)) schema.fields[key].type = type;

const { validRecords } = await new Processor(schema).process(fromFile(process.argv[2]), {
  limits: { bufferedBytes: 2 ** 32 },
});
console.log(digest(validRecords));
