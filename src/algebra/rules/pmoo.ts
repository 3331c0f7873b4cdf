import type { Flow, Server } from "../../network/network.js";
import { unfold, unfoldedSize } from "../../network/unfold.js";
import type { Occurrence } from "../../network/unfold.js";
import { crossArrivals, serverFor, shareOf, takesShare } from "../arrivals.js";
import type { ArrivalBounds, Shares } from "../arrivals.js";
import { onPruned } from "../rewrite.js";
import type { Rule } from "../rewrite.js";
import type { Crossing, NetworkService, TreeService } from "../term.js";
import type { KeptPart } from "../../network/kept.js";

/** Unfolding can be exponential. Past this many copies, output bounds stand in for all that is off the path. */
export const MOST_COPIES = 2000;

/** Flows that cross the same nodes are bounded together, so that a link's burst is paid once. */
export function groupCrossings(
  occurrences: readonly Occurrence[],
  servers: readonly Server[],
  arrivals: ArrivalBounds,
): Crossing[] {
  const groups = new Map<number, { flows: Flow[]; first: number; last: number }>();
  for (const { flow, first, last } of occurrences) {
    const key = first * servers.length + last;
    if (!groups.get(key)?.flows.push(flow)) groups.set(key, { flows: [flow], first, last });
  }
  return [...groups.values()]
    .sort((a, b) => a.first - b.first || a.last - b.last)
    .map(({ flows, first, last }) => {
      flows.sort((a, b) => a.index - b.index);
      return { flows, first, last, arrival: arrivals(flows, servers[first]) };
    });
}

function treeOf(term: NetworkService, kept: KeptPart, path: Server[], mostCopies: number, shares: Shares): TreeService {
  const { flow } = term;
  const isolates = (server: Server): boolean => takesShare(server, shares);
  const { copies, occurrences } = unfold(kept, flow, { mostCopies, isolates });
  const nodes = copies.map(({ server, flows, next, onPath }) => {
    const service = flow && onPath && isolates(server) ? shareOf(flow, server) : serverFor(server, flows);
    return { service, next, onPath };
  });
  const servers = copies.map((copy) => copy.server);
  return { op: "tree", nodes, crossings: groupCrossings(occurrences, servers, crossArrivals(term, path, shares)) };
}

const sharesReason = (shares: Shares): string =>
  shares === "none"
    ? ""
    : " At a GPS server on the path the flow takes its guaranteed share and meets no other (Nikolaus, Theorem 9.2).";

/** The path alone, as a tandem: all that comes from elsewhere is an output bound. */
export function boundCrossTraffic(shares: Shares = "none"): Rule {
  return {
    name: "bound-cross-traffic",
    reason:
      "Traffic that joins the path from another server is replaced by its output bound there (Nikolaus, Theorem 3.12). " +
      "A tandem is left, along which each cross flow is subtracted once (Theorem 5.1)." +
      sharesReason(shares),
    apply: onPruned((term, kept, path) => treeOf(term, kept, path, 0, shares)),
  };
}

/** The rules that make a pruned network one PMOO tree: as it is, unfolded, or cut. */
export function multidimensionalPmoo(shares: Shares = "none", mostCopies = MOST_COPIES): Rule[] {
  if (shares === "all") return [boundCrossTraffic(shares)];
  const whole = onPruned((term, kept, path) => treeOf(term, kept, path, Infinity, shares));
  const when =
    (test: (kept: KeptPart) => boolean): Rule["apply"] =>
    (term) =>
      term.op === "network" && term.kept && test(term.kept) ? whole(term) : undefined;
  const pmooReason =
    "Cut time where each server's backlogged period starts. Adding up the servers' guarantees cancels all traffic " +
    "between them, so each cross flow is subtracted once, from its first cut to its last (Nikolaus, Theorem 5.2).";
  return [
    { name: "multidimensional-pmoo", reason: pmooReason + sharesReason(shares), apply: when((kept) => kept.isTree) },
    {
      name: "unfold-and-pmoo",
      reason:
        "Flows part and meet again, so each server is copied once for each route to the last, which gives a tree " +
        `in which a flow may occur several times. ${pmooReason}${sharesReason(shares)}`,
      apply: when((kept) => unfoldedSize(kept) <= mostCopies),
    },
    boundCrossTraffic(shares),
  ];
}
