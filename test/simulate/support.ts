import { elaborate } from "../../src/network/elaborate.js";
import { simulate } from "../../src/simulate/index.js";
import { parse } from "../../src/syntax/index.js";

export const networkOf = (source, set?) => elaborate(parse(source), { methods: [], set });

/** Results by query name, with intervals so wide that a right value is all but never outside. */
export function estimates(source, options = {}) {
  const results = simulate(networkOf(source), { slots: 200_000, confidence: 0.9999, ...options });
  return Object.fromEntries(results.map((result) => [result.query, result]));
}

/** The root of a function that is positive at `high` and negative between `low` and the root. */
export function rootOf(f, low, high) {
  for (let i = 0; i < 100; i++) {
    const middle = (low + high) / 2;
    if (f(middle) > 0) high = middle;
    else low = middle;
  }
  return low;
}

/** P(q > x) for exponential increments at a server of rate 1. */
export function exponentialTail(mean, x) {
  const decay = rootOf((theta) => -Math.log(1 - theta * mean) - theta, 0, 1 / mean);
  return (1 - decay * mean) * Math.exp(-decay * x);
}
