import type { Network } from "../network/network.js";
import { runBatch } from "./batch.js";
import { planBatches } from "./plan.js";
import { mergeBatches } from "./results.js";
import type { SimulationOptions, SimulationResult } from "./types.js";

export { mergeBatches, planBatches, runBatch };
export type * from "./types.js";

/** Estimates queries on this thread. A pool that runs the same batches and merges them gets the same numbers. */
export function simulate(network: Network, options: SimulationOptions = {}): SimulationResult[] {
  const tallies = planBatches(network, options).map((batch) => runBatch(network, batch));
  return mergeBatches(network, tallies, options);
}
