// The true worst case of a tree under arbitrary multiplexing (Bouillard and Nowak), and a bound on any network unfolded into one.
import type { Step } from "../../algebra/rewrite.js";
import { bucketsOf, lineLimit, tokenBucket } from "../../calculus/worst-case/curves.js";
import { amountIn, shaped } from "../../calculus/worst-case/operators.js";
import { pricedTable } from "../../calculus/worst-case/priced.js";
import type { Relaxation } from "../../calculus/worst-case/priced.js";
import { greatest, least } from "../../expr/index.js";
import type { Expr } from "../../expr/index.js";
import type { Flow, Server } from "../../network/network.js";
import type { Method, Problem } from "../method.js";
import { cycleText, lacksCurve } from "./applicability.js";
import { worstCaseMethod } from "./bounds.js";
import type { Bound } from "./bounds.js";
import { surveyOf } from "./survey.js";

const unfold: Step = {
  name: "unfold",
  reason:
    "Flows part and meet again, so each server is copied once for each route to the last. The copies need not " +
    "agree with each other, so the worst case of the tree is a bound for the network.",
};

const priceBursts: Step = {
  name: "price-bursts",
  reason:
    "The worst case is linear in the bursts and the latencies. Their prices are found from the last server " +
    "upstream, with each server serving first the flows that leave first (Bouillard and Nowak).",
};

const oneSegment: Step = {
  name: "one-segment",
  reason: "Any one segment of a curve is a valid curve too, so each is replaced by its slowest or by its fastest.",
};

function flowValue({ network, query, kept: { last } }: Problem, flow: Flow, relaxation: Relaxation): Expr {
  const table = pricedTable(network)(relaxation);
  if (query.metric === "delay") return table.delay(flow, last);
  const burst = table.burst([flow], last);
  if (!query.window) return burst;
  const rate = (relaxation.flows === "slowest" ? least : greatest)(bucketsOf(flow).map((bucket) => bucket.rate));
  return amountIn(shaped(tokenBucket(rate, burst), lineLimit(last, [flow])), query.window);
}

function exactMethod(
  name: string,
  relaxations: readonly Relaxation[],
  objection: (segmented: Flow | Server | undefined) => string | undefined,
): Method {
  const relaxes = relaxations.length > 1;
  const bounds = ({ kept }: Problem, value: (relaxation: Relaxation) => Expr): Bound[] =>
    relaxations.map((relaxation) => ({
      name: relaxes ? `${relaxation.flows} flows, ${relaxation.servers} servers` : "priced bursts",
      value: value(relaxation),
      steps: [...(relaxes ? [oneSegment] : []), ...(kept.isTree ? [] : [unfold]), priceBursts],
    }));
  return worstCaseMethod({
    name,
    objection({ kept }) {
      const { random, segmented } = surveyOf(kept);
      if (kept.cycle) return `the flows form a cycle (${cycleText(kept.cycle)})`;
      return random ? lacksCurve(random) : objection(segmented);
    },
    ofFlow: (problem, flow) => bounds(problem, (relaxation) => flowValue(problem, flow, relaxation)),
    ofServer: (problem, server) =>
      bounds(problem, (relaxation) => pricedTable(problem.network)(relaxation).burst(server.flows, server)),
  });
}

const RELAXATIONS: readonly Relaxation[] = [
  { flows: "slowest", servers: "fastest" },
  { flows: "slowest", servers: "slowest" },
  { flows: "fastest", servers: "fastest" },
  { flows: "fastest", servers: "slowest" },
];

export const exact = exactMethod(
  "exact",
  RELAXATIONS.slice(0, 1),
  (segmented) => segmented && `${segmented.kind} ${segmented.name} has a curve of several segments`,
);

/** With it, one more segment in a curve does not cost `best` the bound that `exact` gave. */
export const exactRelaxed = exactMethod("exact_relaxed", RELAXATIONS, (segmented) =>
  segmented ? undefined : "no curve has several segments, so it is the same as exact",
);
