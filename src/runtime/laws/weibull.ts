import { logGamma } from "./gamma.js";

/** What `weibullLogMgf` needs of a shape: the shape, then the ratios of successive Taylor coefficients Γ(1 + n/shape) / n!. */
export function weibullSeries(shape: number): Float64Array {
  const series = new Float64Array(400);
  series[0] = shape;
  for (let n = 1, previous = 0; n < series.length; n++) {
    const current = logGamma(1 + n / shape);
    series[n] = Math.exp(current - previous) / n;
    previous = current;
  }
  return series;
}

/** ln E e^(tX) for a Weibull variable of scale 1 and either sign of t, rounded up by more than its error. */
export function weibullLogMgf(series: Float64Array, t: number): number {
  const shape = series[0];
  if (shape === 1) return t < 1 ? -Math.log1p(-t) : Infinity;
  if (shape < 1 && t > 0) return Infinity;
  let [term, total, magnitude] = [1, 0, 0];
  for (let n = 1; n < series.length && magnitude < (t < 0 ? 100 : 1e300); n++) {
    total += term *= t * series[n];
    magnitude += Math.abs(term);
    if (Math.abs(term) > 1e-17 * Math.abs(total)) continue;
    // An alternating series serves only while little of it cancels.
    if (t < 0 && magnitude > 100 * Math.min(-total, 1 + total)) break;
    const value = Math.log1p(total);
    return value + 1e-11 * Math.abs(value);
  }
  return weibullQuadrature(shape, t);
}

/**
 * With X^shape = e^z, the MGF is the integral of exp(z - e^z + t e^(z/shape)). The integrand is analytic and has one
 * peak, so the trapezoid rule around the peak converges geometrically.
 */
function weibullQuadrature(shape: number, t: number): number {
  const peak = weibullPeak(shape, t);
  const hazard = Math.exp(peak);
  const tilt = t * Math.exp(peak / shape);
  if (!(hazard + Math.abs(tilt) < 1e300)) return t > 0 ? Infinity : 0;
  const width = 1 / Math.sqrt(hazard * (1 - 1 / shape) + 1 / shape);
  let area = Math.sqrt(2 * Math.PI) * width;
  // Past this the peak is Gaussian to within the margin below.
  if (hazard < 1e12) {
    const step = Math.min(0.2, 0.2 * shape, 0.4 * width);
    area = step;
    for (const stride of [-step, step]) {
      for (let n = 1, height = 1; height > 1e-15; n++) {
        const z = n * stride;
        height = Math.exp(z - hazard * Math.expm1(z) + tilt * Math.expm1(z / shape));
        area += step * height;
      }
    }
  }
  const value = peak - hazard + tilt + Math.log(area);
  return Math.min(value + 1e-11 * Math.abs(value) + 1e-13 * (1 + hazard), t < 0 ? 0 : Infinity);
}

/** Solves e^z = 1 + (t/shape) e^(z/shape), in the logarithmic form on which Newton's method is monotone from 0. */
function weibullPeak(shape: number, t: number): number {
  let z = 0;
  for (let n = 0, move = 1; n < 100 && Math.abs(move) > 1e-13 * (1 + Math.abs(z)); n++) {
    const pull = (Math.abs(t) / shape) * Math.exp(z / shape);
    const hazard = Math.exp(z);
    if (t > 0) move = (Math.log1p(pull) - z) / (1 - pull / (1 + pull) / shape);
    else move = (-Math.log(hazard + pull) * (hazard + pull)) / (hazard + pull / shape);
    z += move;
  }
  return z;
}
