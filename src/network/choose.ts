import type { Query } from "./network.js";

/** Stricter than `stemOf`, since a query's quoted name may hold brackets of its own. */
const familyOf = (name: string): string => name.replace(/\[[-\d,]+\]$/, "");

/** Every name that chooses some query. */
export function choosableNames(queries: readonly Query[]): Set<string> {
  return new Set(queries.flatMap(({ name }) => [familyOf(name), name]));
}

/** The queries with these names, or all, in the file's order. `d` stands for every `d[i]`, unless a query is called `d`. */
export function chosenQueries(queries: readonly Query[], names?: readonly string[]): readonly Query[] {
  if (!names) return queries;
  const [wanted, families] = [new Set(names), new Set(names)];
  for (const { name } of queries) families.delete(name);
  return queries.filter(({ name }) => wanted.has(name) || families.has(familyOf(name)));
}
