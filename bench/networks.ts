export const MEAN = 0.5;

/** All rates differ, so that the compiler cannot share work between servers, which hand-written code would not. */
export const rateOf = (server: number, servers: number): number => 2 + (0.2 * server) / servers;

/** The extended overlapping tandem: each cross flow shares two servers with the flow of interest. */
export function tandem(servers: number, query: string, equalRates = false): string {
  return `param capacity = 2
for i in 1..${servers} {
  server s[i] = constant(rate: capacity${equalRates ? "" : ` + 0.2 * i / ${servers}`})
}
flow f = exponential(mean: ${MEAN}) via s[1..${servers}]
for i in 1..${servers - 1} {
  flow x[i] = exponential(mean: ${MEAN}) via s[i] -> s[i + 1]
}
query q = ${query}
`;
}

/** The first PMOO form for `tandem`, as one would code it by hand. */
export function handWritten(servers: number, delay: number): (x: Float64Array) => number {
  const rates = Float64Array.from({ length: servers }, (_, j) => rateOf(j + 1, servers));
  const flows = rates.map((_, j) => (j === 0 || j === servers - 1 ? 2 : 3));
  return (x) => {
    const theta = x[0];
    if (!(theta > 0 && theta * MEAN < 1)) return Infinity;
    const a = -Math.log1p(-theta * MEAN);
    let bound = -a * delay;
    for (let j = 0; j < servers; j++) {
      const gap = theta * rates[j] - flows[j] * a;
      if (!(gap > 0)) return Infinity;
      bound -= Math.log(1 - Math.exp(-gap));
    }
    return bound;
  };
}

/** The same formula for mathjs. */
export function mathjsFormula(servers: number, delay: number): string {
  const terms = Array.from({ length: servers }, (_, j) => {
    return ` - log(1 - exp(${j === 0 || j === servers - 1 ? 2 : 3} * a - ${rateOf(j + 1, servers)} * theta))`;
  });
  return `a = -log1p(-theta * ${MEAN}); -a * ${delay}${terms.join("")}`;
}
