// Min-plus terms. A term may be shared as an object; every route to a leaf is still an occurrence of its own.
import type { Expr } from "../expr/index.js";
import type { KeptPart } from "../network/kept.js";
import type { Flow, Network, Server } from "../network/network.js";

export type Arrival =
  /** What a flow sends into its first server. */
  | { readonly op: "flow"; readonly flow: Flow }
  /** A1 + A2 + ...; no parts is no traffic. */
  | { readonly op: "sum"; readonly parts: readonly Arrival[] }
  | OutputBound;

/** A ⊘ S: a bound on what leaves the server `from`. */
export interface OutputBound {
  readonly op: "output";
  readonly arrival: Arrival;
  readonly service: Service;
  readonly from: Server;
  /** The flows that it bounds. */
  readonly flows?: readonly Flow[];
  /** Where this is 0, the term stands for no traffic: a choice that is left to the solver. */
  readonly counted?: Expr;
}

export type Service =
  /** What the network gives the flow up to `last`; rules rewrite it until only the other operators are left. */
  | NetworkService
  /** A server, less the packet of lower priority that may be in service. */
  | { readonly op: "server"; readonly server: Server; readonly blocking: Expr }
  /** Constant-rate servers in series, which act as the slowest. */
  | { readonly op: "slowest"; readonly servers: readonly Server[] }
  /** S ⊖ A. */
  | { readonly op: "leftover"; readonly service: Service; readonly cross: Arrival }
  /** S1 ⊗ S2 ⊗ ..., upstream first. */
  | { readonly op: "convolve"; readonly parts: readonly Service[] }
  /** A fraction of a GPS server. */
  | { readonly op: "share"; readonly service: Service; readonly fraction: Expr }
  | TreeService;

export interface NetworkService {
  readonly op: "network";
  readonly network: Network;
  readonly last: Server;
  /** Absent for a server's backlog, where every flow is subtracted and nothing else arrives. */
  readonly flow?: Flow;
  /** Present once the term is pruned. */
  readonly kept?: KeptPart;
}

/**
 * Multidimensional PMOO (Nikolaus, Theorem 5.2): the infimum, over one cut for each node, of all the nodes' service
 * less each crossing's arrivals from the cut of its first node to the cut after its last.
 */
export interface TreeService {
  readonly op: "tree";
  /** Each before the node that it feeds, so the last server comes last. */
  readonly nodes: readonly TreeNode[];
  readonly crossings: readonly Crossing[];
}

export interface TreeNode {
  readonly service: Service;
  /** The position of the node that it feeds; `nodes.length` for the last. */
  readonly next: number;
  /** On the path of the flow of interest. */
  readonly onPath: boolean;
}

/** Cross traffic that follows `next` from node `first` to node `last`. */
export interface Crossing {
  readonly arrival: Arrival;
  /** The flows in it. */
  readonly flows?: readonly Flow[];
  readonly first: number;
  readonly last: number;
}

export type Term = Arrival | Service;

export const NO_TRAFFIC: Arrival = { op: "sum", parts: [] };

export const fresh = (flow: Flow): Arrival => ({ op: "flow", flow });

export function total(parts: readonly Arrival[]): Arrival {
  if (parts.length === 0) return NO_TRAFFIC;
  return parts.length === 1 ? parts[0] : { op: "sum", parts };
}

export function leftover(service: Service, cross: Arrival): Service {
  return cross === NO_TRAFFIC ? service : { op: "leftover", service, cross };
}

export function convolve(parts: readonly Service[]): Service {
  return parts.length === 1 ? parts[0] : { op: "convolve", parts };
}

export function subterms(term: Term): readonly Term[] {
  switch (term.op) {
    case "sum":
    case "convolve":
      return term.parts;
    case "output":
      return [term.arrival, term.service];
    case "leftover":
      return [term.service, term.cross];
    case "share":
      return [term.service];
    case "tree":
      return [...term.nodes.map((node) => node.service), ...term.crossings.map((crossing) => crossing.arrival)];
    default:
      return [];
  }
}

/** Each distinct subterm once, after its own subterms. Iterative, because terms can be deep. */
export function distinctSubterms(roots: readonly Term[]): Term[] {
  const order: Term[] = [];
  const seen = new Set<Term>();
  const pending = roots.map((term) => ({ term, opened: false })).reverse();
  for (let top = pending.pop(); top; top = pending.pop()) {
    if (top.opened) order.push(top.term);
    if (seen.has(top.term)) continue;
    seen.add(top.term);
    pending.push({ term: top.term, opened: true });
    for (const term of subterms(top.term).toReversed()) pending.push({ term, opened: false });
  }
  return order;
}

/** How often each distinct subterm occurs. The counts can be astronomical, so they are never enumerated. */
export function multiplicities(roots: readonly Term[]): Map<Term, number> {
  const counts = new Map<Term, number>();
  const raise = (term: Term, by: number): unknown => counts.set(term, (counts.get(term) ?? 0) + by);
  for (const root of roots) raise(root, 1);
  for (const term of distinctSubterms(roots).reverse()) {
    for (const part of subterms(term)) raise(part, counts.get(term) ?? 0);
  }
  return counts;
}

/** The flow or server at a leaf. */
export function sourceOf(term: Term): Flow | Server | undefined {
  return term.op === "flow" ? term.flow : term.op === "server" ? term.server : undefined;
}
