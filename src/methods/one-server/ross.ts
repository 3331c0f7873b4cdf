import * as x from "../../expr/index.js";
import type { Expr } from "../../expr/index.js";
import type { Flow } from "../../network/network.js";
import type { Method, Problem } from "../method.js";
import { kingman, unmodulatedQueueOf } from "./kingman.js";
import type { Queue } from "./queue.js";
import { formulaOfTail, MAXIMAL_INEQUALITY } from "./tail.js";
import { signedLogMgf, walkOf } from "./walk.js";

/** A lower bound on ln inf E[e^(θ(X - z)) | X > z] over z >= 0. */
export function logOvershoot({ network }: Problem, queue: Queue, theta: Expr): Expr {
  const flows = queue.random.filter((source): source is Flow => source.kind === "flow");
  const of = (flow: Flow, amount: Flow["process"] | undefined, copies: x.Operand, least: x.Operand): x.Operand => {
    if (!amount?.law) return 0;
    const logMgf = x.lambda("theta", (each) => signedLogMgf(flow, amount, each));
    return x.call("logLeastOvershoot", amount.law, copies, logMgf, theta, least);
  };
  if (flows.length === 0 || (network.continuous && queue.random.some(({ process }) => process.gaussian)))
    return x.add();
  // Any one job may be what passes the level, so the worst flow counts.
  if (network.continuous) return x.least(flows.map((flow) => of(flow, flow.process.jobs?.size, 1, 0)));
  // Given all else in the slot, one flow overshoots what is left, so the best flow counts.
  const alone = flows.length === 1 && !queue.random.some(({ process }) => process.gaussian);
  return x.greatest(flows.map((flow) => of(flow, flow.process, flow.count, alone ? x.negate(queue.drift) : 0)));
}

export const ross: Method = {
  ...kingman,
  name: "ross",
  passOver: undefined,
  derive(problem) {
    const queue = unmodulatedQueueOf(problem);
    const walk = walkOf(problem, queue);
    const overshoot = logOvershoot(problem, queue, walk.decay);
    const reason =
      "The walk does not stop at x but beyond it. So Kingman's bound may be divided by the least mean of " +
      "e^(θ·overshoot) that a step can have, over all distances from x (Ross). For exponential amounts that is exact.";
    return formulaOfTail(problem, queue, walk, {
      decay: walk.decay,
      logFactor: x.subtract(walk.logRatio, overshoot),
      steps: [MAXIMAL_INEQUALITY, { name: "least-overshoot", reason }],
      parts: [{ symbol: "K", meaning: "ln of the least mean of e^(θ·overshoot)", expr: overshoot }],
    });
  },
};
