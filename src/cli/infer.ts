import { counted, grouped } from "../core/names.js";
import { type Profile, profileTable } from "../pipeline/profile.js";
import { visible } from "../report/visible.js";
import type { ReadFlags } from "./flags.js";
import { inputOf, inputOptionsOf } from "./inputs.js";
import { print } from "./process.js";
import { profileText } from "./profile-text.js";
import { withProgress } from "./progress.js";
import { schemaYaml } from "./schema-yaml.js";

export async function infer(file: string, flags: ReadFlags): Promise<void> {
  const profile = await profileOf(file, flags);
  await print(schemaYaml(profile));
  const { input, brokenRowCount, firstBrokenRow: first } = profile;
  if (!first) return;
  const warning = `${input.name} has ${counted(brokenRowCount, "broken row")}, so it will fail this schema. On line ${grouped(first.line)}, ${first.message}.`;
  await print(`tabprep: ${visible(warning)}\n`, process.stderr);
}

export async function inspect(file: string, flags: ReadFlags): Promise<void> {
  await print(profileText(await profileOf(file, flags)));
}

function profileOf(file: string, flags: ReadFlags): Promise<Profile> {
  return withProgress((onProgress) => profileTable(inputOf(file), inputOptionsOf(file, flags), onProgress));
}
