// One slot of the recursion W = max(W + X, V) at a node, with a tail for each of its phases.
import { addTails, mixTails, tailOfLarger } from "./tail.js";
import type { GridTail, TailGrid, TailKernel } from "./tail.js";

export interface SlotRule {
  readonly grid: TailGrid;
  /** The last node of the tails. */
  readonly top: number;
  /** The increment X in each phase. */
  readonly kernels: readonly TailKernel[];
  /** Row i holds the probabilities of the phases one slot before phase i. */
  readonly mixing: readonly (readonly number[])[];
  /** W + X and V are associated in each phase. */
  readonly associated: boolean;
}

/** The tails of W + X. */
export function busyTails({ grid, top, kernels, mixing }: SlotRule, tails: readonly GridTail[]): GridTail[] {
  return kernels.map((kernel, phase) => addTails(grid, mixTails(mixing[phase], tails), kernel, 0, top));
}

/** The tails of max(W + X, V), where V has the tails `fed`. */
export function nextSlotTails(rule: SlotRule, tails: readonly GridTail[], fed: readonly GridTail[]): GridTail[] {
  return busyTails(rule, tails).map((busy, phase) => tailOfLarger(rule.grid, busy, fed[phase], rule.associated));
}
