import { add, divide, less, log, multiply, provided, select, subtract, sum } from "../expr/index.js";
import type { Expr, Operand } from "../expr/index.js";

/** P(X > x) <= exp(intercept - x / width), for every real x. */
export interface ExponentialTail {
  readonly intercept: Operand;
  readonly width: Operand;
  /** Where this is 0, there is no such term. */
  readonly counted?: Operand;
}

/**
 * The tail of a sum, whatever the dependence: the level is split among the terms in the best way, and their
 * probabilities are added (Nikolaus, Lemma F.4).
 */
export function tailOfSum(tails: readonly ExponentialTail[]): { intercept: Expr; width: Expr } {
  const width = sum(tails.map((tail) => select(tail.counted ?? 1, tail.width, 0)));
  if (tails.length === 1) return { intercept: add(tails[0].intercept), width };
  const terms = tails.map((tail) => {
    const share = divide(tail.width, width);
    return select(
      tail.counted ?? 1,
      provided(less(0, tail.width), multiply(share, subtract(tail.intercept, log(share)))),
      0,
    );
  });
  return { intercept: sum(terms), width };
}
