import type { Reply } from "../protocol.js";
import { jobs } from "./jobs.js";
import type { Jobs } from "./jobs.js";

const reply = (message: Reply): void => postMessage(message);

addEventListener("message", ({ data: { name, args } }: MessageEvent<{ name: keyof Jobs; args: unknown[] }>) => {
  try {
    for (const update of (jobs[name] as (...args: unknown[]) => Iterable<unknown>)(...args)) reply({ update });
    reply({ done: true });
  } catch (error) {
    reply({ done: true, failure: error instanceof Error ? error.message : String(error) });
  }
});
