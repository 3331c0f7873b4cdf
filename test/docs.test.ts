// The manual's examples, run as a reader would run them.
import { spawnSync } from "node:child_process";
import {
  cpSync,
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join, resolve } from "node:path";
import { afterAll, describe, expect, test } from "vitest";
import { compile } from "../src/index.js";
import { methodNames } from "../src/methods/index.js";

const pages = ["README.md", ...readdirSync("docs").flatMap((name) => (name.endsWith(".md") ? [`docs/${name}`] : []))];

const project = mkdtempSync(join(tmpdir(), "sncc-docs-"));
for (const folder of ["examples", "generated/examples"]) cpSync(folder, join(project, folder), { recursive: true });
mkdirSync(join(project, "node_modules"));
symlinkSync(resolve("."), join(project, "node_modules/sncc"), "junction");
afterAll(() => rmSync(project, { recursive: true, force: true }));

const node = (...args) => spawnSync(process.execPath, args, { cwd: project, encoding: "utf8" });
const sncc = (line) =>
  node(
    resolve("dist/sncc.js"),
    ...line
      .replace(/\s+#.*/, "")
      .split(" ")
      .slice(1),
  );

const checks = {
  snc(code) {
    for (const query of Object.values(compile(code).queries)) expect(query.solve().status).toBe("ok");
  },
  console(code) {
    const [command, ...output] = code.split("\n");
    expect(sncc(command.replace(/^\$ (npx )?/, "")).stdout).toBe(output.join("\n"));
  },
  sh(code) {
    for (const line of code.split("\n").filter((each) => /^sncc \w+ examples\//.test(each))) {
      // Only the length of a simulation is changed.
      const { status, stderr } = sncc(line.replace(/--slots \S+/, "--slots 100000"));
      expect(stderr, line).not.toContain("error");
      expect(status, line).toBeLessThan(2);
    }
  },
  js(code) {
    writeFileSync(join(project, "example.mjs"), code);
    expect(node("example.mjs")).toMatchObject({ status: 0, stderr: "" });
  },
};

describe.each(pages)("%s", (page) => {
  const text = readFileSync(page, "utf8");
  const blocks = [...text.matchAll(/^```(snc|console|sh|js)\n(.*?)^```/gms)]
    .filter(([, kind, code]) => kind !== "sh" || /^sncc \w+ examples\//m.test(code))
    .map(([, kind, code], k) => [kind, k + 1, code]);
  test.each(blocks)("%s example %i works", (kind, _, code) => checks[kind](code));

  test("its links lead to files", () => {
    const targets = [...text.matchAll(/\]\(([^)#:]+)(?:#[^)]*)?\)/g)].map(([, target]) => join(dirname(page), target));
    expect(targets.filter((target) => !existsSync(target))).toEqual([]);
  });
});

test("the files that the manual prints are the examples", () => {
  expect(readFileSync("docs/tutorial.md", "utf8")).toContain(readFileSync("examples/office-link.snc", "utf8"));
  expect(readFileSync("README.md", "utf8")).toContain(readFileSync("examples/voice.snc", "utf8"));
});

test("the table of methods has them all", () => {
  const firstCells = readFileSync("docs/methods.md", "utf8")
    .match(/^\| [^|]+/gm)
    .join();
  expect(methodNames.filter((name) => !firstCells.includes(`\`${name}\``))).toEqual([]);
});
