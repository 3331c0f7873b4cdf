import { emit } from "../../src/index.js";

/** Loads the standalone module of a source in a scope of its own, as a user's program would. */
export async function importModule(source, options = {}) {
  const { module } = emit(source, options);
  return import(/* @vite-ignore */ `data:text/javascript;base64,${Buffer.from(module).toString("base64")}`);
}
