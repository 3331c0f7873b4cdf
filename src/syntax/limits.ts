import type { Span } from "./ast.js";
import type { Reporter } from "./diagnostics.js";

export const LIMITS = {
  source: { most: 16 * 2 ** 20, of: "bytes (16 MB) of source" },
  nesting: { most: 100, of: "levels of nesting" },
  name: { most: 1000, of: "characters in a name" },
  statement: { most: 1_200_000, of: "tokens in a statement" },
  elements: { most: 200_000, of: "servers, flows and queries" },
  parameters: { most: 200_000, of: "parameters" },
  iterations: { most: 1_000_000, of: "loop iterations" },
  tokens: { most: 16_000_000, of: "tokens after loops" },
  hops: { most: 4_000_000, of: "hops in paths and names in 'dependent'" },
  listItems: { most: 1_000_000, of: "list items in models" },
};

export type Limit = keyof typeof LIMITS;

export function enforce(limit: Limit, amount: number, at: Span | undefined, reporter: Reporter): void {
  const { most, of } = LIMITS[limit];
  if (amount > most) reporter.fatal(at, `over the limit of ${String(most).replace(/\B(?=(\d{3})+$)/g, ",")} ${of}`);
}

/** Shorter texts are read in full in a moment. */
const LONG_TEXT = 500_000;

/**
 * Refuses a long text that is plainly too large or too deep, at a fraction of the cost of its tokens.
 * It may miss a case: the parser and the expansion of loops count exactly.
 */
export function refuseEarly(text: string, reporter: Reporter): void {
  enforce("source", text.length, { start: 0, end: 0 }, reporter);
  if (text.length < LONG_TEXT) return;
  const marks =
    /(?:#|\/\/)[^\r\n]*|"(?:[^"\\\r\n]|\\.){0,1000}"|[()[\]{}]|^[ \t]*(?:server|flow|query)[ \t]+(?=[^\s#=[]{1,1000} ?[=[])/gim;
  let [elements, loops, brackets] = [0, 0, 0];
  for (let mark = marks.exec(text); mark; mark = marks.exec(text)) {
    const first = mark[0][0];
    if (first === "#" || first === "/" || first === '"') continue;
    if (first === "(" || first === "[") brackets++;
    else if (first === ")" || first === "]") brackets--;
    else if (first === "{") loops++;
    else if (first === "}") loops = Math.max(0, loops - 1);
    else [elements, brackets] = [loops === 0 ? elements + 1 : elements, 0];
    const at = { start: mark.index, end: marks.lastIndex };
    enforce("elements", elements, at, reporter);
    enforce("nesting", Math.max(loops, brackets), at, reporter);
  }
}
