// Seeded random networks, as plain data for the simulator and as source text for the compiler.

export function seeded(seed) {
  let state = Math.imul(seed + 1, 0x9e3779b1);
  const next = () => {
    state = (state + 0x6d2b79f5) | 0;
    let bits = Math.imul(state ^ (state >>> 15), state | 1);
    bits ^= bits + Math.imul(bits ^ (bits >>> 7), bits | 61);
    return ((bits ^ (bits >>> 14)) >>> 0) / 2 ** 32;
  };
  const whole = (low, high) => low + Math.floor(next() * (high - low + 1));
  return { next, whole, pick: (items) => items[whole(0, items.length - 1)] };
}

function randomPath(random, shape, size, parents) {
  const path = [random.whole(0, size - 1)];
  for (let hops = random.whole(0, 3); hops > 0; hops--) {
    const here = path.at(-1);
    const next = { tree: parents[here], dag: here + random.whole(1, 2), ring: (here + 1) % size }[shape];
    if (next >= size || path.includes(next)) break;
    path.push(next);
  }
  return path;
}

/** A second branch that leaves the path and never meets it again. */
function randomBranch(random, [path], size) {
  const fork = random.whole(0, path.length - 1);
  const next = path[fork] + random.whole(1, 3);
  return fork < path.length - 1 && next < size && !path.includes(next) ? [[...path.slice(0, fork + 1), next]] : [];
}

export function randomNetwork(seed, options = {}) {
  const { shape = "dag", schedulers = ["arbitrary"], segments = false, shaping = false, multicast = false } = options;
  const random = seeded(seed);
  const size = random.whole(3, options.servers ?? 5);
  const parents = Array.from({ length: size }, (_, j) => j + random.whole(1, 2));
  const flows = Array.from({ length: random.whole(3, options.flows ?? 6) }, () => {
    const paths = [randomPath(random, shape, size, parents)];
    if (multicast && random.next() < 0.4) paths.push(...randomBranch(random, paths, size));
    const buckets = [{ rate: random.whole(1, 8) / 4, burst: random.whole(1, 12) }];
    if (segments && random.next() < 0.6) buckets.push({ rate: random.whole(3, 12), burst: random.whole(0, 2) / 2 });
    const [priority, weight, packet] = [random.whole(0, 2), random.whole(1, 4), random.whole(0, 2) / 2];
    return { paths, buckets, priority, weight, packet, count: random.pick([1, 1, 1, 2]) };
  });
  const servers = parents.map((_, j) => {
    const here = flows.filter((flow) => flow.paths.some((path) => path.includes(j)));
    const load = here.reduce((total, flow) => total + flow.count * flow.buckets[0].rate, 0);
    const rate = (load || 1) * random.pick(shape === "ring" ? [2, 3] : [1.25, 1.5, 2, 4]);
    const guarantees = [{ rate, latency: random.whole(0, 4) / 2 }];
    if (segments && random.next() < 0.5) guarantees.push({ rate: 2 * rate, latency: random.whole(3, 5) });
    const capacity = shaping && random.next() < 0.7 ? guarantees.at(-1).rate * random.pick([1, 1.5]) : undefined;
    return { guarantees, capacity, scheduler: random.pick(schedulers) };
  });
  return { servers, flows };
}

export const WINDOW = 2;

/** Queries `delay_I` and `backlog_I` and `output_I` for flow I at the end of its first path, and `room_J` for server J. */
export function sourceOf({ servers, flows }) {
  const values = (items, key) => `${key}: [${items.map((item) => item[key]).join(", ")}]`;
  return [
    ...servers.flatMap(({ guarantees, capacity, scheduler }, j) => [
      `server s${j} = rate_latency(${values(guarantees, "rate")}, ${values(guarantees, "latency")}) ` +
        `with scheduler: ${scheduler}${capacity ? `, capacity: ${capacity}` : ""}`,
      ...(flows.some((flow) => flow.paths.flat().includes(j)) ? [`query room_${j} = backlog(s${j})`] : []),
    ]),
    ...flows.flatMap(({ paths, buckets, priority, weight, packet, count }, i) => {
      const to = paths.length > 1 ? `, to: s${paths[0].at(-1)}` : "";
      return [
        `flow f${i} = token_bucket(${values(buckets, "rate")}, ${values(buckets, "burst")}) ` +
          `via ${paths.map((path) => path.map((j) => `s${j}`).join(" -> ")).join(" | ")} ` +
          `with priority: ${priority}, weight: ${weight}, max_packet: ${packet}, count: ${count}`,
        `query delay_${i} = delay(f${i}${to})`,
        `query backlog_${i} = backlog(f${i}${to})`,
        `query output_${i} = output(f${i}, over: ${WINDOW}${to})`,
      ];
    }),
  ].join("\n");
}
