// Comparisons and simulations as text.
import type { Network } from "../network/network.js";
import type { SimulationResult } from "../simulate/types.js";
import type { Comparison } from "../studies/compare.js";
import { groupBy } from "./group.js";
import { formatAmount, formatNumber } from "./numbers.js";
import { boundCell, describer, methodLabel } from "./results.js";
import { paint, table } from "./table.js";
import type { Cell, Style } from "./table.js";

const MOST_VARIABLES = 3;

/** A comparison beside a simulation: its bound over the simulated value. */
export type Judged = Comparison & { readonly simulated?: number | null; readonly ratio?: number | null };

function estimateCell({ status, value, unit }: SimulationResult): Cell {
  if (value !== null) return formatAmount(value, unit, "nearest");
  return { text: status, tone: status === "unresolved" ? "faint" : "bad" };
}

function intervalText({ low, high, unit }: SimulationResult): string {
  if (high === null) return low ? `at least ${formatAmount(low, unit, "down")}` : "";
  return `${formatAmount(low ?? 0, unit, "down")} to ${formatAmount(high, unit, "up")}`;
}

export function estimatesText(network: Network, estimates: readonly SimulationResult[], style: Style): string {
  const describe = describer(network);
  const rows = estimates.map((each) => [
    each.query,
    describe(each.query).question,
    estimateCell(each),
    intervalText(each),
    each.message ?? "",
  ]);
  return rows.length > 0 ? table(["query", "of", "estimate", "95% interval", "note"], rows, style) : "";
}

function variablesText({ variables = {} }: Comparison): string {
  const all = Object.entries(variables);
  const shown = all.slice(0, MOST_VARIABLES).map(([name, value]) => `${name}=${formatNumber(value, "nearest")}`);
  return [...shown, ...(all.length > MOST_VARIABLES ? [`and ${all.length - MOST_VARIABLES} more`] : [])].join(" ");
}

function queryText(rows: readonly Judged[], estimate: SimulationResult | undefined, style: Style): string {
  const time = (milliseconds?: number): string => (milliseconds === undefined ? "" : `${milliseconds.toFixed(1)} ms`);
  const bounded = rows.filter(({ value }) => value !== null).sort((a, b) => (a.value ?? 0) - (b.value ?? 0));
  const body = bounded.map((row): Cell[] => [
    row.winner ? { text: `* ${methodLabel(row)}`, tone: "good" } : `  ${methodLabel(row)}`,
    boundCell(row),
    typeof row.ratio === "number" ? formatNumber(row.ratio, "nearest") : "",
    time(row.compileMs),
    time(row.solveMs),
    variablesText(row),
  ]);
  const heading = ["  method", "bound", "ratio", "compile", "solve", "free variables"];
  const lines = body.length > 0 ? [table(heading, body, style)] : [];
  if (estimate) {
    const details = [intervalText(estimate), estimate.message].filter(Boolean).join("; ");
    const cell = estimateCell(estimate);
    lines.push(`  simulated: ${typeof cell === "string" ? cell : cell.text} (${details})\n`);
  }
  const failures = rows.filter(({ value }) => value === null);
  for (const group of groupBy(failures, ({ status, message }) => `${status} ${message}`)) {
    const [{ status, message }] = group;
    const line = `${group.map(({ method }) => method).join(", ")}: ${status}: ${message}`;
    lines.push(`  ${paint(line, status === "unsupported" ? "faint" : "bad", style)}\n`);
  }
  return lines.join("");
}

export function comparisonText(
  network: Network,
  rows: readonly Judged[],
  estimates: readonly SimulationResult[],
  style: Style,
): string {
  const describe = describer(network);
  const byQuery = new Map(estimates.map((each) => [each.query, each]));
  const sections = groupBy(rows, ({ query }) => query).map((group) => {
    const [{ query }] = group;
    return `${paint(`${query}: ${describe(query).question}`, "heading", style)}\n${queryText(group, byQuery.get(query), style)}`;
  });
  return [...sections, ...(rows.some(({ winner }) => winner) ? ["* the least proved bound\n"] : [])].join("\n");
}
