// L-BFGS with a weak Wolfe line search, which copes with kinks (Lewis and Overton) and treats an infeasible
// point as a step too long: it starts feasible and stays so.

export interface Landscape {
  value(point: Float64Array): number;
  gradient(point: Float64Array, slopes: Float64Array): void;
  /** Differences in value count relative to the value, or to this if it is larger. */
  readonly floor: number;
}

interface Curvature {
  readonly step: Float64Array;
  readonly change: Float64Array;
  readonly inverse: number;
}

function innerProduct(a: Float64Array, b: Float64Array): number {
  let total = 0;
  for (let i = 0; i < a.length; i++) total += a[i] * b[i];
  return total;
}

function addMultiple(target: Float64Array, factor: number, source: Float64Array): void {
  for (let i = 0; i < target.length; i++) target[i] += factor * source[i];
}

function descentDirection(slopes: Float64Array, history: readonly Curvature[], scale: number): Float64Array {
  const direction = slopes.map((slope) => -slope);
  const factors = new Float64Array(history.length);
  for (let k = history.length - 1; k >= 0; k--) {
    factors[k] = history[k].inverse * innerProduct(history[k].step, direction);
    addMultiple(direction, -factors[k], history[k].change);
  }
  for (let i = 0; i < direction.length; i++) direction[i] *= scale;
  for (let k = 0; k < history.length; k++) {
    const { step, change, inverse } = history[k];
    addMultiple(direction, factors[k] - inverse * innerProduct(change, direction), step);
  }
  return direction;
}

interface Spot {
  readonly point: Float64Array;
  readonly value: number;
  readonly slopes: Float64Array;
}

function wolfeStep(landscape: Landscape, from: Spot, direction: Float64Array): Spot | undefined {
  const slope = innerProduct(from.slopes, direction);
  if (!(slope < 0)) return undefined;
  const longest = 4 / direction.reduce((most, each) => Math.max(most, Math.abs(each)), 0);
  let length = Math.min(1, longest);
  let tooShort = 0;
  let tooLong = Infinity;
  let accepted: Spot | undefined;
  for (let trial = 0; trial < 30; trial++) {
    const point = from.point.slice();
    addMultiple(point, length, direction);
    const value = landscape.value(point);
    if (value < from.value + 1e-4 * length * slope) {
      accepted = { point, value, slopes: new Float64Array(point.length) };
      landscape.gradient(point, accepted.slopes);
      if (length >= longest || !(innerProduct(accepted.slopes, direction) < 0.9 * slope)) break;
      tooShort = length;
    } else {
      tooLong = length;
    }
    length = tooLong < Infinity ? (tooShort + tooLong) / 2 : Math.min(longest, 3 * length);
  }
  return accepted;
}

/** Moves `point`, which must be feasible, to a local minimum, and returns the value there. */
export function quasiNewton(landscape: Landscape, point: Float64Array): number {
  const MEMORY = 60;
  let here: Spot = { point, value: landscape.value(point), slopes: new Float64Array(point.length) };
  landscape.gradient(point, here.slopes);
  let history: Curvature[] = [];
  let scale = 0;
  const values: number[] = [];
  for (let round = 0; round < 200 + 8 * Math.min(point.length, 100) && here.value > -Infinity; round++) {
    if (history.length === 0) scale = 0.5 / Math.sqrt(innerProduct(here.slopes, here.slopes));
    const next = wolfeStep(landscape, here, descentDirection(here.slopes, history, scale));
    if (!next) {
      if (history.length === 0) break;
      history = [];
      continue;
    }
    const step = next.point.slice();
    const change = next.slopes.slice();
    addMultiple(step, -1, here.point);
    addMultiple(change, -1, here.slopes);
    const curvature = innerProduct(step, change);
    if (curvature > 0) {
      if (history.push({ step, change, inverse: 1 / curvature }) > MEMORY) history.shift();
      // At a kink the change of slope is huge; letting the scale follow it down at once would stall the search.
      scale = Math.max(curvature / innerProduct(change, change), history.length > 1 ? 0.9 * scale : 0);
    }
    here = next;
    const window = Math.min(4 + point.length, 20);
    const earlier = values[values.push(here.value) - 1 - window] ?? Infinity;
    if (earlier - here.value <= 1e-7 * Math.max(Math.abs(here.value), landscape.floor)) break;
  }
  point.set(here.point);
  return here.value;
}
