// Unfolding turns a feed-forward network into a tree: a server is copied once for each route by which it reaches the last.
import { keptFlows, rivals } from "./kept.js";
import type { KeptPart } from "./kept.js";
import type { Flow, Server } from "./network.js";

export interface Copy {
  readonly server: Server;
  /** The flows that count at this copy. */
  readonly flows: readonly Flow[];
  /** The position of the copy that it feeds; the number of copies for the last. */
  readonly next: number;
  readonly onPath: boolean;
}

/** A stretch of a cross flow. Unless the flow starts at that server, the tree was cut in front of copy `first`. */
export interface Occurrence {
  readonly flow: Flow;
  readonly first: number;
  readonly last: number;
}

export interface Unfolding {
  /** Each before the copy that it feeds. */
  readonly copies: readonly Copy[];
  readonly occurrences: readonly Occurrence[];
}

export interface UnfoldOptions {
  /** Servers off the path are copied, nearest first, only while the tree is smaller than this. */
  readonly mostCopies?: number;
  /** Servers on the path at which the flow of interest has a share of its own, and so meets no other. */
  readonly isolates?: (server: Server) => boolean;
}

/** The most copies that unfolding can make, counted without making them. */
export function unfoldedSize(kept: KeptPart): number {
  if (kept.cycle) return Infinity;
  const sizes = new Map<Server, number>();
  for (const server of kept.servers) {
    const feeders = kept.feeders.get(server) ?? [];
    const size = feeders.reduce((total, feeder) => total + (sizes.get(feeder) ?? 0), 1);
    sizes.set(server, size);
  }
  return sizes.get(kept.last) ?? 1;
}

/** The occurrence of `flow` that reaches the last server is the flow of interest; any other is cross traffic. */
export function unfold(kept: KeptPart, flow: Flow | undefined, options: UnfoldOptions = {}): Unfolding {
  const { mostCopies = Infinity, isolates = () => false } = options;
  const copies: Copy[] = [];
  const occurrences: Occurrence[] = [];
  // For each copy, where the flows that go on from it end.
  const onward: Map<Flow, number>[] = [];
  const grow = (
    server: Server,
    flows: readonly Flow[],
    next: number,
    onPath: boolean,
    ends: Map<Flow, number>,
  ): void => {
    copies.push({ server, flows: flow && onPath && isolates(server) ? [flow] : flows, next, onPath });
    onward.push(ends);
  };
  grow(kept.last, keptFlows(kept, kept.last), -1, true, new Map());

  for (let position = 0; position < copies.length; position++) {
    const { server, flows, onPath } = copies[position];
    const links = new Map<Server, Map<Flow, number>>();
    for (const each of flows) {
      const last = onward[position].get(each) ?? position;
      const feeder = each.previous.get(server);
      if (feeder) links.set(feeder, (links.get(feeder) ?? new Map<Flow, number>()).set(each, last));
      else if (!onPath || each !== flow) occurrences.push({ flow: each, first: position, last });
    }
    for (const [feeder, ends] of links) {
      const feederOnPath = onPath && flow?.previous.get(server) === feeder;
      const copied = feederOnPath || copies.length < mostCopies;
      if (copied) grow(feeder, rivals(feeder, [...ends.keys()]), position, feederOnPath, ends);
      if (copied && !(feederOnPath && isolates(feeder))) continue;
      for (const [each, last] of ends) {
        if (!feederOnPath || each !== flow) occurrences.push({ flow: each, first: position, last });
      }
    }
  }

  const flip = (position: number): number => copies.length - 1 - position;
  return {
    copies: copies.map((copy) => ({ ...copy, next: flip(copy.next) })).reverse(),
    occurrences: occurrences.map((each) => ({ flow: each.flow, first: flip(each.first), last: flip(each.last) })),
  };
}
