import { interpreter } from "../../src/expr/index.js";
import { elaborate } from "../../src/network/elaborate.js";
import { parameterValues } from "../../src/network/network.js";
import { parse, SnccError } from "../../src/syntax/index.js";

export const read = (text, set?) => elaborate(parse(text), { methods: ["pmoo", "tfa", "telescoping"], set });

/** The diagnostics that an action throws; none if it succeeds. Any other exception fails the test. */
export function thrownBy(action) {
  try {
    action();
    return [];
  } catch (error) {
    if (!(error instanceof SnccError)) throw error;
    return error.diagnostics;
  }
}

export const errorsOf = (text, set?) => thrownBy(() => read(text, set)).filter((each) => each.severity === "error");

/** Evaluates expressions as generated code would, with some parameters changed. */
export function valuesOf(network, changes = {}) {
  const values = parameterValues(network);
  network.parameters.forEach(({ name, definition }, i) => {
    values[i] = Object.hasOwn(changes, name) ? changes[name] : interpreter(values)(definition);
  });
  return interpreter(values);
}

/** All that a network says, as plain data. */
export function summary(network) {
  const value = (expr) => expr && Number(valuesOf(network)(expr).toPrecision(12));
  return {
    servers: network.servers.map((s) => [s.name, s.model.name, value(s.process.mean), s.scheduler, value(s.capacity)]),
    flows: network.flows.map((f) => [
      f.name,
      value(f.process.mean),
      value(f.count),
      [...f.previous.keys()].map((s) => s.name),
    ]),
    queries: network.queries.map((q) => [q.name, q.metric, q.method, value(q.ask.threshold ?? q.ask.epsilon)]),
    requirements: network.requirements.map(({ query, limit }) => [query.name, value(limit)]),
  };
}
