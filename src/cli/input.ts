import { closeSync, fstatSync, openSync, readSync } from "node:fs";
import { checkSelection, networkOf } from "../compiler/source.js";
import type { CheckedNetwork, Selection } from "../compiler/source.js";
import { detectFormat } from "../formats/detect.js";
import { decode, formatDiagnostic, SnccError } from "../syntax/index.js";
import type { Diagnostic } from "../syntax/index.js";
import { LIMITS } from "../syntax/limits.js";
import { failureTo, styleOf, tell, UsageError } from "./terminal.js";

/** A text, and the name under which its diagnostics appear. */
export interface Input {
  readonly name: string;
  readonly text: string;
}

/** Errors in an input, which have been shown. */
export class BadInput extends Error {
  constructor(readonly diagnostics: readonly Diagnostic[]) {
    super();
  }
}

function showDiagnostics({ name, text }: Input, diagnostics: readonly Diagnostic[]): void {
  if (diagnostics.length > 0)
    tell(diagnostics.map((each) => formatDiagnostic(each, text, name, styleOf("stderr"))).join("\n"));
}

/** Runs a step that may find errors in `input`. */
export function within<Value>(input: Input, step: () => Value): Value {
  try {
    return step();
  } catch (error) {
    if (!(error instanceof SnccError)) throw error;
    showDiagnostics(input, error.diagnostics);
    throw new BadInput(error.diagnostics);
  }
}

/** A pipe or a device has no size to ask for, so this reads on until the end or the limit. */
function* chunksOf(path: string): Generator<Uint8Array> {
  const descriptor = openSync(path, "r");
  try {
    for (;;) {
      const chunk = Buffer.allocUnsafe(1 << 16);
      const length = readSync(descriptor, chunk);
      if (length === 0) return;
      yield chunk.subarray(0, length);
    }
  } finally {
    closeSync(descriptor);
  }
}

/** Stops just past the limit, where `decode` refuses the input. */
async function readBytes(path: string): Promise<Uint8Array> {
  if (path === "-" && fstatSync(0).isDirectory()) throw new UsageError("cannot read standard input: it is a folder");
  const chunks: Uint8Array[] = [];
  let size = 0;
  for await (const chunk of path === "-" ? (process.stdin as AsyncIterable<Uint8Array>) : chunksOf(path)) {
    chunks.push(chunk);
    if ((size += chunk.length) > LIMITS.source.most) break;
  }
  return Buffer.concat(chunks);
}

export async function readInput(path: string): Promise<Input> {
  const name = path === "-" ? "<stdin>" : path;
  const bytes = await readBytes(path).catch((error: unknown) => {
    throw failureTo(`read ${name}`, error);
  });
  return { name, text: within({ name, text: "" }, () => decode(bytes)) };
}

/** The input itself if it is `.snc`; else its translation, whose lines are those that `sncc import` prints. */
export async function asSnc(input: Input): Promise<Input> {
  const format = detectFormat(input.text, input.name);
  if (format === "snc") return input;
  const { importNetwork } = await import("../formats/index.js");
  const { source, warnings } = within(input, () => importNetwork(input.text, format));
  showDiagnostics(input, warnings);
  return { name: `${input.name} (imported)`, text: source };
}

/** The options that choose what is compiled. */
export interface Choices extends Selection {
  readonly set?: Readonly<Record<string, string>>;
}

export interface Loaded {
  readonly input: Input;
  readonly network: CheckedNetwork;
}

/** Reads and checks a file and the names chosen in it, and shows the warnings. */
export async function load(path: string, choices: Choices): Promise<Loaded> {
  const input = await asSnc(await readInput(path));
  const network = within(input, () => networkOf(input.text, choices));
  showDiagnostics(input, network.warnings);
  within(input, () => checkSelection(network, choices));
  return { input, network };
}

/** An empty file, as a failed export leaves, must not pass for one that meets every `require`. */
export function expectQueries({ input, network }: Loaded): void {
  if (network.queries.length > 0) return;
  if (network.servers.length === 0) throw new UsageError(`${input.name} describes no network`);
  const hint = "add one such as: query d = delay(FLOW, epsilon: 1e-6)";
  const place = { line: 0, column: 0, start: 0, end: 0 };
  showDiagnostics(input, [{ severity: "warning", message: "there is no query", hint, ...place }]);
}
