// The licences of the packages that a bundle holds a part of.
import { readdirSync, readFileSync } from "node:fs";

function termsOf(folder: string): string {
  const { name, version, license } = JSON.parse(readFileSync(`${folder}/package.json`, "utf8"));
  const files = readdirSync(folder).filter((file) => /^(licen[cs]e|notice|copying)/i.test(file));
  const terms = files.map((file) => readFileSync(`${folder}/${file}`, "utf8").trim());
  return [`${name} ${version} (${license})`, ...terms].join("\n\n");
}

/** `inputs` are the paths of the bundled modules. One with a zero byte is a bundler's own, and is no file. */
export function notices(inputs: readonly string[]): string {
  const folders = new Set(inputs.flatMap((path) => /^[^\0]*node_modules\/(?:@[^/]+\/)?[^/]+/.exec(path) ?? []));
  const texts = ["The bundles in this folder hold code from these packages.", ...[...folders].map(termsOf).sort()];
  return `${texts.join(`\n\n${"-".repeat(80)}\n`)}\n`;
}
