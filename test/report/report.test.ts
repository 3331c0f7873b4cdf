import fc from "fast-check";
import { parseHTML } from "linkedom";
import { expect, it } from "vitest";
import { svgText } from "../../src/cli/svg.js";
import { networkOf } from "../../src/compiler/source.js";
import { compile } from "../../src/index.js";
import { boundFigures } from "../../src/report/figures/bounds.js";
import { drawFigure } from "../../src/report/figures/draw.js";
import type { Lines } from "../../src/report/figures/figure.js";
import { formatAmount, formatNumber } from "../../src/report/numbers.js";
import { csvText } from "../../src/report/rows.js";
import { table } from "../../src/report/table.js";
import { parseQuantity } from "../../src/syntax/index.js";
import { TANDEM } from "../support/sources.js";

const amounts = fc
  .tuple(fc.integer({ min: 1, max: 1e9 }), fc.integer({ min: -40, max: 20 }))
  .map(([digits, exponent]) => Number(`${digits}e${exponent}`));

it("a printed bound is never below the bound, and within 0.1% of it", () => {
  const property = fc.property(amounts, fc.constantFrom("s", "bit", "probability"), (value, unit) => {
    const printed = Number(parseQuantity(formatAmount(value, unit, "up")).value.toPrecision(15));
    expect(printed).toBeGreaterThanOrEqual(value);
    expect(printed).toBeLessThanOrEqual(value * 1.001);
  });
  fc.assert(property, { seed: 1, numRuns: 500 });
});

it("round numbers stay round", () => {
  expect([0.00034, 0.1 + 0.2, 0].map((value) => formatAmount(value, "s", "up"))).toEqual(["340 µs", "300 ms", "0 s"]);
  expect([123456, 0.99999, 5e-324].map((value) => formatNumber(value, "up"))).toEqual(["123456", "1", "5e-324"]);
});

it("names stay text in CSV", () => {
  expect(["d[1,2]", '=a"b', "@x", "plain"].map(csvText)).toEqual(['"d[1,2]"', `"'=a""b"`, "'@x", "plain"]);
});

it("tables align wide names, with or without colour", () => {
  const rows = [
    ["遅延", "1"],
    [{ text: "a", tone: "bad" as const }, "2"],
  ];
  expect(table(["q", "v"], rows, {})).toBe("q     v\n遅延  1\na     2\n");
  expect(table(["q", "v"], rows, { colour: true })).toContain("\x1b[31ma\x1b[0m     2");
});

it("queries of one quantity share a tail, which passes through their answers", () => {
  const bounds = Object.values(compile(TANDEM).queries).map((query) => ({ ...query.solve(), asked: "pmoo" }));
  const figures = boundFigures(networkOf(TANDEM), { bounds }) as Lines[];
  expect(figures).toHaveLength(1);
  const at = (level: number) => figures[0].series[0].points.find(({ x }) => x === level)?.y ?? NaN;
  expect(at(25) / 8.414749e-7).toBeCloseTo(1, 5);
  expect([at(33) > 1e-9, at(34) <= 1e-9]).toEqual([true, true]);
});

it("names stay text in SVG", () => {
  const name = '<b x="1">&';
  const figure = { kind: "bars", title: name, x: { label: name }, bars: [{ name, value: 1 }] } as const;
  expect(drawFigure(figure, { document: parseHTML("<html></html>").document }).querySelector("b")).toBeNull();
  expect(svgText([figure])).toContain(">&#60;b x=&#34;1&#34;&#62;&#38;<");
  expect(svgText([figure])).not.toContain("<b");
});
