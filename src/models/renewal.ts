import { divide, less } from "../expr/index.js";
import type { Model } from "./model.js";

export const renewal: Model = {
  name: "renewal",
  summary: "Jobs in continuous time, with independent gaps and sizes.",
  arguments: [
    { name: "gap", summary: "The time between jobs.", shape: "process", dimension: "time", range: "nonNegative" },
    { name: "size", summary: "The data of a job.", shape: "process", dimension: "data", range: "nonNegative" },
  ],
  roles: ["flow"],
  time: "continuous",
  conditions: (args) => [
    { argument: "gap", holds: less(0, args.process("gap").mean), message: "gap must have a mean above 0" },
  ],
  process(args) {
    const [gap, size] = [args.process("gap"), args.process("size")];
    return { mean: divide(size.mean, gap.mean), scale: size.scale, jobs: { gap, size } };
  },
};
