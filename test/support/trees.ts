import fc from "fast-check";

const between = (min, max) => fc.integer({ min: min * 100, max: max * 100 }).map((n) => n / 100);

/**
 * A stable tree of constant-rate servers with exponential flows. Server i feeds `next[i]`, server 0 is the last,
 * and flow 0 is the flow of interest.
 */
export const trees = (mostServers) =>
  fc
    .record({
      links: fc.array(fc.nat(), { maxLength: mostServers - 1 }),
      routes: fc.array(fc.tuple(fc.nat(), fc.nat(), between(0.2, 1)), { minLength: 1, maxLength: 4 }),
      spare: fc.array(between(0.5, 2), { minLength: mostServers, maxLength: mostServers }),
    })
    .map(({ links, routes, spare }) => {
      const next = [-1, ...links.map((link, i) => link % (i + 1))];
      const toRoot = (server) => (server < 0 ? [] : [server, ...toRoot(next[server])]);
      const flows = routes.map(([first, length, mean], k) => {
        const route = toRoot(first % next.length);
        return { mean, path: k === 0 ? route : route.slice(0, 1 + (length % route.length)) };
      });
      // A flow over every link keeps all servers in play; one at every server keeps neighbours from merging.
      next.forEach((later, server) => flows.push({ mean: 0.25, path: later < 0 ? [server] : [server, later] }));
      const load = (server) => flows.reduce((sum, flow) => sum + (flow.path.includes(server) ? flow.mean : 0), 0);
      return { next, flows, rates: next.map((_, server) => Number((1.3 * load(server) + spare[server]).toFixed(2))) };
    });

export function treeLines({ rates, flows }, model = (mean) => `exponential(mean: ${mean})`, rate = String) {
  return [
    ...rates.map((value, server) => `server s${server} = constant(rate: ${rate(value)})`),
    ...flows.map(
      ({ mean, path }, k) => `flow f${k} = ${model(mean)} via ${path.map((server) => `s${server}`).join(" -> ")}`,
    ),
  ];
}

export const seeded = (numRuns) => ({ seed: 20_260, numRuns });
