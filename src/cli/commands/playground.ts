import type { Parts } from "../parts.js";
import { servePlayground } from "../playground-server.js";
import { failureTo, print, tell } from "../terminal.js";

/** A browser keeps the draft by port, so the default stays the same from run to run. */
const USUAL_PORT = 8765;

/** Returns once the server listens, which then keeps the process alive. */
export async function run({ port }: { port?: number }, { playgroundPath: directory }: Parts): Promise<void> {
  const server = await servePlayground({ port: port ?? USUAL_PORT, directory })
    .catch((error: NodeJS.ErrnoException) => {
      if (port === undefined && error.code === "EADDRINUSE") return servePlayground({ port: 0, directory });
      throw error;
    })
    .catch((error: unknown) => {
      throw failureTo("serve the playground", error);
    });
  for (const signal of ["SIGINT", "SIGTERM"]) process.once(signal, () => void server.close());
  await print(`${server.url}\n`);
  if (process.stderr.isTTY) tell("Open it in a browser. Ctrl-C stops the server.");
}
