// Terms that stay as small as a path, however large the network: traffic from elsewhere is named by the link it comes over.
import { rivals } from "../../network/kept.js";
import type { Flow, Network, Server } from "../../network/network.js";
import { serverFor } from "../arrivals.js";
import { groupCrossings } from "../rules/pmoo.js";
import type { ArrivalBounds } from "../arrivals.js";
import { fresh, total } from "../term.js";
import type { OutputBound, TreeService } from "../term.js";

/** The sources of some flows ⊘ all that the network does to them up to `from`, as it reaches `to`. */
export interface LinkOutput extends OutputBound {
  readonly flows: readonly Flow[];
  readonly to: Server;
}

/** The flows at a server, by the server that they come from; those that start there come from none. */
export function byLink(flows: readonly Flow[], server: Server): Map<Server | undefined, Flow[]> {
  const links = new Map<Server | undefined, Flow[]>();
  for (const flow of flows) {
    const from = flow.previous.get(server);
    if (!links.get(from)?.push(flow)) links.set(from, [flow]);
  }
  return links;
}

/** The same groups, each turned into a value. Most calls have one flow, which needs no grouping. */
export function mapLinks<Value>(
  flows: readonly Flow[],
  server: Server,
  map: (group: readonly Flow[], from: Server | undefined) => Value,
): Value[] {
  if (flows.length === 1) return [map(flows, flows[0].previous.get(server))];
  const values: Value[] = [];
  byLink(flows, server).forEach((group, from) => values.push(map(group, from)));
  return values;
}

export function without(flows: readonly Flow[], excluded: readonly Flow[]): Flow[] {
  if (excluded.length <= 8) return flows.filter((flow) => !excluded.includes(flow));
  const isExcluded = new Set(excluded);
  return flows.filter((flow) => !isExcluded.has(flow));
}

export function linkArrivals(network: Network): ArrivalBounds {
  return (present, to) =>
    total(
      mapLinks(present, to, (flows, from) => {
        const arrival = total(flows.map(fresh));
        if (!from) return arrival;
        return { op: "output", arrival, service: { op: "network", network, last: from }, from, to, flows };
      }),
    );
}

/** The flows that count at a server. */
export type Presence = (server: Server) => readonly Flow[];

/**
 * The PMOO term of a group of flows along a run of servers that they all cross. A cross flow is subtracted once for as
 * long as it follows the run's own links: one that takes a detour enters again, with what the detour did to it.
 */
export function tandemTerm(
  network: Network,
  group: readonly Flow[],
  run: readonly Server[],
  presentAt: Presence = (server) => rivals(server, group),
): TreeService {
  const stretches: { flow: Flow; first: number; last: number }[] = [];
  const latest = new Map<Flow, (typeof stretches)[number]>();
  const nodes = run.map((server, position) => {
    const present = presentAt(server);
    for (const flow of without(present, group)) {
      const stretch = latest.get(flow);
      if (stretch?.last === position - 1 && flow.previous.get(server) === run[position - 1]) stretch.last = position;
      else latest.set(flow, stretches[stretches.push({ flow, first: position, last: position }) - 1]);
    }
    return { service: serverFor(server, present), next: position + 1, onPath: true };
  });
  return { op: "tree", nodes, crossings: groupCrossings(stretches, run, linkArrivals(network)) };
}
