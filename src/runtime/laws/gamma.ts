/** ln Γ(x) for x > 0: Stirling's series, after shifting the argument to where six terms give full precision. */
export function logGamma(x: number): number {
  if (x === 1 || x === 2) return 0;
  let shifted = 1;
  for (; x < 12; x++) shifted *= x;
  const y = 1 / (x * x);
  const series = 1 / 12 - y * (1 / 360 - y * (1 / 1260 - y * (1 / 1680 - y * (1 / 1188 - (y * 691) / 360360))));
  return (x - 0.5) * Math.log(x) - x + 0.5 * Math.log(2 * Math.PI) + series / x - Math.log(shifted);
}

/** P(X > x) if `upper`, else P(X <= x), for a gamma variable of scale 1. The smaller tail is the one computed. */
export function incompleteGamma(shape: number, x: number, upper: boolean): number {
  if (x <= 0 || x === Infinity) return x <= 0 === upper ? 1 : 0;
  const front = Math.exp(shape * Math.log(x) - x - logGamma(shape));
  const beyondMode = x >= shape + 1;
  const tail = Math.min(1, front * (beyondMode ? upperGammaFraction(shape, x) : lowerGammaSeries(shape, x)));
  return beyondMode === upper ? tail : 1 - tail;
}

function lowerGammaSeries(shape: number, x: number): number {
  let term = 1 / shape;
  let total = term;
  for (let n = 1; term > 1e-18 * total; n++) total += term *= x / (shape + n);
  return total;
}

/** Legendre's continued fraction, from the front by the ratios of successive numerators and denominators. */
function upperGammaFraction(shape: number, x: number): number {
  let numerators = Infinity;
  let denominators = x + 1 - shape;
  let value = 1 / denominators;
  for (let n = 1, change = 0; Math.abs(change - 1) > 1e-15; n++) {
    const partial = n * (shape - n);
    const next = x + 1 - shape + 2 * n;
    denominators = next + partial / denominators;
    numerators = next + partial / numerators;
    value *= change = numerators / denominators;
  }
  return value;
}
