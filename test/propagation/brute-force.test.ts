// Tiny trees with whole amounts, followed exactly: every arrival, under every fixed order of service.
import { randomLcg } from "d3-random";
import { describe, expect, it } from "vitest";
import { bound } from "./support.js";

const SLOT = 4;
const SEEDS = 3;

function tinyTree(seed) {
  const random = randomLcg((seed + 1) / 1000);
  for (let warmUp = 0; warmUp < 5; warmUp++) random();
  const pick = (options) => options[Math.floor(random() * options.length)];
  const routes = pick([
    [[0, 1], [0], [1]],
    [[0, 1], [0, 1], [1]],
    [
      [0, 1, 2],
      [0, 1],
      [1, 2],
    ],
    [[0, 1, 2], [0], [1, 2]],
    [[0, 1, 2], [1], [2]],
    [[1, 2], [0, 2], [0]],
    [[1, 2], [0, 1], [2]],
  ]);
  const rates = Array.from({ length: Math.max(...routes.flat()) + 1 }, () => pick([1, 2, 2, 3]));
  return { rates, flows: routes.map((route) => ({ route, size: pick([1, 2, 3]), p: pick([0.1, 0.2, 0.3]) })) };
}

function sourceOf({ rates, flows }) {
  return [
    ...rates.map((rate, k) => `server s${k} = constant(rate: ${rate})`),
    ...flows.map(
      ({ route, size, p }, k) => `flow f${k} = bernoulli(p: ${p}, size: ${size}) via s${route.join(" -> s")}`,
    ),
  ].join("\n");
}

/** One slot. A state lists each flow's queue at each of its servers; flow 0 is served last. */
function advance({ rates, flows }, order, law, isSending) {
  const next = new Map();
  for (const [key, mass] of law) {
    for (let pattern = 0; pattern < 2 ** flows.length; pattern++) {
      const queues = JSON.parse(key);
      let weight = mass;
      flows.forEach(({ size, p }, k) => {
        const sends = (pattern >> k) & 1;
        weight *= sends ? p : 1 - p;
        if (sends && (k > 0 || isSending)) queues[k][0] += size;
      });
      rates.forEach((rate, server) => {
        for (const k of order) {
          const hop = flows[k].route.indexOf(server);
          if (hop < 0) continue;
          const served = Math.min(rate, queues[k][hop]);
          rate -= served;
          queues[k][hop] -= served;
          if (hop + 1 < queues[k].length) queues[k][hop + 1] += served;
        }
      });
      next.set(JSON.stringify(queues), (next.get(JSON.stringify(queues)) ?? 0) + weight);
    }
  }
  return next;
}

function exactTails(tree, order) {
  const last = tree.rates.length - 1;
  const chance = (law, holds) =>
    [...law].reduce((total, [key, mass]) => total + (holds(JSON.parse(key)) ? mass : 0), 0);
  const own = (queues) => queues[0].reduce((total, queue) => total + queue);
  const atLast = (queues) =>
    queues.reduce((total, each, k) => total + (each[tree.flows[k].route.indexOf(last)] ?? 0), 0);
  let law = new Map([[JSON.stringify(tree.flows.map(({ route }) => route.map(() => 0))), 1]]);
  for (let slot = 0; slot < SLOT; slot++) law = advance(tree, order, law, true);
  const tails = {};
  for (const level of [0, 2, 4]) {
    tails[`backlog(f0, exceeds: ${level}`] = chance(law, (queues) => own(queues) > level);
    tails[`backlog(s${last}, exceeds: ${level}`] = chance(law, (queues) => atLast(queues) > level);
  }
  for (let delay = 0; delay <= 3; delay++) {
    law = new Map([...law].filter(([key]) => own(JSON.parse(key)) > 0));
    tails[`delay(f0, exceeds: ${delay}`] = chance(law, () => true);
    law = advance(tree, order, law, false);
  }
  return tails;
}

/** The same tails of the recursion W itself, on a tandem that flow 0 crosses. They are higher, so they test more sharply. */
function recursionTails({ rates, flows }, slots) {
  const step = (law, isSending, isFollowing) => {
    const next = new Map();
    for (const [key, mass] of law) {
      for (let pattern = 0; pattern < 2 ** flows.length; pattern++) {
        const sizes = flows.map(({ size }, k) => ((pattern >> k) & 1 && (k > 0 || isSending) ? size : 0));
        const weight = flows.reduce((product, { p }, k) => product * ((pattern >> k) & 1 ? p : 1 - p), mass);
        let upstream = isFollowing ? -Infinity : 0;
        const state = key.split(",").map((before, j) => {
          const busy = flows.reduce((sum, { route }, k) => sum + (route.includes(j) ? sizes[k] : 0), before - rates[j]);
          return (upstream = Math.max(upstream, busy > 0 ? busy : -Infinity));
        });
        if (upstream > -Infinity) next.set(state.join(), (next.get(state.join()) ?? 0) + weight);
      }
    }
    return next;
  };
  let law = new Map([[rates.map(() => 0).join(), 1]]);
  for (let slot = 1; slot < slots; slot++) law = step(law, true, false);
  return [0, 1, 2, 3].map((delay) => [...(law = step(law, delay === 0, true)).values()].reduce((a, b) => a + b, 0));
}

describe("against exhaustive evaluation", () => {
  it("is never below the recursion on tandems where every server can lead", () => {
    for (let seed = 0; seed < SEEDS; seed++) {
      const random = randomLcg((seed + 0.5) / SEEDS);
      const routes = [[0, 1, 2], [0], seed % 2 ? [0, 1] : [1], [1, 2], [2]];
      const flows = routes.map((route, k) => ({ route, size: k === 0 ? 1 : 2, p: 0.1 + 0.1 * random() }));
      const tree = { rates: [1 + (seed % 2), 2, 1 + (seed % 3)], flows };
      recursionTails(tree, 5).forEach((exact, delay) => {
        const value = bound(sourceOf(tree), `delay(f0, exceeds: ${delay}, time: 5)`);
        expect(value, sourceOf(tree)).toBeGreaterThanOrEqual(exact * (1 - 1e-12));
      });
    }
  });

  it("is never below it, and often meets it", () => {
    let met = 0;
    for (let seed = 0; seed < 10; seed++) {
      const tree = tinyTree(seed);
      const [first, second] = [
        [1, 2, 0],
        [2, 1, 0],
      ].map((order) => exactTails(tree, order));
      for (const query of Object.keys(first)) {
        const exact = Math.max(first[query], second[query]);
        const value = bound(sourceOf(tree), `${query}, time: ${SLOT})`);
        expect(value, `${sourceOf(tree)}\n${query}`).toBeGreaterThanOrEqual(exact * (1 - 1e-12));
        if (exact > 0 && value <= 1.05 * exact) met++;
      }
    }
    expect(met).toBeGreaterThan(15);
  });

  it("is exact for the backlog of one server", () => {
    const flows = [0.3, 0.2, 0.25].map((p, k) => ({ route: [0], size: k + 1, p }));
    const tree = { rates: [2], flows };
    const exact = exactTails(tree, [1, 2, 0]);
    expect(
      bound(sourceOf(tree), `backlog(s0, exceeds: 2, time: ${SLOT})`) / exact["backlog(s0, exceeds: 2"],
    ).toBeCloseTo(1, 6);
  });
});
