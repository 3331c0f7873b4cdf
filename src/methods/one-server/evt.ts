import type { Method } from "../method.js";
import { extremesFormula } from "./extremes.js";

export const evt: Method = {
  name: "evt",
  kind: "probabilistic",
  rigor: "proved",
  metrics: ["backlog", "delay"],
  derive: (problem) => extremesFormula(problem, {}),
};
