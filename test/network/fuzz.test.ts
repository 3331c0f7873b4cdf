import fc from "fast-check";
import { expect, test } from "vitest";
import { decode, formatDiagnostic } from "../../src/syntax/index.js";
import { mutationsOf } from "./mutations.js";
import { read, thrownBy, valuesOf } from "./read.js";

const RUNS = 400;
const EXTRA = [
  "0",
  "-1",
  "1e999",
  "1e12",
  "0.5",
  "[]",
  "[[1]]",
  '"',
  "\\",
  "\0",
  "\r",
  "→",
  "\ud800",
  "__proto__",
  "^",
  "{",
  "}",
  "(0)",
];

const SLOTTED = `slot tick
param tick = 1 ms
param n = 3
param r = [1 Mbps, 2 Mbit/s]
param z = 0
for i in 1..n { param c[i] = max(r[1], i * 2 Mbps) + z
  server s[i] = rate_latency(rate: [c[i], r[2]], latency: [0, 2 ms]) with scheduler: priority, capacity: 1 Gbps }
server "t-1" = mmoo(stay_on: 0.9, stay_off: 0.5, peak: 4 kB) with buffer: 1 MB
flow f = markov(transitions: [[0.5, 0.5], [1, 0]], states: [0, exponential(lambda: 2 / (1 kB))]) via s[1..n] | s[1] -> "t-1" with count: 2, priority: n
flow g = token_bucket(rate: r, burst: [2 kB, 1 kB]) via s[2] with max_packet: 50 B
dependent f, g, s[1..2]
query d = delay(f, exceeds: 5 ms, to: s[n], time: 10, method: pmoo)
query o[1] = output(g, over: 3 ms)
query l = loss("t-1")
require d <= 10^-3`;

const CONTINUOUS = `time continuous
param load = sqrt(0.25)
server s = constant(rate: 1) with scheduler: gps
flow f = renewal(gap: exponential(mean: 1 / load), size: discrete(values: [1, 2], probabilities: [0.5, 0.5])) via s with weight: 2
flow g = poisson(mean: mod(load, 2)) via s
query w = wait(f, epsilon: 0.01, terms: 2)
require w <= 30`;

/** A network whose conditions hold, or diagnostics that lie in the text and can be shown. */
function check(text) {
  let network;
  const diagnostics = thrownBy(() => (network = read(text)));
  if (network) {
    const value = valuesOf(network);
    expect(network.conditions.every(({ holds }) => value(holds) === 1)).toBe(true);
    expect(network.flows.every((flow) => flow.ends.length > 0 && value(flow.process.mean) >= 0)).toBe(true);
  } else expect(diagnostics.some((each) => each.severity === "error")).toBe(true);
  for (const each of network?.warnings ?? diagnostics) {
    expect(0 <= each.start && each.start <= each.end && each.end <= text.length).toBe(true);
    expect(formatDiagnostic(each, text, "f")).toMatch(/^f:\d+:\d+: (?!.*(undefined|\[object))/);
  }
  return network !== undefined;
}

test.each([[SLOTTED], [CONTINUOUS]])("mutated source gives a network or diagnostics (%#)", (text) => {
  expect(check(text)).toBe(true);
  const outcomes = fc.sample(mutationsOf(text, EXTRA), { seed: 7, numRuns: RUNS }).map(check);
  expect(new Set(outcomes)).toEqual(new Set([true, false]));
});

test("so do random tokens and random bytes", () => {
  const token = fc.constantFrom(...new Set(SLOTTED.match(/\w+|[^]/g)), ...EXTRA);
  const texts = fc.oneof(
    fc.array(token, { maxLength: 30 }).map((tokens) => tokens.join(" ")),
    fc.uint8Array().map(decode),
  );
  fc.assert(
    fc.property(texts, (text) => void check(text)),
    { seed: 7, numRuns: RUNS },
  );
});
