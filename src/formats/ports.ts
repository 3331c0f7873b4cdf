// What both formats come down to: output ports, and the flows that cross them.
import type { Span } from "../syntax/ast.js";
import type { Reporter } from "../syntax/diagnostics.js";
import { enforce } from "../syntax/limits.js";
import { quote } from "../syntax/wording.js";
import type { Amount, Text } from "./amounts.js";

export interface Port {
  readonly name: Text;
  /** The service curve is the maximum of these. */
  readonly service: readonly { readonly rate: Amount; readonly latency: Amount }[];
  readonly capacity: Amount | undefined;
}

export interface Hop {
  readonly port: Port;
  readonly at: Span;
}

export interface Stream {
  readonly name: Text;
  /** The arrival curve is the minimum of these. */
  readonly buckets: readonly { readonly rate: Amount; readonly burst: Amount }[];
  readonly maxPacket: Amount | undefined;
  readonly paths: readonly (readonly Hop[])[];
}

export interface Options {
  fifo: boolean;
  shaping: boolean;
  packetizer: boolean;
}

export interface PortNetwork extends Readonly<Options> {
  readonly title: string;
  readonly ports: readonly Port[];
  readonly streams: readonly Stream[];
}

/** Turns on what a word of `technology` or `analysis_option` names. */
export function applyOption(word: Text, options: Options, reporter: Reporter): void {
  const key = word.text.trim().toUpperCase();
  if (key === "FIFO") options.fifo = true;
  else if (key === "IS") options.shaping = true;
  else if (key === "PK") options.packetizer = true;
  else if (key) reporter.warning(word, `the option ${quote(word.text)} is ignored`, "FIFO, IS and PK are understood");
}

function checkPaths({ name, paths }: Stream, reporter: Reporter): void {
  const previous = new Map<Port, Port | undefined>();
  for (const path of paths) {
    const visited = new Set<Port>();
    path.every(({ port, at }, i) => {
      const before: Port | undefined = path[i - 1]?.port;
      if (visited.has(port))
        return reporter.error(at, `flow ${quote(name.text)} crosses ${quote(port.name.text)} twice`);
      if (previous.has(port) && previous.get(port) !== before) {
        const message = `the paths of flow ${quote(name.text)} meet again at ${quote(port.name.text)}`;
        return reporter.error(at, message, "make each copy a flow of its own");
      }
      previous.set(port, before);
      return visited.add(port);
    });
  }
}

/** Finds, at its place in the original file, whatever would be an error in the .snc text. */
export function checkPorts({ ports, streams, shaping }: PortNetwork, reporter: Reporter): void {
  enforce("elements", ports.length + 2 * streams.length, { start: 0, end: 0 }, reporter);
  if (streams.length === 0 && !reporter.failed)
    reporter.error({ start: 0, end: 0 }, "the network has no flow to bound");
  for (const { name } of [...ports, ...streams]) {
    // There must be room for the number that tells equal names apart.
    enforce("name", name.text.length + 10, name, reporter);
    if (name.text === "") reporter.error(name, "a name cannot be empty");
  }
  for (const { name, service, capacity } of ports) {
    for (const { rate } of service) {
      if (rate.value === 0) reporter.error(rate.at, "a service rate must be above 0");
    }
    if (!shaping || !capacity) continue;
    if (capacity.value === 0) reporter.error(capacity.at, "a capacity must be above 0");
    else if (service.some(({ rate }) => rate.value > capacity.value))
      reporter.warning(
        capacity.at,
        `${quote(name.text)} cannot serve faster than its line: its rate is lowered to ${capacity.text}`,
      );
  }
  const names = new Set<string>();
  for (const stream of streams) {
    if (names.has(stream.name.text)) reporter.error(stream.name, `flow ${quote(stream.name.text)} is declared twice`);
    names.add(stream.name.text);
    checkPaths(stream, reporter);
  }
}
