import { expect, test } from "vitest";
import { formatDiagnostic } from "../../src/syntax/index.js";
import { errorsOf } from "../network/read.js";

const shown = (text, options?, set?) => formatDiagnostic(errorsOf(text, set)[0], text, "net.snc", options);

test.each(["\n", "\r\n", "\r"])("shows the place, the line, a caret and the fix (%j)", (lineBreak) => {
  const text = ["server edge = constant(rate: 1)", "", "\tflow f = constant(rate: 1) via egde", "# end"].join(
    lineBreak,
  );
  expect(shown(text).split("\n")).toEqual([
    "net.snc:3:33: error: unknown server 'egde'",
    " 3 |   flow f = constant(rate: 1) via egde",
    "   |                                  ^~~~",
    "   hint: did you mean 'edge'?",
  ]);
});

test("counts columns in characters, and puts the caret under wide ones", () => {
  const [headline, , caret] = shown("param 速度𠀋 = x").split("\n");
  expect(headline).toContain("net.snc:1:13:");
  expect(caret.indexOf("^")).toBe(" 1 | ".length + "param ".length + 6 + " = ".length);
});

test("clips a long line around the place", () => {
  const [, line, caret] = shown(`param a = ${"1 + ".repeat(500)}oops${" + 1".repeat(500)}`).split("\n");
  expect(line.length).toBeLessThan(160);
  expect(line.slice(caret.indexOf("^"), caret.length)).toBe("oops");
});

test("lets no control character reach the terminal", () => {
  const text = shown("param a = \x1b[2J # \u202e \x07");
  expect(text).toContain("U+001B");
  expect([...text].filter((c) => (c < " " && c !== "\n") || c === "\u202e")).toEqual([]);
});

test("has colour only on request", () => {
  expect(shown("param a = x", { colour: true })).toContain("\x1b[1;31merror:");
});

test("has no place for a cause outside the text", () => {
  expect(shown("param link = 1", {}, { lnik: 2 })).toMatch(
    /^net.snc: error: cannot set 'lnik'.*\n.*did you mean 'link'\?$/,
  );
});
