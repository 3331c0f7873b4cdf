import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { units } from "../../generated/units.js";
import { STATEMENT_KEYWORDS } from "../../src/syntax/lexer.js";

const { patterns } = JSON.parse(readFileSync(new URL("../../editors/snc.tmLanguage.json", import.meta.url), "utf8"));

/** As TextMate reads a line: the earliest match wins, and of those the first pattern. */
function scopes(line) {
  const found = [];
  for (let position = 0; ;) {
    const matches = patterns.flatMap((pattern) => {
      const regex = new RegExp(pattern.match.replace("(?i)", ""), pattern.match.startsWith("(?i)") ? "giu" : "gu");
      regex.lastIndex = position;
      const match = regex.exec(line);
      return match ? { pattern, match } : [];
    });
    if (matches.length === 0) return found;
    const { pattern, match } = matches.reduce((a, b) => (b.match.index < a.match.index ? b : a));
    for (const [group, { name }] of Object.entries(pattern.captures ?? { 0: pattern })) {
      if (match[group]) found.push([name, match[group]]);
    }
    position = match.index + match[0].length;
  }
}

const parts = (line, scope) => scopes(line).flatMap(([name, text]) => (name.startsWith(scope) ? text : []));

test("each part of a statement has its scope", () => {
  const line = 'for i in 1..n { FLOW f2[i] = poisson(mean: .5e-3, size: 2kB) via "a#1" -> débit with count: 2 } # x';
  expect(parts(line, "keyword.control")).toEqual(["for", "in", "FLOW", "via", "with"]);
  expect(parts(line, "constant.numeric")).toEqual(["1", ".5e-3", "2", "2"]);
  expect(parts(line, "keyword.other.unit")).toEqual(["kB"]);
  expect(parts(line, "variable.parameter")).toEqual(["mean", "size", "count"]);
  expect(parts(line, "variable.other")).toEqual(["i", "n", "f2", "i", "débit"]);
  expect(parts(line, "entity.name.function")).toEqual(["poisson"]);
  expect(parts(line, "string")).toEqual(['"a#1"']);
  expect(parts(line, "comment")).toEqual(["# x"]);
});

test("a keyword is one only where it is expected", () => {
  expect(parts("param with = flow * time", "keyword.control")).toEqual(["param"]);
  expect(parts("  time: 20, horizon: server)", "keyword.control")).toEqual([]);
});

test("every statement and every unit is known", () => {
  for (const keyword of STATEMENT_KEYWORDS)
    expect(parts(`${keyword} continuous`, "keyword.control")[0]).toContain(keyword);
  for (const unit of [...units.keys(), "Gbit/s"]) expect(parts(`1 ${unit}`, "keyword.other.unit")).toEqual([unit]);
});
