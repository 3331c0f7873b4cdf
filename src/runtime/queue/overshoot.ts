import type { Law } from "../laws/law.js";
import { turningPoint } from "./roots.js";
import { pooledCopies } from "./shapes.js";

const OVERSHOOT_CELLS = 2000;

/**
 * A lower bound on ln inf E[e^(θ(Y - z)) | Y > z] over z >= `least`, for Y the sum of `count` copies of a law with this
 * log-MGF. The infimum lies at one end where the failure rate is monotone. Just below an atom it is 1.
 */
export function logLeastOvershoot(
  single: Law,
  count: number,
  logMgf: (theta: number) => number,
  theta: number,
  least: number,
): number {
  if (count === 0 || !(theta > 0)) return 0;
  const [law, copies] = pooledCopies(single, count);
  if (!law.logConcave && !law.logConvex) return 0;
  // Far out, the excess is exponential, with the rate at which the MGF ends.
  const farOut = -Math.log1p(-theta / turningPoint((each) => logMgf(each) < Infinity, theta)[1]);
  if (law.logConcave) return farOut;
  const z = copies === 1 ? Math.max(least, law.lowest) : law.lowest;
  let beyond = Math.exp((count / copies) * logMgf(theta) - theta * z) * (1 - 1e-12);
  for (let cell = 1, before = 0; cell <= OVERSHOOT_CELLS; cell++) {
    const end = (z * cell) / OVERSHOOT_CELLS;
    const upToEnd = law.atMost(end);
    beyond -= (upToEnd - before) * Math.exp(theta * (end - z));
    before = upToEnd;
  }
  const atLeast = Math.log(beyond / law.above(z));
  return atLeast > 0 ? Math.min(atLeast, farOut) : 0;
}
