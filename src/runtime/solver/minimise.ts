// Minimises one form over its variables. Each is mapped to the whole real line, relative to its start, so that
// the search is the same in any units.
import { descendLine, scanLine } from "./line.js";
import type { Line } from "./line.js";
import type { FormCode, Search } from "./program.js";

/** Past e^20.7 = 1e9 times its start, rounding errors in a formula could pass for a better bound. */
export const HIGHEST_COORDINATE = 20.7;
const LOWEST_COORDINATE = -60;

const FORM_RESULT = new Float64Array(1);

export function formValue({ value }: FormCode, x: Float64Array): number {
  if (typeof value === "number") return value;
  value(x, FORM_RESULT);
  return FORM_RESULT[0];
}

export function placeVariable(search: Search, i: number, coordinate: number): void {
  search.x[i] =
    search.kinds[i] === "fraction" ? 1 / (1 + Math.exp(-coordinate)) : search.starts[i] * Math.exp(coordinate);
}

export function coordinateOf({ kinds, starts, x }: Search, i: number): number {
  return Math.log(kinds[i] === "fraction" ? x[i] / (1 - x[i]) : x[i] / starts[i]);
}

/**
 * Under stability a small enough theta is feasible, so the start is shrunk until it is. It stops short of where a load
 * of 100% could pass for less by rounding.
 */
export function findFeasible(search: Search, form: FormCode, free: readonly number[]): number {
  const { kinds, starts, x } = search;
  let value = search.warm ? formValue(form, x) : Infinity;
  if (value < Infinity) return value;
  search.warm = false;
  for (let shrink = 1, by = 0.4; shrink > 1e-13 && !(value < Infinity); shrink *= by, by *= 0.6) {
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

export function minimiseContinuous(search: Search, form: FormCode, free: readonly number[]): number {
  if (free.length === 0) return formValue(form, search.x);
  const value = form.descend ? form.descend(search, form, free) : minimiseOne(search, form, free[0]);
  // A bound above 1, or an optimum at the end of the range, says little about where the next optimum is.
  search.warm =
    value < (form.givesLevel ? Infinity : 0) &&
    free.every((i) => Math.abs(coordinateOf(search, i)) < HIGHEST_COORDINATE - 1);
  return value;
}

export function minimise(search: Search, form: FormCode): number {
  return (form.choose ?? minimiseContinuous)(search, form, form.uses);
}
