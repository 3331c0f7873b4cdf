// Compiling the command's functions takes longer than bounding a small network, so the build saves V8's bytecode.
import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { Script } from "node:vm";

export const cachePath = (bundlePath: string): string => `${bundlePath}.cache`;

function cacheOf(bundlePath: string): Buffer | undefined {
  try {
    return readFileSync(cachePath(bundlePath));
  } catch {
    return undefined;
  }
}

/** Runs the CommonJS bundle of main.ts. V8 ignores a cache that another version of it made. */
export function loadMain(bundlePath: string): { script: Script; exports: typeof import("./main.js") } {
  const source = `(function (module, require) {${readFileSync(bundlePath, "utf8")}\n})`;
  const script = new Script(source, { filename: bundlePath, cachedData: cacheOf(bundlePath) });
  const module = { exports: {} as typeof import("./main.js") };
  script.runInThisContext()(module, createRequire(bundlePath));
  return { script, exports: module.exports };
}
