import { fileURLToPath } from "node:url";
import { defineConfig } from "vitest/config";

// These files do not end in .test.ts, so that `npm test` needs no browser.
export default defineConfig({
  test: {
    root: fileURLToPath(new URL("../..", import.meta.url)),
    include: ["test/browser/*.browser.ts"],
    globalSetup: "test/support/setup.ts",
    testTimeout: 120_000,
    hookTimeout: 120_000,
    expect: { poll: { timeout: 60_000 } },
  },
});
