import type { Profile } from "../pipeline/profile.js";

export function schemaYaml(_profile: Profile): string {
  throw new Error("not written yet");
}
