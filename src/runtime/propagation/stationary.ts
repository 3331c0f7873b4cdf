// A node's tail at all times. A linear solve proposes it, and one step of the recursion proves it.
import { addTails, settleTail, tailAtNode, tailOfLarger } from "./tail.js";
import type { GridTail, TailGrid, TailKernel } from "./tail.js";

/** P(W > x) <= e^(logPrefactor - theta x) at all times. */
export interface ChernoffTail {
  readonly logPrefactor: number;
  readonly theta: number;
}

/** One slot of W = max(W + X, V), where V >= 0 has the tail `fed`. */
export function nextSlotTail(grid: TailGrid, tail: GridTail, kernel: TailKernel, fed: GridTail, top: number): GridTail {
  return tailOfLarger(grid, addTails(grid, tail, kernel, 0, top), fed);
}

function subtractMultiple(target: Float64Array, at: number, factor: number, from: number, count: number): void {
  for (let k = 0; k < count; k++) target[at + k] -= factor * target[from + k];
}

/**
 * Solves u = source + (1 - fed) (u * kernel) on the nodes 0 to size - 1, in place, by banded elimination.
 * This is the linear part of `nextSlotTail`. No proof rests on it.
 */
function linearPartSolver(kernel: TailKernel, fed: GridTail, size: number): (source: Float64Array) => void {
  const below = Math.max(0, Math.min(size - 1, kernel.first + kernel.values.length - 1));
  const above = Math.max(0, Math.min(size - 1, -kernel.first));
  // The entry of row i and column c is at i * stride + below + c.
  const stride = below + above;
  const band = new Float64Array(size * (stride + 1));
  const { nodes, weights } = kernel;
  for (let i = 0; i < size; i++) {
    const row = i * stride + below;
    const free = 1 - tailAtNode(fed, i);
    for (let k = 0; k < nodes.length; k++) {
      const column = Math.max(0, i - nodes[k]);
      if (column < size) band[row + column] -= free * weights[k];
    }
    if (i <= below) band[row] += free * (tailAtNode(kernel, i) - kernel.overflow);
    band[row + i] += 1;
    for (let column = Math.max(0, i - below); column < i; column++) {
      const pivot = column * stride + below + column;
      const factor = (band[row + column] /= band[pivot]);
      if (factor !== 0) subtractMultiple(band, row + column + 1, factor, pivot + 1, above);
    }
  }
  const eliminate = (source: Float64Array, i: number, from: number, to: number): number => {
    let rest = source[i];
    for (let column = from, row = i * stride + below; column < to; column++)
      rest -= band[row + column] * source[column];
    return rest;
  };
  return (source) => {
    for (let i = 0; i < size; i++) source[i] = eliminate(source, i, Math.max(0, i - below), i);
    for (let i = size - 1; i >= 0; i--)
      source[i] = eliminate(source, i, i + 1, Math.min(size, i + above + 1)) / band[i * stride + below + i];
  };
}

/**
 * A tail that one slot does not raise below node `top`, and that is at least `floor` from there on. Undefined if the
 * search does not settle, as when a few atoms make the tail a staircase whose corners are lifted anew in each round.
 */
function stableTail(
  grid: TailGrid,
  kernel: TailKernel,
  fed: GridTail,
  top: number,
  floor: number,
): GridTail | undefined {
  const solve = linearPartSolver(kernel, fed, top);
  const values = new Float64Array(top + 1).fill(floor);
  const changes = new Float64Array(top);
  for (let round = 0, margin = 1e-8, raising = false; round < 20; round++) {
    const next = nextSlotTail(grid, settleTail(grid, 1, 0, values), kernel, fed, top);
    if (raising && changes.every((_, i) => tailAtNode(next, i) <= values[i])) return next;
    // The first rounds home in on the fixed point. Later ones only raise the tail, and aim past it.
    for (let i = 0; i < top; i++) {
      const defect = Math.min(1, tailAtNode(next, i) * (1 + margin)) - values[i];
      changes[i] = raising ? Math.max(0, 2 * defect) : defect;
    }
    solve(changes);
    let largest = 0;
    for (let i = 0; i < top; i++) {
      largest = Math.max(largest, Math.abs(changes[i]) / values[i]);
      values[i] = Math.max(floor, Math.min(1, values[i] + changes[i]));
    }
    if (!(largest < (raising ? 0.1 : round < 5 ? Infinity : 1))) break;
    if (raising) margin *= 2;
    raising ||= largest < 1e-3 || (round >= 8 && largest < 0.03);
  }
  return undefined;
}

/**
 * By induction over the slots, a stable tail that lies above the Chernoff bound from node `top` on holds at all times.
 * Where none is found, the Chernoff bound itself is carried on for up to `slots` slots, and each result holds too.
 */
export function stationaryTail(
  grid: TailGrid,
  kernel: TailKernel,
  fed: GridTail,
  top: number,
  chernoff: ChernoffTail,
  slots: number,
): GridTail {
  const chernoffAt = (node: number): number =>
    Math.min(1, Math.exp(chernoff.logPrefactor - chernoff.theta * (node - 1) * grid.step + 1e-6));
  const stable = stableTail(grid, kernel, fed, top, chernoffAt(top));
  if (stable) return stable;
  let tail: GridTail = {
    mass: 1,
    first: 0,
    values: Float64Array.from({ length: top + 1 }, (_, node) => chernoffAt(node)),
  };
  for (let slot = 0; slot < slots; slot++) {
    const next = nextSlotTail(grid, tail, kernel, fed, top);
    const before = tail;
    tail = next;
    if (next.values.every((value, i) => value > 0.9999 * tailAtNode(before, i))) break;
  }
  return tail;
}
