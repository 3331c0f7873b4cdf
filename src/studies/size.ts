import { checkSelection, elaborate } from "../compiler/source.js";
import { chosenQueries } from "../network/choose.js";
import type { Network } from "../network/network.js";
import type { Result } from "../runtime/solver/types.js";
import type { SourceFile } from "../syntax/index.js";
import { judge } from "./requirements.js";
import type { Verdict } from "./requirements.js";
import { leastFitting } from "./search.js";
import type { Shortfalls } from "./search.js";
import { parameterNamed, readAmounts, refusal } from "./settings.js";
import type { Amount } from "./settings.js";
import { trials } from "./trials.js";
import type { StudyOptions } from "./trials.js";

export interface SizeOptions extends StudyOptions {
  /** The parameter to make least; give this or `maximize`. */
  readonly minimize?: string;
  readonly maximize?: string;
  /** Both ends are tried. */
  readonly between: readonly [Amount, Amount];
  /** Whole numbers only. */
  readonly integer?: boolean;
}

export interface Sizing {
  readonly parameter: string;
  /** In bits and seconds; null if nothing fits. */
  readonly value: number | null;
  /** At that value; none without one. */
  readonly results: readonly Result[];
  readonly requirements: readonly Verdict[];
  /** Why nothing fits. */
  readonly message?: string;
}

export function sizeFile(file: SourceFile, options: SizeOptions, onTrial?: (value: number) => void): Sizing {
  const { minimize, maximize, integer = false } = options;
  const name = minimize ?? maximize;
  if (name === undefined || (minimize !== undefined && maximize !== undefined))
    throw refusal("name one parameter, to minimize or to maximize");
  const base = elaborate(file, options);
  checkSelection(base, options);
  const parameter = parameterNamed(base, name);
  const [from, to] = readAmounts(parameter, options.between);
  if (!(from <= to)) throw refusal(`the range of ${name} runs from ${from} down to ${to}`, "give the lower end first");
  if (to - from === Infinity) throw refusal(`the range of ${name} is too wide`);
  const [low, high] = integer ? [Math.ceil(from), Math.floor(to)] : [from, to];
  if (low > high) throw refusal(`there is no whole number from ${from} to ${to}`);

  const chosen = (network: Network): string[] =>
    chosenQueries(network.queries, options.queries).map(({ name }) => name);
  const required = (network: Network): string[] => {
    const isChosen = new Set(chosen(network));
    return network.requirements.map(({ query }) => query.name).filter((query) => isChosen.has(query));
  };
  if (required(base).length === 0) {
    const message = `there is no 'require' ${options.queries ? "on the chosen queries" : "to meet"}`;
    throw refusal(message, "add one such as: require QUERY <= LIMIT");
  }

  const trialAt = trials(file, options, [parameter], required);
  const verdictsAt = (value: number, network: Network, results: readonly Result[]): Verdict[] =>
    judge(network, results, { method: options.method, parameters: { [name]: value } });
  const everMet = new Map<string, boolean>();
  let obstacle: string | undefined;
  function measure(value: number): Shortfalls {
    onTrial?.(value);
    const trial = trialAt({ [name as string]: value });
    if ("invalid" in trial) return void (obstacle ??= trial.invalid);
    const byQuery = new Map(trial.results.map((result) => [result.query, result]));
    const shortfalls = new Map<string, number>();
    for (const { query, limit, met } of verdictsAt(value, trial.network, trial.results)) {
      const gap = met
        ? 0
        : Math.max(Number.MIN_VALUE, ((byQuery.get(query)?.value ?? Infinity) - limit) / (Math.abs(limit) || 1));
      shortfalls.set(query, Math.max(gap, shortfalls.get(query) ?? 0));
    }
    for (const [query, gap] of shortfalls) everMet.set(query, everMet.get(query) || gap === 0);
    for (const { status, message } of trial.results) if (status === "unsupported") obstacle ??= message;
    return shortfalls;
  }

  const sign = minimize === undefined ? -1 : 1;
  const range = sign > 0 ? { low, high, integer } : { low: -high, high: -low, integer };
  const found = leastFitting(range, (value) => measure(sign * value + 0));
  if (found === undefined) {
    const never = [...everMet].flatMap(([query, met]) => (met ? [] : query));
    const cause =
      everMet.size === 0
        ? "none is allowed"
        : never.length > 0
          ? `none meets the require on ${never.slice(0, 10).join(", ")}`
          : "each require is met by some, but none meets all";
    const message = `of the values tried, ${cause}${obstacle ? ` (at some: ${obstacle})` : ""}`;
    return { parameter: name, value: null, results: [], requirements: [], message };
  }
  const value = sign * found + 0;
  const needsMore = parameter.structural || new Set(required(base)).size < chosen(base).length;
  const trial = (needsMore ? trials(file, options, [parameter], chosen) : trialAt)({ [name]: value });
  if ("invalid" in trial) throw new Error(`a value that fitted is refused: ${trial.invalid}`);
  return {
    parameter: name,
    value,
    results: trial.results,
    requirements: verdictsAt(value, trial.network, trial.results),
  };
}
