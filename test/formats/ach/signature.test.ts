import { expect, it } from "vitest";
import { looksLikeAch } from "../../../src/formats/ach/signature.js";
import { FILE_HEADER, SAMPLE } from "./sample.js";

it.each([
  ["lines", SAMPLE.join("\r\n")],
  ["trimmed lines", SAMPLE.map((line) => line.trimEnd()).join("\n")],
  ["no line breaks", SAMPLE.join("")],
  ["a cut in its header", FILE_HEADER.slice(0, 50)],
])("knows an ACH file with %s", (_name, text) => expect(looksLikeAch(text)).toBe(true));

it.each([
  "",
  "101,Ann,094101\n520,Bo,1\n",
  `${"1".repeat(94)}\n${"5".repeat(94)}\n`,
  `record\n${SAMPLE.join("\n")}`,
  `${FILE_HEADER.slice(0, 40)},x\n1,y\n`,
])("does not take delimited text for ACH (%#)", (text) => expect(looksLikeAch(text)).toBe(false));
