import { describe, expect, test } from "vitest";
import { mergeBatches, planBatches, runBatch, simulate } from "../../src/simulate/index.js";
import { estimates, networkOf } from "./support.js";

const SHORT = { slots: 20_000 };

describe("schedulers", () => {
  /** After 10 slots of 3 and 2 a slot into a server of rate 4. */
  function backlogs(scheduler, a = "", b = "") {
    const found = estimates(
      `server s = constant(rate: 4) with scheduler: ${scheduler}
      flow a = constant(rate: 3) via s ${a}
      flow b = constant(rate: 2) via s ${b}
      query a = backlog(a, epsilon: 0.5, time: 10)
      query b = backlog(b, epsilon: 0.5, time: 10)`,
      SHORT,
    );
    return [found.a.value, found.b.value].map((value) => Number(value.toFixed(9)));
  }

  test("arbitrary serves the queried flow last", () => expect(backlogs("arbitrary")).toEqual([10, 10]));
  test("fifo shares the queue", () => expect(backlogs("fifo")).toEqual([6, 4]));
  test("priority", () => expect(backlogs("priority", "with priority: 1")).toEqual([0, 10]));
  test("gps shares by weight", () => expect(backlogs("gps", "with weight: 5", "with weight: 3")).toEqual([5, 5]));
  test("gps hands on what a flow leaves", () => expect(backlogs("gps", "", "with weight: 9")).toEqual([10, 0]));

  test("under fifo a flow waits for the common queue", () => {
    const found = estimates(
      `server s = constant(rate: 2) with scheduler: fifo
      flow a = exponential(mean: 0.7) via s
      flow b = exponential(mean: 0.9) via s
      query d = delay(a, exceeds: 2)
      query q = backlog(s, exceeds: 4)`,
      SHORT,
    );
    expect(found.d.value).toBeCloseTo(found.q.value, 2);
  });

  test("a buffer drops the lowest priority first", () => {
    const found = estimates(
      `server s = constant(rate: 4) with scheduler: priority, buffer: 1
      flow a = constant(rate: 3) via s with priority: 1
      flow b = constant(rate: 2) via s
      query a = loss(a)
      query b = loss(b)
      query s = loss(s)`,
      SHORT,
    );
    expect([found.a.status, found.b.value, found.s.value]).toEqual(["unresolved", 0.5, 0.2]);
  });
});

describe("paths", () => {
  const FLOW = "exponential(mean: 0.7)";
  const tail = (network, query = "delay(f, exceeds: 3)") => estimates(`${network}\nquery x = ${query}`, SHORT).x.value;
  const alone = tail(`server a = constant(rate: 1)\nflow f = ${FLOW} via a`);

  test("data crosses any number of servers in a slot", () => {
    const servers = "for i in 1..5 { server s[i] = constant(rate: 1 + (i - 3)^2) }";
    expect(tail(`${servers}\nflow f = ${FLOW} via s[1..5]`)).toBe(alone);
  });

  test("also around a cycle", () => {
    const servers = "server a = constant(rate: 1)\nserver b = constant(rate: 90)\nserver c = constant(rate: 90)";
    for (const path of ["a -> b -> c", "c -> b -> a", "b -> a -> c"]) {
      const back = path.split(" -> ").reverse().join(" -> ");
      expect(tail(`${servers}\nflow f = ${FLOW} via ${path}\nflow g = constant(rate: 0) via ${back}`)).toBe(alone);
    }
  });

  test("a multicast flow counts once, and waits for its slowest end", () => {
    const network = `server a = constant(rate: 1.5)
      server b = constant(rate: 1)
      server c = constant(rate: 2)
      flow f = ${FLOW} via a -> b | a -> c`;
    expect(tail(network)).toBe(alone);
    expect(tail(network, "delay(f, exceeds: 0, to: c)")).toBeCloseTo(tail(network, "backlog(a, exceeds: 0)"), 3);
  });

  test("dependent flows are copies of one sample path", () => {
    const half = "exponential(mean: 0.35) via a";
    const network = `server a = constant(rate: 1)\nflow f = ${half}\nflow g = ${half}\n`;
    const query = "backlog(a, exceeds: 3)";
    expect(tail(`${network}dependent f, g`, query) / alone).toBeCloseTo(1, 0);
    expect(tail(network, query)).toBeLessThan(alone / 4);
  });

  test("a loss downstream marks the slots whose data was lost", () => {
    // Of a packet of 3, the first server sends 1 a slot and the second loses half, so every slot with a packet loses some.
    const network = `server a = constant(rate: 1)
      server b = constant(rate: 0.5) with buffer: 0
      flow f = bernoulli(p: 0.2, size: 3) via a -> b`;
    expect(tail(network, "delay(f, exceeds: 1000)")).toBeCloseTo(0.2, 1);
    expect(tail(network, "loss(f)")).toBeCloseTo(0.5, 2);
  });

  test("10,000 servers in a row, and thousands of copies", () => {
    const { x } = estimates(
      `for i in 1..10000 { server s[i] = constant(rate: 2520) }
      flow f = mmoo(stay_on: 0.5, stay_off: 0.5, peak: 1) via s[1..10000] with count: 5000
      query x = output(f, over: 1, epsilon: 0.5, time: 1)`,
      { slots: 96 },
    );
    expect(Math.abs(x.value - 2500)).toBeLessThan(20);
  });
});

describe("worst cases", () => {
  test("a greedy source comes close to b/R + T and b + rT, from below", () => {
    const found = estimates(
      `time continuous
      server s = rate_latency(rate: 10 Mbps, latency: 2 ms)
      flow f = token_bucket(rate: 1 Mbps, burst: 30 kbit) via s
      query d = delay(f)
      query q = backlog(f)
      query out = output(f, over: 10 ms)`,
      SHORT,
    );
    for (const [result, exact] of [
      [found.d, 0.005],
      [found.q, 32_000],
      [found.out, 42_000],
    ]) {
      expect(result.value).toBeLessThanOrEqual(exact * (1 + 1e-9));
      expect(result.value).toBeGreaterThan(0.98 * exact);
    }
    expect([found.d.unit, found.q.unit, found.d.high]).toEqual(["s", "bit", null]);
  });
});

describe("what a run cannot tell", () => {
  const one = (flow, query, options = SHORT) =>
    estimates(`server s = constant(rate: 1)\nflow f = ${flow} via s\nquery x = ${query}`, options).x;

  test.each([
    ["exponential(mean: 0.5)", "backlog(f, exceeds: 30)", "unresolved", "never came"],
    ["exponential(mean: 0.5)", "backlog(f, epsilon: 1e-6)", "unresolved", "too few"],
    ["exponential(mean: 0.999)", "backlog(f, exceeds: 5)", "unresolved", "too slowly"],
    ["exponential(mean: 1.2)", "delay(f, exceeds: 5)", "unstable", "server s is loaded to 120%"],
    ["exponential(mean: 0.5)", "delay(f)", "unsupported", "no worst case"],
    ["ebb(prefactor: 1, rate: 0.5, decay: 1)", "delay(f, exceeds: 5)", "unsupported", "no law"],
    ["exponential(mean: 0.5)", "output(f, over: 1e9, exceeds: 5)", "unsupported", "at most"],
    ["fbm(mean: 0.5, sigma: 1, hurst: 0.7)", "delay(f, exceeds: 5)", "unsupported", "needs time:"],
  ])("%s, %s", (flow, query, status, message) => {
    expect(one(flow, query)).toMatchObject({ status, value: null, message: expect.stringContaining(message) });
  });

  test("a starved flow's run is cut off", () => {
    const found = estimates(
      `server s = constant(rate: 1)
      flow f = constant(rate: 1) via s
      flow g = constant(rate: 2) via s
      query tail = delay(f, exceeds: 500, time: 3)
      query level = delay(f, epsilon: 0.5, time: 3)
      query far = delay(f, exceeds: 1e12, time: 4)`,
      { slots: 100_000 },
    );
    expect([found.tail.value, found.level.status, found.far.message]).toEqual([
      1,
      "unresolved",
      expect.stringContaining("cut off"),
    ]);
  });

  test("bad options are refused", () => {
    expect(() => one("constant(rate: 0.5)", "delay(f)", { slots: NaN })).toThrow(/slots/);
    expect(() => one("constant(rate: 0.5)", "delay(f)", { queries: ["y"] })).toThrow(/no query named y/);
  });
});

describe("reproducibility", () => {
  const LINES = [
    "server s = constant(rate: 2)",
    "flow f = exponential(mean: 0.5) via s",
    "flow g = poisson(mean: 0.5) via s",
    "flow h = gamma(shape: 2, scale: 0.3) via s",
    "query d = delay(f, exceeds: 2)",
    "query q = backlog(f, epsilon: 0.01)",
  ];
  const options = { ...SHORT, seed: 7, confidence: 0.95, curve: true };
  const network = networkOf(LINES.join("\n"));
  const results = simulate(network, options);

  test("batches may run anywhere, in any order", () => {
    const batches = structuredClone(planBatches(network, options)).reverse();
    const tallies = batches.map((batch) => structuredClone(runBatch(networkOf(LINES.join("\n")), batch)));
    expect(mergeBatches(network, tallies, options)).toEqual(results);
    expect(() => mergeBatches(network, tallies.slice(1), options)).toThrow(/missing/);
  });

  test("the seed matters; statement order and other queries do not", () => {
    expect(simulate(network, { ...options, seed: 8 })[0].value).not.toBe(results[0].value);
    expect(simulate(networkOf(LINES.toReversed().join("\n")), options)).toEqual(results.toReversed());
    expect(simulate(network, { ...options, queries: ["q"] })).toEqual([results[1]]);
  });

  test("the curve passes through the tail that was asked for", () => {
    const { value, low, high, curve } = results[0];
    expect(curve.points.find((point) => point.level === 2)).toEqual({ level: 2, value, low, high });
  });

  test("units do not matter", () => {
    const found = estimates(
      `slot 2 ms
      server s = constant(rate: 1 Mbps)
      flow f = exponential(mean: 500 bit) via s
      flow g = poisson(mean: 0.5, size: 1 kbit) via s
      flow h = gamma(shape: 2, scale: 300 bit) via s
      query d = delay(f, exceeds: 4 ms)
      query q = backlog(f, epsilon: 0.01)
      query t = delay(f, epsilon: 0.5 * ${results[0].value} + 0.5 * ${results[0].curve.points[1].value})`,
      options,
    );
    expect(found.d.value).toBe(results[0].value);
    expect(found.q.value / results[1].value).toBeCloseTo(1000, 6);
    expect([found.t.value, found.t.unit]).toEqual([0.004, "s"]);
  });
});
