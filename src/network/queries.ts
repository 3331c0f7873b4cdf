import { ceil, floor } from "../expr/index.js";
import type { Expr } from "../expr/index.js";
import type { Call, Span } from "../syntax/ast.js";
import type { Reporter } from "../syntax/diagnostics.js";
import type { Environment } from "../syntax/values.js";
import { choices, listed, quote } from "../syntax/wording.js";
import { byName, laterOf, oneOf } from "./context.js";
import type { Context, Given } from "./context.js";
import type { Elements } from "./elements.js";
import type { Instance, Instances } from "./loops.js";
import { fullName, Names } from "./names.js";
import type { Ask, Flow, Metric, Query, Requirement, Server } from "./network.js";
import { snapped } from "./quantities.js";
import type { Expectation } from "./quantities.js";
import { isMetric, METRICS, wordsOf } from "./vocabulary.js";

interface QueryContext extends Context {
  readonly elements: Elements;
  readonly methods: readonly string[];
}

function readTarget(
  call: Call,
  metric: Metric,
  environment: Environment,
  context: QueryContext,
): Flow | Server | undefined {
  const { reporter, elements } = context;
  const { of } = METRICS[metric];
  const first = call.args.at(0);
  if (!first || first.name || first.value.kind !== "reference")
    return reporter.error(
      first?.name ?? first?.value ?? call,
      `${metric} takes the name of a ${of ?? "flow or server"} first`,
    );
  const name = fullName(first.value, environment);
  const target = name === undefined ? undefined : elements.find(name, first.value, of);
  if (!target || metric !== "wait" || target.process.jobs || elements.isFaulty(target)) return target;
  const message = `wait needs a renewal flow, but ${quote(target.name)} is ${target.model.name}`;
  return reporter.error(first.value, message, "use delay for a flow that has no jobs");
}

function readEnds(
  target: Flow | Server,
  to: Given | undefined,
  environment: Environment,
  context: QueryContext,
): readonly Server[] | undefined {
  const { reporter, elements } = context;
  if (!to) return target.kind === "flow" ? target.ends : [target];
  if (target.kind === "server")
    return reporter.error(to.name, "to picks an end of a flow, but this query is about a server");
  if (to.value.kind !== "reference") return reporter.error(to.value, "to takes the name of a server");
  const name = fullName(to.value, environment);
  const end = name === undefined ? undefined : elements.find(name, to.value, "server");
  if (!end || elements.isFaulty(target)) return undefined;
  if (target.previous.has(end) && target.ends.includes(end)) return [end];
  const ends = listed(
    target.ends.slice(0, 8).map((each) => quote(each.name)),
    "or",
  );
  return reporter.error(to.value, `${quote(end.name)} is not an end of flow ${quote(target.name)}`, `use ${ends}`);
}

function refuseBoth(given: ReadonlyMap<string, Given>, a: string, b: string, hint: string, reporter: Reporter): void {
  const [first, second] = [given.get(a), given.get(b)];
  if (first && second) reporter.error(laterOf(first, second), `give ${a} or ${b}, not both`, hint);
}

/** `result` is what a requirement on the query is measured in. */
interface Reading {
  readonly query?: Query;
  readonly result?: "time" | "data" | "number";
}

function readQuery(name: string, { statement, scope }: Instance<"query">, context: QueryContext): Reading {
  const { reporter, quantities } = context;
  const environment = context.environments(scope);
  const call = statement.metric;
  const metric = call.name.text.toLowerCase();
  if (!isMetric(metric))
    return (
      reporter.error(call.name, `unknown metric ${quote(call.name.text)}`, choices(metric, Object.keys(METRICS))) ?? {}
    );
  const { measure, takes } = METRICS[metric];
  const target = readTarget(call, metric, environment, context);
  const rest = call.args[0]?.name ? call.args : call.args.slice(1);
  const { given, attempted } = byName(rest, wordsOf(takes), `argument of ${metric}`, reporter);
  const owner = `query ${name}`;
  const read = (key: string, unit: Expectation["measure"], range: Expectation["range"]): Expr | undefined => {
    const node = given.get(key)?.value;
    return node && quantities.read(node, { name: key, owner, measure: unit, range }, environment);
  };
  refuseBoth(given, "exceeds", "epsilon", "exceeds asks for a probability, and epsilon for a level", reporter);
  refuseBoth(given, "time", "horizon", "time asks about one moment, and horizon about all up to it", reporter);
  if ("over" in takes && !given.has("over") && !attempted.includes("over"))
    reporter.error(call.name, `${metric} needs 'over', the length of its window`);

  const isSlotted = quantities.time === "slotted";
  const [threshold, epsilon] = [read("exceeds", measure, "nonNegative"), read("epsilon", "number", "openProbability")];
  let ask: Ask = { kind: metric === "loss" ? "mean" : "worst" };
  if (epsilon) ask = { kind: "quantile", epsilon };
  if (threshold)
    ask = { kind: "tail", threshold: isSlotted && measure === "time" ? floor(snapped(threshold)) : threshold };
  const asking: Span | undefined =
    (given.get("exceeds") ?? given.get("epsilon"))?.name ?? (ask.kind === "mean" ? call.name : undefined);
  if (asking && quantities.time === "open") quantities.needsSlot(asking, "this query is probabilistic", true);

  const over = read("over", "time", "nonNegative");
  const window = over && isSlotted && ask.kind !== "worst" ? ceil(snapped(over)) : over;
  const [time, horizon] = ["time", "horizon"].map((key) =>
    read(key, "slots", isSlotted ? "positiveCount" : "positive"),
  );
  const terms = read("terms", "number", "positiveCount");
  const choice = given.get("method");
  const method = (choice && oneOf(choice, context.methods, reporter)) ?? "best";
  const ends = target && readEnds(target, given.get("to"), environment, context);
  const isClear = attempted.length === 0 && !(given.has("exceeds") && given.has("epsilon"));
  return {
    query: target && ends && { name, metric, target, ends, ask, window, time, horizon, method, terms },
    result: isClear ? (given.has("exceeds") ? "number" : measure) : undefined,
  };
}

export function readQueries(
  instances: Instances,
  context: QueryContext,
): { queries: Query[]; requirements: Requirement[] } {
  const { reporter, quantities, environments, excused } = context;
  const names = new Names<Reading>(reporter, excused);
  const queries: Query[] = [];
  for (const instance of instances.query) {
    const reference = instance.statement.name;
    const name = fullName(reference, environments(instance.scope));
    const reading = readQuery(name ?? reference.name, instance, context);
    if (name === undefined) excused.add(reference.name);
    else names.declare(name, reference, reading);
    if (reading.query) queries.push(reading.query);
  }
  const requirements = instances.require.flatMap(({ statement, scope }) => {
    const environment = environments(scope);
    const name = fullName(statement.query, environment);
    const { query, result } = (name !== undefined && names.find(name, statement.query, "query")) || {};
    if (!result) return [];
    const measure = result === "time" && quantities.hasUnits ? "seconds" : result;
    const expectation = { name: "the limit", owner: `query ${name}`, measure, range: "nonNegative" } as const;
    const limit = quantities.read(statement.limit, expectation, environment);
    return query && limit ? { query, limit } : [];
  });
  return { queries, requirements };
}
