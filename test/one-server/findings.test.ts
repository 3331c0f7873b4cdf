// The findings of Ghiassi-Farrokhfal and Ciucu, from the examples.
import { readFileSync } from "node:fs";
import { expect, it } from "vitest";
import { compile } from "../../src/index.js";

const example = (name) => compile(readFileSync(new URL(`../../examples/${name}.snc`, import.meta.url))).queries;

it("the buffer needed falls to zero as sources grow in number, later for burstier ones", () => {
  const { lost1, lost2 } = example("buffer-and-sources");
  function needed(query, sources) {
    const suffices = (room) => query.solve({ sources, room }).value <= 0.1;
    let [low, high] = [0, suffices(0) ? 0 : 1e8];
    while (high - low > 1e4) {
      const middle = (low + high) / 2;
      if (suffices(middle)) high = middle;
      else low = middle;
    }
    return high;
  }
  const [smooth, bursty] = [lost1, lost2].map((query) => [100, 1000, 10_000, 50_000].map((n) => needed(query, n)));
  expect(smooth[0]).toBeGreaterThan(smooth[1]);
  expect(smooth[1]).toBeGreaterThan(0);
  expect(smooth.slice(2)).toEqual([0, 0]);
  expect(bursty[0]).toBeGreaterThan(5 * smooth[0]);
  expect(bursty[1]).toBeGreaterThan(bursty[2]);
  expect(bursty[2]).toBeGreaterThan(0);
  expect(bursty[3]).toBe(0);
});

it.each([
  ["proved", 6.2e6],
  ["as_published", 7.5e6],
])("the delay bound %s is not monotone in the buffer", (name, tooSmall) => {
  const query = example("buffer-and-delay")[name];
  const results = Array.from({ length: 25 }, (_, i) => query.solve({ room: tooSmall + 2e4 * i }));
  const delays = results.flatMap(({ value }) => value ?? []);
  expect(results[0].status).toBe("unbounded");
  expect(Math.max(...delays)).toBeGreaterThan(delays[0]);
  expect(Math.max(...delays)).toBeGreaterThan(query.solve({ room: 2e7 }).value);
});
