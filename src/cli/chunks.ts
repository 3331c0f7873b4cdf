// A run of a sweep's points as output text: the same bytes on any thread, wherever the runs are cut.
import { thinning } from "../report/figures/sweep.js";
import type { Sample } from "../report/figures/sweep.js";
import { byColumn, csvRow, jsonRow } from "../report/rows.js";
import { positionsAt } from "../studies/grid.js";
import type { SweepOptions, SweepPlan, SweepPoint } from "../studies/sweep.js";

export interface ChunkOptions extends SweepOptions {
  readonly json?: boolean;
  readonly plot?: string;
}

export interface ChunkTask {
  readonly start: number;
  readonly end: number;
  /** Stop after this many milliseconds, even short of the end. */
  readonly budget?: number;
}

export interface Chunk {
  readonly text: string;
  readonly points: number;
  readonly milliseconds: number;
  /** The points that the plot needs. */
  readonly samples: readonly Sample[];
  /** Why the first point that is invalid or unsupported is so, for which CSV has no room. */
  readonly note?: string;
}

function noteOn({ parameters, results, invalid }: SweepPoint): string | undefined {
  const refused = results.find(({ status }) => status === "unsupported");
  if (invalid === undefined && !refused) return undefined;
  const place = Object.entries(parameters).map(([name, value]) => `${name}=${value}`);
  return `at ${place.join(", ")}: ${invalid ?? `${refused?.query}: ${refused?.message}`}`;
}

export function chunker(plan: SweepPlan, { json, plot }: ChunkOptions): (task: ChunkTask) => Chunk {
  const row = json ? jsonRow : csvRow;
  const isKept = thinning(plan.ranges);
  return ({ start, end, budget }) => {
    const began = performance.now();
    const samples: Sample[] = [];
    let [text, index] = ["", start];
    let note: string | undefined;
    do {
      const point = plan.solve(index);
      text += row(plan, point);
      note ??= noteOn(point);
      if (plot && isKept(positionsAt(plan.ranges, index))) {
        const values = plan.ranges.map(({ name }) => point.parameters[name]);
        samples.push({ values, bounds: byColumn(plan, point).map((result) => result?.value ?? NaN) });
      }
    } while (++index < end && (budget === undefined || performance.now() - began < budget));
    return { text, points: index - start, milliseconds: performance.now() - began, samples, note };
  };
}
