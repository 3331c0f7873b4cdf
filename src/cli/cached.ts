// Compiling the command's functions takes longer than bounding a small network, so the build saves V8's bytecode.
import { createRequire } from "node:module";

// An `import` of node:fs would load its streams and promises too.
const require = createRequire(import.meta.url);
const { readFileSync } = require("node:fs") as typeof import("node:fs");
const { Script } = require("node:vm") as typeof import("node:vm");

export const cachePath = (bundlePath: string): string => `${bundlePath}.cache`;

function cacheOf(bundlePath: string): Buffer | undefined {
  try {
    return readFileSync(cachePath(bundlePath));
  } catch {
    return undefined;
  }
}

/** Runs the bundle of main.ts: ASCII text of one function. V8 ignores a cache that another version of it made. */
export function loadMain(bundlePath: string): {
  script: InstanceType<typeof Script>;
  exports: typeof import("./main.js");
} {
  const source = readFileSync(bundlePath).toString("latin1");
  const script = new Script(source, { filename: bundlePath, cachedData: cacheOf(bundlePath) });
  const module = { exports: {} as typeof import("./main.js") };
  script.runInThisContext()(module, require);
  return { script, exports: module.exports };
}
