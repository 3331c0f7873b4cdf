// Hölder's inequality on whole factors, for terms with too many occurrences to weigh one by one.
//
// Every source is taken at one theta, and each subterm T gets a width k with ln E e^(theta T / k) <= (rate n + burst) / k
// over n slots. Hölder weights in proportion to the widths make rates, bursts and widths all add up, whatever the
// dependence. Nothing then depends on where a subterm occurs, so each is lowered once, however often it is shared.
import { match } from "ts-pattern";
import { Refused } from "../algebra/refused.js";
import { subterms } from "../algebra/term.js";
import type { Arrival, OutputBound, Service, Term } from "../algebra/term.js";
import { add, constant, divide, g, max, min, multiply, select, subtract, sum } from "../expr/index.js";
import type { Expr, Operand } from "../expr/index.js";
import type { LogMgf } from "../models/model.js";
import { randomnessOf } from "./holder.js";
import type { Leaves } from "./leaves.js";
import { stagesOf } from "./sigma-rho.js";
import type { Series } from "./tails.js";

interface Wide extends LogMgf {
  readonly width: Expr;
}

/** The rate that an output bound uses, over the flow's own; a larger one would only let in more of the cross traffic's burst. */
const HEADROOM = 1.25;
const LEAST_FRACTION = 1e-3;

const scaled = (factor: Operand, { rate, burst, width }: Wide): Wide => ({
  rate: multiply(factor, rate),
  burst: multiply(factor, burst),
  width: multiply(factor, width),
});

/** `leaves` must give no weights of their own. */
export function seriesByWidths(arrival: Arrival, service: Service, leaves: Leaves, theta: Expr): Series {
  const done = new Map<Term, Wide>();

  function total(parts: readonly Arrival[]): Wide {
    const lowered = parts.map(lower);
    // Fresh flows that are independent of each other count as one source.
    const sources = parts.flatMap((part) => (part.op === "flow" ? (randomnessOf(part.flow) ?? []) : []));
    const saved = sources.length > 0 && new Set(sources).size === sources.length ? sources.length - 1 : 0;
    return {
      rate: sum(lowered.map(({ rate }) => rate)),
      burst: sum(lowered.map(({ burst }) => burst)),
      width: sum([...lowered.map(({ width }) => width), -saved]),
    };
  }

  /** Service is never negative, so any fraction of a leftover is a leftover too. */
  function output(term: OutputBound): Wide {
    const own = lower(term.arrival);
    const whole = lower(term.service);
    const used = scaled(min(1, max(LEAST_FRACTION, divide(multiply(HEADROOM, own.rate), whole.rate))), whole);
    const width = max(LEAST_FRACTION, add(own.width, used.width));
    const burst = add(own.burst, used.burst, multiply(width, g(divide(subtract(used.rate, own.rate), width))));
    const counted = (value: Expr): Expr => select(term.counted ?? 1, value, 0);
    return { rate: counted(own.rate), burst: counted(burst), width: counted(width) };
  }

  function lower(term: Term): Wide {
    const result =
      done.get(term) ??
      match<Term, Wide>(term)
        .with({ op: "flow" }, ({ flow }) => ({
          ...leaves.flow(flow, theta),
          width: constant(flow.process.deterministic ? 0 : 1),
        }))
        .with({ op: "server" }, (it) => ({
          ...leaves.server(it, theta),
          width: constant(it.server.process.deterministic ? 0 : 1),
        }))
        .with({ op: "slowest" }, (it) => ({ ...leaves.server(it, theta), width: constant(0) }))
        .with({ op: "sum" }, ({ parts }) => total(parts))
        .with({ op: "output" }, output)
        .with({ op: "share" }, (it) => scaled(it.fraction, lower(it.service)))
        .with({ op: "leftover" }, (it) => {
          const [whole, cross] = [lower(it.service), lower(it.cross)];
          return {
            rate: subtract(whole.rate, cross.rate),
            burst: add(whole.burst, cross.burst),
            width: add(whole.width, cross.width),
          };
        })
        .otherwise(() => {
          throw new Refused("its term has too many occurrences");
        });
    done.set(term, result);
    return result;
  }

  const factors = service.op === "tree" || service.op === "convolve" ? subterms(service) : [service];
  const widths = [arrival, ...factors].map((term) => lower(term).width);
  const share = divide(1, max(1, sum(widths)));
  const own = scaled(share, lower(arrival));
  const { rates, burst } = stagesOf(service, (term) => scaled(share, lower(term)));
  return { theta: multiply(share, theta), own: own.rate, rates, burst: add(own.burst, burst) };
}
