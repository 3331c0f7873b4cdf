// The meaning of a term in finite time, from an empty network. Every operator only adds time indices, each no later than
// one other, and occurrences that span from an index to a later one. The bound sums over all values of those indices.
import { match } from "ts-pattern";
import { Refused } from "../algebra/refused.js";
import { multiplicities } from "../algebra/term.js";
import type { Arrival, Service, TreeService } from "../algebra/term.js";
import { add, call, list, multiply, negate, sum } from "../expr/index.js";
import type { Expr, Operand } from "../expr/index.js";
import type { Flow } from "../network/network.js";
import type { Growth, Leaves } from "./leaves.js";

const MOST_OCCURRENCES = 50_000;

/** Times in slots. */
export interface Times {
  /** Service counts up to here. */
  readonly last: Operand;
  /** The flow of interest sends up to here, and its first server's backlogged period starts by `latestStart`. */
  readonly sendsUntil: Operand;
  readonly latestStart: Operand;
  /** The number of earlier last times to add up, this one included. */
  readonly horizon: Operand;
  /** On a grid, an interval can be one cell longer than its indices say. */
  readonly onGrid: boolean;
}

interface Index {
  readonly next?: Index;
  readonly rates: Expr[];
}

/** ln of the sum, over all cuts, of E exp(theta (what the flow sends less what it is served)). */
export function finiteTimeSum(
  flow: Flow | undefined,
  service: Service,
  theta: Expr,
  leaves: Leaves,
  times: Times,
): Expr {
  if ([...multiplicities([service]).values()].reduce((a, b) => a + b) > MOST_OCCURRENCES) {
    throw new Refused(`in finite time its term would have more than ${MOST_OCCURRENCES} occurrences`);
  }
  const root: Index = { rates: [] };
  const indices: Index[] = [];
  const bursts: Expr[] = [];
  const curves: { from: Index; to: Index; spread: Expr; exponent: Expr }[] = [];

  function span({ rate, burst, spread, exponent }: Growth, from: Index, to: Index, isService: boolean): void {
    const signed = isService ? rate : negate(rate);
    for (let index: Index | undefined = from; index && index !== to; index = index.next) index.rates.push(signed);
    bursts.push(burst);
    if (spread && exponent) curves.push({ from, to, spread, exponent });
  }

  function send(arrival: Arrival, from: Index, to: Index, at: Expr): void {
    match(arrival)
      .with({ op: "flow" }, (it) => span(leaves.flow(it.flow, at), from, to, false))
      .with({ op: "sum" }, (it) => it.parts.forEach((part) => send(part, from, to, at)))
      .with({ op: "output" }, (it) => {
        if (it.counted) throw new Refused("a choice of flows has no finite-time form");
        send(it.arrival, serve(it.service, from, at), to, at);
      })
      .exhaustive();
  }

  function serveTree({ nodes, crossings }: TreeService, end: Index, at: Expr): Index {
    const starts: Index[] = [];
    starts[nodes.length] = end;
    for (let k = nodes.length - 1; k >= 0; k--) starts[k] = serve(nodes[k].service, starts[nodes[k].next], at);
    for (const { arrival, first, last } of crossings) send(arrival, starts[first], starts[nodes[last].next], at);
    return starts[nodes.findIndex((node) => node.onPath)];
  }

  /** Serves up to `end`, and returns the index at which the service starts. */
  function serve(term: Service, end: Index, at: Expr): Index {
    return match<Service, Index>(term)
      .with({ op: "server" }, { op: "slowest" }, (leaf) => {
        const start: Index = { next: end, rates: [] };
        indices.push(start);
        span(leaves.server(leaf, at), start, end, true);
        return start;
      })
      .with({ op: "leftover" }, (it) => {
        const start = serve(it.service, end, at);
        send(it.cross, start, end, at);
        return start;
      })
      .with({ op: "convolve" }, (it) => it.parts.reduceRight((later, part) => serve(part, later, at), end))
      .with({ op: "share" }, (it) => serve(it.service, end, multiply(it.fraction, at)))
      .with({ op: "tree" }, (it) => serveTree(it, end, at))
      .with({ op: "network" }, () => {
        throw new Error("a network term must be rewritten first");
      })
      .exhaustive();
  }

  const start = serve(service, root, theta);
  const own = flow && leaves.flow(flow, theta);
  indices.reverse();
  const positions = new Map(indices.map((index, position) => [index, position]));
  const positionOf = (index?: Index): number => (index && positions.get(index)) ?? indices.length;
  const total = call(
    "logCutSum",
    list(indices.map((index) => positionOf(index.next))),
    list(indices.map((index) => sum(index.rates))),
    list(curves.flatMap(({ from, to, spread, exponent }) => [positionOf(from), positionOf(to), spread, exponent])),
    list([positionOf(start), own?.rate ?? 0, own?.spread ?? 0, own?.exponent ?? 1]),
    times.onGrid ? 1 : 0,
    times.last,
    times.sendsUntil,
    times.latestStart,
    times.horizon,
  );
  return add(sum(bursts), own?.burst ?? 0, total);
}
