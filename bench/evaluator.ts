// Generated code beside hand-written code and an interpreter, and whole solves in units of hand-written calls.
import { compile as compileMathjs } from "mathjs";
import { figure, row, timeCases } from "./measure.js";
import { handWritten, mathjsFormula, tandem } from "./networks.js";

// The built library, as users get it.
const { compile } = (await import("../dist/index.js" as string)) as typeof import("../src/index.js");

const CALLS = 200;

/** Each function gets a loop of its own, so that none is slowed by another's call site. */
function looped(f: (x: Float64Array) => number): () => number {
  const body = `let total = 0; for (let k = 0; k < ${CALLS}; k++) { x[0] = 0.3 + k * 0.001; total += f(x); } return total;`;
  return new Function("f", "x", `return () => { ${body} } // ${Math.random()}`)(f, new Float64Array(1)) as () => number;
}

/** The least growth of the heap over several warm loops, since a collection can only hide some. */
function bytesPerCall(loop: () => number): number {
  const growths = Array.from({ length: 31 }, () => {
    const before = process.memoryUsage().heapUsed;
    for (let k = 0; k < 20; k++) loop();
    return process.memoryUsage().heapUsed - before;
  });
  return Math.min(...growths.filter((growth) => growth >= 0)) / (20 * CALLS);
}

async function onTandem(servers: number, delay: number): Promise<number> {
  const { q } = compile(tandem(servers, `delay(f, exceeds: ${delay}, method: pmoo)`)).queries;
  const quantile = compile(tandem(servers, "delay(f, epsilon: 1e-6, method: pmoo)")).queries.q;
  const formula = compileMathjs(mathjsFormula(servers, delay));
  const scope = new Map<string, number>();
  const hand = looped(handWritten(servers, delay));
  const generated = looped(q.methods.pmoo.evaluator({}, "arrival_rate"));
  const mathjs = looped((x) => (formula.evaluate(scope.set("theta", x[0])) as { entries: number[] }).entries[0]);
  for (const other of [generated, mathjs]) {
    if (!(Math.abs(other() / hand() - 1) < 1e-9)) throw new Error("the three functions are not the same formula");
  }
  const ns = await timeCases({ hand, generated, mathjs, solve: () => q.solve(), quantile: () => quantile.solve() });
  const [handCall, call, mathjsCall] = [ns.hand, ns.generated, ns.mathjs].map((time) => time / CALLS);

  console.log(`pmoo on a tandem of ${servers} servers`);
  row("hand-written call", `${figure(handCall)} ns`);
  row("generated call", `${figure(call)} ns, ${figure(call / handCall)}x hand-written`, {
    text: "1.5x",
    met: call <= 1.5 * handCall,
  });
  row("mathjs call", `${figure(mathjsCall)} ns, ${figure(mathjsCall / call)}x generated`, {
    text: "20x",
    met: mathjsCall >= 20 * call,
  });
  const bytes = bytesPerCall(generated);
  row("allocated by a generated call", `${bytes.toFixed(1)} bytes (hand-written ${bytesPerCall(hand).toFixed(1)})`, {
    text: "none",
    met: bytes < 1,
  });
  for (const [label, time] of [
    ["solve of a tail, all three forms", ns.solve],
    ["solve of a quantile", ns.quantile],
  ] as const) {
    row(label, `${figure(time / 1000)} us, ${figure(time / handCall)} hand-written calls`, {
      text: "200",
      met: time <= 200 * handCall,
    });
  }
  return handCall;
}

export async function run(): Promise<void> {
  await onTandem(3, 25);
  const handCall = await onTandem(12, 70);
  console.log("sfa on the extended overlapping tandem, from source text to the delay at 1e-6");
  for (const servers of [3, 4, 5, 8, 12]) {
    const source = tandem(servers, "delay(f, epsilon: 1e-6, method: sfa)", true);
    const times = Array.from({ length: 5 }, () => {
      const start = performance.now();
      compile(source).queries.q.solve();
      return performance.now() - start;
    });
    const ms = times.sort((a, b) => a - b)[2];
    const calls = (ms * 1e6) / handCall;
    const targets = { 5: { text: "200,000", met: calls <= 200_000 }, 12: { text: "1 s", met: ms <= 1000 } };
    row(`${servers} servers`, `${figure(ms)} ms, ${figure(calls)} hand-written calls`, targets[servers as 5 | 12]);
  }
}
