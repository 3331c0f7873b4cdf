// Small Markov chains. A matrix is a flat list of its rows.
import { logAdd } from "../special.js";

/** 1 if every state can reach every other, else 0. */
export function isIrreducible(transitions: ArrayLike<number>): number {
  const size = Math.round(Math.sqrt(transitions.length));
  for (const [rowStride, columnStride] of [
    [size, 1],
    [1, size],
  ]) {
    const reached = new Set([0]);
    for (const i of reached) {
      for (let j = 0; j < size; j++) if (transitions[i * rowStride + j * columnStride] > 0) reached.add(j);
    }
    if (reached.size < size) return 0;
  }
  return 1;
}

/** Of a chain with one closed class, by removing one state at a time; nothing is subtracted, so rare states stay precise. */
export function stationaryDistribution(transitions: ArrayLike<number>): Float64Array {
  const size = Math.round(Math.sqrt(transitions.length));
  const matrix = Float64Array.from(transitions);
  let first = size - 1;
  for (let k = first; k > 0; first = --k) {
    let leaving = 0;
    for (let j = 0; j < k; j++) leaving += matrix[k * size + j];
    // The chain never returns to the states before this one.
    if (leaving === 0) break;
    for (let i = 0; i < k; i++) {
      const visits = (matrix[i * size + k] /= leaving);
      for (let j = 0; j < k; j++) matrix[i * size + j] += visits * matrix[k * size + j];
    }
  }
  const weights = new Float64Array(size);
  let total = (weights[first] = 1);
  for (let k = first + 1; k < size; k++) {
    for (let i = 0; i < k; i++) weights[k] += weights[i] * matrix[i * size + k];
    total += weights[k];
  }
  return weights.map((weight) => weight / total);
}

/** ln Σ p_j e^(x_j) for the probabilities that start at `offset`, precise for tiny and for huge exponents. */
function logMeanOfExponentials(probabilities: ArrayLike<number>, offset: number, exponents: Float64Array): number {
  let [top, excess, scaled] = [-Infinity, 0, 0];
  for (let j = 0; j < exponents.length; j++) {
    if (probabilities[offset + j] === 0) continue;
    top = Math.max(top, exponents[j]);
    excess += probabilities[offset + j] * Math.expm1(exponents[j]);
  }
  if (excess > -0.5 && excess < Infinity) return Math.log1p(excess);
  for (let j = 0; j < exponents.length; j++) {
    if (probabilities[offset + j] > 0) scaled += probabilities[offset + j] * Math.exp(exponents[j] - top);
  }
  return top + Math.log(scaled);
}

/**
 * For M = transitions · diag(e^logWeights), gives [ln λ, ln v_1, …, ln v_n]: the Perron root and its right eigenvector,
 * whose least entry is 1. M v <= λ v holds however far the iteration got, so λ errs upward (Collatz and Wielandt).
 * Working with logarithms copes with weights that would overflow.
 */
export function tiltedChain(transitions: ArrayLike<number>, logWeights: ArrayLike<number>): Float64Array {
  const size = logWeights.length;
  const best = new Float64Array(size + 1);
  best[0] = Infinity;
  for (let i = 0; i < size; i++) if (!Number.isFinite(logWeights[i])) return best;
  if (!improvePerronPair(transitions, logWeights, new Float64Array(size), best)) {
    improvePerronPair(transitions, logWeights, perronVectorBySquaring(transitions, logWeights), best);
  }
  return best;
}

/** Newton's method from `logVector`. It writes each better pair into `best`, and says whether it converged. */
function improvePerronPair(
  transitions: ArrayLike<number>,
  logWeights: ArrayLike<number>,
  logVector: Float64Array,
  best: Float64Array,
): boolean {
  const size = logWeights.length;
  const exponents = new Float64Array(size);
  const system = new Float64Array(size * (size + 1));
  let heaviest = 0;
  for (let i = 0; i < size; i++) heaviest = Math.max(heaviest, Math.abs(logWeights[i]));
  for (let round = 0; round < 16; round++) {
    let [least, most, reach] = [Infinity, -Infinity, 0];
    for (let i = 0; i < size; i++) {
      for (let j = 0; j < size; j++) exponents[j] = logWeights[j] + (logVector[j] - logVector[i]);
      const growth = logMeanOfExponentials(transitions, i * size, exponents);
      // Row i of the Newton system; the first unknown is ln λ, since v_1 stays put.
      const row = i * (size + 1);
      for (let j = 1; j < size; j++) {
        const chance = transitions[i * size + j];
        system[row + j] = Number(i === j) - (chance > 0 ? chance * Math.exp(exponents[j] - growth) : 0);
      }
      system[row] = 1;
      system[row + size] = growth;
      least = Math.min(least, growth);
      most = Math.max(most, growth);
      reach = Math.max(reach, Math.abs(logVector[i]));
    }
    // No eigenvector is this uneven: the tilted chain has fallen apart by underflow.
    if (!(reach <= 2 * size * (heaviest + 750))) return false;
    const noise = 2e-15 * (reach + heaviest);
    const converged = most - least <= 8 * noise;
    if (converged || most + noise < best[0]) {
      const floor = Math.min(...logVector);
      best[0] = most + noise;
      for (let i = 0; i < size; i++) best[i + 1] = logVector[i] - floor;
    }
    if (converged) return true;
    solveAugmentedSystem(system, size);
    for (let i = 1; i < size; i++) logVector[i] += system[i * (size + 1) + size];
  }
  return false;
}

/** Slow but sure: a huge power of M gives λ, and one of M / λ + I, which has no period, gives v. */
function perronVectorBySquaring(transitions: ArrayLike<number>, logWeights: ArrayLike<number>): Float64Array {
  const size = logWeights.length;
  function hugePower(logs: Float64Array): { logs: Float64Array; logRoot: number } {
    let logRoot = 0;
    for (let share = 1; share > 1e-15; share /= 2) {
      const top = logs.reduce((most, each) => Math.max(most, each));
      const scaled = logs.map((each) => each - top);
      logRoot += share * top;
      logs = scaled.map((_, at) => {
        const column = at % size;
        let total = -Infinity;
        for (let k = 0; k < size; k++) total = logAdd(total, scaled[at - column + k] + scaled[k * size + column]);
        return total;
      });
    }
    return { logs, logRoot };
  }
  const matrix = Float64Array.from(transitions, (chance, at) => Math.log(chance) + logWeights[at % size]);
  const { logRoot } = hugePower(matrix);
  const { logs } = hugePower(matrix.map((each, at) => logAdd(each - logRoot, at % (size + 1) === 0 ? 0 : -Infinity)));
  const rowSums = Float64Array.from(logWeights, (_, i) => logs.subarray(i * size, (i + 1) * size).reduce(logAdd));
  return rowSums.map((each) => each - rowSums[0]);
}

/** Gauss-Jordan elimination with pivoting; the solution replaces the last column. */
function solveAugmentedSystem(system: Float64Array, size: number): void {
  const width = size + 1;
  for (let k = 0; k < size; k++) {
    let pivot = k;
    for (let i = k + 1; i < size; i++) {
      if (Math.abs(system[i * width + k]) > Math.abs(system[pivot * width + k])) pivot = i;
    }
    const divisor = system[pivot * width + k];
    for (let j = k; j < width; j++) {
      const entry = system[pivot * width + j];
      system[pivot * width + j] = system[k * width + j];
      system[k * width + j] = entry / divisor;
    }
    for (let i = 0; i < size; i++) {
      const factor = system[i * width + k];
      if (i !== k) for (let j = k; j < width; j++) system[i * width + j] -= factor * system[k * width + j];
    }
  }
}

/** [a, b] with ln E e^(θA) <= a k + b over k slots of a stationary chain whose states have these log-MGFs. */
export function markovLogMgf(transitions: Float64Array, stationary: Float64Array, logMgfs: Float64Array): Float64Array {
  const tilted = tiltedChain(transitions, logMgfs);
  return Float64Array.of(tilted[0], logMeanOfExponentials(stationary, 0, tilted.subarray(1)));
}
