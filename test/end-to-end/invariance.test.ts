import fc from "fast-check";
import { expect, test } from "vitest";
import { compile } from "../../src/index.js";
import { seeded, treeLines, trees } from "../support/trees.js";

const solve = (lines, method) => {
  const { queries } = compile(lines.join("\n"), { method });
  return ["tail", "slots", "room"].map((name) => queries[name].solve().value);
};

const queries = (threshold) => [
  `query tail = delay(f0, exceeds: ${threshold})`,
  "query slots = delay(f0, epsilon: 1e-7)",
  "query room = backlog(f0, epsilon: 1e-7)",
];

const methods = fc.constantFrom("pmoo", "pmoo_exact", "sfa", "tfa", "fast");

function expectClose(actual, expected) {
  actual.forEach((value, k) => expect(value / expected[k]).toBeCloseTo(1, 3));
}

test("results do not change with the units", () => {
  const units = fc.constantFrom(["ns", 1e-9, "Tbit", 1e12], ["s", 1, "b", 1], ["ms", 1e-3, "kB", 8000]);
  const property = fc.property(trees(4), units, methods, (tree, [time, seconds, data, bits], method) => {
    const [tail, slots, room] = solve([...treeLines(tree), ...queries(20)], method);
    const lines = treeLines(
      tree,
      (mean) => `exponential(mean: ${mean} ${data})`,
      (rate) => `${rate} ${data}/${time}`,
    );
    expectClose(solve([`slot 1 ${time}`, ...lines, ...queries(`20 ${time}`)], method), [
      tail,
      slots * seconds,
      room * bits,
    ]);
  });
  fc.assert(property, seeded(20));
});

test("theta is found at any scale", () => {
  const property = fc.property(trees(4), fc.constantFrom(1e-30, 1e-9, 1e15, 1e40), (tree, scale) => {
    const [tail, slots, room] = solve([...treeLines(tree), ...queries(20)], "pmoo");
    const lines = treeLines(
      tree,
      (mean) => `exponential(mean: ${mean * scale})`,
      (rate) => rate * scale,
    );
    expectClose(solve([...lines, ...queries(20)], "pmoo"), [tail, slots, room * scale]);
  });
  fc.assert(property, seeded(20));
});

test("results do not change with the order of statements", () => {
  const shuffled = trees(4).chain((tree) => {
    const lines = [...treeLines(tree), ...queries(20)];
    return fc.tuple(fc.constant(lines), fc.shuffledSubarray(lines, { minLength: lines.length }));
  });
  fc.assert(
    fc.property(shuffled, methods, ([lines, other], method) => expectClose(solve(other, method), solve(lines, method))),
    seeded(20),
  );
});

test("a quantile is the least whole level whose tail meets epsilon", () => {
  const property = fc.property(trees(4), fc.constantFrom("pmoo", "pmoo_exact"), (tree, method) => {
    const [, slots] = solve([...treeLines(tree), ...queries(1)], method);
    expect(solve([...treeLines(tree), ...queries(slots)], method)[0]).toBeLessThanOrEqual(1e-7);
    expect(solve([...treeLines(tree), ...queries(slots - 1)], method)[0]).toBeGreaterThan(1e-7);
  });
  fc.assert(property, seeded(30));
});

test("no method that fast passes over would have won", () => {
  const property = fc.property(trees(4), (tree) => {
    const lines = [...treeLines(tree), ...queries(20)];
    const fast = solve(lines, "fast");
    for (const method of ["pmoo", "sfa", "sfa_seq", "pmoo_seq", "mitigator", "tfa", "envelope"]) {
      solve(lines, method).forEach((value, k) =>
        expect(value ?? Infinity, method).toBeGreaterThanOrEqual(fast[k] * (1 - 1e-6)),
      );
    }
  });
  fc.assert(property, seeded(10));
});
