// Sequential PMOO along a run of servers.
import type { Flow, Network, Server } from "../../network/network.js";
import { rewrite } from "../rewrite.js";
import type { Rewriting } from "../rewrite.js";
import { convolveFirst, subtractLater } from "../rules/convolve-first.js";
import { cutOverlaps, cutPlans } from "../rules/cut-overlaps.js";
import { convolve } from "../term.js";
import { linkArrivals, tandemTerm } from "./tandem.js";
import type { Presence } from "./tandem.js";

/** Finding cuts takes cubic time in the crossings, so a run with more is halved. */
const MOST_CROSSINGS = 24;

/** Terms of leftovers and convolutions alone, one for each of up to `mostPlans` ways to cut the overlapping flows. */
export function nestedTerms(
  network: Network,
  flow: Flow,
  run: readonly Server[],
  mostPlans: number,
  presentAt?: Presence,
): Rewriting[] {
  const tandem = tandemTerm(network, [flow], run, presentAt);
  if (tandem.crossings.length <= MOST_CROSSINGS) {
    const arrivals = linkArrivals(network);
    return cutPlans(tandem, mostPlans).map((plan) =>
      rewrite(tandem, [cutOverlaps(plan, run, arrivals), subtractLater, convolveFirst]),
    );
  }
  const middle = run.length >> 1;
  const halves = [run.slice(0, middle), run.slice(middle)];
  const term = convolve(halves.map((half) => nestedTerms(network, flow, half, 1, presentAt)[0].term));
  const reason = "Too many flows cross the path to nest them all, so its halves are analysed apart and convolved.";
  return [{ term, steps: [{ name: "halve-path", reason, before: tandem, after: term }] }];
}
