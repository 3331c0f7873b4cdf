// The least number in a range that meets several conditions, none of which need be monotone.
// Every number tried is a short decimal, so the answer is printed exactly as it was checked.

/** How far a value is from each condition: 0 if met, Infinity without a bound. Nothing if the value is not allowed. */
export type Shortfalls = ReadonlyMap<string, number> | undefined;

export interface SearchRange {
  readonly low: number;
  readonly high: number;
  readonly integer: boolean;
}

const SIGNIFICANT_DIGITS = 6;
const SCAN_STEPS = 64;
/** With no more whole numbers than this, each is tried. */
const FEW_INTEGERS = 128;
const DIP_STEPS = 24;
const DIP_REACH = 50;

const decadeOf = (value: number): number => Number(value.toExponential().split("e")[1]);
const decimal = (digits: number, exponent: number): number => Number(`${digits}e${exponent}`) + 0;

/** A bound can be least just where it starts to exist, as a delay is at the smallest buffer that loses little enough. */
const failAlike = (a: number, b: number): boolean => a > 0 && b > 0 && (a === Infinity) === (b === Infinity);

/** Round steps through the range, and 1, 2, 5, 10, ... where those steps would skip whole decades. */
function scanPoints({ low, high, integer }: SearchRange, steps: number): number[] {
  const span = high - low;
  if (span === 0) return [low];
  const rough = integer && span <= FEW_INTEGERS ? 1 : span / steps;
  const decade = decadeOf(rough);
  const digit = [1, 2, 5].find((each) => decimal(each, decade) >= rough) ?? 10;
  const step = decimal(digit, decade);
  const first = Math.ceil(low / step);
  const points = Array.from({ length: Math.floor(span / step) + 1 }, (_, i) => decimal((first + i) * digit, decade));
  const nearestToZero = low > 0 ? low : high < 0 ? -high : step / 1000;
  for (let power = Math.max(decadeOf(nearestToZero), decade - 15); power <= decade + 1; power++)
    for (const each of [1, 2, 5, -1, -2, -5]) points.push(decimal(each, power));
  const inside = points.filter((point) => point > low && point < high && (!integer || Number.isInteger(point)));
  return [...new Set([low, ...inside, high])].sort((a, b) => a - b);
}

/** The roundest number near the middle; nothing once the two are neighbours at the resolution of the search. */
function between(a: number, b: number, { low, high, integer }: SearchRange): number | undefined {
  const middle = a / 2 + b / 2;
  const size = Math.max(Math.min(Math.abs(middle), high - low), 1e-9 * Math.max(Math.abs(middle), high - low));
  const power = Math.max(decadeOf((b - a) / 2), integer ? 0 : decadeOf(size) + 1 - SIGNIFICANT_DIGITS);
  const point = decimal(Math.round(middle / decimal(1, power)), power);
  return point > a && point < b ? point : undefined;
}

/** Scans upwards, and looks closer wherever two neighbours may have a fitting value between them. */
export function leastFitting(range: SearchRange, measure: (value: number) => Shortfalls): number | undefined {
  const known = new Map<number, Shortfalls>();
  const shortfallsAt = (value: number): Shortfalls => {
    if (!known.has(value)) known.set(value, measure(value));
    return known.get(value);
  };
  const worst = (value: number): number =>
    [...(shortfallsAt(value)?.values() ?? [Infinity])].reduce((a, b) => Math.max(a, b), 0);

  /** In (a, b], where a does not fit. Only what fails at both ends, and in the same way, is taken to fail in between. */
  function refine(a: number, b: number): number | undefined {
    const [left, right] = [shortfallsAt(a), shortfallsAt(b)];
    const isBlocked = left ? [...left].some(([key, gap]) => failAlike(gap, right?.get(key) ?? 0)) : !right;
    if (isBlocked) return undefined;
    const middle = between(a, b, range);
    if (middle === undefined) return worst(b) === 0 ? b : undefined;
    return refine(a, middle) ?? refine(middle, b);
  }

  /** Follows a bound that is lower at b than on either side down to its least value. */
  function descend(a: number, b: number, c: number): number | undefined {
    // Between the three, a bound is not expected to fall by many times more than it does across them.
    for (let i = 0; i < DIP_STEPS && worst(b) <= DIP_REACH * (Math.max(worst(a), worst(c)) - worst(b)); i++) {
      const [left, right] = [between(a, b, range), between(b, c, range)];
      const probe = b - a > c - b ? (left ?? right) : (right ?? left);
      if (probe === undefined) break;
      if (worst(probe) === 0) return refine(probe < b ? a : b, probe);
      if (worst(probe) < worst(b)) [a, b, c] = probe < b ? [a, probe, b] : [b, probe, c];
      else if (probe < b) a = probe;
      else c = probe;
    }
    return undefined;
  }

  /** Equal values at b and c are a level stretch, unless the bound is lower between them. */
  function inDip(a: number, b: number, c: number): number | undefined {
    if (worst(b) >= worst(a) || worst(b) > worst(c)) return undefined;
    if (worst(b) < worst(c)) return descend(a, b, c);
    const middle = between(b, c, range);
    if (middle === undefined || worst(middle) >= worst(b)) return undefined;
    return worst(middle) === 0 ? refine(b, middle) : descend(b, middle, c);
  }

  function scan(points: readonly number[]): number | undefined {
    if (worst(points[0]) === 0) return points[0];
    for (let i = 1; i < points.length; i++) {
      const [a, b, c] = [points[Math.max(0, i - 2)], points[i - 1], points[i]];
      const found = inDip(a, b, c) ?? refine(b, c);
      if (found !== undefined) return found;
    }
    return undefined;
  }

  const found = scan(scanPoints(range, SCAN_STEPS));
  if (found === undefined || found - range.low > (range.high - range.low) / 4) return found;
  // A generous range leaves few steps before the answer, where a better one could hide.
  return scan(scanPoints({ ...range, high: found }, SCAN_STEPS / 2));
}
