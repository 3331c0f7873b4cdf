// The kernel of a slot's increment: its terms are sampled and added on finer grids, each time from above.
import type { Law } from "../laws/law.js";
import { incrementMean, lawVariance } from "./amounts.js";
import type { RandomTerm, SlotIncrement } from "./amounts.js";
import { finerGrid, kernelOfTail, roundedKernel } from "./kernel.js";
import { cellsAbove, commonStep, suitsRounding } from "./lattice.js";
import { phasesOf } from "./phases.js";
import { addTails, settleTail, tailAtLevel, trimTail } from "./tail.js";
import type { GridTail, TailGrid, TailKernel } from "./tail.js";

/** A variable that is moved up to `low` where it is less, and counts as infinite past `high`. */
interface SampledVariable {
  /** At least P(Y > x). */
  readonly above: (x: number) => number;
  readonly logConcave: boolean;
  readonly low: number;
  readonly high: number;
}

/** The mass that may be moved up from the bottom of a law. */
const BOTTOM_MASS = 1e-9;
/** The cells on which copies of a law are added up. */
const COPY_CELLS = 2000;
/** A law whose shape is not known is sampled to first order only, so on this many times the cells. */
const OVERSAMPLING = 16;

/** How a kernel is made: for sums that matter up to `top`, on about `cells` finer cells, with `tiny` of each term lost to infinity. */
export interface KernelPrecision {
  readonly top: number;
  readonly tiny: number;
  readonly cells: number;
}

/** Nearly the least x at which a falling function is at most `target`, given a point `from` and a length to start with. */
function whereTailFalls(above: (x: number) => number, target: number, from: number, length: number): number {
  let low = from;
  let high = from;
  for (let stride = length; above(low) <= target && stride < Infinity; stride *= 2) low -= stride;
  for (let stride = length; above(high) > target && stride < Infinity; stride *= 2) high += stride;
  for (let halving = 0; halving < 24; halving++) {
    const middle = (low + high) / 2;
    if (above(middle) > target) low = middle;
    else high = middle;
  }
  return high;
}

function signedVariable(law: Law, sign: number, tiny: number): SampledVariable {
  const above = sign > 0 ? (x: number) => law.above(x) : (x: number) => law.atMost(-x);
  const low = whereTailFalls(above, 1 - BOTTOM_MASS, sign * law.mean, law.mean);
  const high = whereTailFalls(above, tiny, sign * law.mean, law.mean);
  const slack = 1e-6 * Math.max(-low, high);
  return {
    above,
    logConcave: law.logConcave === true && !law.atoms,
    low: Math.max(low - slack, sign > 0 ? law.lowest : -law.highest),
    high,
  };
}

/** The same term with as few copies as closed forms allow. */
function fewestCopies({ law, count }: RandomTerm): { law: Law; count: number } {
  return count > 1 && law.sumOf ? { law: law.sumOf(count), count: 1 } : { law, count };
}

/** About how far a term reaches below and above its mean. */
function termReach(term: RandomTerm, tiny: number): [number, number] {
  const { law, count } = fewestCopies(term);
  const { low, high } = signedVariable(law, term.sign, tiny);
  const [down, up] = [term.sign * law.mean - low, high - term.sign * law.mean];
  const spread = Math.sqrt((count - 1) * lawVariance(law));
  return [Math.min(count * down, down + 6 * spread), Math.min(count * up, up + 10 * spread)];
}

/** About where an increment's kernels start and end, and how wide the widest is. */
export function incrementExtent(increment: SlotIncrement, tiny: number): { low: number; high: number; width: number } {
  let [low, high, width] = [Infinity, -Infinity, 0];
  const known = new Map<RandomTerm, [number, number]>();
  for (const { increment: given } of phasesOf(increment)) {
    const reaches = given.terms.map((term) => known.get(term) ?? termReach(term, tiny));
    given.terms.forEach((term, k) => known.set(term, reaches[k]));
    const down = reaches.reduce((total, [each]) => total + each, 0);
    const up = Math.hypot(...reaches.map(([, each]) => each));
    const mean = incrementMean(given);
    [low, high, width] = [Math.min(low, mean - down), Math.max(high, mean + up), Math.max(width, down + up)];
  }
  return { low, high, width };
}

/** Node values whose chords pass above a log-concave tail, given its samples from one node before to one after. */
function coverLogConcave(grid: TailGrid, samples: Float64Array): Float64Array {
  const values = samples.slice(1, -1);
  const decay = grid.theta * grid.step;
  const curvature = Math.expm1(decay) ** 2 / 8;
  const fall = (i: number): number => (samples[i + 1] > 0 ? Math.log(samples[i] / samples[i + 1]) : Infinity);
  let before = fall(0);
  let here = fall(1);
  for (let i = 1; i < values.length; i++) {
    const after = fall(i + 1);
    let right = samples[i];
    // The logarithm lies under the extensions of the two neighbouring chords, which meet this far above its own.
    const growth = Math.exp(1 / (1 / Math.max(0, here - before) + 1 / Math.max(0, after - here)));
    // Where the tail drops to 0, the level of the cell's left end is the better cover.
    if (here < Infinity && growth < 1.2) {
      const power = Math.max(0, here / decay);
      const bulge = power < 1 ? samples[i] * power * (1 - power) * curvature : 0;
      values[i - 1] = Math.max(values[i - 1], growth * (samples[i] + bulge));
      right = growth * (samples[i + 1] + bulge);
    }
    values[i] = right;
    before = here;
    here = after;
  }
  return values;
}

/** A falling function at 0 ... count - 1. It is not evaluated between two equal values, which spares discrete laws. */
function sampleFalling(valueAt: (i: number) => number, count: number): Float64Array {
  const samples = new Float64Array(count);
  const fillBetween = (left: number, right: number): void => {
    const middle = (left + right) >> 1;
    if (middle === left) return;
    if (samples[left] === samples[right]) return void samples.fill(samples[left], left, right);
    samples[middle] = valueAt(middle);
    fillBetween(left, middle);
    fillBetween(middle, right);
  };
  samples[0] = valueAt(0);
  samples[count - 1] = valueAt(count - 1);
  fillBetween(0, count - 1);
  return samples;
}

/** The tail of the variable plus `shift`. On a lattice it is rounded up. */
function sampleTail(grid: TailGrid, variable: SampledVariable, shift: number): GridTail {
  const { step, lattice } = grid;
  const first = -cellsAbove(-variable.low - shift, step);
  const length = Math.max(0, Math.ceil((variable.high + shift) / step) - first) + 3;
  const sample = (count: number, start: number): Float64Array =>
    sampleFalling((i) => variable.above((start + i) * step - shift), count);
  // The nudge puts an atom that lies on a node on the same side of it whatever the rounding.
  const nudge = 2e-12 * (Math.abs(first) + length + Math.abs(shift / step));
  if (lattice) return settleTail(grid, 1, first, sample(length, first + nudge));
  const values = variable.logConcave
    ? coverLogConcave(grid, sample(length + 2, first - 1))
    : sample(length, first - 1 - nudge);
  values[0] = Math.max(1, values[0]);
  return settleTail(grid, 1, first, values);
}

/** How many times finer than `grid` a variable of this width is held on about `cells` cells. */
function refinement(grid: TailGrid, width: number, cells: number): number {
  return grid.lattice ? 1 : Math.max(1, Math.min(1000, Math.floor((cells * grid.step) / width + 1e-6)));
}

function sampleKernel(grid: TailGrid, variable: SampledVariable, shift: number, cells: number): TailKernel {
  const factor = refinement(grid, variable.high - variable.low, (variable.logConcave ? 2 : OVERSAMPLING) * cells);
  return kernelOfTail(grid, sampleTail(finerGrid(grid, factor), variable, shift), factor);
}

/** The whole tail of a sum, without the nodes at either end that hold next to nothing. */
function addAndTrim(grid: TailGrid, tail: GridTail, kernel: TailKernel, tiny: number): GridTail {
  const sum = trimTail(addTails(grid, tail, kernel, tail.first + kernel.first, Infinity), tiny);
  const start = Math.max(
    0,
    sum.values.findLastIndex((value) => value >= 1 - BOTTOM_MASS),
  );
  const values = sum.values.subarray(start);
  if (!grid.lattice) values[0] = 1;
  return { mass: 1, first: sum.first + start, values };
}

/** The sum of `count` copies, by doubling: on the law's own lattice if that is short enough, else on ever coarser grids. */
function sumOfCopies(law: Law, count: number, sign: number, theta: number, tiny: number): SampledVariable {
  const one = signedVariable(law, sign, tiny / count);
  const width = one.high - one.low;
  const spacing = law.atoms ? commonStep(law.atoms.values, (width * Math.min(count, 8 * Math.sqrt(count))) / 4000) : 0;
  const step = spacing || width / COPY_CELLS;
  let grid: TailGrid = { step, theta: Math.min(theta, 1 / (step * count)), lattice: spacing > 0 };
  let single = sampleKernel(grid, one, 0, 2 * COPY_CELLS);
  let sum: GridTail = single;
  let doublings = 0;
  for (const digit of count.toString(2).slice(1)) {
    sum = addAndTrim(grid, sum, sum === single ? single : kernelOfTail(grid, sum), tiny / count);
    if (digit === "1") sum = addAndTrim(grid, sum, single, tiny / count);
    // Early errors are multiplied by the most copies, so later sums may have fewer cells.
    if (grid.lattice || sum.values.length <= (2 * COPY_CELLS) / Math.sqrt(++doublings)) continue;
    grid = finerGrid(grid, 1 / 2);
    sum = kernelOfTail(grid, sum, 2);
    single = sampleKernel(grid, one, 0, 2 * COPY_CELLS);
  }
  const low = sum.first * grid.step;
  const fromZero = { mass: 1, first: 0, values: sum.values };
  const above = (x: number): number => (x < low ? 1 : tailAtLevel(grid, fromZero, x - low));
  return { above, logConcave: false, low, high: low + sum.values.length * grid.step };
}

const knownSums = new WeakMap<Law, Map<string, SampledVariable>>();

/** Sums without a closed form take long, and many kernels need them, so they are kept. */
function termVariable(term: RandomTerm, theta: number, tiny: number): SampledVariable {
  const { law, count } = fewestCopies(term);
  if (count === 1) return signedVariable(law, term.sign, tiny);
  const decades = 10 * Math.floor(Math.log10(tiny) / 10);
  const key = [count, term.sign, theta, decades].join();
  const known = knownSums.get(law) ?? new Map<string, SampledVariable>();
  const sum = known.get(key) ?? sumOfCopies(law, count, term.sign, theta, 10 ** decades);
  knownSums.set(law, known.set(key, sum));
  return sum;
}

/** The kernel of an increment without chains; it is rounded up to the nodes if `rounds`. */
function phaseKernel(
  grid: TailGrid,
  increment: SlotIncrement,
  rounds: boolean,
  precision: KernelPrecision,
): TailKernel {
  const { constant } = increment;
  const { top, tiny, cells } = precision;
  const terms = increment.terms.map((term) => ({ ...termVariable(term, grid.theta, tiny), sparse: !!term.law.atoms }));
  if (terms.length === 0)
    terms.push({ above: (x) => (x < 0 ? 1 : 0), logConcave: false, low: 0, high: 0, sparse: true });
  const lowest = terms.reduce((total, term) => total + term.low, constant);
  const highest = terms.reduce((total, term) => total + term.high, constant);
  // A term need not reach past the point where it decides the sum alone. The order is the same for any order of flows.
  const [leading, ...others] = terms
    .map((term) => ({
      ...term,
      low: Math.max(term.low, term.high - highest - top),
      high: Math.min(term.high, term.low - lowest + top),
    }))
    .sort((a, b) => Number(a.sparse) - Number(b.sparse) || b.high - b.low - (a.high - a.low) || a.low - b.low);
  if (others.length === 0 && !rounds) return sampleKernel(grid, leading, constant, leading.logConcave ? 2000 : cells);
  const width = others.reduce((total, term) => total + term.high - term.low, leading.high - leading.low);
  // Adding atoms is cheap, and only a very fine grid holds them well.
  const sumCells = others.every((term) => term.sparse) ? 4 * cells : cells;
  const factor = refinement(grid, width, sumCells);
  const fine = { ...finerGrid(grid, factor), lattice: rounds };
  let sum: GridTail = sampleKernel(fine, leading, constant, cells);
  for (const term of others) sum = addAndTrim(fine, sum, sampleKernel(fine, term, 0, cells), tiny);
  return rounds ? roundedKernel(grid, sum, factor) : kernelOfTail(grid, sum, factor);
}

/** The kernel of an increment in each of its phases. */
export function incrementKernels(grid: TailGrid, increment: SlotIncrement, precision: KernelPrecision): TailKernel[] {
  const rounds = grid.lattice || suitsRounding(increment, grid.step);
  return phasesOf(increment).map((phase) => phaseKernel(grid, phase.increment, rounds, precision));
}
