// Typed records in memory, as most TypeScript users get them today: node papaparse-zod-records.mjs IN
import { createReadStream } from "node:fs";
import Papa from "papaparse";
import { z } from "zod";
import { digest } from "../digest.mjs";
import { Customer } from "./zod-rules.mjs";

const { age, salary, score, created_at, updated_at } = Customer.shape;
const date = (text) => new Date(text);
const Typed = z
  .object({
    ...Customer.shape,
    age: age.transform(Number),
    salary: salary.transform(Number),
    score: score.transform(Number),
    created_at: created_at.transform(date),
    updated_at: updated_at.transform(date),
  })
  .refine((r) => r.updated_at >= r.created_at && r.confirm_password === r.password);

const records = [];
Papa.parse(createReadStream(process.argv[2], { encoding: "utf8" }), {
  header: true,
  skipEmptyLines: true,
  chunk({ data }) {
    for (const row of data) {
      const result = Typed.safeParse(row);
      if (result.success) records.push(result.data);
    }
  },
  complete: () => console.log(digest(records)),
});
