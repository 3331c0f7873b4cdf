export { atomAtLeast, atomAtMost, logAnyAbove, logAnyBelow, logBurstsOverflow, logEither } from "./extremes.js";
export { chainHarmonic, leastGrowingWeight, reversedChain } from "./harmonic.js";
export { logMeanOfTwoTails } from "./loss.js";
export { bestMomentBound, intervalMoments } from "./moments.js";
export { logLeastOvershoot } from "./overshoot.js";
export { criticalTheta, renewalRate } from "./roots.js";
export { hasRisingHazard, isMemoryless, lawHighest, lawLowest } from "./shapes.js";
export { dominatingSum } from "./sums.js";
export { telescope, telescopedDecay, telescopedFactor, telescopedLevel, telescopedTail } from "./telescope.js";
