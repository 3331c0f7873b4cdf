import { availableParallelism } from "node:os";
import type { Parts } from "./parts.js";
import type { Job } from "./worker.js";

export interface Pool<Task, Outcome> {
  run(task: Task): Promise<Outcome>;
  close(): Promise<void>;
}

/** A thread has to load, compile and warm up, which less work than this does not repay. */
const SECONDS_A_THREAD = 0.75;

export function threadsFor(seconds: number): number {
  return Math.max(1, Math.min(availableParallelism(), Math.floor(Math.sqrt((2 * seconds) / SECONDS_A_THREAD))));
}

export async function startPool<Task, Outcome>(job: Job, threads: number, parts: Parts): Promise<Pool<Task, Outcome>> {
  const { Tinypool } = await parts.pool();
  const pool = new Tinypool({
    filename: parts.workerPath,
    workerData: job,
    minThreads: threads,
    maxThreads: threads,
    resourceLimits: { maxYoungGenerationSizeMb: 3 },
  });
  // A thread that fails rejects its task too, and that is where it is reported.
  pool.on("error", () => undefined);
  return {
    run(task) {
      const outcome = pool.run(task) as Promise<Outcome>;
      // Closing rejects the tasks that nobody waits for any more.
      outcome.catch(() => undefined);
      return outcome;
    },
    close: () => pool.destroy(),
  };
}
