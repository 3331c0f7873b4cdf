/** Slopes by differences, one-sided at the edge of the feasible set. `relative` scales the step with each coordinate. */
export function centralDifferences(
  f: (point: Float64Array) => number,
  point: Float64Array,
  slopes: Float64Array,
  relative = false,
): void {
  for (let k = 0; k < point.length; k++) {
    const middle = point[k];
    const step = 1e-6 * ((relative && Math.abs(middle)) || 1);
    point[k] = middle + step;
    const above = f(point);
    point[k] = middle - step;
    const below = f(point);
    point[k] = middle;
    let slope = (above - below) / (2 * step);
    if (!Number.isFinite(slope)) slope = (above < Infinity ? above - f(point) : f(point) - below) / step;
    slopes[k] = Number.isFinite(slope) ? slope : 0;
  }
}

/** The derivatives of a routine by its argument at `position`: a number, or the given entries of a list. */
export function routineSlopes(
  routine: (...args: unknown[]) => number,
  position: number,
  entries: Float64Array,
  ...args: unknown[]
): Float64Array {
  const argument = args[position] as number | Float64Array;
  const numbers = typeof argument === "number" ? Float64Array.of(argument) : argument.slice();
  const f = (moved: Float64Array): number => {
    for (let k = 0; k < entries.length; k++) numbers[entries[k]] = moved[k];
    args[position] = typeof argument === "number" ? numbers[0] : numbers;
    return routine(...args);
  };
  const slopes = new Float64Array(entries.length);
  centralDifferences(
    f,
    entries.map((index) => numbers[index]),
    slopes,
    true,
  );
  return slopes;
}
