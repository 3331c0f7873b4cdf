// Bundles the command and the library. Names are never minified: routines are found by name.
import { execFileSync } from "node:child_process";
import { mkdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { build } from "esbuild";
import type { BuildOptions, Plugin } from "esbuild";
import { notices } from "./notices.js";

const manifest = JSON.parse(readFileSync("package.json", "utf8"));

/** commander loads child_process at start-up for commands that are other programs, of which sncc has none. */
const withoutChildProcess: Plugin = {
  name: "without-child-process",
  setup(plugin) {
    plugin.onResolve({ filter: /child_process$/ }, ({ path, importer }) =>
      /node_modules.commander/.test(importer) ? { path, namespace: "unused" } : undefined,
    );
    plugin.onLoad({ filter: /./, namespace: "unused" }, () => ({ contents: "" }));
  },
};

export async function bundle(): Promise<void> {
  const tsx = (...args: string[]) =>
    execFileSync(process.execPath, ["--import", "tsx", ...args], { stdio: ["ignore", "ignore", "inherit"] });
  tsx("scripts/generate.ts", "--runtime");
  rmSync("dist/cli", { recursive: true, force: true });
  mkdirSync("dist/cli", { recursive: true });

  const common = { bundle: true, metafile: true, target: "es2023", logLevel: "warning", outdir: "dist" } as const;
  const forNode = { ...common, platform: "node", external: Object.keys(manifest.dependencies ?? {}) } as const;
  const bundles: (BuildOptions & { metafile: true })[] = [
    { ...common, entryPoints: ["src/index.ts"], format: "esm", platform: "browser" },
    {
      ...forNode,
      entryPoints: { "cli/main": "src/cli/main.ts" },
      format: "cjs",
      minifyWhitespace: true,
      lineLimit: 200,
      plugins: [withoutChildProcess],
      banner: { js: "(function (module, require) {" },
      footer: { js: "})" },
    },
    {
      ...forNode,
      entryPoints: { sncc: "src/cli/sncc.ts", "cli/worker": "src/cli/worker.ts", "cli/svg": "src/cli/svg.ts" },
      format: "esm",
      define: { SNCC_VERSION: JSON.stringify(manifest.version) },
    },
  ];
  const results = await Promise.all(bundles.map((options) => build(options)));
  // The launcher reads it as Latin-1, which is quickest. esbuild leaves other characters in regular expressions.
  const escape = (sign: string) => `\\u${sign.charCodeAt(0).toString(16).padStart(4, "0")}`;
  writeFileSync("dist/cli/main.js", readFileSync("dist/cli/main.js", "utf8").replace(/[\x80-\uffff]/g, escape));
  writeFileSync(
    "dist/THIRD-PARTY-NOTICES.txt",
    notices(results.flatMap(({ metafile }) => Object.keys(metafile.inputs))),
  );
  tsx("scripts/code-cache.ts");
}
