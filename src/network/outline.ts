// A long file whose loops pass the limit on elements is refused before its other lines cost time and memory.
import { Reporter, SnccError } from "../syntax/diagnostics.js";
import { isPastLimit, LIMITS, LONG_TEXT } from "../syntax/limits.js";
import { parse } from "../syntax/parser.js";
import { unroll } from "./loops.js";
import { Parameters } from "./parameters.js";
import type { Settings } from "./settings.js";
import { survey } from "./survey.js";

const MARKS =
  /(?:#|\/\/)[^\r\n]*|"(?:[^"\\\r\n]|\\.){0,1000}"|[{}]|^[ \t]*(?:server|flow|query)[ \t]+[\w"][^\r\n;{}=]*=[^\r\n;{}]*$/gim;

/** The text with spaces for each line outside loops that declares a server, flow or query, and their number. */
function outlineOf(text: string): { outline: string; elements: number } {
  let [depth, elements] = [0, 0];
  const outline = text.replace(MARKS, (mark) => {
    if (mark === "{") depth++;
    else if (mark === "}") depth = Math.max(0, depth - 1);
    else if (depth === 0 && !'#/"'.includes(mark[0])) {
      elements++;
      return " ".repeat(mark.length);
    }
    return mark;
  });
  return { outline, elements };
}

/** Throws an `SnccError` for a limit alone. All else, and any case that this misses, is left to the full reading. */
export function refuseByOutline(text: string, settings: Settings = {}): void {
  if (text.length < LONG_TEXT || text.length > LIMITS.source.most || !text.includes("{")) return;
  const { outline, elements } = outlineOf(text);
  // With few lines gone, this would cost as much as the full reading.
  if (elements < LIMITS.elements.most / 10 || elements > LIMITS.elements.most) return;
  try {
    const { statements } = parse(outline);
    const reporter = new Reporter(text, [], true);
    const facts = survey(statements);
    unroll(statements, new Parameters(facts, settings, reporter).environment, reporter, facts.excused, elements);
  } catch (error) {
    if (!(error instanceof SnccError)) throw error;
    const refusals = error.diagnostics.filter(isPastLimit);
    if (refusals.length > 0) throw new SnccError(refusals);
  }
}
