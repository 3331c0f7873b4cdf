// Sequential PMOO needs cross flows that nest. Of two that overlap, one is cut where the other starts or ends.
import type { Server } from "../../network/network.js";
import type { Occurrence } from "../../network/unfold.js";
import type { ArrivalBounds } from "../arrivals.js";
import type { Rule } from "../rewrite.js";
import type { Crossing, TreeService } from "../term.js";
import { groupCrossings } from "./pmoo.js";

type Stretch = Pick<Crossing, "flows" | "first" | "last">;

/** Says for the nth overlap found whether to cut the later flow, where the earlier ends, or else the earlier. */
export type CutPlan = (overlap: number) => boolean;

function overlapIn(stretches: readonly Stretch[]): [Stretch, Stretch] | undefined {
  for (const earlier of stretches) {
    const later = stretches.find(
      ({ first, last }) => earlier.first < first && first <= earlier.last && earlier.last < last,
    );
    if (later) return [earlier, later];
  }
  return undefined;
}

function nest(crossings: readonly Stretch[], plan: CutPlan): Stretch[] {
  const stretches = [...crossings];
  for (let count = 0, pair = overlapIn(stretches); pair; pair = overlapIn(stretches)) {
    const [earlier, later] = pair;
    const [cut, at] = plan(count++) ? [later, earlier.last + 1] : [earlier, later.first];
    stretches.splice(stretches.indexOf(cut), 1, { ...cut, last: at - 1 }, { ...cut, first: at });
  }
  return stretches;
}

/** Up to `most` plans that cut a tandem differently, the two one-sided plans first. */
export function cutPlans(tandem: TreeService, most: number): CutPlan[] {
  const plans = new Map<string, CutPlan>();
  for (let bits = -1; bits < 4 * most && plans.size < most; bits++) {
    const plan: CutPlan = (overlap) => ((bits >> (overlap % 5)) & 1) === 1;
    const outcome = nest(tandem.crossings, plan).map(({ first, last }) => `${first}-${last}`);
    if (!plans.has(outcome.join())) plans.set(outcome.join(), plan);
  }
  return [...plans.values()];
}

/** For a tandem with one node for each server of `path`. */
export function cutOverlaps(plan: CutPlan, path: readonly Server[], arrivals: ArrivalBounds): Rule {
  return {
    name: "cut-overlaps",
    reason:
      "Cross flows that overlap without nesting cannot both be subtracted late. One is cut in two, " +
      "and its second piece enters as an output bound.",
    apply: (term) => {
      if (term.op !== "tree" || !overlapIn(term.crossings)) return undefined;
      const occurrences = nest(term.crossings, plan).flatMap(({ flows = [], first, last }): Occurrence[] =>
        flows.map((flow) => ({ flow, first, last })),
      );
      return { ...term, crossings: groupCrossings(occurrences, path, arrivals) };
    },
  };
}
