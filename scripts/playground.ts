// Builds the playground: static files with relative URLs, which need nothing from the network.
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { build } from "vite";
import type { Plugin } from "vite";

/** KaTeX ships each font three times over, and every browser that can run the page reads woff2. */
const onlyWoff2: Plugin = {
  name: "only-woff2",
  enforce: "pre",
  transform: (code, id) =>
    /katex[^/]*\.css$/.test(id) ? code.replace(/,\s*url\([^)]+\.(?:woff|ttf)\) format\("\w+"\)/g, "") : undefined,
};

/** Notes the folder of each package that ends up in a bundle. Vite's own list would leave out those of the worker. */
const notePackages = (folders: Set<string>): Plugin => ({
  name: "note-packages",
  renderChunk(_, { moduleIds }) {
    for (const id of moduleIds) {
      const folder = /^[^\0]*\/node_modules\/(?:@[^/]+\/)?[^/]+/.exec(id)?.[0];
      if (folder) folders.add(folder);
    }
  },
});

function licenceOf(folder: string): string {
  const { name, version, license } = JSON.parse(readFileSync(join(folder, "package.json"), "utf8"));
  const file = readdirSync(folder).find((each) => /^licen[cs]e/i.test(each));
  return `## ${name} ${version} (${license})\n\n${file ? readFileSync(join(folder, file), "utf8") : ""}`;
}

/** Replaces the contents of `outDir`. generated/runtime-source.ts must be there. */
export async function buildPlayground(outDir: string): Promise<void> {
  const packages = new Set<string>();
  await build({
    configFile: false,
    root: fileURLToPath(new URL("../src/playground", import.meta.url)),
    base: "./",
    logLevel: "warn",
    plugins: [onlyWoff2, notePackages(packages)],
    worker: { format: "es", plugins: () => [notePackages(packages)] },
    build: {
      outDir: resolve(outDir),
      emptyOutDir: true,
      target: "es2023",
      assetsInlineLimit: 0,
      modulePreload: { polyfill: false },
      reportCompressedSize: false,
      chunkSizeWarningLimit: 1000,
      rolldownOptions: { checks: { pluginTimings: false } },
    },
  });
  writeFileSync(join(outDir, "licenses.txt"), [...packages].sort().map(licenceOf).join("\n"));
}
