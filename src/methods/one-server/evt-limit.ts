import type { Method } from "../method.js";
import { evt } from "./evt.js";
import { extremesFormula } from "./extremes.js";

export const evtLimit: Method = {
  ...evt,
  name: "evt_limit",
  rigor: "approximate",
  derive: (problem) => extremesFormula(problem, { byLimit: true }),
};
