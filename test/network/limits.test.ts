import { describe, expect, test } from "vitest";
import { refuseByOutline } from "../../src/network/outline.js";
import { decode } from "../../src/syntax/index.js";
import { errorsOf, read, summary, thrownBy } from "./read.js";

const joined = (count, part, separator = "\n") => Array.from({ length: count }, (_, i) => part(i + 1)).join(separator);
const SERVER = "server s[1] = constant(rate: 2)\n";

describe("input past a limit is refused by name", () => {
  test.each([
    ["a long text", () => "#".repeat(2 ** 24 + 1), "16 MB"],
    ["a long loop", () => "for i in 1..1e12 { server s[i] = constant(rate: 2) }", "200,000 servers"],
    ["nested loops", () => "for i in 1..1e3 { for j in 1..1e3 { query q[i, j] = delay(f) } }", "200,000 servers"],
    ["a flat file", () => joined(200_001, (i) => `flow f${i} = constant(rate: 2) via s`), "200,000 servers"],
    ["empty loops", () => "for i in 1..1e4 { for j in 1..1e4 { for k in 1..1e4 { } } }", "loop iterations"],
    ["a long body", () => `for i in 1..1e5 { require q <= ${joined(100, String, "+")} }`, "tokens after loops"],
    [
      "parameters",
      () => "for i in 1..n { server s = constant(rate: 2) }\nparam n = p[1]\nfor i in 1..1e300 { param p[i] = 1 }",
      "parameters",
    ],
    ["a run", () => `${SERVER}flow f = constant(rate: 1) via s[1..1e12]`, "hops"],
    ["many runs", () => `${SERVER}for i in 1..1e4 { flow f[i] = constant(rate: 1) via s[1..1e4] }`, "hops"],
    [
      "a list used often",
      () =>
        `param r = [${joined(5000, () => 1, ",")}]\nfor i in 1..1e3 { server s[i] = rate_latency(rate: r, latency: r) }`,
      "list items",
    ],
    ["brackets", () => `param a = ${"(".repeat(101)}1${")".repeat(101)}`, "nesting"],
    ["indices", () => `param a = ${"b[".repeat(1e6)}`, "nesting"],
    ["signs", () => `param a = ${"-".repeat(1e4)}1`, "nesting"],
    ["powers", () => `param a = 1${"^-(1)".repeat(1e4)}`, "nesting"],
    ["loops", () => "for i in 1..1 {\n".repeat(101) + "}".repeat(101), "nesting"],
    ["a name", () => `param ${"a".repeat(1001)} = 1`, "characters in a name"],
  ])("%s", (_, text, limit) => {
    expect(errorsOf(text())).toMatchObject([{ message: expect.stringMatching(`over the limit of .*${limit}`) }]);
  });

  test("bytes, before they are decoded", () => {
    expect(thrownBy(() => decode(new Uint8Array(2 ** 24 + 1)))[0].message).toContain("16 MB");
  });

  test("errors without end", () => {
    expect(errorsOf("what is this\n".repeat(10_000)).at(-1).message).toBe("stopped after 500 errors");
  });
});

describe("the outline of a long file", () => {
  const flat = joined(199_000, (i) => `server s${i} = constant(rate: 2)`);
  const text = `${flat}\nflow f = constant(rate: 1,\n) via s1 # {\nparam n = 1000\nfor i in 1..n {\nserver t[i] = constant(rate: 1)\n}`;

  test("shows that a loop passes the limit, and where", () => {
    expect(thrownBy(() => refuseByOutline(text))).toMatchObject([
      { line: 199_004, column: 10, message: expect.stringContaining("200,000 servers") },
    ]);
  });

  test("lets a file at the limit pass, with the values that are set", () => {
    expect(thrownBy(() => refuseByOutline(text, { n: 999 }))).toEqual([]);
  });
});

describe("long and deep input within the limits is read", () => {
  test("100 levels of each kind", () => {
    const value = `${"-(".repeat(100)}1${")".repeat(100)}`;
    expect(read(`${"for i in 1..1 {\n".repeat(100)}param a = ${value}${"}".repeat(100)}`).parameters[0].value).toBe(1);
  });

  test("a path of 10,000 servers, all written out", () => {
    const path = joined(10_000, (i) => `s${i}`, " ->\n");
    const network = read(
      `${joined(10_000, (i) => `server s${i} = constant(rate: 2)`)}\nflow f = constant(rate: 1) via ${path}`,
    );
    expect(network.flows[0].previous.size).toBe(10_000);
  });

  test("a chain of 10,000 parameters, each defined from a later one", () => {
    const network = read(
      `${SERVER}flow f = constant(rate: p[1]) via s[1]\nfor i in 1..9999 { param p[i] = p[i + 1] + 1 }\nparam p[1e4] = 1`,
    );
    expect(network.parameters.at(-1)).toMatchObject({ name: "p[1]", value: 10_000 });
  });

  test("a sum of 10,000 terms", () => {
    const network = read(`param a = 1\nserver s = constant(rate: ${joined(10_000, () => "a", " + ")})`);
    expect(summary(network).servers[0][2]).toBe(10_000);
  });
});
