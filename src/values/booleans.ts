const SPELLINGS = new Map<string, boolean>([
  ...["true", "yes", "y", "t", "on", "1"].map((word): [string, boolean] => [word, true]),
  ...["false", "no", "n", "f", "off", "0"].map((word): [string, boolean] => [word, false]),
]);

export function parseBoolean(text: string): boolean | undefined {
  return SPELLINGS.get(text.toLowerCase());
}
