import { describe, expect, test } from "vitest";
import { pathTo } from "../../src/network/network.js";
import { errorsOf, read, summary, valuesOf } from "./read.js";

const names = (items) => items.map((each) => each.name);
const failing = (network, changes) =>
  network.conditions.filter(({ holds }) => !valuesOf(network, changes)(holds)).map(({ message }) => message);

describe("parameters", () => {
  const text = `
    server s = constant(rate: core)
    param core = 2 * link
    param link = 3
    param n = m + 1
    param m = 1
    param level = 4
    for i in 1..n { flow f[i] = exponential(mean: share[i]) via s with priority: level; param share[i] = link / (4 * i) }`;

  test("come after those that they use, and stay symbols unless the shape needs them", () => {
    const network = read(text);
    expect(network.parameters.map(({ name, value, structural }) => [name, value, structural])).toEqual([
      ["m", 1, true],
      ["n", 2, true],
      ["link", 3, false],
      ["core", 6, false],
      ["level", 4, true],
      ["share[1]", 0.75, false],
      ["share[2]", 0.375, false],
    ]);
    const value = valuesOf(network, { link: 8 });
    expect([value(network.servers[0].process.mean), value(network.flows[1].process.mean)]).toEqual([16, 1]);
    expect(network.flows[0].priority).toBe(4);
  });

  test("follow their definition unless they are set", () => {
    const network = read(text, { m: 2, core: "1 + 4", "share[ 3 ]": 0.1 });
    expect(names(network.flows)).toEqual(["f[1]", "f[2]", "f[3]"]);
    const value = valuesOf(network, { link: 8 });
    expect([network.servers[0], ...network.flows].map((each) => value(each.process.mean))).toEqual([5, 2, 1, 0.1]);
  });

  test("may give the range of the loop that declares their relatives", () => {
    const network = read("for i in 2..last { param n[i] = 2 * n[i - 1] }\nparam last = n[1]\nparam n[1] = 3");
    expect(network.parameters.at(-1)).toMatchObject({ name: "n[3]", value: 12 });
  });

  test("that are lists stand for their items, and can be set", () => {
    const lists = "param k = 1\nparam r = [k, 2]\nserver s = rate_latency(rate: r, latency: [0, r[2]])";
    const curves = (network, changes?) =>
      network.servers[0].process.guarantees.map(({ rate, latency }) => [rate, latency].map(valuesOf(network, changes)));
    expect(names(read(lists).parameters)).toEqual(["k"]);
    expect(curves(read(lists), { k: 1.5 })).toEqual([
      [1.5, 0],
      [2, 2],
    ]);
    expect(curves(read(lists, { r: "[3, 4]" }))).toEqual([
      [3, 0],
      [4, 4],
    ]);
  });

  const withUnits = "slot 1 ms\nparam link = 1 Mbps\nparam extra = 0\nserver s = constant(rate: link + extra)";

  test.each([[{ link: 2e6 }], [{ link: "2e6" }], [{ link: "250 kB/s" }], [{ extra: "1 Mbps" }], [{ extra: 1e6 }]])(
    "are set in bits and seconds, or with a unit: %j",
    (set) => expect(summary(read(withUnits, set)).servers[0][2]).toBe(2000),
  );

  test("that are a bare 0 take the dimension of their use", () => {
    expect(read(withUnits).parameters[1].dimension).toEqual({ data: 1, time: -1 });
  });

  test.each([
    [{ link: "1 ms" }, "not a duration"],
    [{ link: "fast" }, "expected a number"],
    [{ link: "1,5 Mbps" }, "decimal comma"],
    [{ link: "[1, 2]" }, "not a list"],
    [{ link: NaN }, "finite"],
    [{ link: -1 }, "rate of server s"],
    [{ extra: "1 ms" }, "do not match"],
    [{ constructor: 1 }, "no such parameter"],
  ])("cannot be set to %j", (set, cause) => {
    expect(errorsOf(withUnits, set)).toMatchObject([{ message: expect.stringContaining(cause) }]);
  });

  test("take no unit in a file without", () => {
    expect(errorsOf("param a = 0", { a: "1 ms" })[0].message).toContain("no units");
  });
});

describe("conditions", () => {
  const network = read(`
    param tick = 1 ms; param link = 2 Mbps; param line = 3 Mbps; param p = 0.5; param n = 2; param w = 1
    param eps = 1e-3; param late = 1 ms; param t = 5; param k = 1; param room = 1 kB
    slot tick
    for i in 1..50 { server s[i] = constant(rate: link) with capacity: line, buffer: room }
    flow f = discrete(values: [0, 1 kbit], probabilities: [0.5, p]) via s[1..50] with count: n, weight: w
    query a = delay(f, epsilon: eps, time: t)
    query b = delay(f, exceeds: late, terms: k)`);

  test("hold at the file's values, and a loop adds none", () => {
    expect(failing(network, {})).toEqual([]);
    expect(network.conditions.length).toBeLessThan(20);
  });

  test.each([
    [{ tick: 0 }, "slot"],
    [{ link: -1 }, "rate of server s[1]"],
    [{ link: 4e6 }, "capacity"],
    [{ line: Infinity }, "capacity"],
    [{ room: -1 }, "buffer"],
    [{ p: 0.6 }, "probabilities"],
    [{ n: 1.5 }, "count"],
    [{ n: -1 }, "count"],
    [{ w: 0 }, "weight"],
    [{ eps: 1 }, "epsilon"],
    [{ eps: NaN }, "epsilon"],
    [{ late: -1 }, "exceeds"],
    [{ t: 0.5 }, "time"],
    [{ k: 0 }, "terms"],
  ])("catch %j", (changes, word) => expect(failing(network, changes)[0]).toContain(word));
});

describe("units", () => {
  const file = (flow, query = "delay(f)", time = "slot tick") =>
    read(`param tick = 0.1 ms\n${time}\nserver s = constant(rate: 1 Gbps)\nflow f = ${flow} via s\nquery q = ${query}`);
  const mean = (network, changes?) => valuesOf(network, changes)(network.flows[0].process.mean);

  test.each([
    "exponential(mean: 1 kbit)",
    "exponential(mean: 10 Mbps)",
    "exponential(lambda: 8 / (1 kB))",
    "exponential(lambda: 1 / (10 Mbps))",
    "poisson(mean: 2, size: 500 b)",
    "poisson(mean: 20 / (1 ms), size: 500 b)",
    "mmoo_fluid(to_on: 1 / (1 ms), to_off: 3000 / (1 s), peak: 40 Mbps)",
    "markov(transitions: [[0.5, 0.5], [0.5, 0.5]], states: [0, exponential(mean: 20 Mbps)])",
  ])("%s is 1000 bits a slot", (flow) => expect(mean(file(flow))).toBeCloseTo(1000, 9));

  test("a slot that is a parameter scales rates, and not amounts", () => {
    expect(mean(file("constant(rate: 10 Mbps)"), { tick: 1 })).toBe(1e7);
    expect(mean(file("constant(rate: 1 kbit)"), { tick: 1 })).toBe(1000);
  });

  test("a model inside renewal describes a time or a size", () => {
    const network = file(
      "renewal(gap: exponential(lambda: 2 / (1 ms)), size: gamma(shape: 2, scale: 1 kB))",
      "wait(f, exceeds: 1.5 ms)",
      "time continuous",
    );
    expect(mean(network)).toBeCloseTo(3.2e7, 3);
    expect(summary(network).queries[0][3]).toBe(0.0015);
  });

  test.each([
    ["0.3 ms", 3],
    ["0.29999999999 ms", 3],
    ["0.2999 ms", 2],
    ["0.35 ms", 3],
  ])("exceeds: %s is %d slots", (late, slots) => {
    expect(summary(file("constant(rate: 0)", `delay(f, exceeds: ${late})`)).queries[0][3]).toBe(slots);
  });

  test("a window is rounded up, but not in a worst case", () => {
    const window = (query) => file("constant(rate: 0)", query).queries[0].window;
    const value = valuesOf(file("constant(rate: 0)"));
    expect([
      value(window("output(f, over: 0.25 ms, epsilon: 0.1)")),
      value(window("output(f, over: 0.25 ms)")),
    ]).toEqual([3, 2.5]);
  });

  test("a limit stays in seconds", () => {
    expect(summary(file("constant(rate: 0)", "delay(f)\nrequire q <= 2 ms")).requirements).toEqual([["q", 0.002]]);
  });

  test("worst cases need no slot", () => {
    const network = file("token_bucket(rate: 1 Mbps, burst: 1 kB)", "delay(f)", "");
    expect([network.continuous, network.hasUnits, network.timeUnit.value, mean(network)]).toEqual([true, true, 1, 1e6]);
  });
});

describe("topology", () => {
  const grid = "for i in 1..2 { for j in i..3 { server x[i, j] = constant(rate: 1) } }\n";

  test("loops nest, and a run may be empty", () => {
    const network = read(
      `${grid}for k in 1..0 { server never = nothing() }\nflow f = constant(rate: 1) via x[1, 1..3] -> x[2, 3..2] -> x[2, 2]`,
    );
    expect(names(network.servers)).toEqual(["x[1,1]", "x[1,2]", "x[1,3]", "x[2,2]", "x[2,3]"]);
    expect(names(pathTo(network.flows[0], network.flows[0].ends[0]))).toEqual(["x[1,1]", "x[1,2]", "x[1,3]", "x[2,2]"]);
  });

  test("a multicast flow counts once, and to: picks an end", () => {
    const { servers, queries } = read(`${grid}flow f = constant(rate: 1) via x[1, 1..2] | x[1, 1] -> x[2, 2..3]
      query all = delay(f); query one[2] = delay(f, to: x[2, 3])`);
    expect(servers.map((server) => server.flows.length)).toEqual([1, 1, 0, 1, 1]);
    expect(queries.map(({ name, ends }) => [name, names(ends)])).toEqual([
      ["all", ["x[1,2]", "x[2,3]"]],
      ["one[2]", ["x[2,3]"]],
    ]);
  });

  test("statements that share a name form one group", () => {
    const { flows, servers } =
      read(`server s = constant(rate: 9)\nfor i in 1..7 { flow f[i] = exponential(mean: 1) via s }
      dependent f[1], f[2]; dependent f[3], f[4]; dependent s, f[6..7]; dependent f[2], f[4]`);
    expect([...servers, ...flows].map((each) => each.group)).toEqual([0, 1, 1, 1, 1, undefined, 0, 0]);
  });

  test("a cycle is no error", () => {
    expect(
      errorsOf(`${grid}flow f = constant(rate: 1) via x[1, 1..2]\nflow g = constant(rate: 1) via x[1, 2] -> x[1, 1]`),
    ).toEqual([]);
  });

  test.each(["via", "with", "server", "for", "time", "rate", "s", "__proto__", "constructor", "поток", "流量"])(
    "%s is an ordinary name",
    (name) => {
      const network = read(`param ${name} = 2\nserver ${name} = constant(rate: ${name})
        flow f = constant(rate: 1) via ${name} with count: ${name}\nquery ${name} = backlog(${name})\nrequire ${name} <= ${name}`);
      expect(summary(network)).toMatchObject({ flows: [["f", 1, 2, [name]]], requirements: [[name, 2]] });
    },
  );

  test("a quoted name may hold anything", () => {
    const network = read(
      'server "a-1 # \\"x\\" \\\\" = constant(rate: 1)\nflow "f" = constant(rate: 1) via "a-1 # \\"x\\" \\\\"\nquery f = delay(f)',
    );
    expect(summary(network).flows).toEqual([["f", 1, 1, ['a-1 # "x" \\']]]);
  });
});

test("elements share a process only if model, arguments and parameters all agree", () => {
  const models = ["exponential(mean: 2)", "exponential(mean: 1 + 1)", "exponential(lambda: 2)", "poisson(mean: 2)"];
  const lines = [...models, "exponential(mean: a)", "exponential(mean: b)"].map(
    (model, i) => `server s${i} = ${model}`,
  );
  const processes = read(`param a = 2\nparam b = 2\n${lines.join("\n")}`).servers.map(({ process }) => process);
  expect(processes.map((each) => processes.indexOf(each))).toEqual([0, 0, 2, 3, 4, 5]);
});
