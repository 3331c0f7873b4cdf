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

const MOST_GROUPS = 2 ** 18;

/** The number of flows on a link above which its subsets, which the recursion could all reach, are too many. */
const crowdOf = perObject((network: Network): number => {
  const hops = network.flows.reduce((total, flow) => total + flow.previous.size, 1);
  return Math.min(10, Math.max(3, Math.log2(MOST_GROUPS / hops)));
});

const linksInto = perObject((server: Server) => byLink(server.flows, server));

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
    const onLink = linksInto(to).get(from) ?? [];
    if (flows.length === 1 || onLink.length <= crowdOf(network)) return leaving(flows, from);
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
