import { counted, grouped } from "../core/names.js";
import { profileTable } from "../pipeline/profile.js";
import { visible } from "../report/visible.js";
import type { ReadFlags } from "./flags.js";
import { inputOf, inputOptionsOf } from "./inputs.js";
import { print } from "./process.js";
import { profileText } from "./profile-text.js";
import { schemaYaml } from "./schema-yaml.js";

export async function infer(file: string, flags: ReadFlags): Promise<void> {
  const profile = await profileTable(inputOf(file), inputOptionsOf(file, flags));
  await print(schemaYaml(profile));
  const { input, brokenRowCount, firstBrokenRow: first } = profile;
  if (!first) return;
  const warning = `${input.name} has ${counted(brokenRowCount, "broken row")}, so it will fail this schema. On line ${grouped(first.line)}, ${first.message}.`;
  await print(`tabprep: ${visible(warning)}\n`, process.stderr);
}

export async function inspect(file: string, flags: ReadFlags): Promise<void> {
  await print(profileText(await profileTable(inputOf(file), inputOptionsOf(file, flags))));
}
