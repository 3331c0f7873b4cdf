import { match, P } from "ts-pattern";
import { constantValue } from "../../expr/index.js";
import type { Server } from "../../network/network.js";
import type { Rule } from "../rewrite.js";
import { leftover, total } from "../term.js";
import type { Arrival, Service, TreeNode, TreeService } from "../term.js";

/** Joins each run of path nodes that carry the same crossings and that `accepts` allows; undefined if there is none. */
function joinRuns(
  { nodes, crossings }: TreeService,
  accepts: (service: Service) => boolean,
  join: (services: Service[]) => Service,
): TreeService | undefined {
  const leaves = new Set(crossings.map((crossing) => crossing.last));
  const entered = new Set(crossings.map((crossing) => crossing.first));
  for (const node of nodes) if (!node.onPath) entered.add(node.next);
  const joinsNext = nodes.map(
    ({ service, next, onPath }, position) =>
      onPath &&
      next < nodes.length &&
      !leaves.has(position) &&
      !entered.has(next) &&
      accepts(service) &&
      accepts(nodes[next].service),
  );
  if (!joinsNext.includes(true)) return undefined;

  const runs = new Map<number, Service[]>();
  const survivors: TreeNode[] = [];
  const positions = [...nodes.map(() => 0), 0];
  nodes.forEach((node, position) => {
    const run = runs.get(position) ?? [];
    run.push(node.service);
    if (joinsNext[position]) runs.set(node.next, run);
    else positions[position] = survivors.push({ ...node, service: run.length > 1 ? join(run) : node.service }) - 1;
  });
  positions[nodes.length] = survivors.length;
  for (let position = nodes.length - 1; position >= 0; position--) {
    if (joinsNext[position]) positions[position] = positions[nodes[position].next];
  }
  return {
    op: "tree",
    nodes: survivors.map((node) => ({ ...node, next: positions[node.next] })),
    crossings: crossings.map((each) => ({ ...each, first: positions[each.first], last: positions[each.last] })),
  };
}

function constantRateServers(service: Service): readonly Server[] {
  return match(service)
    .with({ op: "slowest" }, ({ servers }) => servers)
    .with(
      { op: "server", server: { process: { constantRate: P.nonNullable } } },
      ({ blocking }) => constantValue(blocking) === 0,
      ({ server }) => [server],
    )
    .otherwise(() => []);
}

export const mergeConstantRates: Rule = {
  name: "merge-constant-rates",
  reason:
    "Constant-rate servers in series that carry the same flows act as the slowest one (Le Boudec and Thiran, " +
    "concatenation), which saves a union bound for each.",
  apply: (term) =>
    term.op === "tree"
      ? joinRuns(
          term,
          (service) => constantRateServers(service).length > 0,
          (services) => ({ op: "slowest", servers: services.flatMap(constantRateServers) }),
        )
      : undefined,
};

export const convolveFirst: Rule = {
  name: "convolve-first",
  reason: "Neighbours that carry the same cross flows are convolved before those flows are subtracted.",
  apply: (term) =>
    term.op === "tree"
      ? joinRuns(
          term,
          () => true,
          (parts) => ({ op: "convolve", parts }),
        )
      : undefined,
};

/** For a tandem whose crossings nest, this and `convolveFirst` take turns until one service is left. */
export const subtractLater: Rule = {
  name: "subtract-later",
  reason: "A cross flow is subtracted once all the servers that it crosses are one, so its burst is paid only once.",
  apply: (term) => {
    if (term.op !== "tree") return undefined;
    const local = term.nodes.map((): Arrival[] => []);
    for (const { arrival, first, last } of term.crossings) if (first === last) local[first].push(arrival);
    const nodes = term.nodes.map((node, position) => ({
      ...node,
      service: leftover(node.service, total(local[position])),
    }));
    if (nodes.length === 1) return nodes[0].service;
    const crossings = term.crossings.filter(({ first, last }) => first !== last);
    return crossings.length < term.crossings.length ? { op: "tree", nodes, crossings } : undefined;
  },
};
