import { incompleteGamma, logGamma } from "./gamma.js";
import type { Law } from "./law.js";

/** Shape 1 is the exponential law. */
export function gammaLaw(shape: number, scale: number): Law {
  return {
    mean: shape * scale,
    lowest: 0,
    highest: Infinity,
    above: (x) => (shape === 1 ? Math.exp(-Math.max(x, 0) / scale) : incompleteGamma(shape, x / scale, true)),
    atMost: (x) => (shape === 1 ? -Math.expm1(-Math.max(x, 0) / scale) : incompleteGamma(shape, x / scale, false)),
    moment(order) {
      let product = 1;
      for (let n = 0; n < order; n++) product *= (shape + n) * scale;
      return product;
    },
    logConcave: shape >= 1,
    logConvex: shape < 1,
    sumOf: (count) => gammaLaw(count * shape, scale),
  };
}

export function weibullLaw(shape: number, scale: number): Law {
  if (shape === 1) return gammaLaw(1, scale);
  const hazard = (x: number): number => (Math.max(x, 0) / scale) ** shape;
  const moment = (order: number): number => Math.exp(order * Math.log(scale) + logGamma(1 + order / shape));
  return {
    mean: moment(1),
    lowest: 0,
    highest: Infinity,
    above: (x) => Math.exp(-hazard(x)),
    atMost: (x) => -Math.expm1(-hazard(x)),
    moment,
    logConcave: shape > 1,
    logConvex: shape < 1,
  };
}

export function paretoLaw(lowest: number, alpha: number): Law {
  const hazard = (x: number): number => alpha * Math.log1p(Math.max(x - lowest, 0) / lowest);
  const moment = (order: number): number => (order < alpha ? (lowest ** order * alpha) / (alpha - order) : Infinity);
  return {
    mean: moment(1),
    lowest,
    highest: Infinity,
    above: (x) => Math.exp(-hazard(x)),
    atMost: (x) => -Math.expm1(-hazard(x)),
    moment,
    logConvex: true,
    tailIndex: alpha,
  };
}
