import { describe, expect, test } from "vitest";
import { decode } from "../../src/syntax/index.js";
import { read, summary } from "../network/read.js";

const CLEAN = `# Débit d'un lien – 5 €
slot 10 µs
param débit = 0.5 Gbps
server cœur = constant(rate: débit) with scheduler: fifo
server b = rate_latency(rate: [1 Gbps, 2 Gbps], latency: [0, 1 ms])
flow f = exponential(mean: 3 kbit - 1 kbit) via cœur -> b with count: 2
dependent f, b
query q = delay(f, epsilon: 1e-6, method: pmoo)
require q <= 5 ms
`;
const expected = summary(read(CLEAN));

const utf16 = (text) => Buffer.from(text, "utf16le");
const WINDOWS = { œ: 0x9c, "–": 0x96, "€": 0x80 };

describe("a file reads like the clean one", () => {
  test("the clean file", () => {
    expect(expected.servers[0]).toEqual(["cœur", "constant", 5000, "fifo", undefined]);
    expect(expected.flows).toEqual([["f", 2000, 2, ["cœur", "b"]]]);
  });

  test.each([
    ["UTF-8", Buffer.from(CLEAN)],
    ["UTF-8 with a mark", Buffer.from(`\ufeff${CLEAN}`)],
    ["UTF-16LE with a mark", utf16(`\ufeff${CLEAN}`)],
    ["UTF-16BE with a mark", utf16(`\ufeff${CLEAN}`).swap16()],
    ["UTF-16LE", utf16(CLEAN)],
    ["UTF-16BE", utf16(CLEAN).swap16()],
    ["Windows-1252", Uint8Array.from(CLEAN, (c) => WINDOWS[c] ?? c.charCodeAt(0))],
  ])("in %s", (_, bytes) => expect(decode(bytes)).toBe(CLEAN));

  test.each([
    ["CRLF", (s) => s.replaceAll("\n", "\r\n")],
    ["CR", (s) => s.replaceAll("\n", "\r")],
    ["no last line break", (s) => s.trimEnd()],
    ["a byte-order mark left in", (s) => `\ufeff${s}`],
    ["tabs", (s) => s.replaceAll(" ", "\t")],
    ["no-break spaces", (s) => s.replaceAll(" ", "\u00a0")],
    ["thin spaces", (s) => s.replaceAll(" ", "\u202f")],
    ["trailing commas in brackets", (s) => s.replace(/[)\]]/g, ",$&")],
    ["trailing commas on lines", (s) => s.replaceAll("\n", ",\n")],
    ["typeset symbols", (s) => s.replace("->", "→").replace("<=", "≤").replaceAll("-", "−")],
    ["a Greek mu", (s) => s.replace("\u00b5", "\u03bc")],
    ["decomposed accents", (s) => s.replace("rate: débit", "rate: débit".normalize("NFD"))],
    ["numbers spelled otherwise", (s) => s.replace("0.5", ".5").replace("1e-6", "1E-6").replace("10 ", "10. ")],
    ["a power of ten", (s) => s.replace("1e-6", "10^-6").replace("0.5 Gbps", "5 * 10^8 bps")],
    ["units against their numbers", (s) => s.replace(/(\d) (?=[a-zµG])/g, "$1")],
    [
      "capitals",
      (s) => s.replace(/\b(slot|server|via|with|rate|constant|fifo|delay|pmoo|count)\b/g, (w) => w.toUpperCase()),
    ],
    ["continued lines", (s) => s.replace(/, |-> |\(/g, "$& // more\n\n  ")],
    ["lines that start with a continuation", (s) => s.replace(/ (via|with|->) /g, "\n  $1 ")],
    ["semicolons", (s) => s.replace(/(?<!€)\n/g, "; ")],
  ])("with %s", (_, change) => {
    expect(change(CLEAN)).not.toBe(CLEAN);
    expect(summary(read(change(CLEAN)))).toEqual(expected);
  });

  test("with its statements in reverse", () => {
    const reversed = summary(read(CLEAN.split("\n").reverse().join("\n")));
    expect(reversed).toEqual({ ...expected, servers: expected.servers.toReversed() });
  });
});
