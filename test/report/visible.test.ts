import { expect, test } from "vitest";
import { clipped, quotedCell, visible } from "../../src/report/visible.js";

test.each([
  ["a\tb\r\n", "a\\tb\\r\\n"],
  ["\x1b[2J", "\\u{1b}[2J"],
  ["\u202e\u200b\u00a0\u3164\u{e0041}", "\\u{202e}\\u{200b}\\u{a0}\\u{3164}\\u{e0041}"],
  ["  ::error::x", "  :\\u{3a}error::x"],
  ["x ##vso[task.complete]", "x ##vso\\u{5b}task.complete]"],
])("spells out %j, once", (text, expected) => {
  expect(visible(text)).toBe(expected);
  expect(visible(expected)).toBe(expected);
});

test("leaves ordinary text alone", () => {
  const text = "Zoë 東京 שלום 🙂 C:\\data fe80::1 #[1]";
  expect(visible(text)).toBe(text);
});

test("shortens text between characters, and keeps the end of a cell", () => {
  expect(clipped("a🙂🙂", 3)).toBe("a…");
  expect(quotedCell(`${"🙂".repeat(100)} `)).toBe(`"${"🙂".repeat(47)}…${"🙂".repeat(11)} "`);
});
