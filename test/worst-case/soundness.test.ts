import { describe, expect, test } from "vitest";
import { boundsOf } from "./derive.js";
import { observed } from "./greedy.js";
import { randomNetwork, sourceOf } from "./networks.js";

const SCHEDULERS = ["arbitrary", "fifo", "priority", "gps"];

const families = {
  trees: { shape: "tree" },
  "flows that split and rejoin": { multicast: true },
  "several segments and shaping": { segments: true, shaping: true },
  "shaped trees": { shape: "tree", segments: true, shaping: true },
  fifo: { schedulers: ["fifo"], multicast: true },
  "shaped fifo": { schedulers: ["fifo"], segments: true, shaping: true },
  priorities: { schedulers: ["priority"], shaping: true },
  gps: { schedulers: ["gps"], segments: true },
  "fifo rings": { shape: "ring", schedulers: ["fifo"] },
  "shaped fifo rings": { shape: "ring", schedulers: ["fifo"], segments: true, shaping: true },
  "mixed trees": { shape: "tree", schedulers: SCHEDULERS },
  "everything at once": { schedulers: SCHEDULERS, segments: true, shaping: true, multicast: true },
};

describe("no bound is below a simulation of greedy sources", () => {
  test.each(Object.entries(families))("%s", (_, options) => {
    const closeness = [];
    for (let seed = 0; seed < 5; seed++) {
      const network = randomNetwork(seed, options);
      const seen = observed(network, seed);
      for (const [query, byMethod] of Object.entries(boundsOf(sourceOf(network)))) {
        const best = Math.min(...Object.values(byMethod));
        expect(best, `${query}, seed ${seed}`).toBeGreaterThanOrEqual(seen[query] - 1e-6);
        closeness.push(seen[query] / best);
      }
    }
    // The simulation presses the bounds hard enough to catch one that is a little too low.
    expect(closeness.sort((a, b) => a - b)[closeness.length >> 1]).toBeGreaterThan(0.55);
  });
});

test("line shaping never raises a bound", () => {
  for (const schedulers of [["arbitrary"], ["fifo"], SCHEDULERS]) {
    for (let seed = 0; seed < 4; seed++) {
      const network = randomNetwork(seed, { schedulers, shaping: true });
      const servers = network.servers.map((server) => ({ ...server, capacity: undefined }));
      const unshaped = boundsOf(sourceOf({ ...network, servers }));
      for (const [query, byMethod] of Object.entries(boundsOf(sourceOf(network)))) {
        const limit = Math.min(...Object.values(unshaped[query]));
        expect(Math.min(...Object.values(byMethod)), `${query}, seed ${seed}`).toBeLessThanOrEqual(limit * (1 + 1e-9));
      }
    }
  }
});

test("the order of the statements does not matter", () => {
  for (const [seed, options] of Object.values(families).entries()) {
    const source = sourceOf(randomNetwork(seed, options));
    const reversed = boundsOf(source.split("\n").reverse().join("\n"));
    for (const [query, byMethod] of Object.entries(boundsOf(source)))
      for (const [method, value] of Object.entries(byMethod))
        expect(reversed[query][method], `${query} by ${method}, seed ${seed}`).toBeCloseTo(value, 8);
  }
});
