// Bouillard and Nowak's algorithm, on the unfolded network without building it.
//
// Going upstream, each flow carries a price: what one more unit of its burst would cost. A server's own price x is
// the least with  rate * x >= need + sum of flow rate * max(x, flow price);  it costs rate * latency * x and lifts
// every price to at least x. Costs are proportional to prices, so wherever the flows of a link all have one price,
// the subtree behind it is that price times a number that is worked out once for all copies and all queries.
import { RATE_TOLERANCE } from "./lines.js";

interface PricedServer {
  readonly index: number;
  readonly rate: number;
  readonly latency: number;
  readonly byPriority: boolean;
  readonly hops: PricedHop[];
}

interface PricedFlow {
  readonly rate: number;
  readonly burst: number;
  readonly priority: number;
  readonly packet: number;
}

/** One flow at one server. */
interface PricedHop {
  readonly index: number;
  readonly flow: PricedFlow;
  readonly server: PricedServer;
  readonly before?: PricedHop;
}

/** A copy of a server in the unfolded tree, with the prices of the flows that leave it toward the root. */
interface ServerCopy {
  readonly server: PricedServer;
  readonly prices: Map<PricedHop, number>;
  /** The flow whose delay is sought, if this copy is on its path. */
  readonly own?: PricedHop;
}

/** The cost of a subtree: `known`, plus each price times the burst of the flows that leave in those hops. */
interface TreeCost {
  known: number;
  readonly links: { readonly key: string; readonly hops: PricedHop[]; readonly price: number }[];
}

interface PricedNetwork {
  readonly servers: readonly PricedServer[];
  readonly hops: readonly PricedHop[];
  readonly linkBursts: Map<string, number>;
}

/** The copies that one subtree may open beyond one a server, so that a tree is never cut. */
const SPARE_SERVER_COPIES = 500;

/**
 * Rows of numbers: a server is (rate, latency, 1 if it serves by priority), a flow (rate, burst, priority, packet),
 * and a hop (flow, server, the flow's hop before or -1), each after the hop before it.
 */
export function pricedNetwork(
  serverRows: ArrayLike<number>,
  flowRows: ArrayLike<number>,
  hopRows: ArrayLike<number>,
): PricedNetwork {
  const servers: PricedServer[] = [];
  for (let i = 0; i < serverRows.length; i += 3)
    servers.push({
      index: i / 3,
      rate: serverRows[i],
      latency: serverRows[i + 1],
      byPriority: serverRows[i + 2] > 0,
      hops: [],
    });
  const flows: PricedFlow[] = [];
  for (let i = 0; i < flowRows.length; i += 4)
    flows.push({ rate: flowRows[i], burst: flowRows[i + 1], priority: flowRows[i + 2], packet: flowRows[i + 3] });
  const hops: PricedHop[] = [];
  for (let i = 0; i < hopRows.length; i += 3) {
    const before = hopRows[i + 2] < 0 ? undefined : hops[hopRows[i + 2]];
    const hop = { index: i / 3, flow: flows[hopRows[i]], server: servers[hopRows[i + 1]], before };
    hops.push(hop);
    hop.server.hops.push(hop);
  }
  return { servers, hops, linkBursts: new Map() };
}

/** The server's price, given the hops that it counts; Infinity if they overload it. */
function priceOfServer({ server, prices, own }: ServerCopy, counted: readonly PricedHop[]): number {
  let room = server.rate;
  for (const hop of counted) if (hop !== own) room -= hop.flow.rate;
  const noise = RATE_TOLERANCE * server.rate;
  if (!(room >= (own?.flow.rate ?? 0) - noise)) return Infinity;
  if (room <= noise) {
    if (own) return Infinity;
    room = 0;
  }
  let need = own ? 1 : 0;
  for (const [hop, price] of [...prices].sort((a, b) => b[1] - a[1])) {
    if (hop === own) continue;
    if (room > 0 && price * room <= need) break;
    need += price * hop.flow.rate;
    room += hop.flow.rate;
  }
  return need === 0 ? 0 : need / room;
}

/** Adds the cost of a copy and of the flows that start there, and returns the copies that feed it. */
function openServerCopy(copy: ServerCopy, cost: TreeCost): ServerCopy[] {
  const { server, prices, own } = copy;
  let counted = server.hops;
  let blocking = 0;
  if (server.byPriority) {
    const floor = [...prices.keys()].reduce((lowest, hop) => Math.min(lowest, hop.flow.priority), Infinity);
    counted = counted.filter((hop) => hop.flow.priority >= floor);
    for (const { flow } of server.hops) if (flow.priority < floor) blocking = Math.max(blocking, flow.packet);
  }
  const lowest = priceOfServer(copy, counted);
  cost.known += lowest * (server.rate * server.latency + blocking);
  const feeders = new Map<PricedServer, ServerCopy>();
  for (const hop of counted) {
    const price = Math.max(lowest, prices.get(hop) ?? 0);
    if (!hop.before) {
      cost.known += price * hop.flow.burst;
      continue;
    }
    const from = hop.before.server;
    const feeder = feeders.get(from) ?? {
      server: from,
      prices: new Map(),
      own: own?.before?.server === from ? own.before : undefined,
    };
    feeders.set(from, feeder);
    feeder.prices.set(hop.before, price);
  }
  return [...feeders.values()];
}

/** Opens copies level by level. Past the budget, all flows of a link pay the highest price among them. */
function costOfTree(network: PricedNetwork, root: ServerCopy): TreeCost {
  const cost: TreeCost = { known: 0, links: [] };
  let budget = network.servers.length + SPARE_SERVER_COPIES;
  for (let level = [root]; level.length > 0 && cost.known < Infinity;) {
    budget -= level.length;
    const feeders = level.flatMap((copy) => openServerCopy(copy, cost));
    level = feeders.filter(({ prices, own }) => {
      let low = Infinity;
      let high = 0;
      for (const price of prices.values()) [low, high] = [Math.min(low, price), Math.max(high, price)];
      if (own || (low < high && budget >= 0)) return true;
      const hops = [...prices.keys()];
      cost.links.push({ key: hops.map((hop) => hop.index).join(), hops, price: high });
      return false;
    });
  }
  return cost;
}

function unitPricedCopy(hops: readonly PricedHop[]): ServerCopy {
  return { server: hops[0].server, prices: new Map(hops.map((hop) => [hop, 1])) };
}

/** The cost of a tree and of all the links behind it, which must not form a cycle. */
function settledTreeCost(network: PricedNetwork, root: ServerCopy): number {
  const open = [{ key: "", cost: costOfTree(network, root) }];
  for (;;) {
    const { key, cost } = open[open.length - 1];
    const link = cost.links.at(-1);
    if (link && cost.known < Infinity) {
      const burst = network.linkBursts.get(link.key);
      if (burst === undefined) {
        open.push({ key: link.key, cost: costOfTree(network, unitPricedCopy(link.hops)) });
      } else {
        cost.known += link.price * burst;
        cost.links.pop();
      }
      continue;
    }
    const total = cost.known < Infinity ? cost.known : Infinity;
    open.pop();
    if (open.length === 0) return total;
    network.linkBursts.set(key, total);
  }
}

/** The delay of a flow from its source to the end of this hop. */
export function exactDelay(network: PricedNetwork, hop: number): number {
  const own = network.hops[hop];
  return settledTreeCost(network, { server: own.server, prices: new Map([[own, 0]]), own });
}

/** The burst with which the flows of these hops leave their common server. It bounds their backlog there and, for one flow, on its whole path. */
export function exactBurst(network: PricedNetwork, hops: ArrayLike<number>): number {
  return hops.length === 0 ? 0 : settledTreeCost(network, unitPricedCopy(Array.from(hops, (hop) => network.hops[hop])));
}
