import { spawn } from "node:child_process";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { text } from "node:stream/consumers";
import { SaxesParser } from "saxes";
import { describe, expect, it, onTestFinished } from "vitest";
import { COMMAND, scratch, sncc } from "../support/command.js";
import { LINK, TANDEM } from "../support/sources.js";

const QUEUE = `server s = constant(rate: 1.25)
flow f = exponential(mean: 1) via s
query q = backlog(f, exceeds: 3, method: pmoo)
query far = backlog(f, exceeds: 200, method: pmoo)
`;

/** The words of an SVG file; it throws unless that is well-formed XML. */
function wordsOf(path: string) {
  const words: string[] = [];
  const parser = new SaxesParser({ xmlns: true });
  parser.on("text", (each) => words.push(each));
  const svg = readFileSync(path, "utf8");
  parser.write(svg).close();
  expect(svg).not.toMatch(/NaN|undefined|Infinity/);
  return words;
}

describe("sweep", () => {
  const line = "sweep - --vary m=0:1.5:0.1 --vary c=1,2.5,3";

  it("marks unstable and invalid points, and gives the same bytes on threads and in shards", () => {
    const whole = sncc(line, { input: TANDEM });
    const rows = whole.stdout.trimEnd().split("\n");
    expect([whole.status, rows.length, rows[0], rows[1]]).toEqual([0, 49, "m,c,tail,slots", "0,1,invalid,invalid"]);
    expect(rows).toContain("0.7,1,unstable,unstable");
    expect(whole.stderr).toContain("at m=0, c=1: mean of flow f1");
    expect(sncc(`${line} --workers 2`, { input: TANDEM }).stdout).toBe(whole.stdout);
    const shards = [1, 2, 3].map((index) => sncc(`${line} --shard ${index}/3`, { input: TANDEM }).stdout);
    expect(shards.join("")).toBe(whole.stdout);
  });

  it("prints JSON Lines in bits and seconds, and draws a heat map", () => {
    const cwd = scratch();
    const options = "--vary link=1Mbps:12Mbps:1Mbps --vary n=1:9:1 --query d --json --plot p.svg";
    const points = sncc(`sweep - ${options}`, { input: LINK, cwd }).stdout.trimEnd().split("\n");
    expect(points).toHaveLength(108);
    const results = [{ query: "d", value: expect.closeTo(0.01, 12) }];
    expect(JSON.parse(points[107])).toMatchObject({ parameters: { link: 12e6, n: 9 }, results });
    expect(wordsOf(join(cwd, "p.svg"))).toEqual(expect.arrayContaining(["link [Mbps]", "no bound"]));
  });

  function endless(workers: number) {
    const args = ["sweep", "-", "--vary", "c=2:3:1e-12", "--workers", String(workers)];
    const child = spawn(process.execPath, [COMMAND, ...args]);
    onTestFinished(() => void child.kill("SIGKILL"));
    child.stdin.end(TANDEM);
    return { child, exit: once(child, "exit"), errors: text(child.stderr) };
  }

  it("stops quietly at a closed pipe", async () => {
    const { child, exit, errors } = endless(1);
    await once(child.stdout, "data");
    child.stdout.destroy();
    expect([await exit, await errors]).toEqual([[0, null], ""]);
  });

  it.each([1, 2])("stops after a whole row at Ctrl-C, with %i threads", async (workers) => {
    const { child, exit, errors } = endless(workers);
    let output = "";
    for await (const chunk of child.stdout) if ((output += chunk).length > 100 && !child.killed) child.kill("SIGINT");
    expect(output).toMatch(/\n2[.\d]*,[\d.e-]+,\d+\n$/);
    expect(await errors).toContain(`stopped after ${output.split("\n").length - 2} of`);
    expect(await exit).toEqual([130, null]);
  });
});

describe("size", () => {
  it("prints a value that passes when it is typed back", () => {
    const { status, stdout } = sncc("size - --minimize link --between 100kbps:1Gbps", { input: LINK });
    expect([status, stdout.split("\n")[0]]).toEqual([0, "link = 1.71429 Mbps"]);
    expect(sncc("bound - --set link=1.71429Mbps", { input: LINK }).status).toBe(0);
  });

  it("fails if nothing fits", () => {
    const { status, stdout } = sncc("size - --maximize n --between 6:50 --integer --json", { input: LINK });
    expect([status, JSON.parse(stdout)]).toMatchObject([1, { parameter: "n", value: null, results: [] }]);
  });
});

it("simulate gives the same digits on any number of threads", () => {
  const [one, two] = [1, 2].map((n) => sncc(`simulate - --slots 1e5 --seed 7 --json --workers ${n}`, { input: QUEUE }));
  expect(two.stdout).toBe(one.stdout);
  const [{ value, low, high }, far] = JSON.parse(one.stdout).results;
  expect(low < value && value < high).toBe(true);
  expect([one.status, far.status]).toEqual([0, "unresolved"]);
});

it("compare marks the winner, gives ratios to the simulation, and draws both", () => {
  const cwd = scratch();
  const line = "compare - --query q --method pmoo --method martingale --method evt --simulate --slots 1e5";
  const { results } = JSON.parse(sncc(`${line} --json --plot p.svg`, { input: QUEUE, cwd }).stdout);
  const times = { compileMs: expect.any(Number), solveMs: expect.any(Number) };
  expect(results).toMatchObject([
    { method: "pmoo", winner: false, ratio: results[0].value / results[0].simulated, ...times },
    { method: "martingale", winner: true },
    { method: "evt", status: "unsupported", ratio: null, ...times },
  ]);
  const labels = ["pmoo", "martingale", "simulation, 95% band", "P(backlog(f) > x)"];
  expect(wordsOf(join(cwd, "p.svg"))).toEqual(expect.arrayContaining(labels));
  expect(sncc(line, { input: QUEUE }).stdout).toMatch(/^\* martingale .*\n {2}pmoo /m);
});
