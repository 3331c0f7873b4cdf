import type { Selection } from "../compiler/source.js";
import type { Network } from "../network/network.js";
import { boundFigures, MOST_FIGURES } from "../report/figures/bounds.js";
import type { Findings } from "../report/figures/bounds.js";
import type { Figure } from "../report/figures/figure.js";
import type { Result } from "../runtime/solver/types.js";
import { writeWhole } from "./output.js";
import type { Parts } from "./parts.js";
import { warn } from "./terminal.js";

export async function writePlot(path: string, figures: readonly Figure[], parts: Parts): Promise<void> {
  if (figures.length === 0) return warn(`there is no value to draw, so ${path} is not written`);
  if (figures.length > MOST_FIGURES) warn(`${path} has only the first ${MOST_FIGURES} figures; choose with --query`);
  writeWhole([[path, (await parts.svg()).svgText(figures.slice(0, MOST_FIGURES))]]);
}

export function asAsked(network: Network, results: readonly Result[], { method }: Selection): Findings["bounds"] {
  const own = new Map(network.queries.map((query) => [query.name, query.method]));
  return results.map((result) => ({ ...result, asked: method?.toLowerCase() ?? own.get(result.query) ?? "best" }));
}

export function plotBounds(path: string, network: Network, findings: Findings, parts: Parts): Promise<void> {
  return writePlot(path, boundFigures(network, findings), parts);
}
