// Hölder's inequality at the leaves. On each sample path, e^(theta * term) is at most a sum over time indices of a product
// over occurrences, so weights are needed only among the occurrences of one random source or one dependent group.
import { multiplicities, sourceOf } from "../algebra/term.js";
import type { Term } from "../algebra/term.js";
import { constant, divide, sum } from "../expr/index.js";
import type { Expr } from "../expr/index.js";
import type { Flow, Server } from "../network/network.js";
import { freeVariable } from "./formula.js";
import type { Variable } from "./formula.js";

/** With more occurrences than this, those of a group share their weight equally, which keeps the formula small. */
const MOST_FREE_WEIGHTS = 400;

/** What may depend on itself: a dependent group, or a source in none. */
export type Randomness = number | Flow | Server;

export function randomnessOf(source: Flow | Server): Randomness | undefined {
  return source.process.deterministic ? undefined : (source.group ?? source);
}

export function occurrenceCounts(terms: readonly Term[]): Map<Randomness, number> {
  const counts = new Map<Randomness, number>();
  for (const [term, times] of multiplicities(terms)) {
    const source = sourceOf(term);
    const key = source && randomnessOf(source);
    if (key !== undefined) counts.set(key, (counts.get(key) ?? 0) + times);
  }
  return counts;
}

export function weightCount(counts: ReadonlyMap<Randomness, number>): number {
  return [...counts.values()].reduce((total, count) => total + (count > 1 ? count : 0), 0);
}

/** `times` raises the limit. */
export function hasTooManyOccurrences(terms: readonly Term[], times = 1): boolean {
  return weightCount(occurrenceCounts(terms)) > times * MOST_FREE_WEIGHTS;
}

export interface HolderWeights {
  /** Positive numbers; a weight is one of them over the sum of its group's, so that any values will do. */
  readonly variables: readonly Variable[];
  /** How many free weights have been handed out. A lowering may reuse a subterm's result if it drew none. */
  readonly drawn: number;
  /** The weight of the next occurrence of a source; 1 if it needs none. */
  draw(source: Flow | Server): Expr;
}

/** For calculi that deal with dependence in another way. */
export const NO_WEIGHTS: HolderWeights = { variables: [], drawn: 0, draw: () => constant(1) };

/** Weights for all the occurrences in `terms`. `suffix` keeps the variables of different forms apart. */
export function holderWeights(terms: readonly Term[], suffix = ""): HolderWeights {
  const counts = occurrenceCounts(terms);
  const free = weightCount(counts) <= MOST_FREE_WEIGHTS;
  const variables: Variable[] = [];
  const unused = new Map<Randomness, Expr[]>();
  for (const [key, count] of counts) {
    if (!free || count < 2) continue;
    const label = typeof key === "number" ? `group${key + 1}` : `${key.kind === "server" ? "server " : ""}${key.name}`;
    const group = Array.from({ length: count }, (_, k) => freeVariable(`w_${label},${k + 1}${suffix}`, "weight", 1));
    const whole = sum(group.map((each) => each.symbol));
    unused.set(key, group.map((each) => divide(each.symbol, whole)).reverse());
    variables.push(...group);
  }
  const weights = {
    variables,
    drawn: 0,
    draw(source: Flow | Server): Expr {
      const key = randomnessOf(source);
      if (key === undefined) return constant(1);
      const count = counts.get(key);
      if (count !== undefined && (!free || count === 1)) return constant(1 / count);
      const weight = unused.get(key)?.pop();
      if (!weight) throw new Error(`an occurrence of ${source.name} was not counted`);
      weights.drawn++;
      return weight;
    },
  };
  return weights;
}
