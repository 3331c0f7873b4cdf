// What the one-server bounds need to know of a law's shape.
import type { Law } from "../laws/law.js";
import { turningPoint } from "./roots.js";

export function lawHighest(law: Law): number {
  return law.highest;
}

export function lawLowest(law: Law): number {
  return law.lowest;
}

/** 1 if the failure rate never falls, so that the time still to wait is longest at the start; else 0. */
export function hasRisingHazard(law: Law): number {
  return law.logConcave ? 1 : 0;
}

/** 1 for an exponential law, the only log-concave one whose deviation equals its mean; else 0. */
export function isMemoryless(law: Law): number {
  return law.logConcave && Math.abs(law.moment(2) / law.mean ** 2 - 2) < 1e-14 ? 1 : 0;
}

/** Whether ln P(X > x) of a continuous law is convex, tried at every quarter octave down to tails of 1e-280. */
export function hasFallingHazard(law: Law): boolean {
  if (law.atoms || law.logConcave) return false;
  let [before, logBefore, slope] = [law.lowest, 0, Infinity];
  for (let quarter = -120; quarter < 400; quarter++) {
    const x = law.lowest + law.mean * 2 ** (quarter / 4);
    const logTail = Math.log(law.above(x));
    if (logTail < -645) break;
    const hazard = (logBefore - logTail) / (x - before);
    if (!(hazard <= slope * (1 + 1e-6))) return false;
    [before, logBefore, slope] = [x, logTail, hazard];
  }
  return true;
}

/** A typical distance of a law from its least value, also where it has no mean. */
export function lawScale(law: Law): number {
  return law.mean < Infinity && law.mean > law.lowest ? law.mean - law.lowest : law.lowest;
}

/** Where a property that holds for small amounts stops holding: the last amount found with it, and the first without. */
export function lawTurningPoint(law: Law, holds: (x: number) => boolean): number[] {
  return turningPoint((excess) => holds(law.lowest + excess), lawScale(law)).map((excess) => law.lowest + excess);
}

/** A sum of copies as one law where that has a closed form, and how many copies of the result are still to be added. */
export function pooledCopies(law: Law, count: number): [law: Law, copies: number] {
  return count > 1 && law.sumOf ? [law.sumOf(count), 1] : [law, count];
}
