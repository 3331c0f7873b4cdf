import { compile } from "../../src/index.js";

/** The result of the propagation method for one query on a network. */
export function solve(network, query, set = {}) {
  return compile(`${network}\nquery q = ${query}`, { method: "propagation" }).queries.q.solve(set);
}

export const bound = (network, query, set) => solve(network, query, set).value;

/** The positive root of a convex function that starts at 0 and falls at first. */
export function positiveRoot(f, high) {
  let low = 0;
  for (let halving = 0; halving < 100; halving++) {
    const middle = (low + high) / 2;
    if (f(middle) < 0) low = middle;
    else high = middle;
  }
  return low;
}
