// The tree as formulas describe it, and the exact simplifications that its numbers allow.
import type { Law } from "../laws/law.js";

/** `count` independent copies of an i.i.d. amount, which arrives (sign 1) or is served (sign -1). */
export interface RandomTerm {
  readonly law: Law;
  readonly count: number;
  readonly sign: number;
  /** ln E e^(theta sign X) for one copy. */
  readonly logMgf: (theta: number) => number;
}

/** What a flow brings or a server offers in a slot: a random term, or else `rate`, give or take one `burst` in all. */
export interface SlotAmount {
  readonly term?: RandomTerm;
  readonly rate: number;
  readonly burst: number;
  /** Limits that hold in every slot, where `burst` is 0. */
  readonly lowest: number;
  readonly highest: number;
}

export interface TreeServer {
  readonly service: SlotAmount;
  /** The position of the server that it feeds, which is larger than its own; -1 for the last. */
  readonly next: number;
  /** What may be served ahead of the kept flows once in a busy period. */
  readonly blocking: number;
}

export interface TreeFlow {
  readonly arrivals: SlotAmount;
  /** The positions of its servers. */
  readonly route: readonly number[];
  /** What it sends after slot t stays behind the data in question. */
  readonly waits: boolean;
}

/** What the flows through a server bring in a slot, less its service. */
export interface SlotIncrement {
  readonly constant: number;
  readonly terms: readonly RandomTerm[];
}

/** A server that can queue. */
export interface QueueNode {
  readonly increment: SlotIncrement;
  /** The increment after slot t; present on the path of the flow of interest. */
  readonly later?: SlotIncrement;
  readonly burst: number;
  /** The positions of the nodes that feed it, which are smaller than its own. */
  readonly feeders: readonly number[];
}

export function randomAmount(law: Law, count: number, sign: number, logMgf: (theta: number) => number): SlotAmount {
  if (count === 0 || law.lowest === law.highest) return steadyAmount(count * law.lowest, 0, count * law.lowest);
  const term = { law, count, sign, logMgf };
  return { term, rate: 0, burst: 0, lowest: count * law.lowest, highest: count * law.highest };
}

export function steadyAmount(rate: number, burst: number, highest: number): SlotAmount {
  return { rate, burst, lowest: rate, highest };
}

export function treeServer(service: SlotAmount, next: number, blocking: number): TreeServer {
  return { service, next, blocking };
}

export function treeFlow(arrivals: SlotAmount, route: Float64Array, waits: number): TreeFlow {
  return { arrivals, route: Array.from(route), waits: waits === 1 };
}

export function incrementMean(increment: SlotIncrement): number {
  return increment.terms.reduce((mean, { law, count, sign }) => mean + sign * count * law.mean, increment.constant);
}

export function incrementDeviation(increment: SlotIncrement): number {
  const variances = increment.terms.map(({ law, count }) => count * Math.max(0, law.moment(2) - law.mean ** 2));
  return Math.sqrt(variances.reduce((total, variance) => total + variance, 0));
}

/** Infinity where the MGF diverges. */
export function incrementLogMgf(increment: SlotIncrement, theta: number): number {
  let total = theta * increment.constant;
  for (const term of increment.terms) total += term.count * term.logMgf(theta);
  return Number.isFinite(total) ? total : Infinity;
}

export function slotIncrement(server: TreeServer, flows: readonly TreeFlow[]): SlotIncrement {
  const amounts = [server.service, ...flows.map((flow) => flow.arrivals)];
  return {
    constant: flows.reduce((total, flow) => total + flow.arrivals.rate, 0) - server.service.rate,
    terms: amounts.flatMap((amount) => amount.term ?? []),
  };
}

/** Marks the servers whose input, limited by the servers that it comes from, never exceeds their service. */
function neverQueueing(servers: readonly TreeServer[], flows: readonly TreeFlow[]): boolean[] {
  // For each server, the most that each flow can bring in a slot, summed by the server that it comes from.
  const inputs = servers.map(() => new Map<number, number>());
  for (const { route, arrivals } of flows) inputs[route[0]].set(-1, (inputs[route[0]].get(-1) ?? 0) + arrivals.highest);
  return servers.map(({ service, next, blocking }, position) => {
    const peak = [...inputs[position].values()].reduce((total, input) => total + input, 0);
    const idle = service.burst + blocking === 0 && peak <= service.lowest;
    if (next >= 0) inputs[next].set(position, idle ? peak : service.highest);
    return idle;
  });
}

/**
 * The nodes that matter, each after its feeders. `path` is the route of the flow of interest, or empty for the
 * backlog of the last server. No nodes means that nothing ever waits.
 */
export function queueNodes(
  servers: readonly TreeServer[],
  flows: readonly TreeFlow[],
  path: readonly number[],
): QueueNode[] {
  const idle = neverQueueing(servers, flows);
  const last = path.length > 0 ? path.findLast((position) => !idle[position]) : servers.length - 1;
  if (last === undefined || idle[last]) return [];
  const flowsAt = servers.map((_, position) => flows.filter((flow) => flow.route.includes(position)));
  // Downstream first: the node that stands for each server, or -1 if nothing of its queue can reach `last`.
  const owners = servers.map(() => -1);
  const parents = servers.map(() => -1);
  owners[last] = last;
  for (let position = last - 1; position >= 0; position--) {
    const { service, next, blocking } = servers[position];
    const parent = owners[next];
    if (parent < 0) continue;
    const goingOn = flowsAt[position].filter((flow) => flow.route.includes(parent));
    if (goingOn.length === 0) continue;
    // While this server has a queue it keeps a slower one downstream busy, if all that it sends goes there.
    const covered =
      goingOn.length === flowsAt[position].length &&
      service.lowest >= servers[parent].service.highest &&
      service.burst + blocking + servers[parent].blocking === 0;
    owners[position] = idle[position] || covered ? parent : position;
    parents[position] = parent;
  }
  const kept = owners.flatMap((owner, position) => (owner === position ? [position] : []));
  return kept.map((position) => {
    const server = servers[position];
    const here = flowsAt[position];
    const fresh = here.filter((flow) => flow.route.find((step) => owners[step] === step) === position);
    return {
      increment: slotIncrement(server, here),
      later: path.includes(position)
        ? slotIncrement(
            server,
            here.filter((flow) => !flow.waits),
          )
        : undefined,
      burst: fresh.reduce((total, flow) => total + flow.arrivals.burst, server.service.burst + server.blocking),
      feeders: kept.flatMap((feeder, index) => (parents[feeder] === position ? [index] : [])),
    };
  });
}
