// Arrival curves of groups of flows inside a network. Each is derived once, and serves every query that needs it.
import { byLink, mapLinks, without } from "../../algebra/worst-case/tandem.js";
import { rivals } from "../../network/kept.js";
import type { Flow, Network, Server } from "../../network/network.js";
import { sourceCurve } from "./curves.js";
import type { ArrivalCurve } from "./curves.js";
import type { Reading } from "./lower.js";
import { aggregate, tighter } from "./operators.js";
import { deeply, perObject } from "./remember.js";

/** Groups list their flows in the order of the network. */
export interface Traffic extends Reading {
  readonly network: Network;
  arriving(flows: readonly Flow[], server: Server): ArrivalCurve;
  leaving(flows: readonly Flow[], server: Server): ArrivalCurve;
  /** What all the flows that can hold up these bring to the server. It is coarser on crowded links. */
  against(flows: readonly Flow[], server: Server): ArrivalCurve;
  /** The same coarser bounds, for the terms inside an output bound. */
  readonly nested: Reading;
}

type OutputRule = (traffic: Traffic, flows: readonly Flow[], server: Server) => ArrivalCurve;

/** The output bound of a group at one server, and the groups that have one more flow. */
interface KnownGroup {
  curve?: ArrivalCurve;
  larger?: Map<Flow, KnownGroup>;
}

/** Each further hop of a link's flows can double the groups that the recursion forms of them. */
const MOST_HOPS_AHEAD = 6;
const MOST_GROUPS = 2 ** 18;

/** So few flows on each link have no more subsets than the network can afford. */
const fewFlows = perObject((network: Network): number => {
  const hops = network.flows.reduce((total, flow) => total + flow.previous.size, 1);
  return Math.min(10, Math.max(3, Math.log2(MOST_GROUPS / hops)));
});

const hopsAhead = perObject((flow: Flow): ReadonlyMap<Server, number> => {
  const ahead = new Map<Server, number>();
  for (const [server, from] of [...flow.previous].reverse())
    if (from) ahead.set(from, Math.max(ahead.get(from) ?? 0, 1 + (ahead.get(server) ?? 0)));
  return ahead;
});

const linksInto = perObject((server: Server) => byLink(server.flows, server));

/** The links into a server that carry many flows, some of which have far to go. */
const crowdedLinks = perObject((network: Network) =>
  perObject((server: Server) => {
    const crowded = new Set<Server>();
    for (const [from, flows] of linksInto(server)) {
      if (!from || flows.length <= fewFlows(network)) continue;
      if (flows.some((flow) => (hopsAhead(flow).get(from) ?? 0) > MOST_HOPS_AHEAD)) crowded.add(from);
    }
    return crowded;
  }),
);

/** `presentAt` gives the flows that count at a server beside a group, that group included. */
export function trafficUnder(network: Network, output: OutputRule, presentAt = rivals): Traffic {
  const known: KnownGroup[] = [];

  function leaving(flows: readonly Flow[], server: Server): ArrivalCurve {
    let group = (known[server.index] ??= {});
    for (const flow of flows) {
      const larger = (group.larger ??= new Map<Flow, KnownGroup>());
      const next = larger.get(flow);
      if (next) group = next;
      else larger.set(flow, (group = {}));
    }
    return group.curve ?? deeply(() => (group.curve ??= output(traffic, flows, server)));
  }

  /** On a crowded link, part of the traffic is bounded by the sum of its flows, and by the whole. */
  function leavingCoarsely(flows: readonly Flow[], from: Server, to: Server): ArrivalCurve {
    if (flows.length === 1 || !crowdedLinks(network)(to).has(from)) return leaving(flows, from);
    const whole = presentAt(to, flows).filter((flow) => flow.previous.get(to) === from);
    if (whole.length === flows.length) return leaving(flows, from);
    return tighter(aggregate(flows.map((flow) => leaving([flow], from))), leaving(whole, from));
  }

  const fresh = (flows: readonly Flow[]): ArrivalCurve => aggregate(flows.map(sourceCurve));

  function arriving(flows: readonly Flow[], server: Server): ArrivalCurve {
    return aggregate(mapLinks(flows, server, (group, from) => (from ? leaving(group, from) : fresh(group))));
  }

  /** Most links carry none of a group's own flows, so their curves are kept at hand. */
  const wholeLinks = new Map<readonly Flow[], ArrivalCurve>();

  function against(flows: readonly Flow[], server: Server): ArrivalCurve {
    const present = presentAt(server, flows);
    const parts: ArrivalCurve[] = [];
    const isWhole = present === server.flows;
    const ownLinks = flows.map((flow) => flow.previous.get(server));
    (isWhole ? linksInto(server) : byLink(present, server)).forEach((onLink, from) => {
      const isOwn = ownLinks.includes(from);
      const others = isOwn ? without(onLink, flows) : onLink;
      if (others.length === 0) return;
      const kept = isWhole && !isOwn ? wholeLinks.get(onLink) : undefined;
      const curve = kept ?? (from ? leavingCoarsely(others, from, server) : fresh(others));
      if (isWhole && !isOwn && !kept) wholeLinks.set(onLink, curve);
      parts.push(curve);
    });
    return aggregate(parts);
  }

  const traffic: Traffic = {
    network,
    arriving,
    leaving,
    against,
    link: ({ flows, from }) => leaving(flows, from),
    nested: { link: ({ flows, from, to }) => leavingCoarsely(flows, from, to) },
  };
  return traffic;
}
