// Generated code is built from these values only. A plain string is always quoted, so no user's text can become code.
import type { Expr } from "../expr/index.js";

/** Source text that the generator itself wrote. */
export class Code {
  constructor(readonly text: string) {}
}

/** `(x, out) => {...}` or `(x, slopes) => {...}`, where `inputs[i]` is read from `x[i]`. */
export class PointFunction {
  constructor(
    readonly inputs: readonly Expr[],
    readonly body: { readonly result: Expr; readonly domain: Expr } | { readonly slopes: ReadonlyMap<number, Expr> },
  ) {}
}

export type Literal =
  | string
  | number
  | boolean
  | undefined
  | Code
  | Expr
  | PointFunction
  | readonly Literal[]
  | { readonly [key: string]: Literal };

export function isExpr(literal: Literal): literal is Expr {
  return typeof literal === "object" && "op" in literal && "depends" in literal;
}

export function quote(text: string): string {
  return JSON.stringify(text).replace(/[<\u007f-\u009f\u2028-\u202e\u2066-\u2069]/g, (character) => {
    return `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`;
  });
}

export function indent(text: string): string {
  return `  ${text.replaceAll("\n", "\n  ")}`;
}

function bracket(open: string, items: readonly string[], close: string): string {
  const width = items.reduce((total, each) => total + each.length + 2, 0);
  const gap = open === "{" && items.length > 0 ? " " : "";
  if (width < 100 && !items.some((each) => each.includes("\n")))
    return `${open}${gap}${items.join(", ")}${gap}${close}`;
  return `${open}\n${indent(items.join(",\n"))},\n${close}`;
}

export function printLiteral(literal: Literal, printComputed?: (computed: Expr | PointFunction) => string): string {
  if (typeof literal === "string") return quote(literal);
  if (typeof literal !== "object") return String(literal);
  if (literal instanceof Code) return literal.text;
  if (literal instanceof PointFunction || isExpr(literal)) {
    if (!printComputed) throw new Error("an expression needs a function of the parameters around it");
    return printComputed(literal);
  }
  const print = (each: Literal): string => printLiteral(each, printComputed);
  if (Array.isArray(literal)) return bracket("[", literal.map(print), "]");
  const fields = Object.entries(literal).filter(([, value]) => value !== undefined);
  return bracket(
    "{",
    fields.map(([key, value]) => `${key}: ${print(value)}`),
    "}",
  );
}
