const SERVERS = 200;
const FLOWS = 1000;

/** A feed-forward network of 200 servers and 1,000 token buckets with a delay query each; the same text every time. */
export function worstCaseNetwork(): string {
  let state = 20_231;
  const uniform = (low: number, high: number): number => {
    state = (state * 48_271) % 2_147_483_647;
    return low + ((high - low) * state) / 2_147_483_647;
  };
  const whole = (low: number, high: number): number => Math.floor(uniform(low, high + 1));

  const loads = new Array<number>(SERVERS).fill(0);
  const flows = Array.from({ length: FLOWS }, (_, i) => {
    const path = [whole(0, SERVERS - 2)];
    for (let hops = whole(1, 5); hops > 0 && path[path.length - 1] < SERVERS - 1; hops--) {
      const here = path[path.length - 1];
      path.push(whole(here + 1, Math.min(here + 40, SERVERS - 1)));
    }
    const rate = whole(1, 50) / 10;
    for (const server of path) loads[server] += rate;
    const route = path.map((server) => `s${server}`).join(" -> ");
    return `flow f${i} = token_bucket(rate: ${rate}, burst: ${whole(1, 200) / 10}) via ${route}`;
  });
  const servers = loads.map((load, j) => {
    const rate = (Math.max(load, 1) / uniform(0.3, 0.9)).toFixed(1);
    return `server s${j} = rate_latency(rate: ${rate}, latency: ${whole(1, 200) / 100})`;
  });
  const queries = flows.map((_, i) => `query d${i} = delay(f${i})`);
  return [...servers, ...flows, ...queries, ""].join("\n");
}
