// Compiled by static-types.test.ts, never run.
import { expectTypeOf } from "vitest";
import { Processor, type Schema, type Spellchecked, type ValidRecord } from "../../dist/node/index.js";

const users = new Processor({
  fields: {
    name: { prep: "trim", validate: "required" },
    age: { type: "int", validate: "omitempty,gte=0,lte=150" },
    id: { type: "bigint", validate: ["required", "unique"] },
    price: { type: "decimal", validate: "required_if=plan pro" },
    born: { type: "date", validate: "required, datetime=Jan 2, 2006" },
    plan: { prep: "trim,replace=;:,,default=free", validate: "oneof=free pro" },
    town: { validate: "omitempty,oneof='New York' Paris a\\,b" },
    stars: { type: "int", validate: "required,oneof=1 2 3" },
    host: { validate: "ip4_addr|fqdn,regex=^(a|b){2,4}$" },
    tags: { prep: "slug=-", validate: "even", parse: (text) => text.split(";") },
    half: { type: "float", parse: (number) => number / 2 > 1 },
    count: { parse: {} as { "~standard": { validate: (value: unknown) => unknown; types?: { output: number } } } },
  },
  rules: { prep: { slug: (value, joint) => value + joint }, validate: { even: (value, _, row) => value === row.name } },
});

const result = await users.process("");
expectTypeOf(result.validRecords[0]).toEqualTypeOf<{
  name: string;
  age: number | null;
  id: bigint;
  price: string | null;
  born: Date;
  plan: "free" | "pro";
  town: "New York" | "Paris" | "a,b" | "";
  stars: 1 | 2 | 3;
  host: string;
  tags: string[];
  half: boolean | null;
  count: number;
}>();
expectTypeOf(result.records[0].plan).toEqualTypeOf<string>();
expectTypeOf(result.records[0].id).toEqualTypeOf<bigint | null>();

for await (const { valid, record } of users.rows("")) {
  if (valid) expectTypeOf(record.born).toEqualTypeOf<Date>();
  else expectTypeOf(record.born).toEqualTypeOf<Date | null>();
}

// Any processor can stand where one is wanted.
export const some: Processor = users;

// A schema of plain strings, as from a JSON import, is accepted.
const widened = {
  fields: { a: { type: "int", prep: "trim" }, b: { validate: "email" } },
  extraColumns: "drop",
  read: { decimal: "," },
};
expectTypeOf((await new Processor(widened).process("")).validRecords[0].b).toEqualTypeOf<string>();
expectTypeOf((await new Processor({} as Schema).process("")).validRecords[0]).toEqualTypeOf<{
  [key: string]: unknown;
}>();

const declared = { fields: { a: { type: "boolean", validate: "required" } } } as const satisfies Schema;
expectTypeOf<ValidRecord<typeof declared>>().toEqualTypeOf<{ a: boolean }>();
new Processor(declared);

// Rule strings that are only partly known, and a generic wrapper.
declare const strict: boolean;
declare const more: string;
const chosen = new Processor({
  fields: { a: { type: "int", validate: strict ? "required" : "omitempty" }, b: { prep: `trim,${more}` } },
});
expectTypeOf((await chosen.process("")).validRecords[0].a).toEqualTypeOf<number | null>();
const wrap = <const S extends Schema>(schema: Spellchecked<S>) => new Processor<S>(schema);
expectTypeOf((await wrap(declared).process("")).validRecords[0].a).toEqualTypeOf<boolean>();
