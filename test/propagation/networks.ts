import { randomLcg } from "d3-random";

const FLOWS = [
  (m) => `exponential(mean: ${m})`,
  (m) => `weibull(shape: 1.5, scale: ${m} * 1.1077)`,
  (m) => `gamma(shape: 0.5, scale: 2 * ${m})`,
  (m) => `poisson(mean: 2 * ${m}, size: 0.5)`,
  (m) => `bernoulli(p: 0.25, size: 4 * ${m})`,
  (m) => `discrete(values: [0, ${m}, 4 * ${m}], probabilities: [0.375, 0.5, 0.125])`,
  (m) => `constant(rate: ${m})`,
  (m) => `token_bucket(rate: ${m}, burst: 2)`,
  (m) => `mmoo(stay_on: 0.7, stay_off: 0.7, peak: 2 * ${m})`,
  (m) => `mmoo(stay_on: 0.2, stay_off: 0.6, peak: 3 * ${m})`,
  (m) =>
    `markov(transitions: [[0.8, 0.2], [0.4, 0.6]], states: [poisson(mean: ${m} / 2), exponential(mean: 2 * ${m})])`,
];

const SERVERS = [
  (c) => `constant(rate: ${c})`,
  (c) => `constant(rate: ${c})`,
  (c) => `constant(rate: ${c})`,
  (c) => `rate_latency(rate: ${c}, latency: 1)`,
  (c) => `gamma(shape: 4, scale: ${c} / 4)`,
  (c) => `bernoulli(p: 0.8, size: ${c} / 0.8)`,
  (c) => `mmoo(stay_on: 0.9, stay_off: 0.4, peak: ${c} * 7 / 6)`,
];

/** A stable tree of up to four servers with every kind of model, scheduler and query that the method takes. */
export function randomCase(seed) {
  const random = randomLcg(seed / 1e4 + 0.123);
  for (let warmUp = 0; warmUp < 5; warmUp++) random();
  const pick = (options) => options[Math.floor(random() * options.length)];
  const size = pick([1, 2, 2, 3, 3, 4]);
  const next = Array.from({ length: size }, (_, k) => Math.min(size - 1, k + pick([1, 1, 2])));
  const loads = next.map(() => 0);
  const flow = (name, first, goOn) => {
    const route = [first];
    while (route.at(-1) < size - 1 && random() < goOn) route.push(next[route.at(-1)]);
    const [mean, count] = [pick([0.25, 0.5, 0.7, 1]), pick([1, 1, 1, 1, 3])];
    for (const server of route) loads[server] += mean * count;
    const options = `count: ${count}, priority: ${pick([0, 1, 2])}, max_packet: ${pick([0, 0.5])}`;
    return `flow ${name} = ${pick(FLOWS)(mean)} via ${route.map((k) => `s${k}`).join(" -> ")} with ${options}`;
  };
  const flows = [flow("f", 0, 1), ...next.map((_, k) => flow(`x${k}`, k, 0.7))];
  const servers = loads.map((load, k) => {
    const rate = Math.ceil(load * pick([12.5, 14, 16, 25])) / 10;
    return `server s${k} = ${pick(SERVERS)(rate)} with scheduler: ${pick(["arbitrary", "arbitrary", "fifo", "priority"])}`;
  });
  const target = pick(["delay(f", "delay(f", "backlog(f", `backlog(s${size - 1}`]);
  const when = pick(["", "", "", ", time: 6", ", horizon: 4"]);
  return [...servers, ...flows, `query q = ${target}, epsilon: 0.01${when})`].join("\n");
}
