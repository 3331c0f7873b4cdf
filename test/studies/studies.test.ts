import { readFileSync } from "node:fs";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { networkOf } from "../../src/compiler/source.js";
import { compare, compile, size, SnccError, sweep } from "../../src/index.js";
import { judge } from "../../src/studies/requirements.js";
import { leastFitting } from "../../src/studies/search.js";
import { planSweep } from "../../src/studies/sweep.js";
import { parse } from "../../src/syntax/index.js";
import { LINK, TANDEM } from "../support/sources.js";

/** Its delay is 1 + n / 2 for each of `n` queries. */
const CHAIN = `param n = 2
param burst = 1
for i in 1..n {
  server s[i] = rate_latency(rate: 1, latency: 0.5)
  query d[i] = delay(f)
}
flow f = token_bucket(rate: 0.1, burst: burst) via s[1..n]
require d[1] <= 4.2
`;

describe("requirements", () => {
  const network = networkOf(LINK.replace("<= 8 ms", "<= n * 8 ms"));
  const result = { query: "d", status: "ok", value: 0.008, method: "sfa", rigor: "proved" } as const;
  const met = (change: object, circumstances = {}) => judge(network, [{ ...result, ...change }], circumstances)[0].met;

  it("forgive rounding and nothing more", () => {
    expect([1 + 1e-13, 1 + 1e-11].map((factor) => met({ value: 0.008 * factor }))).toEqual([true, false]);
    expect(met({ status: "unstable", value: null })).toBe(false);
  });

  it("take an unproved bound only from a method that was named", () => {
    expect(met({ rigor: "approximate" })).toBe(false);
    expect(met({ rigor: "approximate" }, { method: "SFA" })).toBe(true);
  });

  it("have limits that follow the parameters", () => {
    expect(met({ value: 0.016 }, { parameters: { n: 2 } })).toBe(true);
  });
});

describe("sweep", () => {
  it("steps without drift, up or down", () => {
    const values = (from: number, to: number, step: number) =>
      [...sweep(TANDEM, { vary: { c: { from, to, step } }, queries: ["tail"] })].map((point) => point.parameters.c);
    expect(values(-0.3, 0.3, 0.1)).toEqual([-0.3, -0.2, -0.1, 0, 0.1, 0.2, 0.3]);
    expect(values(3, 2, -0.35)).toEqual([3, 2.65, 2.3]);
    expect(values(1 / 3, 1, 1 / 3)).toHaveLength(3);
  });

  it("equals compiling each point, also where the network changes shape", () => {
    const points = [...sweep(CHAIN, { vary: { burst: [1, 2], n: [1, 3, 2] } })];
    expect(points.map(({ results }) => results.length)).toEqual([1, 3, 2, 1, 3, 2]);
    for (const { parameters: set, results } of points) {
      expect(results).toEqual(Object.values(compile(CHAIN, { set }).queries).map((query) => query.solve()));
      expect(results[0].value).toBeCloseTo(set.burst + set.n / 2, 12);
    }
  });

  it("has shards that join to the whole, even more of them than points", () => {
    const vary = { link: ["1 Mbps", "2 Mbps", "3 Mbps"], n: [1, 1.5] };
    const shards = (count: number) =>
      Array.from({ length: count }, (_, i) => [...sweep(LINK, { vary, shard: { index: i + 1, count } })]).flat();
    for (const count of [4, 9]) expect(shards(count)).toEqual([...sweep(LINK, { vary })]);
  });

  it("takes __proto__ as a name", () => {
    const [point] = sweep(
      CHAIN.replace(/param burst|: burst/g, (each) => each.replace("burst", "__proto__")),
      {
        vary: Object.fromEntries([["__proto__", [5]]]),
      },
    );
    expect(point.results[0].value).toBeCloseTo(6, 12);
  });

  it.each([
    [{ lnk: [1] }, "did you mean 'link'"],
    [{ link: ["1 ms"] }, "a rate, not a duration"],
    [{ n: { from: 1, to: 2, step: 0 } }, "is 0"],
    [{ n: { from: 2, to: 1, step: 1 } }, "do not lead"],
    [{ n: { from: 0, to: 1e20, step: 1 } }, "limit"],
  ])("refuses %j at once", (vary, message) => {
    expect(() => sweep(LINK, { vary })).toThrow(SnccError);
    expect(() => sweep(LINK, { vary })).toThrow(message);
  });
});

describe("size", () => {
  it("finds the rate and the count that arithmetic gives", () => {
    expect(size(LINK, { minimize: "link", between: [0, "1 Tbps"] }).value).toBe(1714290);
    expect(size(LINK, { minimize: "link", between: [0, 1e9], set: { n: 7 } }).value).toBe(12e6);
    for (const integer of [true, false])
      expect(size(LINK, { maximize: "n", between: [0, 1e4], integer }).value).toBe(5);
  });

  it("resizes the network for a structural parameter, and solves every query at the answer", () => {
    const { value, results } = size(CHAIN, { maximize: "n", between: [1, 12], integer: true });
    expect([value, results.length]).toEqual([6, 6]);
  });

  it("finds a narrow window between opposed requirements", () => {
    const source = `${LINK}query e = backlog(s)\nrequire e <= 13 kbit * 1.7144 Mbps / link\n`;
    expect(size(source, { maximize: "link", between: ["1 Mbps", "1 Gbps"] }).value).toBe(1714400);
  });

  it("finds the small buffer that caps the delay, before the large ones that lose little", () => {
    const source = `${readFileSync("examples/buffer-and-delay.snc", "utf8")}require proved <= 127 ms`;
    const { value } = size(source, { minimize: "room", between: ["1 Mb", "100 Mb"], queries: ["proved"] });
    const delayAt = (room: number) => compile(source).queries.proved.solve({ room }).value ?? Infinity;
    expect([0.9999, 1, 1.1, 2].map((factor) => delayAt(factor * (value ?? NaN)) <= 0.127)).toEqual([
      false,
      true,
      false,
      true,
    ]);
  });

  it("needs a require among the chosen queries", () => {
    expect(() => size(LINK, { minimize: "link", between: [1, 2], queries: ["b"] })).toThrow("no 'require'");
  });

  it("finds the first of the dips of a bound, to six digits", () => {
    const centres = fc.integer({ min: 5000, max: 400_000 }).map((each) => each / 1000);
    const property = fc.property(centres, (centre) => {
      const gap = (x: number) => Math.max(0, Math.min(Math.abs(x - centre) - 0.05, Math.abs(x - 800) - 30));
      const found = leastFitting({ low: 0, high: 1000, integer: false }, (x) => new Map([["q", gap(x)]])) ?? NaN;
      expect(gap(found)).toBe(0);
      expect(found).toBeLessThan((centre - 0.05) * (1 + 2e-5));
    });
    fc.assert(property, { seed: 1, numRuns: 200 });
  });
});

it("compare lets only a proved method win", () => {
  const source = `server a = constant(rate: 3)
    server b = constant(rate: 3)
    server c = constant(rate: 3)
    server d = constant(rate: 4)
    flow f = exponential(mean: 0.5) via d
    flow g = exponential(mean: 0.5) via a -> b -> d
    flow h = exponential(mean: 0.5) via a -> c -> d
    query q = delay(f, exceeds: 10)`;
  const rows = compare(source, { methods: ["negative_dependence", "sfa", "kingman"] });
  expect(rows.map(({ status, winner }) => [status, winner])).toEqual([
    ["ok", false],
    ["ok", true],
    ["unsupported", false],
  ]);
  expect(rows[0].value).toBeLessThan(rows[1].value ?? 0);
  expect(rows[1]).toMatchObject(compile(source, { method: "sfa" }).queries.q.solve());
});

it("keeps a sweep's columns in the order of the file as a loop grows", () => {
  const { columns } = planSweep(parse(`${CHAIN}query b = backlog(f)`), { vary: { n: [1, 3, 2] } });
  expect(columns.map(({ name }) => name)).toEqual(["d[1]", "d[2]", "d[3]", "b"]);
});
