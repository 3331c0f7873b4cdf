// Slot-server steps a second on one core, for the overlapping tandem.
import { elaborate } from "../src/network/elaborate.js";
import { simulate } from "../src/simulate/index.js";
import { parse } from "../src/syntax/index.js";

const SLOTS = 10_000_000;

const tandem = (scheduler: string, metric: string): string => `
  server s1 = constant(rate: 2.5) with scheduler: ${scheduler}
  server s2 = constant(rate: 3) with scheduler: ${scheduler}
  server s3 = constant(rate: 2) with scheduler: ${scheduler}
  flow f1 = exponential(mean: 2 / 3) via s1 -> s2 -> s3
  flow f2 = exponential(mean: 2 / 3) via s1 -> s2
  flow f3 = exponential(mean: 2 / 3) via s2 -> s3
  query tail = ${metric}(f1, exceeds: 8)`;

export async function run(): Promise<void> {
  console.log(`Simulator: the overlapping tandem, ${SLOTS / 1e6} million slots on one core`);
  for (const [scheduler, metric] of [
    ["arbitrary", "delay"],
    ["arbitrary", "backlog"],
    ["fifo", "delay"],
    ["gps", "delay"],
  ]) {
    const network = elaborate(parse(tandem(scheduler, metric)), { methods: [] });
    const before = process.cpuUsage();
    simulate(network, { slots: SLOTS });
    const { user, system } = process.cpuUsage(before);
    const millions = (SLOTS * network.servers.length) / (user + system);
    console.log(
      `  ${`${scheduler}, ${metric}`.padEnd(20)} ${millions.toFixed(1)} million slot-server steps a second of CPU`,
    );
  }
}
