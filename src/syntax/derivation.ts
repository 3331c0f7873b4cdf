// Runs the grammar. nearley finds a statement's derivation, and the rules' actions then build the tree from it.
// The derivation depends on the kinds of the tokens alone, so statements of one shape share it.
import nearley from "nearley";
import { rules } from "../../generated/parser.js";
import type { Rule } from "../../generated/parser.js";
import type { Token } from "./lexer.js";

export type Start = "statement" | "sum";

export interface Mismatch {
  /** The first token that does not fit; the number of tokens if they end too soon. */
  readonly position: number;
  /** The keywords, symbols and types of token that would have fitted. */
  readonly expected: ReadonlySet<string>;
}

interface Derivation {
  readonly rule: Rule;
  readonly parts: readonly (Derivation | Token)[];
}

/** In postfix order; nothing stands for "take the next token". */
type Steps = readonly (Rule | undefined)[];

interface Column {
  readonly scannable: readonly { readonly rule: Rule; readonly dot: number }[];
}

const LONGEST_SHARED = 200;
const MOST_SHAPES = 2000;
const grammars = new Map<Start, nearley.Grammar>();

function grammarFor(start: Start): nearley.Grammar {
  const grammar =
    grammars.get(start) ??
    nearley.Grammar.fromCompiled({
      ParserStart: start,
      ParserRules: rules.map((rule) => ({
        name: rule.name,
        symbols: rule.symbols,
        postprocess: (parts: Derivation["parts"]) => (rule.action || parts.length !== 1 ? { rule, parts } : parts[0]),
      })),
    });
  grammars.set(start, grammar);
  return grammar;
}

class QuietParser extends nearley.Parser {
  /** nearley's own report is costly, and is about the parser's state. */
  reportError(): string {
    return "";
  }
}

/** Every derivation of the tokens. The grammar is unambiguous, so there is never a second. */
export function derivations(tokens: readonly Token[], start: Start): Derivation[] | Mismatch {
  let position = 0;
  const lexer = { reset: () => undefined, save: () => ({}), next: () => tokens[position++], formatError: () => "" };
  const parser = new QuietParser(grammarFor(start), { lexer });
  try {
    if (parser.feed("").results.length > 0) return parser.results;
  } catch (error) {
    if (!(error instanceof Error && "token" in error)) throw error;
  }
  const { scannable } = (parser as unknown as { table: Column[] }).table[parser.current];
  const symbols = scannable.map(({ rule, dot }) => rule.symbols[dot] as { literal?: string; type?: string });
  return { position: parser.current, expected: new Set(symbols.map(({ literal, type }) => literal ?? type ?? "")) };
}

function stepsOf(derivation: Derivation): Steps {
  const steps: (Rule | undefined)[] = [];
  const pending: (Derivation | Token)[] = [derivation];
  for (let part = pending.pop(); part; part = pending.pop()) {
    steps.push("rule" in part ? part.rule : undefined);
    if ("rule" in part) pending.push(...part.parts);
  }
  return steps.reverse();
}

function build(steps: Steps, tokens: readonly Token[]): unknown {
  const stack: unknown[] = [];
  let position = 0;
  for (const rule of steps) {
    if (rule) {
      const parts = stack.splice(stack.length - rule.symbols.length);
      stack.push(rule.action ? rule.action(parts) : parts[0]);
    } else stack.push(tokens[position++]);
  }
  return stack[0];
}

/** A function from tokens to the tree that the grammar's actions build. */
export function treeReader<Tree>(start: Start): (tokens: readonly Token[]) => { tree: Tree } | Mismatch {
  const shapes = new Map<string, Steps>();
  return (tokens) => {
    const shape = tokens.length <= LONGEST_SHARED ? tokens.map((token) => token.text).join(" ") : "";
    let steps = shapes.get(shape);
    if (!steps) {
      const found = derivations(tokens, start);
      if (!Array.isArray(found)) return found;
      steps = stepsOf(found[0]);
      if (shape && shapes.size < MOST_SHAPES) shapes.set(shape, steps);
    }
    return { tree: build(steps, tokens) as Tree };
  };
}
