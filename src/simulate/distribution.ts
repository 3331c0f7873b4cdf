// The empirical tail of a metric, from the bins of all batches.
import { countLimit, shareOf } from "./intervals.js";
import type { Share } from "./intervals.js";
import type { Tally, TailPoint } from "./types.js";

/** The least and largest samples of a bin, and the share of samples above it. */
export interface Level {
  readonly least: number;
  readonly largest: number;
  readonly above: Share;
}

const MOST_CURVE_POINTS = 150;

export function levelsOf(tallies: readonly Tally[], width: number): Level[] {
  const totals = tallies.map((tally) => tally.total);
  const above = Float64Array.from(totals);
  const cursors = new Int32Array(tallies.length);
  const levels: Level[] = [];
  for (;;) {
    let [bin, least, largest] = [Infinity, Infinity, 0];
    tallies.forEach(({ bins }, i) => (bin = cursors[i] < bins.length ? Math.min(bin, bins[cursors[i]]) : bin));
    if (bin === Infinity) return levels;
    tallies.forEach(({ bins }, i) => {
      if (bins[cursors[i]] !== bin) return;
      above[i] -= bins[cursors[i] + 1];
      least = Math.min(least, bins[cursors[i] + 2]);
      largest = Math.max(largest, bins[cursors[i] + 3]);
      cursors[i] += 4;
    });
    levels.push({ least, largest, above: shareOf(above, totals, width) });
  }
}

/** The level passed with probability `epsilon`. `high` is absent if no level is known to be passed that rarely. */
export function quantileOf(
  levels: readonly Level[],
  samples: number,
  epsilon: number,
  width: number,
): { value: number; low: number; high?: number } {
  const firstWhere = (holds: (share: Share) => boolean): Level | undefined => levels.find(({ above }) => holds(above));
  // Past the resolved levels, hits are taken to come in clusters twice as large as any before.
  const cluster = 2 * levels.reduce((most, { above }) => Math.max(most, above.clustering), 1);
  const upper = (share: Share): number =>
    share.isResolved ? share.high : (cluster * countLimit((share.value * samples) / cluster, width)) / samples;
  return {
    value: firstWhere((share) => share.value <= epsilon)?.largest ?? 0,
    low: firstWhere((share) => share.low <= epsilon)?.least ?? 0,
    high: firstWhere((share) => upper(share) <= epsilon)?.largest,
  };
}

export function curveOf(levels: readonly Level[], cutAt: number, unit: number): TailPoint[] {
  const resolved = levels.filter(({ largest, above }) => above.isResolved && largest < cutAt);
  const spacing = (resolved.at(-1)?.largest ?? 0) / MOST_CURVE_POINTS;
  const points: TailPoint[] = [];
  let next = 0;
  for (const { largest, above } of resolved) {
    if (largest < next) continue;
    points.push({ level: largest * unit, value: above.value, low: above.low, high: above.high });
    next = largest + spacing;
  }
  return points;
}
