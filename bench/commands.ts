// Whole commands, each in a fresh process, beside a bare Node start.
import { cost, figure, row, scratchFile, sncc, timeNode } from "./measure.js";
import type { Cost } from "./measure.js";
import { tandem } from "./networks.js";
import { worstCaseNetwork } from "./worst-case-network.js";

function startUp(bare: Cost): void {
  console.log("sncc bound on a small file");
  row("node -e 0", cost(bare));
  for (const [file, method] of [
    ["overlapping-tandem", "pmoo"],
    ["overlapping-tandem", "fast"],
    ["overlapping-tandem", "best"],
    ["one-server", "best"],
    ["voice", "best"],
  ]) {
    const { ms } = timeNode(sncc("bound", `examples/${file}.snc`, "--method", method), 15);
    row(`${file}, ${method}`, `${figure(ms)} ms, ${figure(ms / bare.ms)}x`, { text: "3x", met: ms <= 3 * bare.ms });
  }
}

function large(bare: Cost): void {
  console.log("Large problems");
  const network = scratchFile("worst-case.snc", worstCaseNetwork());
  const pmoo = timeNode(sncc("bound", network, "--method", "pmoo"));
  const met = pmoo.ms <= 10 * bare.ms && pmoo.megabytes <= 200;
  row("1,000 worst cases on 200 servers, pmoo", `${cost(pmoo)}, ${figure(pmoo.ms / bare.ms)}x`, {
    text: "10x, 200 MB",
    met,
  });
  const best = timeNode(sncc("bound", network), 3);
  row("the same, best", cost(best), { text: "5 s", met: best.ms <= 5000 });
  const sfa = timeNode(sncc("bound", "examples/extended-tandem.snc", "--set", "n=12", "--method", "sfa"), 3);
  row("sfa on 12 servers", cost(sfa), { text: "1 s, 200 MB", met: sfa.ms <= 1000 && sfa.megabytes <= 200 });
  const twelve = timeNode(sncc("bound", "examples/extended-tandem.snc", "--set", "n=12"), 3);
  row("best, with propagation, on 12 servers", cost(twelve), { text: "2 s", met: twelve.ms <= 2000 });
  const grid = ["--vary", "mean=0.2:0.6995:0.0005", "--vary", "eps=1e-6:1e-3:1e-6", "--method", "pmoo"];
  const sweep = timeNode(sncc("sweep", "examples/overlapping-tandem.snc", ...grid), 1);
  row("sweep of a million pmoo quantiles", cost(sweep), {
    text: "10 s, 200 MB",
    met: sweep.ms <= 10_000 && sweep.megabytes <= 200,
  });
}

function flatFile(statements: number): string {
  const lines = Array.from({ length: statements / 2 }, (_, k) => {
    return `server s${k} = constant(rate: 2)\nflow f${k} = exponential(mean: 1) via s${k}\n`;
  });
  return scratchFile(`flat-${statements}.snc`, lines.join(""));
}

function growth(label: string, small: Cost, big: Cost, bare: Cost): void {
  const [time, memory] = (["ms", "megabytes"] as const).map((key) => (big[key] - bare[key]) / (small[key] - bare[key]));
  row(label, `${figure(time)}x time, ${figure(memory)}x memory`, { text: "12x", met: time <= 12 && memory <= 12 });
}

function scaling(bare: Cost): void {
  console.log("Growth, less the bare start");
  const [short, long] = [1000, 10_000].map((servers) =>
    scratchFile(`tandem-${servers}.snc`, tandem(servers, "delay(f, epsilon: 1e-6)")),
  );
  const [small, big] = [short, long].map((file) => timeNode(sncc("bound", file, "--method", "pmoo"), 3));
  row("pmoo on 1,000 servers", cost(small));
  row("pmoo on 10,000 servers", cost(big));
  growth("10,000 over 1,000", small, big, bare);
  row("best on 10,000 servers", cost(timeNode(sncc("bound", long), 1)));
  const [few, many] = [10_000, 100_000].map((statements) => timeNode(sncc("check", flatFile(statements)), 3));
  row("check of 100,000 flat statements", cost(many));
  growth("100,000 over 10,000", few, many, bare);
}

function limits(): void {
  console.log("Refusals past each limit, under a 256 MB heap");
  const files = {
    "17 MB of source": scratchFile("long.snc", "# a comment\n".repeat(1_500_000)),
    "a loop of 1e12 servers": scratchFile("loop.snc", "for i in 1..1e12 {\n server s[i] = constant(rate: 2)\n}\n"),
    "200,002 flat statements": flatFile(200_002),
    "101 levels of nesting": scratchFile("deep.snc", `param a = ${"(".repeat(101)}1${")".repeat(101)}\n`),
  };
  for (const [label, file] of Object.entries(files)) {
    const refusal = timeNode(["--max-old-space-size=256", ...sncc("bound", file)], 3, 2);
    row(label, cost(refusal), { text: "1 s", met: refusal.ms <= 1000 });
  }
}

export function run(): void {
  const bare = timeNode(["-e", "0"], 15);
  startUp(bare);
  large(bare);
  scaling(bare);
  limits();
}
