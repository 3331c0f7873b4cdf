import { subtract } from "../expr/index.js";
import { discreteProcess } from "./discrete.js";
import type { Model } from "./model.js";
import { ZERO } from "./shared.js";

export const bernoulli: Model = {
  name: "bernoulli",
  summary: "One packet or none in each slot, independently.",
  arguments: [
    { name: "p", summary: "The probability of a packet.", dimension: "number", range: "probability" },
    { name: "size", summary: "The size of a packet.", dimension: "amount", range: "positive", default: 1 },
  ],
  roles: ["flow", "server"],
  time: "slotted",
  process: (args) => discreteProcess([args.scalar("size"), ZERO], [args.scalar("p"), subtract(1, args.scalar("p"))]),
};
