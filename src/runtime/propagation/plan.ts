// Chooses the grid and its extent from Chernoff bounds, within a budget of work. Only ratios of amounts enter.
import { logGeometric } from "../special.js";
import { termRange } from "./increment.js";
import { bestRoundingStep, commonStep, isDiscrete, suitsRounding } from "./lattice.js";
import type { ChernoffTail } from "./stationary.js";
import type { TailGrid } from "./tail.js";
import { incrementDeviation, incrementLogMgf, incrementMean } from "./tree.js";
import type { QueueNode, SlotIncrement } from "./tree.js";

export interface NodePlan {
  /** The level past which the node's tail is not followed. */
  readonly top: number;
  /** A probability that may be added to its tail in every slot. */
  readonly tiny: number;
  readonly chernoff: ChernoffTail;
}

export interface PropagationPlan {
  readonly grid: TailGrid;
  readonly nodes: readonly NodePlan[];
  /** The slots to follow from an empty network; Infinity for a bound that holds at all times. */
  readonly slots: number;
  /** How many slots of delay the budget pays for. */
  readonly longestDelay: number;
}

/** The probability at which tables level off. */
export const PROPAGATION_REACH = 1e-16;
/** Multiplications that each node may cost. */
export const WORK_PER_NODE = 4e7;
/** What a slot costs for each cell besides its convolutions, counted in multiplications. */
export const WORK_PER_CELL = 40;
const MOST_CELLS = 12000;

/** ln of the sum of e^(n rate) for n = 0 ... slots. */
function logPartialGeometric(rate: number, slots: number): number {
  if (slots === Infinity) return logGeometric(-rate);
  return Math.max(0, rate * slots) + Math.min(Math.log1p(slots), logGeometric(Math.abs(rate)));
}

/** For each node, a bound on ln E e^(theta W) up to slot `slots`: the union bound over all cuts. */
function logMoments(nodes: readonly QueueNode[], theta: number, slots: number, delay: boolean): number[] {
  const moments: number[] = [];
  for (const node of nodes) {
    let moment = theta * node.burst + logPartialGeometric(incrementLogMgf(node.increment, theta), slots);
    if (delay && slots < Infinity)
      moment += logPartialGeometric(incrementLogMgf(node.later ?? node.increment, theta), 100);
    moments.push(node.feeders.reduce((total, feeder) => total + moments[feeder], moment));
  }
  return moments;
}

function amountScale(nodes: readonly QueueNode[]): number {
  const scales = nodes.map(({ increment, burst }) => incrementDeviation(increment) || burst || -increment.constant);
  return Math.max(...scales.map(Math.abs));
}

/** The theta with the least cost, for a cost that falls, rises and may end in Infinity. */
function cheapestTheta(scale: number, cost: (theta: number) => number): number {
  let best = 1 / scale;
  let least = cost(best);
  for (let shrink = 0; shrink < 15 && !(least < Infinity); shrink++) least = cost((best /= 4));
  for (let stride = 2, tries = 0; stride > 1.002 && tries < 40; tries++) {
    const from = best;
    for (const theta of [from * stride, from / stride]) {
      const value = theta * scale <= 300 ? cost(theta) : Infinity;
      if (!(value < least * (1 - 1e-9))) continue;
      [best, least] = [theta, value];
      break;
    }
    if (best === from) stride = Math.sqrt(stride);
  }
  return best;
}

/** The theta at which the increment's MGF returns to 1, or `limit` if that is less. */
function decayRate(increment: SlotIncrement, feasible: number, limit: number): number {
  let [low, high] = [feasible, limit];
  if (incrementLogMgf(increment, high) < 0) return high;
  for (let halving = 0; halving < 36; halving++) {
    const middle = Math.sqrt(low * high);
    if (incrementLogMgf(increment, middle) < 0) low = middle;
    else high = middle;
  }
  return low;
}

/** The Chernoff estimate of the backlog, or of the delay, that is passed with the given probability. */
export function chernoffEstimate(nodes: readonly QueueNode[], slots: number, delay: boolean, epsilon: number): number {
  if (nodes.length === 0) return 0;
  const cost = (theta: number): number => {
    const rates = nodes.map(({ later }) => (later ? -incrementLogMgf(later, theta) : Infinity));
    const exponent = logMoments(nodes, theta, slots, false)[nodes.length - 1] - Math.log(epsilon);
    return exponent / Math.max(0, delay ? Math.min(...rates) : theta);
  };
  return cost(cheapestTheta(amountScale(nodes), cost));
}

/** After slot t the only queue just drains, so a delay is a backlog over this rate; 0 if that is not so. */
export function drainRate(nodes: readonly QueueNode[]): number {
  const path = nodes.flatMap((node) => node.later ?? []);
  return path.length === 1 && path[0].terms.length === 0 ? Math.max(0, -path[0].constant) : 0;
}

/** The extent of an increment's kernel below and above 0. */
function kernelExtent(increment: SlotIncrement, { top, tiny }: NodePlan): [number, number] {
  const ranges = increment.terms.map((term) => termRange(term, tiny));
  const mean = incrementMean(increment);
  const reaches = ranges.map(
    ([, high], k) => high - increment.terms[k].sign * increment.terms[k].count * increment.terms[k].law.mean,
  );
  const low = ranges.reduce((total, [each]) => total + each, increment.constant);
  return [Math.min(top, Math.max(0, -low)), Math.min(top, Math.max(0, mean + Math.hypot(...reaches)))];
}

/** Multiplications as a function of the step: to reach slot t, and for each slot of delay. */
function workModel(
  nodes: readonly QueueNode[],
  plans: readonly NodePlan[],
  slots: number,
): (step: number) => { start: number; perSlot: number } {
  const sizes = nodes.map((node, k) => {
    const [down, up] = kernelExtent(node.increment, plans[k]);
    const sideTops = node.feeders.filter((feeder) => !nodes[feeder].later).map((feeder) => plans[feeder].top);
    const joined = node.feeders.length > 1 ? sideTops.reduce((total, top) => total + top, 0) : 0;
    return { down, up, joined, top: plans[k].top, moves: slots < Infinity || node.later !== undefined };
  });
  return (step) => {
    let start = 0;
    let perSlot = 0;
    for (const { down, up, joined, top, moves } of sizes) {
      const cells = top / step + 2;
      const slot = cells * ((down + up + joined) / step + WORK_PER_CELL);
      start += slots < Infinity ? slots * slot : (1.5 * cells * down * up) / step ** 2 + 15 * slot;
      if (moves) perSlot += slot;
    }
    return { start, perSlot };
  };
}

/** A step of at least `finest`: exact for lattice traffic, and otherwise near `enough`, with the main amounts on nodes. */
function chooseStep(
  nodes: readonly QueueNode[],
  tightest: SlotIncrement,
  finest: number,
  enough: number,
): { step: number; lattice: boolean } {
  const increments = nodes.flatMap((node) => [node.increment, node.later ?? node.increment]);
  const allDiscrete = increments.every(isDiscrete);
  if (allDiscrete) {
    const laws = new Set(increments.flatMap((increment) => increment.terms.map((term) => term.law)));
    const atoms = [...laws].flatMap((law) => law.atoms?.values ?? []);
    const constants = [...increments.map((increment) => increment.constant), ...nodes.map((node) => node.burst)];
    const step = commonStep([...constants, ...atoms], finest);
    if (step > 0) return { step, lattice: true };
  }
  const discrete = increments.filter((increment) => increment.terms.length > 0 && isDiscrete(increment));
  if (discrete.length > 0) {
    const { step } = bestRoundingStep(discrete, Math.max(finest, enough / 4));
    if (discrete.some((increment) => suitsRounding(increment, step))) return { step, lattice: false };
  }
  // With the constant on a node, so is the corner at which a law starts.
  const step = Math.max(finest, enough);
  const cells = Math.floor(Math.abs(tightest.constant) / step + 1e-9);
  return { step: cells >= 3 ? Math.abs(tightest.constant) / cells : step, lattice: false };
}

/** Undefined where no grid within the budget is fine enough to be of use. */
export function propagationPlan(
  nodes: readonly QueueNode[],
  slots: number,
  delay: boolean,
): PropagationPlan | undefined {
  const root = nodes.length - 1;
  const scale = amountScale(nodes);
  const extent = (node: number, logFloor: number) => (theta: number) =>
    (logMoments(nodes, theta, slots, delay)[node] - logFloor) / theta;
  const theta = cheapestTheta(scale, extent(root, Math.log(PROPAGATION_REACH)));
  const moments = logMoments(nodes, theta, slots, delay);
  if (!(moments[root] < Infinity)) return undefined;
  const plans = nodes.map((_, node) => {
    // What a node adds to its tail is multiplied on the way to the root by about the other nodes' share of the moment.
    const logFloor = Math.log(PROPAGATION_REACH) - Math.min(moments[root] - moments[node], 12 * (root - node));
    const own = node === root ? theta : cheapestTheta(scale, extent(node, logFloor));
    const chernoff = { theta: own, logPrefactor: logMoments(nodes, own, slots, delay)[node] };
    const top = extent(node, logFloor)(own);
    return { top, chernoff, tiny: Math.exp(logFloor) / Math.max(100, (top / scale) ** 2) };
  });
  const top = Math.max(...plans.map((plan) => plan.top));
  const rates = nodes.map((node) => (slots < Infinity ? theta / 2 : decayRate(node.increment, theta, 300 / scale)));
  const decay = Math.min(...rates);
  const tightest = nodes[rates.findLastIndex((rate) => rate <= decay * (1 + 1e-6))].increment;
  const deviation = incrementDeviation(tightest) || scale;

  const work = workModel(nodes, plans, slots);
  const steps = delay && drainRate(nodes) === 0 ? Math.min(chernoffEstimate(nodes, slots, true, 1e-6), 2000) : 0;
  const budget = WORK_PER_NODE * (nodes.length + 1);
  let finest = top / MOST_CELLS;
  while (finest < top && work(finest).start + steps * work(finest).perSlot > budget) finest *= 1.05;
  const enough = Math.min(deviation / 10, top / 300);
  const { step, lattice } = chooseStep(nodes, tightest, finest, enough);
  if (!lattice && step > 2 * deviation) return undefined;
  const grid = { step, theta: Math.min(decay, 0.5 / step), lattice };
  return { grid, nodes: plans, slots, longestDelay: Math.ceil((3 * budget) / work(step).perSlot) };
}
