export { exactBurst, exactDelay, pricedNetwork } from "./exact.js";
export { cycleInput, fifoCycleDelays } from "./fifo-cycle.js";
export { fifoCycleDelaysByGroups } from "./fifo-groups.js";
export { gpsCurves, nthCurve } from "./gps.js";
export { hasSpareRate, keepsUp } from "./lines.js";
export {
  bucketCurve,
  convolvedCurves,
  curveBusyPeriod,
  curveDelay,
  curveValue,
  delayedCurve,
  fifoLeftoverCurve,
  leftoverCurve,
  lowerOfCurves,
  outputCurve,
  rateLatencyCurve,
  shapedCurve,
  sumOfCurves,
} from "./operators.js";
export { pmooCurve } from "./pmoo.js";
