// A min-plus term in the notation of the papers.
import { distinctSubterms } from "../../algebra/term.js";
import type { NetworkService, Service, Term, TreeService } from "../../algebra/term.js";
import { constantValue } from "../../expr/index.js";
import { typesetFormulas } from "./expression.js";
import { both, bracketed, fill, joined, subscripted, word } from "./notation.js";
import type { Notation } from "./notation.js";

/** A longer subterm is abbreviated, since shared terms can be exponential when written out. */
const LONGEST_SUBTERM = 400;

const PLUS = both(" + ");
const NAMES = both(", ", ",\\allowbreak\\, ");

function networkTerm({ network, kept }: NetworkService): Notation {
  const { servers, flows } = kept ?? network;
  const names = (items: readonly { name: string }[]): Notation =>
    joined(
      items.map(({ name }) => word(name)),
      NAMES,
    );
  return fill(
    "network{servers $0; flows $1}",
    "\\text{network}\\{\\text{servers } $0;\\ \\text{flows } $1\\}",
    names(servers),
    names(flows),
  );
}

function treeTerm({ nodes, crossings }: TreeService, operand: (term: Term) => Notation): Notation {
  const start = nodes.findIndex((node) => node.onPath);
  const time = (k: number): Notation =>
    k === nodes.length ? both("t") : k === start ? both("s") : both(`t${k + 1}`, `t_{${k + 1}}`);
  const over = (term: Term, from: number, to: number): Notation =>
    fill("$0($1, $2)", "$0($1, $2)", operand(term), time(from), time(to));
  const served = joined(
    nodes.map((node, k) => over(node.service, k, node.next)),
    PLUS,
  );
  const taken = crossings.map(({ arrival, first, last }) => over(arrival, first, nodes[last].next));
  const body = joined([served, ...taken], both(" − ", " - "));
  if (nodes.length === 1) return fill("[$0]⁺", "\\left[$0\\right]^+", body);
  const order = joined(
    nodes.map((node, k) => fill("$0 ≤ $1", "$0 \\le $1", time(k), time(node.next))),
    NAMES,
  );
  return fill("[inf over $0 of $1]⁺", "\\Big[\\inf_{$0} $1\\Big]^+", order, body);
}

export function typesetTerm(root: Service): Notation {
  const done = new Map<Term, Notation>();
  const whole = (term: Term): Notation => done.get(term) ?? both("");
  const operand = (term: Term): Notation =>
    ["flow", "server", "slowest"].includes(term.op) ? whole(term) : bracketed(whole(term));

  function typeset(term: Term): Notation {
    switch (term.op) {
      case "flow":
        return subscripted(both("A"), term.flow.name);
      case "server": {
        const server = subscripted(both("S"), term.server.name);
        return constantValue(term.blocking) === 0 ? server : fill("($0 − packet)", "($0 - \\text{packet})", server);
      }
      case "slowest":
        return fill(
          "min($0)",
          "\\min($0)",
          joined(
            term.servers.map(({ name }) => subscripted(both("S"), name)),
            NAMES,
          ),
        );
      case "sum":
        return term.parts.length === 0 ? both("0") : joined(term.parts.map(operand), PLUS);
      case "output": {
        const upTo = fill("network up to $0", "\\text{network up to }$0", word(term.from.name));
        const service = term.service.op === "network" ? bracketed(upTo) : operand(term.service);
        return fill("$0 ⊘ $1", "$0 \\oslash $1", operand(term.arrival), service);
      }
      case "leftover":
        return fill("$0 ⊖ $1", "$0 \\ominus $1", operand(term.service), operand(term.cross));
      case "convolve":
        return joined(term.parts.map(operand), both(" ⊗ ", " \\otimes "));
      case "share": {
        const known = constantValue(term.fraction) !== undefined;
        return fill(
          "$0·$1",
          "$0 \\, $1",
          known ? typesetFormulas([term.fraction], []).formulas[0] : both("ψ", "\\psi "),
          operand(term.service),
        );
      }
      case "tree":
        return treeTerm(term, operand);
      case "network":
        return networkTerm(term);
    }
  }

  for (const term of distinctSubterms([root])) {
    const notation = typeset(term);
    done.set(term, term !== root && notation.text.length > LONGEST_SUBTERM ? both("⋯", "\\cdots ") : notation);
  }
  return whole(root);
}
