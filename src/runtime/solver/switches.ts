import { minimiseContinuous } from "./minimise.js";
import type { FormCode, Search } from "./program.js";

/** Tries every setting of a few switches; for more, flips one at a time while that helps, from none and from their starts. */
export function minimiseSwitches(search: Search, form: FormCode, uses: readonly number[]): number {
  const switches = uses.filter((i) => search.kinds[i] === "switch");
  const free = uses.filter((i) => search.kinds[i] !== "switch");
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
