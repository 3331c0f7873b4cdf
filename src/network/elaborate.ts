import { constant } from "../expr/index.js";
import type { SourceFile } from "../syntax/ast.js";
import { Reporter } from "../syntax/diagnostics.js";
import type { Diagnostic } from "../syntax/diagnostics.js";
import { quote } from "../syntax/wording.js";
import type { Context } from "./context.js";
import { Elements } from "./elements.js";
import { Budget, unroll } from "./loops.js";
import type { Instances } from "./loops.js";
import type { Network } from "./network.js";
import { Parameters } from "./parameters.js";
import { Quantities } from "./quantities.js";
import { readQueries } from "./queries.js";
import type { Settings } from "./settings.js";
import { survey } from "./survey.js";
import { METHOD_CHOICES, wordsOf } from "./vocabulary.js";

export interface ElaborateOptions {
  /** The names that `method:` may have, besides `best` and `fast`. */
  readonly methods: readonly string[];
  /** Values for parameters. A number is in bits and seconds; a string may carry units. */
  readonly set?: Settings;
}

function readTime({ slot, time }: Instances, { reporter, quantities, environments, excused }: Context): void {
  const [first, ...others] = [...slot, ...time].sort((a, b) => a.statement.start - b.statement.start);
  for (const { statement } of others) {
    const [earlier, hint] = [first.statement, `the other is on line ${reporter.lineOf(first.statement.start)}`];
    if (earlier.kind !== statement.kind)
      reporter.error(statement, "a file has a slot or continuous time, not both", hint);
    else
      reporter.error(
        statement,
        `'${statement.kind}' is given twice`,
        earlier === statement ? "move it out of the loop" : hint,
      );
  }
  if (first?.statement.kind === "time") quantities.time = "continuous";
  if (first?.statement.kind !== "slot") return;
  const expectation = { name: "slot", measure: "seconds", range: "positive" } as const;
  quantities.time = "slotted";
  quantities.slot = quantities.read(first.statement.value, expectation, environments(first.scope));
  if (!quantities.slot) excused.add("");
}

/** Checks a parsed file. Throws an `SnccError` that has all its errors, those of syntax too. */
export function elaborate(file: SourceFile, options: ElaborateOptions): Network & { warnings: readonly Diagnostic[] } {
  const reporter = new Reporter(file.text, file.diagnostics, true);
  const facts = survey(file.statements);
  const { excused, firstUnit } = facts;
  const parameters = new Parameters(facts, options.set ?? {}, reporter);
  const environments = parameters.environment;
  const instances = unroll(file.statements, environments, reporter, excused);
  parameters.finish();

  const quantities = new Quantities(firstUnit, parameters.now, reporter);
  const budget = new Budget(reporter);
  const context: Context = {
    reporter,
    quantities,
    environments,
    excused,
    budget,
    processes: new Map(),
    converted: new Map(),
  };
  readTime(instances, context);
  const elements = new Elements(instances, context);
  const methods = [...new Set([...wordsOf(METHOD_CHOICES), ...options.methods])];
  const { queries, requirements } = readQueries(instances, { ...context, elements, methods });
  quantities.finish(excused.has(""));
  reporter.throwIfFailed();

  elements.warnOfIdleParts();
  for (const { statement } of facts.sites) {
    const { name } = statement.name;
    if (!facts.used.has(name)) reporter.warning(statement.name, `parameter ${quote(name)} is never used`);
  }
  return {
    parameters: parameters.list,
    conditions: quantities.conditions,
    continuous: quantities.time !== "slotted",
    hasUnits: quantities.hasUnits,
    timeUnit: quantities.slot ?? constant(1),
    servers: elements.servers,
    flows: elements.flows,
    queries,
    requirements,
    warnings: reporter.diagnostics,
  };
}
