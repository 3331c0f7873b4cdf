import { mkdirSync, mkdtempSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { request } from "node:http";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, beforeAll, expect, test } from "vitest";
import { servePlayground } from "../../src/cli/playground-server.js";

const root = mkdtempSync(join(tmpdir(), "sncc-server-"));
const directory = join(root, "page");
let server;

/** Sends the path as it is written, which `fetch` would tidy first. */
function ask(path, method = "GET", url = server.url) {
  return new Promise((resolve, reject) => {
    const { hostname, port } = new URL(url);
    request({ hostname, port, path, method }, async (response) => {
      const body = Buffer.concat(await response.toArray()).toString();
      resolve({ status: response.statusCode, type: response.headers["content-type"], body });
    })
      .on("error", reject)
      .end();
  });
}

beforeAll(async () => {
  mkdirSync(join(directory, "assets"), { recursive: true });
  writeFileSync(join(directory, "index.html"), "the page");
  writeFileSync(join(directory, "assets/main.js"), "the script");
  writeFileSync(join(directory, ".hidden.txt"), "hidden");
  writeFileSync(join(root, "outside.txt"), "outside");
  symlinkSync(join(root, "outside.txt"), join(directory, "link.txt"));
  server = await servePlayground({ port: 0, directory });
});

afterAll(async () => {
  await server.close();
  rmSync(root, { recursive: true });
});

test("serves the page's files on loopback, each with its type", async () => {
  expect(server.url).toMatch(/^http:\/\/127\.0\.0\.1:[1-9]\d*\/$/);
  expect(await ask("/?a=b")).toEqual({ status: 200, type: "text/html; charset=utf-8", body: "the page" });
  expect(await ask("/assets/main.js")).toMatchObject({ type: "text/javascript; charset=utf-8", body: "the script" });
  expect(await ask("/", "HEAD")).toMatchObject({ status: 200, body: "" });
});

test.each(["/../outside.txt", "/%2e%2e/outside.txt", "/link.txt", "/.hidden.txt", "/assets/", "/%"])(
  "%s is not found",
  async (path) => expect((await ask(path)).status).toBe(404),
);

test("only reads", async () => expect((await ask("/", "PUT")).status).toBe(405));

test("rejects a port that is taken, and frees its own when it closes", async () => {
  const first = await servePlayground({ port: 0, directory });
  const port = Number(new URL(first.url).port);
  await ask("/", "GET", first.url);
  await expect(servePlayground({ port, directory })).rejects.toMatchObject({ code: "EADDRINUSE" });
  await first.close();
  await (await servePlayground({ port, directory })).close();
});

test("says so if the page is not built", async () => {
  await expect(servePlayground({ port: 0, directory: join(root, "none") })).rejects.toThrow("is not built");
});
