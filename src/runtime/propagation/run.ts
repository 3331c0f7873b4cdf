// Carries the tails of a tree up to slot t, and then follows the data in question until it has left.
import { incrementKernel } from "./increment.js";
import { kernelOfTail } from "./kernel.js";
import { WORK_PER_CELL, WORK_PER_NODE } from "./plan.js";
import type { PropagationPlan } from "./plan.js";
import { nextSlotTail, stationaryTail } from "./stationary.js";
import { addTails, positivePart, tailOfLarger, trimTail } from "./tail.js";
import type { GridTail, TailKernel } from "./tail.js";
import type { QueueNode } from "./tree.js";

/**
 * Each call gives the root's tail one slot later, from slot t on. On the path of the flow of interest, a tail's mass
 * is the probability that data of slot t or before has yet to leave that node.
 */
export function tailsFromSlot(nodes: readonly QueueNode[], plan: PropagationPlan): () => GridTail {
  const { grid, slots } = plan;
  const root = nodes.length - 1;
  const tops = plan.nodes.map(({ top }) => Math.ceil(top / grid.step) + 1);
  const kernelOf = (increment: QueueNode["increment"], k: number): TailKernel =>
    incrementKernel(grid, increment, tops[k] * grid.step, plan.nodes[k].tiny);
  const kernels = nodes.map((node, k) => kernelOf(node.increment, k));
  const bursts = nodes.map(({ burst }, k) => (burst > 0 ? kernelOf({ constant: burst, terms: [] }, k) : undefined));
  const nothing: GridTail = { mass: 1, first: 0, values: Float64Array.of(0) };
  const tails: GridTail[] = [];
  const asKernels = new WeakMap<GridTail, TailKernel>();

  /** The node's burst plus all its feeders, which are independent. The order is the same for any order of servers. */
  const fedTail = (k: number): GridTail => {
    const [leading = nothing, ...others] = nodes[k].feeders
      .toSorted((a, b) => Number(!nodes[a].later) - Number(!nodes[b].later) || plan.nodes[b].top - plan.nodes[a].top)
      .map((feeder) => tails[feeder]);
    let sum = leading;
    for (const tail of others) {
      const kernel = asKernels.get(tail) ?? kernelOfTail(grid, tail);
      asKernels.set(tail, kernel);
      sum = addTails(grid, sum, kernel, 0, tops[k]);
    }
    return bursts[k] ? addTails(grid, sum, bursts[k], 0, tops[k]) : sum;
  };
  const advance = (k: number): GridTail => nextSlotTail(grid, tails[k], kernels[k], fedTail(k), tops[k]);
  const store = (k: number, tail: GridTail): void => {
    tails[k] = trimTail(tail, plan.nodes[k].tiny);
  };

  for (let k = 0; k <= root; k++) {
    const fed = fedTail(k);
    const affordable = WORK_PER_NODE / (tops[k] * (kernels[k].nodes.length + WORK_PER_CELL));
    store(
      k,
      slots < Infinity ? fed : stationaryTail(grid, kernels[k], fed, tops[k], plan.nodes[k].chernoff, affordable),
    );
  }
  for (let slot = 1; slot < slots && slots < Infinity; slot++) for (let k = 0; k <= root; k++) store(k, advance(k));

  let calls = 0;
  return () => {
    for (let k = 0; k <= root; k++) {
      const { later, feeders } = nodes[k];
      if (later && calls === 1) kernels[k] = kernelOf(later, k);
      if (later || k === root) {
        const busy = addTails(grid, tails[k], kernels[k], 0, tops[k]);
        const pathGoesBack = feeders.some((feeder) => nodes[feeder].later);
        store(k, positivePart(pathGoesBack ? tailOfLarger(grid, busy, fedTail(k)) : busy));
      } else if (slots < Infinity) {
        store(k, advance(k));
      }
    }
    calls++;
    return tails[root];
  };
}
