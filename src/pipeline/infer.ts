import type { Input } from "../formats/source.js";
import type { Schema } from "../schema/schema.js";
import type { InputOptions } from "./options.js";
import type { Profile } from "./profile.js";

export function inferSchema(_input: Input, _options: InputOptions = {}): Promise<Schema> {
  throw new Error("not written yet");
}
export function schemaOfProfile(_profile: Profile): Schema {
  throw new Error("not written yet");
}
export function typesSchema(_profile: Profile): Schema {
  throw new Error("not written yet");
}
