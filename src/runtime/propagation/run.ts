// Carries the tails of a tree up to slot t, and then follows the data in question until it has left.
import type { SlotIncrement } from "./amounts.js";
import { incrementKernels } from "./increment.js";
import { kernelOfTail } from "./kernel.js";
import { phaseMixing, phasesOf } from "./phases.js";
import type { NodePlan, PropagationPlan } from "./plan.js";
import { busyTails, nextSlotTails } from "./slot.js";
import type { SlotRule } from "./slot.js";
import { stationaryTails } from "./stationary.js";
import { addTails, mixTails, positivePart, trimTail } from "./tail.js";
import type { GridTail, TailGrid } from "./tail.js";
import type { QueueNode } from "./tree.js";

/** The Chernoff bound in each phase, one cell to the right so that its chords clear it. */
function chernoffTails(grid: TailGrid, increment: SlotIncrement, plan: NodePlan, top: number): GridTail[] {
  return phasesOf(increment).map(({ share }) => {
    const logStart = plan.logMoment + 1e-3 - Math.log(share);
    const values = new Float64Array(top + 1);
    for (let i = 0; i <= top; i++) values[i] = Math.min(1, Math.exp(logStart - plan.theta * (i - 1) * grid.step));
    return { mass: 1, first: 0, values };
  });
}

/**
 * Each call gives the root's tail one slot later, from slot t on. On the path of the flow of interest, a tail's mass
 * bounds the probability that data of slot t or before has yet to leave that node.
 */
export function tailsFromSlot(nodes: readonly QueueNode[], plan: PropagationPlan): () => GridTail {
  const { grid, slots } = plan;
  const root = nodes.length - 1;
  const tops = plan.nodes.map(({ top }) => Math.ceil(top / grid.step) + 1);
  const kernelsOf = (increment: SlotIncrement, k: number): SlotRule["kernels"] =>
    incrementKernels(grid, increment, tops[k] * grid.step, plan.nodes[k].tiny);
  const bursts = nodes.map(({ burst }, k) =>
    burst > 0 ? kernelsOf({ constant: burst, terms: [], chains: [] }, k) : [],
  );
  const increments = nodes.map((node) => node.increment);
  const rules = nodes.map(({ increment, associated }, k): SlotRule => {
    const mixing = phaseMixing(increment, increment, true);
    return { grid, top: tops[k], kernels: kernelsOf(increment, k), mixing, associated };
  });
  const tails: GridTail[][] = [];
  const store = (k: number, next: readonly GridTail[]): void => {
    tails[k] = next.map((tail) => trimTail(tail, plan.nodes[k].tiny));
  };

  /** The node's burst plus its feeders, which are independent in each phase. Side branches that stand still are read once. */
  const feeding = (k: number): (() => GridTail[]) => {
    const sources = nodes[k].feeders
      .toSorted((a, b) => Number(!nodes[a].later) - Number(!nodes[b].later) || plan.nodes[b].top - plan.nodes[a].top)
      .map((feeder) => {
        const mixing = phaseMixing(increments[k], increments[feeder], false);
        return (): GridTail[] => mixing.map((row) => mixTails(row, tails[feeder]));
      });
    const [leading, ...others] = sources;
    const readOthers = () => others.map((read) => read().map((tail) => kernelOfTail(grid, tail)));
    const still = slots === Infinity ? readOthers() : undefined;
    const nothing = phasesOf(increments[k]).map((): GridTail => ({ mass: 1, first: 0, values: Float64Array.of(0) }));
    return () => {
      const added = still ?? readOthers();
      return (leading?.() ?? nothing).map((tail, phase) =>
        [...added.map((kernels) => kernels[phase]), ...bursts[k]].reduce(
          (sum: GridTail, kernel) => addTails(grid, sum, kernel, 0, tops[k]),
          tail,
        ),
      );
    };
  };

  const fed: (() => GridTail[])[] = [];
  for (let k = 0; k <= root; k++) {
    fed[k] = feeding(k);
    if (slots < Infinity) store(k, fed[k]());
    else {
      const known = chernoffTails(grid, increments[k], plan.nodes[k], tops[k]);
      store(k, stationaryTails(rules[k], fed[k](), known, plan.budgetPerNode));
    }
  }
  const advance = (k: number): void => store(k, nextSlotTails(rules[k], tails[k], fed[k]()));
  for (let slot = 1; slot < slots && slots < Infinity; slot++) for (let k = 0; k <= root; k++) advance(k);

  /** In the first slot after t, the flow's own chain leaves the phases; in the next, it is gone from the slot before too. */
  const leaveSlotT = (k: number, later: SlotIncrement): void => {
    const kernels = increments[k] === later ? rules[k].kernels : kernelsOf(later, k);
    rules[k] = { ...rules[k], kernels, mixing: phaseMixing(later, increments[k], true) };
    increments[k] = later;
    fed[k] = feeding(k);
  };
  let elapsed = 0;
  return () => {
    nodes.forEach(({ later, feeders }, k) => {
      if (later && (elapsed === 1 || elapsed === 2)) leaveSlotT(k, later);
      if (later || k === root) {
        const mayBeEmpty = feeders.some((feeder) => nodes[feeder].later);
        const next = mayBeEmpty ? nextSlotTails(rules[k], tails[k], fed[k]()) : busyTails(rules[k], tails[k]);
        store(k, next.map(positivePart));
      } else if (slots < Infinity) advance(k);
    });
    elapsed++;
    return mixTails(
      phasesOf(increments[root]).map(({ share }) => share),
      tails[root],
    );
  };
}
