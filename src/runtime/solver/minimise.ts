// Minimises one form over its variables. Each is mapped to the whole real line, relative to its start, so that
// the search is the same in any units.
import { descendLine, scanLine } from "./line.js";
import type { Line } from "./line.js";
import type { FormCode, VariableKind } from "./program.js";
import { quasiNewton } from "./quasi-newton.js";

export interface Search {
  readonly kinds: readonly VariableKind[];
  readonly starts: readonly number[];
  /** The variables, then the level. A search leaves its optimum here. */
  readonly x: Float64Array;
  /** `x` is the optimum of a similar problem, and so a good start. */
  warm: boolean;
}

/** Past e^20.7 = 1e9 times its start, rounding errors in a formula could pass for a better bound. */
const HIGHEST_COORDINATE = 20.7;
const LOWEST_COORDINATE = -60;

const FORM_RESULT = new Float64Array(1);

export function formValue({ value }: FormCode, x: Float64Array): number {
  if (typeof value === "number") return value;
  value(x, FORM_RESULT);
  return FORM_RESULT[0];
}

function placeVariable(search: Search, i: number, coordinate: number): void {
  search.x[i] =
    search.kinds[i] === "fraction" ? 1 / (1 + Math.exp(-coordinate)) : search.starts[i] * Math.exp(coordinate);
}

function coordinateOf({ kinds, starts, x }: Search, i: number): number {
  return Math.log(kinds[i] === "fraction" ? x[i] / (1 - x[i]) : x[i] / starts[i]);
}

/** Under stability a small enough theta is feasible, so the start is shrunk until it is. */
function findFeasible(search: Search, form: FormCode, free: readonly number[]): number {
  const { kinds, starts, x } = search;
  let value = search.warm ? formValue(form, x) : Infinity;
  if (value < Infinity) return value;
  search.warm = false;
  for (let shrink = 1, by = 0.4; shrink > 1e-24 && !(value < Infinity); shrink *= by, by *= 0.6) {
    for (const i of free) x[i] = kinds[i] === "positive" ? starts[i] * shrink : starts[i];
    value = formValue(form, x);
    if (!free.some((i) => kinds[i] === "positive")) break;
  }
  return value;
}

function minimiseOne(search: Search, form: FormCode, i: number): number {
  const f = (coordinate: number): number => {
    placeVariable(search, i, coordinate);
    return formValue(form, search.x);
  };
  const line: Line = { f, lowest: LOWEST_COORDINATE, highest: HIGHEST_COORDINATE, floor: form.givesLevel ? 0 : 1 };
  const isFraction = search.kinds[i] === "fraction";
  const nearOptimum = search.warm && form.rugged && !isFraction;
  const value = nearOptimum ? 0 : findFeasible(search, form, [i]);
  if (!(value < Infinity) && !isFraction) return Infinity;
  const at = coordinateOf(search, i);
  let best = { at, value };
  if (isFraction && (form.rugged || !(value < Infinity))) {
    best = scanLine(line, [-12, -8, -5, -4, -3, -2.5, -2, -1.5, -1, -0.5, 0, 0.5, 1, 1.5, 2, 2.5, 3, 4, 5, 8, 12]);
  } else {
    if (!nearOptimum) best = descendLine(line, best, search.warm ? 0.02 : 0.4);
    if (form.rugged) {
      const around = [-1.5, -0.7, -0.3, -0.12, -0.04, 0, 0.02, 0.08, 0.3, 1];
      const places = around.map((offset) => best.at + offset).filter((place) => place <= HIGHEST_COORDINATE + 1e-9);
      best = scanLine(line, places);
    }
  }
  placeVariable(search, i, best.at);
  return best.value;
}

function minimiseMany(search: Search, form: FormCode, free: readonly number[]): number {
  if (!(findFeasible(search, form, free) < Infinity)) return Infinity;
  const { kinds, x } = search;
  const place = (point: Float64Array): void => free.forEach((i, k) => placeVariable(search, i, point[k]));
  const value = (point: Float64Array): number => {
    if (point.some((coordinate) => !(coordinate <= HIGHEST_COORDINATE + 1e-9))) return Infinity;
    place(point);
    return formValue(form, x);
  };
  const raw = new Float64Array(x.length);
  const gradient = (point: Float64Array, slopes: Float64Array): void => {
    if (!form.gradient) return centralDifferences(value, point, slopes);
    place(point);
    form.gradient(x, raw);
    free.forEach((i, k) => (slopes[k] = raw[i] * x[i] * (kinds[i] === "fraction" ? 1 - x[i] : 1)));
    if (!slopes.every(Number.isFinite)) centralDifferences(value, point, slopes);
  };
  const landscape = { value, gradient, floor: form.givesLevel ? 0 : 1 };
  let best = Float64Array.from(free, (i) => coordinateOf(search, i));
  let least = quasiNewton(landscape, best);
  for (let restart = 1; form.rugged && free.length <= 12 && restart <= 4; restart++) {
    // Weights are scattered by the golden ratio, and slacks that have died away are brought back.
    const point = best.map((coordinate, k) =>
      kinds[free[k]] === "weight" ? 3 * ((0.618034 * restart * (k + restart)) % 1) - 1.5 : Math.max(coordinate, -4),
    );
    for (let tries = 0; tries < 8 && !(value(point) < Infinity); tries++) {
      free.forEach((i, k) => (point[k] -= kinds[i] === "positive" ? 0.5 : 0));
    }
    const found = value(point) < Infinity ? quasiNewton(landscape, point) : Infinity;
    if (found < least) [best, least] = [point, found];
  }
  return value(best);
}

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

function minimiseContinuous(search: Search, form: FormCode, free: readonly number[]): number {
  if (free.length === 0) return formValue(form, search.x);
  const value = free.length === 1 ? minimiseOne(search, form, free[0]) : minimiseMany(search, form, free);
  // A bound above 1, or an optimum at the end of the range, says little about where the next optimum is.
  search.warm =
    value < (form.givesLevel ? Infinity : 0) &&
    free.every((i) => Math.abs(coordinateOf(search, i)) < HIGHEST_COORDINATE - 1);
  return value;
}

/** Tries every setting of a few switches; for more, flips one at a time while that helps, from none and from their starts. */
function minimiseSwitches(
  search: Search,
  form: FormCode,
  free: readonly number[],
  switches: readonly number[],
): number {
  const { x, starts } = search;
  const best = { value: Infinity, x: x.slice(), warm: false };
  const attempt = (): number => {
    const value = minimiseContinuous(search, form, free);
    if (value < best.value) Object.assign(best, { value, x: x.slice(), warm: search.warm });
    return value;
  };
  if (switches.length <= (free.length <= 2 ? 11 : 5)) {
    for (let bits = 0; bits < 2 ** switches.length; bits++) {
      switches.forEach((i, k) => (x[i] = (bits >> k) & 1));
      attempt();
    }
  } else {
    for (const fromStarts of [0, 1]) {
      for (const i of switches) x[i] = fromStarts * starts[i];
      let current = attempt();
      for (let pass = 0, before = NaN; pass < 6 && current !== before; pass++) {
        before = current;
        for (const i of switches) {
          x[i] = 1 - x[i];
          search.warm &&= free.length <= 2;
          const value = attempt();
          if (value < current) current = value;
          else x[i] = 1 - x[i];
        }
      }
    }
  }
  x.set(best.x);
  search.warm = best.warm;
  return best.value;
}

export function minimise(search: Search, form: FormCode): number {
  const { uses } = form;
  if (!uses.some((i) => search.kinds[i] === "switch")) return minimiseContinuous(search, form, uses);
  const switches = uses.filter((i) => search.kinds[i] === "switch");
  const free = uses.filter((i) => search.kinds[i] !== "switch");
  return minimiseSwitches(search, form, free, switches);
}
