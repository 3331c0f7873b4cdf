/** The distribution of a non-negative amount. Both tails keep their relative precision when they are tiny. */
export interface Law {
  readonly mean: number;
  /** The ends of the support; `highest` may be Infinity. */
  readonly lowest: number;
  readonly highest: number;
  /** P(X > x). */
  above(x: number): number;
  /** P(X <= x). */
  atMost(x: number): number;
  /** E[X^order] for a whole order; Infinity where it does not exist. */
  moment(order: number): number;
  /** For a discrete law, its values in rising order; an endless support stops where under 1e-300 is left. */
  readonly atoms?: { readonly values: readonly number[]; readonly probabilities: readonly number[] };
  /** The density is log-concave, so the failure rate rises, and sums of such laws keep the property. */
  readonly logConcave?: boolean;
  /** The density is log-convex, so the failure rate falls. */
  readonly logConvex?: boolean;
  /** The index alpha of a tail that falls like x^-alpha. */
  readonly tailIndex?: number;
  /** The sum of `count` independent copies, where that has a closed form. */
  sumOf?(count: number): Law;
}
