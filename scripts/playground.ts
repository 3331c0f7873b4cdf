// Builds the playground: static files with relative URLs, which need nothing from the network.
import { resolve } from "node:path";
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

/** Replaces the contents of `outDir`. generated/runtime-source.ts must be there. */
export async function buildPlayground(outDir: string): Promise<void> {
  await build({
    configFile: false,
    root: fileURLToPath(new URL("../src/playground", import.meta.url)),
    base: "./",
    logLevel: "warn",
    plugins: [onlyWoff2],
    worker: { format: "es" },
    build: {
      outDir: resolve(outDir),
      emptyOutDir: true,
      target: "es2023",
      assetsInlineLimit: 0,
      modulePreload: { polyfill: false },
      reportCompressedSize: false,
      chunkSizeWarningLimit: 1000,
      rolldownOptions: { checks: { pluginTimings: false } },
      license: { fileName: "licenses.txt" },
    },
  });
}
