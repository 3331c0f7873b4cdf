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
  passOver: (problem) =>
    !problem.flow || problem.query.metric === "delay" || problem.kept.flows.length === 1
      ? "outdone"
      : evt.passOver?.(problem),
  derive: (problem) => extremesFormula(problem, { together: true }),
};
