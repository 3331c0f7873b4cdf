import { keptPart } from "../network/kept.js";
import type { KeptPart } from "../network/kept.js";
import { pathTo } from "../network/network.js";
import type { Server } from "../network/network.js";
import type { NetworkService, Service } from "./term.js";

export interface Rule {
  readonly name: string;
  /** One sentence that teaches why the rule holds, with its source. */
  readonly reason: string;
  /** The rewritten term, or undefined where the rule does not match. */
  apply(term: Service): Service | undefined;
}

/** A step of a derivation. Rules give the terms; a method without terms gives just a name and a reason. */
export interface Step {
  readonly name: string;
  readonly reason: string;
  readonly before?: Service;
  readonly after?: Service;
}

export interface Rewriting {
  readonly term: Service;
  readonly steps: readonly Step[];
}

/** Applies the first rule that matches, again and again, until none does. */
export function rewrite(start: Service, rules: readonly Rule[]): Rewriting {
  const steps: Step[] = [];
  let term = start;
  for (let position = 0; position < rules.length; position++) {
    const { name, reason } = rules[position];
    const after = rules[position].apply(term);
    if (!after) continue;
    steps.push({ name, reason, before: term, after });
    term = after;
    position = -1;
  }
  return { term, steps };
}

export const prune: Rule = {
  name: "prune",
  reason:
    "Only the last server and what lies upstream of it can matter, and at a priority server only the flows " +
    "of a high enough priority. Other flows are cut where they leave that part.",
  apply: (term) =>
    term.op === "network" && !term.kept ? { ...term, kept: keptPart(term.network, term.last, term.flow) } : undefined,
};

/** The body of a rule that matches a pruned network. */
export function onPruned(body: (term: NetworkService, kept: KeptPart, path: Server[]) => Service): Rule["apply"] {
  return (term) =>
    term.op === "network" && term.kept
      ? body(term, term.kept, term.flow ? pathTo(term.flow, term.last) : [term.last])
      : undefined;
}
