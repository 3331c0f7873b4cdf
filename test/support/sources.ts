export const TANDEM = `param c = 2.5
param m = 0.666667
server s1 = constant(rate: c)
server s2 = constant(rate: 3)
server s3 = constant(rate: 2)
flow f1 = exponential(mean: m) via s1 -> s2 -> s3
flow f2 = exponential(mean: 0.666667) via s1 -> s2
flow f3 = exponential(mean: 0.666667) via s2 -> s3
query tail = delay(f1, exceeds: 25, method: pmoo)
query slots = delay(f1, epsilon: 1e-9, method: pmoo)
require tail <= 1e-5
`;

/** Its delay is 1 ms + n * 12 kbit / link, and its backlog n * 13 kbit. */
export const LINK = `param link = 10 Mbps
param n = 1
server s = rate_latency(rate: link, latency: 1 ms)
flow f = token_bucket(rate: 1 Mbps, burst: 12 kbit) via s with count: n
query d = delay(f)
query b = backlog(f)
require d <= 8 ms
`;
