// A node's tails at all times. A linear solve proposes them, and one slot of the recursion proves them.
import { bandWidths, linearPartSolver } from "./banded.js";
import { WORK_PER_CELL } from "./plan.js";
import { nextSlotTails } from "./slot.js";
import type { SlotRule } from "./slot.js";
import { settleTail, tailAtNode } from "./tail.js";
import type { GridTail } from "./tail.js";

/** Tails that one slot does not raise below the top node, each at least its floor. Undefined if the search does not settle. */
function stableTails(rule: SlotRule, fed: readonly GridTail[], floors: readonly number[]): GridTail[] | undefined {
  const { grid, top } = rule;
  const phases = floors.length;
  const solve = linearPartSolver(rule, fed);
  const values = floors.map((floor) => new Float64Array(top + 1).fill(floor));
  const changes = new Float64Array(top * phases);
  for (let round = 0, margin = 1e-8, raising = false; round < 20; round++) {
    const tails = values.map((each) => settleTail(grid, 1, 0, each));
    const next = nextSlotTails(rule, tails, fed);
    let stable = raising;
    // The first rounds home in on the fixed point. Later ones only raise the tails, and aim past it.
    values.forEach((each, phase) => {
      for (let node = 0; node < top; node++) {
        const reached = tailAtNode(next[phase], node);
        const defect = Math.min(1, reached * (1 + margin)) - each[node];
        stable &&= reached <= each[node];
        changes[node * phases + phase] = raising ? Math.max(0, 2 * defect) : defect;
      }
    });
    if (stable) return next;
    solve(changes);
    let largest = 0;
    values.forEach((each, phase) => {
      for (let node = 0; node < top; node++) {
        const changed = Math.max(floors[phase], Math.min(1, each[node] + changes[node * phases + phase]));
        largest = Math.max(largest, Math.abs(changed / each[node] - 1));
        each[node] = changed;
      }
    });
    if (!(largest < (raising ? 0.1 : round < 5 ? Infinity : 1))) break;
    if (raising) margin *= 2;
    raising ||= largest < 1e-3 || (round >= 8 && largest < 0.03);
  }
  return undefined;
}

/**
 * `known` are tails that hold at all times. By induction over the slots, so do stable tails that lie above them from
 * the top node on. Where none are found within `budget`, `known` is carried on slot by slot, and each result holds too.
 */
export function stationaryTails(
  rule: SlotRule,
  fed: readonly GridTail[],
  known: GridTail[],
  budget: number,
): GridTail[] {
  const { top, kernels } = rule;
  const [below, above] = bandWidths(rule);
  if (top * kernels.length * below * (above + 10) <= budget) {
    const stable = stableTails(
      rule,
      fed,
      known.map((tail) => tailAtNode(tail, top - 1)),
    );
    if (stable) return stable;
  }
  const slotWork = top * kernels.reduce((total, { nodes }) => total + nodes.length + kernels.length + WORK_PER_CELL, 0);
  let tails = known;
  for (let work = 0; work < budget; work += slotWork) {
    const before = tails;
    tails = nextSlotTails(rule, before, fed);
    const hasSettled = ({ values }: GridTail, phase: number): boolean =>
      values.every((value, node) => value < 1e-13 || value > 0.999 * tailAtNode(before[phase], node));
    if (work % (8 * slotWork) === 0 && work > 0 && tails.every(hasSettled)) break;
  }
  return tails;
}
