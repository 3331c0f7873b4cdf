import { describe, expect, it } from "vitest";
import { bound, exactQueue, expectAbove, expectRefusal, independent, onOff } from "./support.js";
import { randomIndependent, randomQueue, randomSource, seeded, steady, textOf } from "./support.js";

const seeds = (count) => Array.from({ length: count }, (_, i) => i + 1);

function checkStationary(queue, methods, random) {
  const exact = exactQueue(queue);
  for (const method of methods) {
    for (const level of [0, random.whole(1, 5) + 0.5, random.whole(5, 25)]) {
      expectAbove(textOf(queue), `backlog(s, exceeds: ${level}, method: ${method})`, exact.above(level));
    }
    const level = bound(textOf(queue), `backlog(f, epsilon: 1e-3, method: ${method})`);
    expect(exact.above(level)).toBeLessThanOrEqual(1e-3);
    for (const scheduler of ["fifo", "arbitrary"]) {
      const [network, allowed] = [textOf(queue, `scheduler: ${scheduler}`), random.whole(0, 8)];
      const overtaken = scheduler !== "fifo";
      expectAbove(network, `delay(f, exceeds: ${allowed}, method: ${method})`, exact.late(allowed, overtaken));
      const slots = bound(network, `delay(f, epsilon: 0.01, method: ${method})`);
      expect(exact.late(slots, overtaken)).toBeLessThanOrEqual(0.01);
    }
  }
}

describe("against queues on whole numbers", () => {
  it.each(seeds(8))("i.i.d. amounts, case %d", (seed) => {
    const random = seeded(seed);
    checkStationary(randomQueue(random, randomIndependent), ["kingman", "ross", "telescoping"], random);
  });

  it.each(seeds(18))("Markov chains, case %d", (seed) => {
    const random = seeded(100 + seed);
    checkStationary(randomQueue(random, randomSource), ["martingale"], random);
  });

  it("telescoping is all but exact on a lattice, whatever its unit", () => {
    const queue = {
      own: independent([0, 3], [0.75, 0.25]),
      cross: independent([1, 4], [0.75, 0.25]),
      server: steady(3),
    };
    const exact = exactQueue(queue, { slots: 1500 });
    const tenths = `server s = constant(rate: 0.3)
      flow f = bernoulli(p: 0.25, size: 0.3) via s
      flow g = discrete(values: [0.1, 0.4], probabilities: [0.75, 0.25]) via s`;
    for (const level of [0, 3, 7.5, 40]) {
      expectAbove(tenths, `backlog(s, exceeds: ${level / 10}, method: telescoping)`, exact.above(level), 1.01);
    }
    const least = seeds(60).find((level) => exact.above(level) <= 1e-4);
    expect(bound(textOf(queue), "backlog(s, epsilon: 1e-4, method: telescoping)")).toBe(least);
  });

  it("martingale counts copies as it does separate flows", () => {
    const source = onOff(0.9, 0.95, 2);
    const queue = { own: source, cross: source, server: steady(3) };
    const truth = exactQueue(queue, { slots: 1500 }).above(30);
    const query = "backlog(s, exceeds: 30, method: martingale)";
    const separate = expectAbove(textOf(queue), query, truth, 2);
    const copies = bound(`server s = constant(rate: 3)\nflow f = ${source.text} via s with count: 2`, query);
    expect(copies / separate).toBeCloseTo(1, 9);
  });

  it.each(seeds(14))("finite buffers, case %d", (seed) => {
    const random = seeded(200 + seed);
    const queue = randomQueue(random, seed % 2 ? randomIndependent : randomSource);
    const [limit, scheduler] = [random.pick([0, 1, 4, 12, 30]), random.pick(["fifo", "arbitrary"])];
    const exact = exactQueue(queue, { limit });
    const network = textOf(queue, `buffer: ${limit}, scheduler: ${scheduler}`);
    const allowed = random.whole(0, 8);
    const late = Math.max(exact.ownLoses, exact.late(allowed, false));
    for (const method of ["finite_buffer", "martingale"]) {
      expectAbove(network, `loss(s, method: ${method})`, exact.lost / (queue.own.mean + queue.cross.mean));
      expectAbove(network, `loss(f, method: ${method})`, exact.ownLost / queue.own.mean);
      expectAbove(network, `delay(f, exceeds: ${allowed}, method: ${method})`, late);
      expectAbove(network, `backlog(s, exceeds: ${limit / 2}, method: ${method})`, exact.above(limit / 2));
    }
    expectAbove(`${network}\ndependent f, g`, "loss(f)", exact.ownLost / queue.own.mean);
  });

  it.each(seeds(16))("finite horizons, case %d", (seed) => {
    const random = seeded(300 + seed);
    const queue = randomQueue(random, randomIndependent, seed % 4 === 0);
    const [slots, limit] = [random.whole(1, 12), random.whole(0, 14)];
    const { passed } = exactQueue(queue, { slots, limit, absorbing: true });
    const methods = ["evt", "ross", ...(seed % 4 === 0 ? [] : ["moment"])];
    for (const method of methods) {
      const settings = `exceeds: ${limit}, method: ${method}`;
      expectAbove(textOf(queue), `backlog(s, horizon: ${slots}, ${settings})`, passed);
      expectAbove(textOf(queue), `backlog(s, time: ${slots}, ${settings})`, exactQueue(queue, { slots }).above(limit));
    }
    expectAbove(textOf(queue), `backlog(f, horizon: ${slots}, exceeds: ${limit}, method: evt_aggregate)`, passed);
  });
});

describe("finite buffers", () => {
  const light = `server s = constant(rate: 10) with buffer: 10
    flow heavy = poisson(mean: 8) via s
    flow f = bernoulli(p: 0.001) via s`;

  it("charges a light flow about its own share, and more if it may depend on the rest", () => {
    const [all, own] = ["s", "f"].map((target) => bound(light, `loss(${target}, method: finite_buffer)`));
    expect(own).toBeLessThan(5 * all);
    expect(bound(`${light}\ndependent f, heavy`, "loss(f, method: finite_buffer)")).toBeGreaterThan(2 * own);
  });

  it("never charges a dependent flow more than all that is lost", () => {
    const network = `server s = constant(rate: 3) with buffer: 100
      flow f = exponential(mean: 0.25) via s
      flow g = exponential(mean: 1) via s
      dependent f, g`;
    expect(0.25 * bound(network, "loss(f)")).toBeLessThanOrEqual(1.25 * bound(network, "loss(s)") * 1.001);
  });

  it("bounds two flows that always send together", () => {
    const coin = independent([0, 2], [0.75, 0.25]);
    const together = { own: independent([0, 4], [0.75, 0.25]), cross: steady(0), server: steady(2) };
    const network = `${textOf({ own: coin, cross: coin, server: steady(2) }, "buffer: 20")}\ndependent f, g`;
    const { lost } = exactQueue(together, { limit: 20 });
    expectAbove(network, "loss(s)", lost, 1000);
    expect(bound(network.replace("dependent f, g", ""), "loss(s)")).toBeLessThan(lost);
  });

  it("counts lower priorities, which fill the same buffer", () => {
    const network = light.replace("buffer: 10", "buffer: 10, scheduler: priority") + " with priority: 1";
    expect(bound(network, "loss(f)")).toBe(bound(light, "loss(f, method: finite_buffer)"));
    expect(bound(network, "delay(f, exceeds: 50)")).toBeGreaterThan(1e-4);
  });

  it("answers for an overloaded buffer, and for none", () => {
    const overloaded = "server s = constant(rate: 1) with buffer: 5\nflow f = exponential(mean: 2) via s";
    expectAbove(overloaded, "loss(s)", 0.5, 2);
    expectAbove(overloaded, "delay(f, exceeds: 9)", 0.25, 4);
    expect(bound(overloaded, "backlog(s, epsilon: 1e-9)")).toBe(5);
    expect(bound(overloaded, "backlog(f, exceeds: 5)")).toBe(0);
    expect(bound("server s = constant(rate: 1)\nflow f = pareto(min: 0.1, alpha: 2) via s", "loss(f)")).toBe(0);
  });

  it("refuses a ratio whose denominator is not known", () => {
    const server = "server s = constant(rate: 2) with buffer: 1";
    expectRefusal(`${server}\nflow f = token_bucket(rate: 1, burst: 5) via s`, "loss(f)", /exact mean/);
    const two = `${server}\nserver t = constant(rate: 1) with buffer: 1\nflow f = exponential(mean: 0.5) via s -> t`;
    expectRefusal(two, "loss(t, method: finite_buffer)", /drops data first/);
    expectRefusal(two, "delay(f, exceeds: 5, method: finite_buffer)", /one server/);
  });

  it("marks the paper's delay as approximate, since it can be too low", () => {
    const sparse = `server s = constant(rate: 10) with scheduler: fifo, buffer: 0
      flow f = discrete(values: [9, 10.01], probabilities: [0.5, 0.5]) via s`;
    expectAbove(sparse, "delay(f, exceeds: 5, method: finite_buffer)", 0.5);
    expect(bound(sparse, "delay(f, exceeds: 5, method: finite_buffer_ratio)")).toBeLessThan(0.5);
  });
});
