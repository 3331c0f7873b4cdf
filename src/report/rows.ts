// A sweep's points as CSV or JSON Lines. Numbers keep every digit, in bits and seconds.
import type { SweepPlan, SweepPoint } from "../studies/sweep.js";

/** A spreadsheet would run a cell that starts like a formula, so such text gets an apostrophe. */
export function csvText(text: string): string {
  const inert = /^[=+\-@\t\r＝＋－＠]/.test(text) ? `'${text}` : text;
  return /[",;\r\n]/.test(inert) ? `"${inert.replaceAll('"', '""')}"` : inert;
}

export function csvHeader({ ranges, columns }: SweepPlan): string {
  return `${[...ranges, ...columns].map(({ name }) => csvText(name)).join(",")}\n`;
}

/** A point's result for each column; nothing where the point's network does not have that query. */
export function byColumn(
  { columns }: SweepPlan,
  { results }: SweepPoint,
): readonly (SweepPoint["results"][0] | undefined)[] {
  if (columns.every(({ name }, i) => results[i]?.query === name)) return results;
  const byQuery = new Map(results.map((result) => [result.query, result]));
  return columns.map(({ name }) => byQuery.get(name));
}

export function csvRow(plan: SweepPlan, point: SweepPoint): string {
  let row = "";
  for (const { name } of plan.ranges) row += `${row && ","}${point.parameters[name]}`;
  for (const result of byColumn(plan, point))
    row += `,${result ? (result.value ?? result.status) : point.invalid === undefined ? "" : "invalid"}`;
  return `${row}\n`;
}

export const jsonRow = (_: SweepPlan, point: SweepPoint): string => `${JSON.stringify(point)}\n`;
