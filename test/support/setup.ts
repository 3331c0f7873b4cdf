import { execFileSync } from "node:child_process";

/** Standalone modules are pasted together from the runtime as it is now. */
export function setup() {
  execFileSync(process.execPath, ["--import", "tsx", "scripts/generate.ts", "--runtime"], { stdio: "inherit" });
}
