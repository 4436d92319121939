import { defineConfig } from "vitest/config";

/** By `--mode`. They need the npm registry or Chromium, which the other tests do without. */
const APART = { package: "test/package/installed.test.ts", browser: "test/package/browser.test.ts" };

export default defineConfig(({ mode }) => ({
  test: {
    setupFiles: ["test/support/seed.ts"],
    ...(mode in APART
      ? { include: [APART[mode]], reporters: ["verbose"], testTimeout: 300_000, hookTimeout: 900_000 }
      : { include: ["test/**/*.test.ts"], exclude: Object.values(APART), testTimeout: 120_000, hookTimeout: 120_000 }),
  },
}));
