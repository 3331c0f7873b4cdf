import { readFileSync } from "node:fs";
import fc from "fast-check";
import { all, create } from "mathjs";
import { expect, test } from "vitest";
import { loader, planNetwork } from "../../src/compiler/compile.js";
import { networkOf } from "../../src/compiler/source.js";
import { postOrder } from "../../src/expr/index.js";
import { parameterValues } from "../../src/network/network.js";
import { formValue } from "../../src/runtime/solver/minimise.js";
import { compile } from "../../src/index.js";
import { seeded, treeLines, trees } from "../support/trees.js";

const math = create(all, { number: "BigNumber", precision: 50 });
const Big = math.bignumber(0).constructor;
const one = new Big(1);
const truth = (holds) => new Big(holds ? 1 : 0);

const precisely = {
  add: (...terms) => terms.reduce((a, b) => a.plus(b)),
  subtract: (a, b) => a.minus(b),
  multiply: (a, b) => a.times(b),
  divide: (a, b) => a.div(b),
  negate: (a) => a.neg(),
  exp: (a) => a.exp(),
  expm1: (a) => a.exp().minus(1),
  log: (a) => a.ln(),
  log1p: (a) => a.plus(1).ln(),
  sqrt: (a) => a.sqrt(),
  abs: (a) => a.abs(),
  min: (...items) => Big.min(...items),
  max: (...items) => Big.max(...items),
  less: (a, b) => truth(a.lt(b)),
  atMost: (a, b) => truth(a.lte(b)),
  equal: (a, b) => truth(a.eq(b)),
  select: (condition, then, otherwise) => (condition.isZero() ? otherwise : then),
  logGeometric: (x) => (x.gt(0) ? one.minus(x.neg().exp()).ln().neg() : new Big(Infinity)),
};

function evaluatePrecisely(root, symbols) {
  const values = new Map();
  const read = (expr) => values.get(expr) ?? new Big(expr.value);
  for (const expr of postOrder([root])) {
    const compute = precisely[expr.op === "call" ? expr.name : expr.op];
    values.set(expr, expr.args.length === 0 ? new Big(symbols(expr)) : compute(...expr.args.map(read)));
  }
  return read(root).toNumber();
}

/** The first query's first method: its formula, and the generated code at the file's parameters. */
function compiled(source, method) {
  const network = networkOf(source);
  const plans = planNetwork(network, { method });
  const p = parameterValues(network);
  const code = loader(plans)(plans[0]).ends[0].candidates[0].code;
  return { formula: plans[0].ends[0].derivations[0].formula, p, kinds: code.kinds, ...code.prepare(p) };
}

const models = fc.constantFrom(
  (mean) => `exponential(mean: k * ${mean})`,
  (mean) => `poisson(mean: k * ${mean})`,
  (mean) => `gamma(shape: 2, scale: k * ${mean / 2})`,
  (mean) => `mmoo(stay_on: 0.8, stay_off: 0.8, peak: k * ${2 * mean})`,
);

test("generated code agrees with 50-digit arithmetic on the same expression", () => {
  let finite = 0;
  const property = fc.property(
    trees(3),
    models,
    fc.constantFrom("pmoo", "sfa_seq", "tfa"),
    fc.constantFrom(1e-7, 0.01, 0.05),
    (tree, model, method, theta) => {
      const source = ["param k = 1", ...treeLines(tree, model), "query q = delay(f0, exceeds: 40)"].join("\n");
      const { formula, forms, p, kinds } = compiled(source, method);
      const x = Float64Array.from([...kinds.map((kind, i) => (kind === "weight" ? 1 + i / 10 : theta)), 0]);
      const symbols = (expr) =>
        expr.op === "parameter" ? p[expr.value] : x[formula.variables.findIndex((each) => each.symbol === expr)];
      forms.forEach((form, k) => {
        const expected = evaluatePrecisely(formula.forms[k].bound, symbols);
        if (!Number.isFinite(expected)) return expect(formValue(form, x)).toBe(Infinity);
        finite++;
        expect(Math.abs(formValue(form, x) - expected)).toBeLessThan(1e-9 * Math.max(1, Math.abs(expected)));
      });
    },
  );
  fc.assert(property, seeded(30));
  expect(finite).toBeGreaterThan(25);
});

const tail = (name, level, extra = "") =>
  readFileSync(`examples/${name}.snc`, "utf8").replace(
    /^query .*$/ms,
    `${extra}\nquery q = delay(f1, exceeds: ${level})`,
  );

const manyVariables = [
  ["sfa", tail("overlapping-tandem", 70)],
  ["sfa_seq", tail("overlapping-tandem", 90)],
  ["pmoo_exact", tail("overlapping-tandem", 82, "dependent f1, f2, f3")],
  [
    "pmoo_exact",
    tail("diamond", 37).replaceAll(/exponential\(lambda: ([\d.]+)\)/g, "weibull(shape: 1.5, scale: 1 / $1)"),
  ],
  ["mitigator", tail("fat-tree", 14).replace("n = 8", "n = 4")],
  ["tfa", tail("tree", 400)],
];

test.each(manyVariables)("the compiled gradient of %s matches finite differences", (method, source) => {
  const { forms, starts, kinds } = compiled(source, method);
  const x = Float64Array.from([
    ...starts.map((start, i) => start * (kinds[i] === "positive" ? 0.1 : 1) * (1 + i / 50)),
    0,
  ]);
  const smooth = forms.filter((form) => formValue(form, x) < Infinity);
  expect(smooth.length).toBeGreaterThan(0);
  for (const form of smooth) {
    const slopes = new Float64Array(x.length);
    form.gradient(x, slopes);
    for (const i of form.uses) {
      const at = (factor) => formValue(form, x.with(i, x[i] * factor));
      expect(slopes[i] * x[i]).toBeCloseTo((at(1 + 1e-5) - at(1 - 1e-5)) / 2e-5, 5);
    }
  }
});

/** A seeded (1 + 1) evolution strategy on the logarithms of the variables. */
function searchWithoutDerivatives(f, size) {
  let state = 1;
  const random = () => (state = (state * 48271) % 2147483647) / 2147483647;
  let best = Infinity;
  for (let restart = 0; restart < 4; restart++) {
    let point = new Float64Array(size).fill(0.05);
    let value = f(point);
    for (let round = 0, step = 0.5; round < 6000; round++) {
      const trial = point.map((each) => each * Math.exp(step * (2 * random() - 1)));
      const there = f(trial);
      step = Math.max(1e-6, Math.min(1, step * (there < value ? 1.3 : 0.98)));
      if (there < value) [point, value] = [trial, there];
    }
    best = Math.min(best, value);
  }
  return best;
}

test.each(manyVariables)(
  "the optimum of %s is as low as a derivative-free search finds, and the evaluator gives it",
  (method, source) => {
    const { q } = compile(source, { method }).queries;
    const { value, variables } = q.solve();
    const f = q.methods[method].evaluator();
    const searched = searchWithoutDerivatives(f, q.methods[method].variables.length);
    expect(searched).toBeLessThan(0);
    expect(Math.log(value)).toBeLessThan(searched + 1e-3);
    expect(f(Float64Array.from(q.methods[method].variables, (name) => variables[name]))).toBeCloseTo(
      Math.log(value),
      9,
    );
  },
);

test("the one-variable optimiser is as low as a fine grid on every closed form", () => {
  const property = fc.property(trees(5), models, fc.constantFrom(5, 40, 400), (tree, model, level) => {
    const { q } = compile(
      ["param k = 1", ...treeLines(tree, model), `query q = delay(f0, exceeds: ${level}, method: pmoo)`].join("\n"),
    ).queries;
    const f = q.methods.pmoo.evaluator();
    let grid = 0;
    for (let theta = 1e-3; theta < 50; theta *= 1.002) grid = Math.min(grid, f(Float64Array.of(theta)));
    expect(q.solve().value).toBeLessThanOrEqual(Math.max(Math.exp(grid + 1e-5), Number.MIN_VALUE));
  });
  fc.assert(property, seeded(80));
});
