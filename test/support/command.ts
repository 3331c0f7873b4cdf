import { spawnSync } from "node:child_process";
import type { SpawnSyncOptions } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { onTestFinished } from "vitest";

export const COMMAND = resolve("dist/sncc.js");

/** Runs the built command. `line` is split at spaces. */
export function sncc(line: string, options: SpawnSyncOptions = {}) {
  const args = [COMMAND, ...line.split(" ").filter(Boolean)];
  return spawnSync(process.execPath, args, { maxBuffer: 1 << 28, ...options, encoding: "utf8" });
}

/** A folder with these files, which lasts as long as the test. */
export function scratch(files: Record<string, string | Uint8Array> = {}) {
  const folder = mkdtempSync(join(tmpdir(), "sncc-"));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  for (const [name, content] of Object.entries(files)) writeFileSync(join(folder, name), content);
  return folder;
}
