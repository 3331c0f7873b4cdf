// A fluid simulation in small steps, with greedy sources and servers as slow as their curves allow. It shares no code with the methods.
import { seeded, WINDOW } from "./networks.js";

const STEP = 1 / 8;
const STEPS = 320;
const EMPTY = 1e-9;

const total = (numbers) => numbers.reduce((a, b) => a + b, 0);

/** Each takes `budget` out of a server's queues, through `take(flow, amount)`. */
const schedulers = {
  arbitrary({ queues, order }, budget, take) {
    for (const i of order) budget -= take(i, Math.min(budget, queues[i]));
  },
  fifo({ batches }, budget, take) {
    while (budget > EMPTY && batches.length > 0) {
      const size = total(batches[0]);
      const share = Math.min(1, budget / size);
      batches[0] = batches[0].map((amount, i) => amount - take(i, amount * share));
      if (share === 1) batches.shift();
      budget -= size * share;
    }
  },
  priority(state, budget, take, flows) {
    while (budget > EMPTY) {
      if (state.packetLeft <= EMPTY) {
        const waiting = state.order.filter((i) => state.queues[i] > EMPTY);
        if (waiting.length === 0) return;
        state.sending = waiting.reduce((best, i) => (flows[i].priority > flows[best].priority ? i : best));
        state.packetLeft = Math.min(state.queues[state.sending], flows[state.sending].packet || budget);
      }
      const sent = take(state.sending, Math.min(budget, state.packetLeft));
      state.packetLeft -= sent;
      budget -= sent;
    }
  },
  gps({ queues, order }, budget, take, flows) {
    const waiting = order.toSorted((a, b) => queues[a] / flows[a].weight - queues[b] / flows[b].weight);
    let weights = total(waiting.map((i) => flows[i].weight));
    for (const i of waiting) {
      budget -= take(i, Math.min(queues[i], (budget * flows[i].weight) / weights));
      weights -= flows[i].weight;
    }
  },
};

function run({ servers, flows }, victim, random) {
  const zeros = () => flows.map(() => 0);
  const route = flows[victim].paths[0];
  const next = flows.map(({ paths }) =>
    servers.map((_, j) => [
      ...new Set(paths.flatMap((path) => (path.includes(j) ? path.slice(path.indexOf(j) + 1).slice(0, 1) : []))),
    ]),
  );
  const states = servers.map(() => {
    const order = [...flows.keys()].map((i) => [i === victim ? 2 : random.next(), i]).sort((a, b) => a[0] - b[0]);
    const flushes = random.next() < 0.5;
    return {
      queues: zeros(),
      incoming: zeros(),
      batches: [],
      order: order.map(([, i]) => i),
      age: 0,
      packetLeft: 0,
      flushes,
    };
  });
  // A source starts at a random time, or lies in wait until the victim reaches its path.
  const starts = flows.map((_, i) =>
    i !== victim && random.next() < 0.6 ? Infinity : random.whole(0, 3) * random.whole(0, 16),
  );
  const sent = flows.map(() => [0]);
  const received = flows.map(() => [0]);
  const rooms = servers.map(() => 0);
  for (let now = 0; now < STEPS; now++) {
    for (const history of [...sent, ...received]) history.push(history[now]);
    servers.forEach(({ guarantees, capacity, scheduler }, j) => {
      const state = states[j];
      flows.forEach(({ paths, buckets, count }, i) => {
        if (paths[0][0] !== j) return;
        const meeting = route.find((k) => paths[0].includes(k)) ?? route[0];
        if (states[meeting].incoming[victim] + states[meeting].queues[victim] > 0) starts[i] = Math.min(starts[i], now);
        if (now < starts[i]) return;
        sent[i][now + 1] =
          count * Math.min(...buckets.map(({ rate, burst }) => burst + rate * (now + 1 - starts[i]) * STEP));
        state.incoming[i] += sent[i][now + 1] - sent[i][now];
      });
      if (total(state.incoming) > 0) state.batches.push(state.incoming);
      state.incoming.forEach((amount, i) => (state.queues[i] += amount));
      state.incoming = zeros();
      const promised = (steps) =>
        Math.max(0, ...guarantees.map(({ rate, latency }) => rate * (steps * STEP - latency)));
      const due = promised(state.age + 1) - promised(state.age++);
      const budget = state.flushes && random.next() < 0.04 ? (capacity ?? 1e6) * STEP : due;
      const take = (i, amount) => {
        state.queues[i] -= amount;
        for (const k of next[i][j]) states[k].incoming[i] += amount;
        if (flows[i].paths[0].at(-1) === j) received[i][now + 1] += amount;
        return amount;
      };
      schedulers[scheduler](state, budget, take, flows);
      if (total(state.queues) <= EMPTY) state.age = 0;
      rooms[j] = Math.max(rooms[j], total(state.queues));
    });
  }
  return { sent, received, rooms };
}

/** The largest value of each query of `sourceOf` that one run against each flow reaches. */
export function observed(network, seed) {
  const random = seeded(seed);
  const seen = {};
  const note = (name, value) => (seen[name] = Math.max(seen[name] ?? 0, value));
  for (const victim of network.flows.keys()) {
    const { sent, received, rooms } = run(network, victim, random);
    rooms.forEach((room, j) => note(`room_${j}`, room));
    network.flows.forEach(({ paths: [path] }, i) => {
      // Data that goes back to an earlier server in a ring spends one step on the link.
      const onLink = path.some((j, hop) => j < path[hop - 1]) ? 1 : 0;
      let [delay, backlog, output] = [0, 0, 0];
      for (let t = 1, done = 1; t < STEPS; t++) {
        while (done < STEPS && (done < t || received[i][done] < sent[i][t] - 1e-6)) done++;
        delay = Math.max(delay, (done - t - 1 - onLink) * STEP);
        backlog = Math.max(backlog, sent[i][t] - received[i][t + onLink]);
        output = Math.max(output, received[i][t] - received[i][Math.max(0, t - WINDOW / STEP)]);
      }
      note(`delay_${i}`, delay);
      note(`backlog_${i}`, backlog);
      note(`output_${i}`, output);
    });
  }
  return seen;
}
