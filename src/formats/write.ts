// Prints a network of ports as .snc text.
import { isIdentifier } from "../syntax/lexer.js";
import type { Amount } from "./amounts.js";
import type { Port, PortNetwork, Stream } from "./ports.js";

function printable(text: string): string {
  // eslint-disable-next-line no-control-regex
  return text.replace(/[\0-\x1f\x7f-\x9f\u2028\u2029]/g, " ").normalize();
}

/** Flows keep their names. A server, or a name that printing has made equal to another, gets a number if it must. */
function spellings({ streams, ports }: PortNetwork): Map<Port | Stream, string> {
  const all = [...streams, ...ports];
  const reserved = new Set(all.map((each) => printable(each.name.text)));
  const uses = new Map<string, number>();
  return new Map(
    all.map((each) => {
      const wanted = printable(each.name.text);
      let [name, count] = [wanted, (uses.get(wanted) ?? 0) + 1];
      if (count > 1) while (reserved.has((name = `${wanted}_${count}`))) count++;
      uses.set(wanted, count);
      return [each, isIdentifier(name) ? name : `"${name.replace(/["\\]/g, "\\$&")}"`];
    }),
  );
}

const oneOrList = (items: readonly string[]): string => (items.length === 1 ? items[0] : `[${items.join(", ")}]`);
const withOptions = (options: readonly (string | false | undefined)[]): string =>
  options.some(Boolean) ? ` with ${options.filter(Boolean).join(", ")}` : "";

/** No packet is larger than its flow's least burst, so that stands in where the file gives no size. */
function largestPacket({ maxPacket, buckets }: Stream): Amount {
  return maxPacket?.value ? maxPacket : buckets.map(({ burst }) => burst).reduce((a, b) => (b.value < a.value ? b : a));
}

/** For each port that feeds another, the largest packet that crosses it. */
function storedPackets(streams: readonly Stream[]): Map<Port, Amount> {
  const feeders = new Set(
    streams.flatMap(({ paths }) => paths.flatMap((path) => path.slice(0, -1).map(({ port }) => port))),
  );
  const largest = new Map<Port, Amount>();
  for (const stream of streams) {
    const packet = largestPacket(stream);
    for (const { port } of stream.paths.flat()) {
      if (feeders.has(port) && packet.value > (largest.get(port)?.value ?? 0)) largest.set(port, packet);
    }
  }
  return largest;
}

function portModel(
  { service, capacity }: Port,
  { fifo, shaping, packetizer }: PortNetwork,
  stored: Amount | undefined,
): string {
  const line = shaping ? capacity : undefined;
  const rates = service.map(({ rate }) => (line && line.value < rate.value ? line : rate).text);
  const latencies = service.map(({ latency }, i) => latency.text + (stored ? ` + ${stored.text} / (${rates[i]})` : ""));
  const options = withOptions([
    fifo && "scheduler: fifo",
    line && `capacity: ${line.text}`,
    fifo && packetizer && "forwarding: packets",
  ]);
  return `rate_latency(rate: ${oneOrList(rates)}, latency: ${oneOrList(latencies)})${options}`;
}

function streamModel({ buckets }: Stream): string {
  const [rates, bursts] = [buckets.map(({ rate }) => rate.text), buckets.map(({ burst }) => burst.text)];
  return `token_bucket(rate: ${oneOrList(rates)}, burst: ${oneOrList(bursts)})`;
}

/**
 * In .snc data is fluid, and a packetizer holds a packet until its last bit has come. That adds nothing to a packet's
 * delay at one FIFO server, so adding up the servers' delays stays right; but it takes one packet off the service
 * curve, which the methods that join servers rely on (Le Boudec and Thiran, Network Calculus, on packetizers).
 */
export function writeSource(network: PortNetwork): string {
  const { title, ports, streams, fifo, shaping, packetizer } = network;
  const names = spellings(network);
  const stored = packetizer && !fifo ? storedPackets(streams) : undefined;
  const crossed = new Set(streams.flatMap(({ paths }) => paths.flat().map(({ port }) => port)));
  const traits = [fifo ? "FIFO" : "Arbitrary multiplexing", shaping && "line shaping", packetizer && "packetizer"];
  const sections = [
    [`# ${printable(title)}`, `# ${traits.filter(Boolean).join(", ")}.`],
    [
      stored &&
        "# Each port that feeds another takes longer by its largest packet, which is stored before it is forwarded.",
      ...ports.map(
        (port) =>
          `${crossed.has(port) ? "" : "# No flow crosses this: "}server ${names.get(port)} = ${portModel(port, network, stored?.get(port))}`,
      ),
    ],
    streams.map((stream) => {
      const paths = stream.paths.map((path) => path.map(({ port }) => names.get(port)).join(" -> "));
      const options = withOptions([packetizer && `max_packet: ${largestPacket(stream).text}`]);
      return `flow ${names.get(stream)} = ${streamModel(stream)} via ${paths.join(" | ")}${options}`;
    }),
    streams.map((stream) => `query ${names.get(stream)} = delay(${names.get(stream)})`),
  ];
  return sections.map((lines) => `${lines.filter(Boolean).join("\n")}\n`).join("\n");
}
