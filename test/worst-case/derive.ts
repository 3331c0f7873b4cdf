// Runs the worst-case methods by themselves, through the interpreter.
import { interpreter } from "../../src/expr/index.js";
import { worstCaseMethods } from "../../src/methods/worst-case/index.js";
import { elaborate } from "../../src/network/elaborate.js";
import { keptPart } from "../../src/network/kept.js";
import { parameterValues, pathTo } from "../../src/network/network.js";
import { parse } from "../../src/syntax/index.js";

const METHODS = worstCaseMethods.map((method) => method.name);

/** For each query, the value of each of these methods that applies. */
export function boundsOf(source, methods = METHODS) {
  const network = elaborate(parse(source), { methods: METHODS });
  const evaluate = interpreter(parameterValues(network));
  const valueAt = (method, query, last) => {
    const flow = query.target.kind === "flow" ? query.target : undefined;
    const path = flow ? pathTo(flow, last) : [last];
    const term = { op: "network", network, last, flow };
    const formula = method.derive({
      network,
      query,
      flow,
      path,
      kept: keptPart(network, last, flow),
      term,
      searches: true,
    });
    return formula.refusal ? undefined : Math.min(...formula.forms.map((form) => evaluate(form.bound)));
  };
  const valuesOf = (query) =>
    worstCaseMethods
      .filter((method) => methods.includes(method.name))
      .map((method) => [method.name, query.ends.map((end) => valueAt(method, query, end))])
      .filter(([, values]) => !values.includes(undefined))
      .map(([name, values]) => [name, Math.max(...values)]);
  return Object.fromEntries(network.queries.map((query) => [query.name, Object.fromEntries(valuesOf(query))]));
}
