export type { Law } from "./law.js";
export { isIrreducible, markovLogMgf, stationaryDistribution, tiltedChain } from "./chain.js";
export { gammaLaw, paretoLaw, weibullLaw } from "./continuous.js";
export { discreteLaw, poissonLaw } from "./discrete.js";
export { incompleteGamma, logGamma } from "./gamma.js";
export { weibullLogMgf, weibullSeries } from "./weibull.js";
