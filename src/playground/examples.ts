/// <reference types="vite/client" />
import type { Sheet } from "./sheet.js";

const FIRST = "voice";

const files = import.meta.glob<string>("../../examples/*.snc", { query: "?raw", import: "default", eager: true });

export const examples: readonly Sheet[] = Object.entries(files)
  .map(([path, source]) => ({ name: path.replace(/^.*\/|\.snc$/g, ""), source, settings: [] }))
  .sort((a, b) => Number(b.name === FIRST) - Number(a.name === FIRST));

/** The first sentence of the comment with which a file starts. */
export function summaryOf({ source }: Sheet): string {
  const comment = /^(?:#.*\n?)+/.exec(source)?.[0].replace(/^#/gm, "").replace(/\s+/g, " ") ?? "";
  return comment.trim().split(/(?<=\.) (?=[A-Z])/)[0];
}
