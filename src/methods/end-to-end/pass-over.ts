// What `best` may skip, so that it stays quick.
import type { Term } from "../../algebra/term.js";
import { occurrenceCounts, weightCount } from "../../calculus/holder.js";
import { constantValue, variable } from "../../expr/index.js";
import type { Process } from "../../models/model.js";
import { keptFlows } from "../../network/kept.js";
import { unfoldedSize } from "../../network/unfold.js";
import type { Problem } from "../method.js";
import { termsOf } from "./formula.js";
import type { Route } from "./formula.js";
import { isTransient } from "./lower.js";

/** Each copy of a server adds Hölder weights, so a larger unfolding is both slow and loose. */
export const MOST_RANDOM_COPIES = 250;

/** The budget for a method other than PMOO: how much of the network it reads, and how many weights it optimises. */
const MOST_HOPS = 400;
const MOST_WEIGHTS = 32;

export function isCutForPmoo({ kept }: Problem): boolean {
  return !kept.isTree && unfoldedSize(kept) > MOST_RANDOM_COPIES;
}

/** A large network that is not random at all belongs to the worst-case methods, whose queries share their work. */
export function passOverLargeAndCertain(problem: Problem): "costly" | undefined {
  const { flows, servers } = problem.kept;
  return isCutForPmoo(problem) && [...flows, ...servers].every(({ process }) => process.deterministic)
    ? "costly"
    : undefined;
}

export function isCostly(problem: Problem, termSets: () => readonly (readonly Term[])[]): boolean {
  const { kept } = problem;
  if (kept.servers.reduce((hops, server) => hops + keptFlows(kept, server).length, 0) > MOST_HOPS) return true;
  const weights = termSets().reduce((total, terms) => total + weightCount(occurrenceCounts(terms)), 0);
  return weights > (isTransient(problem) ? MOST_WEIGHTS / 4 : MOST_WEIGHTS);
}

/** Only a Markov source's burst, which comes from an eigenvector, can fail to be convex in theta. */
function isConvex({ chain, arrivals }: Process): boolean {
  return !chain || !arrivals || constantValue(arrivals(variable("theta")).burst) === 0;
}

/**
 * The sequential methods sum over the cuts of `pmoo_exact` and more, and split its occurrences into several. With convex
 * log-MGFs a split, under Hölder weights, can only add, so they cannot win.
 */
export function passOverSequential(
  problem: Problem,
  routes: (problem: Problem) => readonly Route[],
): "outdone" | "costly" | undefined {
  if (isCostly(problem, () => [termsOf(problem, routes(problem)[0])])) return "costly";
  const { kept, network } = problem;
  const convex = [...kept.servers, ...kept.flows].every(({ process }) => isConvex(process));
  return convex && !network.continuous && !isCutForPmoo(problem) ? "outdone" : undefined;
}
