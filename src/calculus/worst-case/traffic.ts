// Arrival curves of groups of flows inside a network. Each is derived once, and serves every query that needs it.
import { byLink } from "../../algebra/worst-case/tandem.js";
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
  /** Bounds for the cross traffic inside an output bound, which are coarser on crowded links. */
  readonly nested: Pick<Traffic, "arriving" | "link">;
}

export type OutputRule = (traffic: Traffic, flows: readonly Flow[], server: Server) => ArrivalCurve;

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

/** The links into a server that carry many flows, some of which have far to go. */
const crowdedLinks = perObject((network: Network) =>
  perObject((server: Server) => {
    const isCrowded = ([from, flows]: [Server | undefined, Flow[]]): boolean =>
      flows.length > fewFlows(network) &&
      flows.some((flow) => from && (hopsAhead(flow).get(from) ?? 0) > MOST_HOPS_AHEAD);
    return new Map([...byLink(server.flows, server)].filter(isCrowded));
  }),
);

export function trafficUnder(network: Network, output: OutputRule, leftOut?: Flow): Traffic {
  const known = new Map<Server, Map<string | Flow, ArrivalCurve>>();

  function leaving(flows: readonly Flow[], server: Server): ArrivalCurve {
    const groups = known.get(server) ?? new Map<string | Flow, ArrivalCurve>();
    if (groups.size === 0) known.set(server, groups);
    const key = flows.length === 1 ? flows[0] : flows.map((flow) => flow.index).join();
    return (
      groups.get(key) ??
      deeply(() => {
        const curve = groups.get(key) ?? output(traffic, flows, server);
        groups.set(key, curve);
        return curve;
      })
    );
  }

  /** On a crowded link, part of the traffic is bounded by the sum of its flows, and by the whole. */
  function leavingCoarsely(flows: readonly Flow[], from: Server, to: Server): ArrivalCurve {
    const onLink = flows.length > 1 && crowdedLinks(network)(to).get(from);
    if (!onLink) return leaving(flows, from);
    const counted =
      to.scheduler === "priority" ? rivals(to, flows).filter((flow) => flow.previous.get(to) === from) : onLink;
    const whole = counted.filter((flow) => flow !== leftOut);
    if (whole.length === flows.length) return leaving(flows, from);
    return tighter(aggregate(flows.map((flow) => leaving([flow], from))), leaving(whole, from));
  }

  const over = (link: typeof leavingCoarsely): Traffic["nested"] => ({
    arriving(flows, server) {
      const parts: ArrivalCurve[] = [];
      for (const [from, group] of byLink(flows, server)) {
        if (from) parts.push(link(group, from, server));
        else for (const flow of group) parts.push(sourceCurve(flow));
      }
      return aggregate(parts);
    },
    link: ({ flows, from, to }) => link(flows, from, to),
  });

  const traffic: Traffic = { ...over(leaving), network, leaving, nested: over(leavingCoarsely) };
  return traffic;
}
