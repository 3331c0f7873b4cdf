import type { Method } from "../method.js";
import { evt } from "./evt.js";
import { extremesFormula } from "./extremes.js";

/**
 * A flow holds no more than all the flows of its route together. Counting them all needs no allowance for them, whose
 * chance to fail would stay however high the level.
 */
export const evtAggregate: Method = {
  ...evt,
  name: "evt_aggregate",
  // In these cases evt counts the same flows.
  passOver: ({ flow, query, kept }) =>
    !flow || query.metric === "delay" || kept.flows.length === 1 ? "outdone" : undefined,
  derive: (problem) => extremesFormula(problem, { together: true }),
};
