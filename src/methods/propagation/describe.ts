// The kept tree as arguments for the runtime.
import { add, callData, dataList, least, lambda, list, multiply, negate } from "../../expr/index.js";
import type { Expr, Operand } from "../../expr/index.js";
import type { Process } from "../../models/model.js";
import { blocking, keptFlows } from "../../network/kept.js";
import type { KeptPart } from "../../network/kept.js";
import type { Flow, Server } from "../../network/network.js";
import type { Problem } from "../method.js";

/** The amounts of different slots are independent, identically distributed and not all the same. */
export function isRandom({ process }: Flow | Server): boolean {
  return process.law !== undefined && process.constantRate === undefined;
}

function steady(rate: Operand, burst: Operand, highest: Operand): Expr {
  return callData("steadyAmount", rate, burst, highest);
}

/** Of several buckets or guarantees, the one that decides the long run gives the rate, and the MGF bound its burst. */
function arrivalsOf(flow: Flow): Expr | undefined {
  const { process, count } = flow;
  const { law, arrivals, buckets } = process;
  if (isRandom(flow))
    return (
      law &&
      arrivals &&
      callData(
        "randomAmount",
        law,
        count,
        1,
        lambda("theta", (theta) => arrivals(theta).rate),
      )
    );
  if (!buckets) return undefined;
  const burst = buckets.length === 1 ? buckets[0].burst : pathwiseBurst(arrivals);
  const peak = least(buckets.map((bucket) => add(bucket.rate, bucket.burst)));
  return burst && steady(multiply(count, process.mean), multiply(count, burst), multiply(count, peak));
}

function serviceOf(server: Server): Expr | undefined {
  const { law, service, constantRate, guarantees, mean } = server.process;
  if (isRandom(server))
    return (
      law &&
      service &&
      callData(
        "randomAmount",
        law,
        1,
        -1,
        lambda("theta", (theta) => negate(service(theta).rate)),
      )
    );
  const burst = guarantees && pathwiseBurst(service);
  return burst && steady(mean, burst, constantRate ?? Infinity);
}

function pathwiseBurst(bound: Process["arrivals"]): Expr | undefined {
  return bound?.(add(1)).burst;
}

/** The kept servers of each flow, upstream first. */
export function keptRoutes(kept: KeptPart): Map<Flow, Server[]> {
  const routes = new Map(kept.flows.map((flow): [Flow, Server[]] => [flow, []]));
  for (const server of kept.servers) for (const flow of keptFlows(kept, server)) routes.get(flow)?.push(server);
  return routes;
}

/** The servers, the flows and the path for `propagationTable`, or the first source that it cannot take. */
export function describeTree({ kept, flow: own, path }: Problem): Expr[] | Flow | Server {
  const positions = new Map(kept.servers.map((server, position) => [server, position]));
  const positionsOf = (servers: readonly Server[]): Expr => list(servers.map((server) => positions.get(server) ?? -1));
  const next = new Map(
    kept.servers.flatMap((to, position) => (kept.feeders.get(to) ?? []).map((from) => [from, position])),
  );
  const servers: Expr[] = [];
  for (const server of kept.servers) {
    const service = serviceOf(server);
    if (!service) return server;
    servers.push(callData("treeServer", service, next.get(server) ?? -1, blocking(kept, server)));
  }
  const flows: Expr[] = [];
  for (const [flow, route] of keptRoutes(kept)) {
    const arrivals = arrivalsOf(flow);
    if (!arrivals) return flow;
    const queuesBehind = route.length === 1 && route[0] === path[0] && path[0].scheduler === "fifo";
    flows.push(callData("treeFlow", arrivals, positionsOf(route), Number(flow === own || queuesBehind)));
  }
  return [dataList(servers), dataList(flows), positionsOf(own ? path : [])];
}
