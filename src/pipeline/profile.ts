import type { InputInfo, Notice } from "../core/report.js";
import type { Input } from "../formats/source.js";
import type { InputOptions } from "./options.js";

/** What one pass over a whole table shows. */
export interface Profile {
  input: InputInfo;
  notices: Notice[];
  rowCount: number;
  brokenRowCount: number;
}

export function profileTable(_input: Input, _options: InputOptions = {}): Promise<Profile> {
  throw new Error("not written yet");
}
