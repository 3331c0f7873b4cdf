// JSON with the place of every value, which JSON.parse does not give. Comments and trailing commas are let through.
import type { Span } from "../syntax/ast.js";
import type { Reporter } from "../syntax/diagnostics.js";
import { enforce } from "../syntax/limits.js";
import { quote } from "../syntax/wording.js";
import type { Text } from "./amounts.js";

export type JsonObject = Span & {
  readonly kind: "object";
  readonly members: ReadonlyMap<string, { key: Text; value: Json }>;
};

export type Json =
  | JsonObject
  | (Span & { readonly kind: "array"; readonly items: readonly Json[] })
  | (Text & { readonly kind: "string" | "number" | "boolean" | "null" });

export function readJson(source: string, reporter: Reporter): Json {
  const blank = /\s+|\/\/[^\r\n]*/y;
  const word = /[^\s"{}[\],:/]+|[^]/y;
  let token: Text = { text: "", start: 0, end: 0 };

  function stringEnd(start: number): number {
    for (let i = start + 1; i < source.length && source[i] >= " "; i += source[i] === "\\" ? 2 : 1) {
      if (source[i] === '"') return i + 1;
    }
    return reporter.fatal({ start, end: start + 1 }, "this string does not end on its line, or has a tab in it");
  }

  /** Gives the present token, and moves on. */
  function advance(): Text {
    const passed = token;
    let start = (blank.lastIndex = token.end);
    while (blank.test(source)) start = blank.lastIndex;
    word.lastIndex = start;
    const end = source[start] === '"' ? stringEnd(start) : word.test(source) ? word.lastIndex : start;
    token = { text: source.slice(start, end), start, end };
    return passed;
  }

  function unexpected(wanted: string): never {
    const { text, start } = token;
    if (/^\d/.test(text) && /\d,$/.test(source.slice(Math.max(0, start - 2), start)))
      return reporter.fatal({ start: start - 1, end: start }, "this number has a decimal comma", "write a point");
    const hint = /^['‘“”]/.test(text) ? 'JSON has straight double quotes: "' : undefined;
    return reporter.fatal(token, `expected ${wanted}, found ${text ? quote(text) : "the end of the file"}`, hint);
  }

  function string(): Text {
    const quoted = advance();
    try {
      return { ...quoted, text: JSON.parse(quoted.text) };
    } catch {
      const hint = "write a backslash as \\\\; if the letters look wrong too, save the file as UTF-8";
      return reporter.fatal(quoted, "this string has an escape that JSON does not know", hint);
    }
  }

  function sequence(closer: string, depth: number, readPart: () => void): Span {
    enforce("nesting", depth, token, reporter);
    const { start } = advance();
    while (token.text !== closer) {
      readPart();
      if (token.text === ",") advance();
      else if (token.text !== closer) unexpected(`',' or '${closer}'`);
    }
    return { start, end: advance().end };
  }

  function value(depth: number): Json {
    const { text } = token;
    if (text === "[") {
      const items: Json[] = [];
      return { kind: "array", items, ...sequence("]", depth + 1, () => items.push(value(depth + 1))) };
    }
    if (text === "{") {
      const members = new Map<string, { key: Text; value: Json }>();
      const span = sequence("}", depth + 1, () => {
        const key = token.text.startsWith('"') ? string() : unexpected("a key in quotes");
        if (members.has(key.text)) reporter.error(key, `the key ${quote(key.text)} is given twice`);
        if (token.text !== ":") unexpected("':'");
        advance();
        members.set(key.text, { key, value: value(depth + 1) });
      });
      return { kind: "object", members, ...span };
    }
    if (text.startsWith('"')) return { kind: "string", ...string() };
    if (text === "true" || text === "false") return { kind: "boolean", ...advance() };
    if (text === "null") return { kind: "null", ...advance() };
    return /^-?(\d+(\.\d*)?|\.\d+)(e[-+]?\d+)?$/i.test(text) ? { kind: "number", ...advance() } : unexpected("a value");
  }

  advance();
  const root = value(0);
  return token.text ? unexpected("the end of the file") : root;
}
