import { divide } from "../expr/index.js";
import { gammaProcess } from "./gamma.js";
import type { Model } from "./model.js";

export const exponential: Model = {
  name: "exponential",
  summary: "Independent exponentially distributed amounts.",
  arguments: [
    { name: "mean", summary: "The mean amount.", dimension: "amount", range: "positive", alternative: "lambda" },
    { name: "lambda", summary: "One over the mean.", dimension: "perAmount", range: "positive", alternative: "mean" },
  ],
  roles: ["flow", "server"],
  time: "slotted",
  process: (args) => gammaProcess(1, args.has("mean") ? args.scalar("mean") : divide(1, args.scalar("lambda"))),
};
