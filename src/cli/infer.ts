import type { ReadOptions } from "../core/read-options.js";
import { profileTable } from "../pipeline/profile.js";
import { inputOf, inputOptionsOf } from "./inputs.js";
import { print } from "./process.js";
import { profileText } from "./profile-text.js";
import { schemaYaml } from "./schema-yaml.js";

export async function infer(file: string, flags: ReadOptions): Promise<void> {
  await print(schemaYaml(await profileTable(inputOf(file), inputOptionsOf(file, flags))));
}

export async function inspect(file: string, flags: ReadOptions): Promise<void> {
  await print(profileText(await profileTable(inputOf(file), inputOptionsOf(file, flags))));
}
