// The (sigma, rho) meaning of a term in the steady state, times theta and in the log domain.
import { match } from "ts-pattern";
import { subterms } from "../algebra/term.js";
import type { OutputBound, Service, Term, TreeService } from "../algebra/term.js";
import { abs, add, divide, g, min, multiply, select, subtract, sum } from "../expr/index.js";
import type { Expr } from "../expr/index.js";
import type { LogMgf } from "../models/model.js";
import { freeVariable } from "./formula.js";
import type { Part, Variable } from "./formula.js";
import type { Leaves } from "./leaves.js";

/** A service as residual rates in series, which the bounds sum over in one step, and all its bursts. */
export interface Stages {
  readonly rates: readonly Expr[];
  readonly burst: Expr;
}

export interface SigmaRhoOptions {
  /** Keeps the variables of different forms apart. */
  readonly suffix?: string;
  /** The output bounds to take at a larger theta of their own; each must be independent of all outside it. */
  readonly mitigates?: (output: OutputBound) => boolean;
}

export interface SigmaRho {
  /** The slack rates of convolutions and the powers of mitigated outputs, so far. */
  readonly variables: readonly Variable[];
  readonly parts: readonly Part[];
  /** Each call is one occurrence of the term. */
  lower(term: Term, theta: Expr): LogMgf;
  stages(service: Service, theta: Expr): Stages;
}

function labelOf(service: Service): string {
  if (service.op === "server") return service.server.name;
  if (service.op === "slowest") return service.servers[0].name;
  return labelOf(subterms(service)[0] as Service);
}

export function sigmaRho(leaves: Leaves, { suffix = "", mitigates }: SigmaRhoOptions = {}): SigmaRho {
  const variables: Variable[] = [];
  const parts: Part[] = [];
  const reusable = new Map<Term, { theta: Expr; mgf: LogMgf }>();

  function fresh(name: string, kind: Variable["kind"], start: number): Expr {
    const variable = freeVariable(`${name}_${variables.length + 1}${suffix}`, kind, start);
    variables.push(variable);
    return variable.symbol;
  }

  /** Nikolaus, Theorem 3.12; with a power, Proposition 7.5. */
  function output(term: OutputBound, theta: Expr): LogMgf {
    const inversePower = mitigates?.(term) ? fresh("q", "fraction", 0.7) : 1;
    const inner = divide(theta, inversePower);
    const arrival = lower(term.arrival, inner);
    const service = lower(term.service, inner);
    const burst = add(arrival.burst, service.burst, g(subtract(service.rate, arrival.rate)));
    const scaled = (value: Expr): Expr => select(term.counted ?? 1, multiply(inversePower, value), 0);
    const mgf = { rate: scaled(arrival.rate), burst: scaled(burst) };
    const name = term.from.name;
    parts.push({ symbol: `o_${name}`, meaning: `θ times the burst of an output of ${name}`, expr: mgf.burst });
    return mgf;
  }

  /** Nikolaus, Theorems 3.13 and 3.15: giving up a slack rate keeps the series finite where the rates are equal. */
  function concatenate(first: LogMgf, second: LogMgf): LogMgf {
    const slower = min(first.rate, second.rate);
    const slack = multiply(fresh("delta", "positive", 0.01), abs(slower));
    const gap = add(abs(subtract(first.rate, second.rate)), slack);
    const rate = subtract(slower, slack);
    parts.push({ symbol: "m", meaning: "the lesser rate of a convolution", expr: slower });
    parts.push({ symbol: "r", meaning: "θ times the rate of a convolution", expr: rate });
    return { rate, burst: add(first.burst, second.burst, g(gap)) };
  }

  function lowerOnce(term: Term, theta: Expr): LogMgf {
    return match<Term, LogMgf>(term)
      .with({ op: "flow" }, ({ flow }) => leaves.flow(flow, theta))
      .with({ op: "server" }, { op: "slowest" }, (leaf) => leaves.server(leaf, theta))
      .with({ op: "sum" }, (it) => total(it.parts.map((part) => lower(part, theta))))
      .with({ op: "output" }, (it) => output(it, theta))
      .with({ op: "leftover" }, (it) => less(lower(it.service, theta), lower(it.cross, theta)))
      .with({ op: "convolve" }, (it) => it.parts.map((part) => lower(part, theta)).reduce(concatenate))
      .with({ op: "share" }, (it) => lower(it.service, multiply(it.fraction, theta)))
      .with({ op: "tree" }, { op: "network" }, ({ op }) => {
        throw new Error(`a ${op} term has no single rate`);
      })
      .exhaustive();
  }

  function lower(term: Term, theta: Expr): LogMgf {
    const known = reusable.get(term);
    if (known?.theta === theta) return known.mgf;
    const drawn = leaves.weights.drawn;
    const mgf = lowerOnce(term, theta);
    if (leaves.weights.drawn === drawn) reusable.set(term, { theta, mgf });
    return mgf;
  }

  function stages(service: Service, theta: Expr): Stages {
    return stagesOf(service, (term) => lower(term, theta), parts);
  }

  return { variables, parts, lower, stages };
}

/** The residual rates along the path of a tree or a convolution. They are named in `parts`. */
export function stagesOf(service: Service, lower: (term: Term) => LogMgf, parts: Part[] = []): Stages {
  const inSeries = (services: readonly Service[]): TreeService["nodes"] =>
    services.map((each, position) => ({ service: each, next: position + 1, onPath: true }));
  const { nodes, crossings } =
    service.op === "tree"
      ? service
      : { nodes: inSeries(service.op === "convolve" ? service.parts : [service]), crossings: [] };
  const services = nodes.map((node) => lower(node.service));
  const bursts = services.map(({ burst }) => burst);
  const taken = nodes.map((): Expr[] => []);
  for (const { arrival, first, last } of crossings) {
    const { rate, burst } = lower(arrival);
    bursts.push(burst);
    for (let node = first; node <= last; node = nodes[node].next) taken[node].push(rate);
  }
  const rates: Expr[] = [];
  nodes.forEach((node, position) => {
    const rate = subtract(services[position].rate, sum(taken[position]));
    const name = labelOf(node.service);
    parts.push({ symbol: `r_${name}`, meaning: `θ times the rate that cross traffic leaves at ${name}`, expr: rate });
    // Nikolaus, Theorem 5.3: the cut of a server off the path is summed out as one geometric series.
    if (node.onPath) rates.push(rate);
    else bursts.push(g(rate));
  });
  return { rates, burst: sum(bursts) };
}

function total(parts: readonly LogMgf[]): LogMgf {
  return { rate: sum(parts.map((part) => part.rate)), burst: sum(parts.map((part) => part.burst)) };
}

/** Nikolaus, Theorem 3.11. */
function less(service: LogMgf, cross: LogMgf): LogMgf {
  return { rate: subtract(service.rate, cross.rate), burst: add(service.burst, cross.burst) };
}
