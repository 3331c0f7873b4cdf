import { match } from "ts-pattern";
import type { Flow, Server } from "../../network/network.js";
import type { Rule } from "../rewrite.js";
import { multiplicities } from "../term.js";
import type { Arrival, OutputBound, Service, Term } from "../term.js";

/** Rebuilds a term from the leaves up; `replace` may put a term of its own in place of an arrival. */
function rebuild<Root extends Term>(root: Root, replace: (term: Arrival) => Arrival | undefined): Root {
  const done = new Map<Term, Term>();
  const visit = <Kind extends Term>(term: Kind): Kind => {
    const result =
      done.get(term) ??
      match<Term, Term>(term)
        .with({ op: "flow" }, (leaf) => replace(leaf) ?? leaf)
        .with(
          { op: "output" },
          (it) => replace(it) ?? { ...it, arrival: visit(it.arrival), service: visit(it.service) },
        )
        .with({ op: "sum" }, (it) => ({ ...it, parts: it.parts.map(visit) }))
        .with({ op: "convolve" }, (it) => ({ ...it, parts: it.parts.map(visit) }))
        .with({ op: "leftover" }, (it) => ({ ...it, service: visit(it.service), cross: visit(it.cross) }))
        .with({ op: "share" }, (it) => ({ ...it, service: visit(it.service) }))
        .with({ op: "server" }, { op: "slowest" }, { op: "tree" }, { op: "network" }, () => term)
        .exhaustive();
    done.set(term, result);
    return result as Kind;
  };
  return visit(root);
}

function flowCounts(term: Term, times: number, counts = new Map<Flow, number>()): Map<Flow, number> {
  for (const [part, count] of multiplicities([term])) {
    if (part.op === "flow") counts.set(part.flow, (counts.get(part.flow) ?? 0) + times * count);
  }
  return counts;
}

/** Gives each output of one server its own copies of the flows that occur only inside those outputs. */
function separateOutputs(term: Service, ownFlow: Flow | undefined): Service | undefined {
  const times = multiplicities([term]);
  const siblings = new Map<Server, OutputBound[]>();
  for (const part of times.keys()) {
    if (part.op === "output") siblings.set(part.from, [...(siblings.get(part.from) ?? []), part]);
  }
  const everywhere = flowCounts(term, 1);
  for (const outputs of siblings.values()) {
    const bounded = outputs.flatMap((output) => output.flows ?? []);
    if (outputs.length < 2 || new Set(bounded).size < bounded.length) continue;
    const inside = new Map<Flow, number>();
    for (const output of outputs) flowCounts(output, times.get(output) ?? 0, inside);
    const each = outputs.map((output) => flowCounts(output, 1));
    const separable = [...inside.keys()].filter(
      (flow) =>
        flow !== ownFlow &&
        inside.get(flow) === everywhere.get(flow) &&
        each.filter((counts) => counts.has(flow)).length > 1,
    );
    if (separable.length === 0) continue;
    return rebuild(term, (part) => {
      if (part.op !== "output" || !outputs.includes(part)) return undefined;
      const copies = new Map(separable.map((flow) => [flow, { ...flow }]));
      return rebuild(part, (leaf) =>
        leaf.op === "flow" ? { op: "flow", flow: copies.get(leaf.flow) ?? leaf.flow } : undefined,
      );
    });
  }
  return undefined;
}

export function assumeNegativeDependence(ownFlow: Flow | undefined): Rule {
  return {
    name: "assume-negative-dependence",
    reason:
      "Flows that leave one server have competed for it, so their outputs are conjectured to be negatively dependent " +
      "(Nikolaus, Conjecture 6.3). They are treated as independent, and take no Hölder weights among themselves.",
    apply: (term) => separateOutputs(term, ownFlow),
  };
}
