// Holds bounds to the simulator.
import { compileNetwork } from "../../src/compiler/compile.js";
import { networkOf } from "../../src/compiler/source.js";
import type { Compiled, Result } from "../../src/index.js";
import { methods } from "../../src/methods/index.js";
import type { Network } from "../../src/network/network.js";
import { simulate } from "../../src/simulate/index.js";
import type { SimulationResult } from "../../src/simulate/index.js";
import { rounded } from "./dice.js";
import type { Case } from "./families.js";

export interface Contender {
  readonly name: string;
  compile(network: Network, source: string): Compiled;
}

const proved = methods.filter((method) => method.rigor === "proved");

/** Every proved method of the registry, and `fast`, which stands for the choice among them. */
export const registered: readonly Contender[] = [...new Set([...proved.map(({ name }) => name), "fast"])].map(
  (name) => ({
    name,
    // With the others at hand, each refusal would try them all, to say which apply.
    compile: (network) => compileNetwork(network, { method: name, methods: proved.filter((method) => name === "fast" || method.name === name) }),
  }),
);

const labelOf = (name: string, isWorst: boolean): string => (isWorst ? `${name} (worst case)` : name);

export interface Comparison {
  readonly label: string;
  /** The bound over the simulated value. */
  readonly ratio: number;
}

export interface Verdict {
  /** Those that could have failed: the bound says something, and the simulation's lower limit is above 0. */
  readonly comparisons: Comparison[];
  /** Each is a file that shows the fault, with a comment that names it. */
  readonly violations: string[];
}

export function neverExercised(comparisons: readonly Comparison[]): string[] {
  const seen = new Set(comparisons.map(({ label }) => label));
  return proved.map(({ name, kind }) => labelOf(name, kind === "worst-case")).filter((label) => !seen.has(label));
}

const withQueries = (source: string, queries: readonly string[]): string =>
  [source, ...queries.map((query, i) => `query q${i} = ${query}`)].join("\n");

/** A short run finds levels that the main run resolves: a common one, where exact methods are tested best, and a rare one. */
function queriesFor({ simulated, questions, expects }: Case, slots: number): string[] {
  if (expects === "worst cases") return questions.map((question) => `${question})`);
  if (expects === "no steady state")
    return questions.flatMap((each) => [`${each}, exceeds: 1e7)`, `${each}, epsilon: 0.1)`]);
  return questions.flatMap((question) => {
    if (question.startsWith("loss")) return [`${question})`];
    const pilot = networkOf(withQueries(simulated, [`${question}, epsilon: 0.5)`]));
    const points = simulate(pilot, { slots: slots / 4, seed: 0, curve: true })[0].curve?.points ?? [];
    const common = points.find((point) => point.value < 0.1) ?? points[0];
    const rare = points.at(-1);
    const levels = new Set([common, rare].map((point) => rounded(point?.level ?? 0)));
    const epsilon = rounded(Math.min(0.5, 2 * (rare?.value ?? 0.01)));
    return [...[...levels].map((level) => `${question}, exceeds: ${level})`), `${question}, epsilon: ${epsilon})`];
  });
}

const isBelow = (bound: number, { low }: SimulationResult): boolean => !(bound >= (low ?? 0) * (1 - 1e-7));

/**
 * A bound under the 95% interval is only suspect, as an exact method is once in 40 times. It is a violation if it is
 * also under the 1 - 1e-6 interval of a fresh run that is ten times as long.
 */
export function judge(given: Case, contenders: readonly Contender[], slots: number): Verdict {
  const queries = queriesFor(given, slots);
  const source = withQueries(given.source, queries);
  const [network, simulated] = [networkOf(source), networkOf(withQueries(given.simulated, queries))];
  const estimates = simulate(simulated, { slots });
  const retrials = new Map<string, SimulationResult>();
  const verdict: Verdict = { comparisons: [], violations: [] };

  function faultOf(result: Result, estimate: SimulationResult): string | undefined {
    if (given.expects === "no steady state" && estimate.status === "unstable")
      return `${result.value}, but ${estimate.message}`;
    if (!isBelow(result.value ?? NaN, estimate)) return undefined;
    const options = { slots: 10 * slots, seed: 2, confidence: 1 - 1e-6, queries: [estimate.query] };
    const retrial = retrials.get(estimate.query) ?? simulate(simulated, options)[0];
    retrials.set(estimate.query, retrial);
    // A worst case that was seen needs no second look.
    const witness = given.expects === "worst cases" ? estimate : retrial;
    return isBelow(result.value ?? NaN, witness)
      ? `${result.value}, but the simulation has at least ${witness.low}`
      : undefined;
  }

  for (const contender of contenders) {
    const compiled = contender.compile(network, source);
    estimates.forEach((estimate, i) => {
      const report = (fault: string): number =>
        verdict.violations.push(
          `# ${given.family}: ${contender.name} gives ${fault}\n${withQueries(given.source, [queries[i]])}`,
        );
      try {
        const result = compiled.queries[estimate.query].solve();
        if (result.status !== "ok") return;
        const fault = faultOf(result, estimate);
        if (fault) report(fault);
        const bound = result.value ?? NaN;
        const saysNothing = (result.unit === "probability" || result.unit === "ratio") && bound >= 1;
        if (saysNothing || !estimate.low || !estimate.value) return;
        verdict.comparisons.push({
          label: labelOf(contender.name, given.expects === "worst cases"),
          ratio: bound / estimate.value,
        });
      } catch (error) {
        report(`an exception: ${error}`);
      }
    });
  }
  return verdict;
}
