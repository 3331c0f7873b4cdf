import { unitOf } from "../compiler/units.js";
import type { Metric, Network, Query } from "../network/network.js";
import type { Unit } from "../runtime/solver/types.js";

/** The unit in which a metric's levels are given. */
export function levelUnit(network: Network, metric: Metric): Unit {
  return unitOf(network, { metric, ask: { kind: "worst" } } as Query);
}
