import type { Query } from "./network.js";

/** A query's name without its indices. */
export const familyOf = (name: string): string => name.replace(/\[[-\d,]+\]$/, "");

/** The queries with these names, or all, in the file's order. `d` stands for every `d[i]`, unless a query is called `d`. */
export function chosenQueries(queries: readonly Query[], names?: readonly string[]): readonly Query[] {
  if (!names) return queries;
  const [wanted, families] = [new Set(names), new Set(names)];
  for (const { name } of queries) families.delete(name);
  return queries.filter(({ name }) => wanted.has(name) || families.has(familyOf(name)));
}
