import { describe, expect, test } from "vitest";
import { simulate } from "../../src/simulate/index.js";
import { estimates, exponentialTail, networkOf, rootOf } from "./support.js";

function expectToCover(result, exact) {
  expect(result.status).toBe("ok");
  expect(result.low).toBeLessThanOrEqual(exact);
  expect(result.high).toBeGreaterThanOrEqual(exact);
  expect(result.high - result.low).toBeLessThanOrEqual(0.6 * exact);
}

const factorial = (n) => (n < 2 ? 1 : n * factorial(n - 1));
const total = (numbers) => numbers.reduce((sum, each) => sum + each, 0);

/** The stationary law of a chain on 0 … size - 1, where `moves(state)` lists [next state, probability]. */
function stationary(size, moves) {
  const rows = Array.from({ length: size }, (_, state) => moves(state));
  let law = Array(size).fill(1 / size);
  for (let round = 0; round < 1000; round++) {
    const next = Array(size).fill(0);
    rows.forEach((row, state) => row.forEach(([to, chance]) => (next[to] += law[state] * chance)));
    law = next;
  }
  return law;
}

const EXPONENTIAL = "server s = constant(rate: 1)\nflow f = exponential(mean: 0.7) via s\n";

describe("against exact results", () => {
  test("exponential increments at a constant rate", () => {
    const found = estimates(`${EXPONENTIAL}
      query q = backlog(f, exceeds: 3)
      query d = delay(f, exceeds: 3.5)
      query level = backlog(s, epsilon: 0.01)
      query slots = delay(f, epsilon: 0.02)
      query full = output(f, over: 1, exceeds: 0.9999999)`);
    expectToCover(found.q, exponentialTail(0.7, 3));
    expectToCover(found.d, exponentialTail(0.7, 3));
    expectToCover(
      found.level,
      rootOf((x) => 0.01 - exponentialTail(0.7, x), 0, 99),
    );
    expect(found.slots.value).toBe(Math.ceil(rootOf((x) => 0.02 - exponentialTail(0.7, x), 0, 99)));
    expectToCover(found.full, exponentialTail(0.7, 0));
  });

  test("M/M/1", () => {
    const found = estimates(`time continuous
      server s = constant(rate: 2)
      flow f = renewal(gap: exponential(lambda: 0.25), size: exponential(mean: 2)) via s with count: 2
      query w = wait(f, exceeds: 4)
      query d = delay(f, exceeds: 4)
      query q = backlog(s, exceeds: 8)`);
    // Copies start out of phase, so the two Poisson streams add up to one.
    for (const result of Object.values(found)) expectToCover(result, 0.5 * Math.exp(-0.5 * 4));
  });

  const md1 = (load, x) =>
    1 -
    (1 - load) *
      total(
        Array.from(
          { length: Math.floor(x) + 1 },
          (_, k) => ((load * (k - x)) ** k / factorial(k)) * Math.exp(load * (x - k)),
        ),
      );

  test("M/D/1, by Erlang's formula", () => {
    const found = estimates(`time continuous
      server s = constant(rate: 1)
      flow f = renewal(gap: exponential(lambda: 0.5), size: 1) via s
      query near = wait(f, exceeds: 0.5)
      query far = wait(f, exceeds: 2.5)`);
    expectToCover(found.near, md1(0.5, 0.5));
    expectToCover(found.far, md1(0.5, 2.5));
  });

  test("a time grid is a little low", () => {
    const found = estimates(
      `time continuous
      server s = constant(rate: 1)
      server fast = constant(rate: 50)
      server t = constant(rate: 1)
      flow f = poisson(mean: 0.5) via s -> fast
      flow g = mmoo_fluid(to_on: 0.3, to_off: 0.7, peak: 2) via t
      query w = wait(f, exceeds: 0.5)
      query q = backlog(g, exceeds: 2)`,
      { slots: 600_000 },
    );
    expect(found.w.value / md1(0.5, 0.5)).toBeGreaterThan(0.88);
    expect(found.w.low).toBeLessThan(md1(0.5, 0.5));
    // One on-off source: P(q > x) is the load times e^(-(0.7 - 0.3) x).
    expectToCover(found.q, 0.6 * Math.exp(-0.8));
  });

  test("a finite Markov queue: loss, backlog, and late or lost", () => {
    const packets = Array.from({ length: 30 }, (_, k) => (Math.exp(-1.7) * 1.7 ** k) / factorial(k));
    const law = stationary(5, (q) => packets.map((chance, k) => [Math.min(4, Math.max(0, q + k - 2)), chance]));
    const mean = (of) =>
      total(law.map((share, q) => share * total(packets.map((chance, k) => chance * of(q + k - 2)))));
    const found = estimates(`server s = constant(rate: 0.2) with buffer: 0.4
      flow f = poisson(mean: 1.7, size: 0.1) via s
      query lost = loss(f)
      query all = loss(s)
      query q = backlog(s, exceeds: 0.3)
      query late = delay(f, exceeds: 1)
      query never = delay(f, exceeds: 9)
      query level = delay(f, epsilon: 1e-3)`);
    expectToCover(found.lost, mean((q) => Math.max(0, q - 4)) / 1.7);
    expect(found.all.value).toBe(found.lost.value);
    expectToCover(found.q, law[4]);
    expectToCover(found.late, law[3] + law[4]);
    expectToCover(
      found.never,
      mean((q) => Number(q > 4)),
    );
    expect(found.level).toMatchObject({ status: "unresolved", message: expect.stringContaining("lost") });
  });

  test("an on-off source at a random server", () => {
    // A state is twice the backlog, plus 1 if the source is on.
    const law = stationary(200, (state) =>
      [0, 1].flatMap((on) =>
        [0, 2].map((served) => {
          const q = Math.min(99, Math.max(0, (state >> 1) + 2 * on - served));
          const turnsOn = state & 1 ? 0.7 : 0.2;
          return [2 * q + on, (on ? turnsOn : 1 - turnsOn) * (served ? 0.7 : 0.3)];
        }),
      ),
    );
    const { q } = estimates(`server s = bernoulli(p: 0.7, size: 2)
      flow f = mmoo(stay_on: 0.7, stay_off: 0.8, peak: 2) via s
      query q = backlog(f, exceeds: 6)`);
    expectToCover(q, total(law.slice(14)));
  });

  test("time: and horizon:, on a walk that only rises", () => {
    const found = estimates(
      `server s = constant(rate: 1)
      flow f = discrete(values: [1, 2], probabilities: [0.5, 0.5]) via s
      server t = constant(rate: 1)
      flow g = bernoulli(p: 0.5, size: 2) via t
      query q = backlog(f, exceeds: 2, time: 4)
      query d = delay(f, exceeds: 2, time: 4)
      query ever = backlog(g, exceeds: 1, horizon: 3)
      query out = output(g, over: 2, exceeds: 1, time: 2)`,
      { slots: 50_000 },
    );
    expectToCover(found.q, 5 / 16);
    expectToCover(found.d, 5 / 16);
    expectToCover(found.ever, 3 / 8);
    expectToCover(found.out, 1 / 2);
  });

  test("fractional Brownian motion follows Lindley's recursion", () => {
    const found = estimates(
      `server s = constant(rate: 1)
      flow f = fbm(mean: 1, sigma: 2, hurst: 0.8) via s
      query first = backlog(f, exceeds: 1, time: 1)
      query second = backlog(f, exceeds: 0, time: 2)`,
      { slots: 30_000 },
    );
    // The normal tail at half a deviation.
    expectToCover(found.first, 0.308538);
    // The queue is empty if X2 and X1 + X2 are both negative: an orthant of two normal variables.
    const correlation = 2 ** (2 * 0.8 - 1) / 2 ** 0.8;
    expectToCover(found.second, 3 / 4 - Math.asin(correlation) / (2 * Math.PI));
  });
});

describe("95% intervals", () => {
  /** The share of resolved runs that cover, and how many were resolved. */
  function coverage(source, slots, exact) {
    const network = networkOf(source);
    const runs = Array.from({ length: 100 }, (_, seed) => simulate(network, { slots, seed }));
    return exact.map((value, i) => {
      const resolved = runs.map((results) => results[i]).filter((result) => result.status === "ok");
      const misses = resolved.filter(({ low, high }) => value < low || value > high).length;
      return { resolved: resolved.length, covered: 1 - misses / resolved.length };
    });
  }

  test("cover a common event, a rare and clustered one, and a quantile", () => {
    const [common, rare, quantile] = coverage(
      `${EXPONENTIAL}
      query common = backlog(f, exceeds: 1)
      query rare = backlog(f, exceeds: 7)
      query level = backlog(f, epsilon: 0.02)`,
      32_000,
      [exponentialTail(0.7, 1), exponentialTail(0.7, 7), rootOf((x) => 0.02 - exponentialTail(0.7, x), 0, 99)],
    );
    for (const { resolved, covered } of [common, rare, quantile]) {
      expect(resolved).toBeGreaterThan(60);
      expect(covered).toBeGreaterThan(0.89);
    }
    expect(common.covered + rare.covered + quantile.covered).toBeLessThan(3 * 0.99);
  });
});
