// npm run soundness -- [NETWORKS] [SEED] [FAMILY...]
import { casesFrom, families } from "./families.js";
import { judge, neverExercised, registered } from "./judge.js";
import type { Comparison } from "./judge.js";

const SLOTS = 160_000;

const [count, seed] = [Number(process.argv[2] ?? 1000), Number(process.argv[3] ?? 1)];
const chosen = process.argv.slice(4);
if (!(
  Number.isInteger(count) &&
  count > 0 &&
  Number.isInteger(seed) &&
  chosen.every((name) => Object.hasOwn(families, name))
)) {
  console.error(
    `usage: npm run soundness -- [NETWORKS] [SEED] [FAMILY...]\nfamilies: ${Object.keys(families).join(", ")}`,
  );
  process.exit(2);
}

const comparisons: Comparison[] = [];
let [done, violations] = [0, 0];
for (const each of casesFrom(seed, count, chosen.length > 0 ? chosen : undefined)) {
  const verdict = judge(each, registered, SLOTS);
  comparisons.push(...verdict.comparisons);
  violations += verdict.violations.length;
  for (const violation of verdict.violations) console.log(`${violation}\n`);
  if (++done % 50 === 0) console.error(`${done} of ${count} networks, ${violations} violations`);
}

const row = (label: string, ...cells: (string | number)[]): string =>
  label.padEnd(24) + cells.map((cell) => `${cell}`.padStart(13)).join("");
console.log(row("method", "comparisons", "within 2x", "least ratio"));
for (const label of [...new Set(comparisons.map((each) => each.label))].sort()) {
  const ratios = comparisons.filter((each) => each.label === label).map((each) => each.ratio);
  const least = ratios.reduce((a, b) => Math.min(a, b));
  console.log(row(label, ratios.length, ratios.filter((ratio) => ratio < 2).length, least.toFixed(2)));
}
const idle = chosen.length > 0 ? [] : neverExercised(comparisons);
if (idle.length > 0) console.log(`never exercised: ${idle.join(", ")}`);
console.log(`${count} networks from seed ${seed}: ${comparisons.length} comparisons, ${violations} violations`);
process.exitCode = violations > 0 || idle.length > 0 ? 1 : 0;
