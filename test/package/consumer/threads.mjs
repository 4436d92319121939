import { loadSchema, Processor } from "tabprep";

const report = await new Processor(await loadSchema("people.yaml")).check(process.stdin, { threads: 2 });
console.log(report.verdict);
