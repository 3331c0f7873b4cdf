import type { Method } from "../method.js";
import { kingman } from "./kingman.js";
import { queueOf } from "./queue.js";
import { formulaOfTail, MAXIMAL_INEQUALITY } from "./tail.js";
import { isModulated, walkOf } from "./walk.js";

const STATE_WEIGHTS = {
  name: "state-weights",
  reason:
    "With Markov sources the martingale is e^(θ·walk) times h, the product of each reversed chain's right " +
    "eigenvector at its state. It starts at the stationary mean of h, and can pass a level only in a joint state in " +
    "which the queue grows. With many sources those states are rare, and the ratio falls exponentially in their number.",
};

export const martingale: Method = {
  ...kingman,
  name: "martingale",
  // Without a chain this is Kingman's bound.
  passOver: ({ kept }) => (isModulated(kept.last) || kept.flows.some(isModulated) ? undefined : "outdone"),
  derive(problem) {
    const queue = queueOf(problem);
    const walk = walkOf(problem, queue);
    return formulaOfTail(problem, queue, walk, {
      decay: walk.decay,
      logFactor: walk.logRatio,
      steps: [MAXIMAL_INEQUALITY, STATE_WEIGHTS],
    });
  },
};
