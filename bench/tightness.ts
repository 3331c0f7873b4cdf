// Prints each method's delay bound over the simulated delay. Fails if a proved bound is too low, or `best` too loose.
import { compile, elaborate, parse } from "../src/index.js";
import { methodNames } from "../src/methods/index.js";
import { simulate } from "../src/simulate/index.js";
import { EPSILON, family } from "./tightness-family.js";
import type { FamilyMember } from "./tightness-family.js";

/** Long delays come in long clusters, so the run grows with the bound. */
const SLOTS_PER_SLOT_OF_DELAY = 1.5e5;
const [FEWEST_SLOTS, MOST_SLOTS] = [2e6, 8e6];
/** Below this, rounding to whole slots decides the ratio. */
const LEAST_DELAY = 5;
const TARGET = 1.3;
const METHODS = ["best", "fast", ...methodNames];
const GROUPS = { iid: "i.i.d. trees", markov: "on-off trees", tandem: "12-server tandem" };

interface Measurement {
  readonly member: FamilyMember;
  /** The simulated delay, or else its lower confidence limit, which can only make the ratios look worse. */
  readonly simulated: number;
  readonly isResolved: boolean;
  readonly bounds: ReadonlyMap<string, number>;
  /** The proved methods that lie below the simulation's confidence interval. */
  readonly tooLow: readonly string[];
}

function measure(member: FamilyMember): Measurement {
  const results = METHODS.flatMap((method) => {
    const { value, rigor } = compile(member.source, { method }).queries.q.solve();
    return value === null ? [] : [{ method, value, rigor }];
  });
  const bounds = new Map(results.map(({ method, value }) => [method, value]));
  const wanted = SLOTS_PER_SLOT_OF_DELAY * (bounds.get("best") ?? Infinity);
  const slots = Math.max(FEWEST_SLOTS, Math.min(MOST_SLOTS, wanted));
  const [estimate] = simulate(elaborate(parse(member.source)), { slots });
  const low = estimate.low ?? 0;
  const tooLow = results.filter(({ value, rigor }) => rigor === "proved" && value < low).map(({ method }) => method);
  return { member, simulated: estimate.value ?? low, isResolved: estimate.value !== null, bounds, tooLow };
}

function ratios(measurements: readonly Measurement[], group: string, method: string): number[] {
  return measurements.flatMap(({ member, simulated, bounds }) => {
    const bound = bounds.get(method);
    return member.group === group && simulated >= LEAST_DELAY && bound !== undefined ? [bound / simulated] : [];
  });
}

function geometricMean(values: readonly number[]): number {
  return Math.exp(values.reduce((total, value) => total + Math.log(value), 0) / values.length);
}

function printRow(cells: readonly (string | number)[], width: number): void {
  console.log(cells.map((cell, k) => (k === 0 ? String(cell).padEnd(20) : String(cell).padStart(width))).join(""));
}

function summary(values: readonly number[]): string {
  if (values.length === 0) return "-";
  return `${geometricMean(values).toFixed(2)} / ${Math.max(...values).toFixed(2)} (${values.length})`;
}

console.log(`Delay in slots at epsilon = ${EPSILON}.\n`);
const shown = ["best", "fast", "pmoo_exact"];
printRow(["network", "servers", "simulated", ...shown], 12);
const measurements = family.map((member) => {
  const measurement = measure(member);
  const { simulated, isResolved, bounds } = measurement;
  const cells = shown.map((method) => bounds.get(method) ?? "-");
  printRow([member.name, member.servers, isResolved ? simulated : `>= ${simulated}`, ...cells], 12);
  return measurement;
});

console.log(
  `\nBound over simulation where the delay is ${LEAST_DELAY} slots or more: geometric mean / worst (networks).\n`,
);
printRow(["method", ...Object.values(GROUPS)], 26);
for (const method of METHODS) {
  const columns = Object.keys(GROUPS).map((group) => ratios(measurements, group, method));
  if (columns.some((values) => values.length > 0)) printRow([method, ...columns.map(summary)], 26);
}

const faults = measurements.flatMap(({ member, tooLow }) =>
  tooLow.map((method) => `${method} is below the simulation on ${member.name}`),
);
if (!(geometricMean(ratios(measurements, "iid", "best")) <= TARGET)) faults.push(`best misses its target of ${TARGET}`);
for (const fault of faults) console.error(fault);
process.exitCode = faults.length > 0 ? 1 : 0;
