// What a min-plus term means over curves.
import type { Arrival, Service } from "../../algebra/term.js";
import type { LinkOutput } from "../../algebra/worst-case/tandem.js";
import { serverCurve, sourceCurve } from "./curves.js";
import type { ArrivalCurve, ServiceCurve } from "./curves.js";
import { aggregate, blockedBy, inSeries, leftoverOf, pmooLeftoverOf } from "./operators.js";

export interface Reading {
  /** The bound on what comes over a link. */
  link(output: LinkOutput): ArrivalCurve;
  /** What ⊖ means; by default the leftover under any scheduler. */
  readonly subtract?: (service: ServiceCurve, cross: ArrivalCurve) => ServiceCurve;
}

function lowerArrival(term: Arrival, reading: Reading): ArrivalCurve {
  switch (term.op) {
    case "flow":
      return sourceCurve(term.flow);
    case "sum":
      return aggregate(term.parts.map((part) => lowerArrival(part, reading)));
    case "output":
      if (!("to" in term)) throw new Error("over curves, an output bound must name its link");
      return reading.link(term as LinkOutput);
  }
}

export function lowerService(term: Service, reading: Reading): ServiceCurve {
  switch (term.op) {
    case "server":
      return blockedBy(serverCurve(term.server), term.blocking);
    case "leftover":
      return (reading.subtract ?? leftoverOf)(lowerService(term.service, reading), lowerArrival(term.cross, reading));
    case "convolve":
      return inSeries(term.parts.map((part) => lowerService(part, reading)));
    case "tree": {
      const services = term.nodes.map((node) => lowerService(node.service, reading));
      const arrivals = term.crossings.map((crossing) => lowerArrival(crossing.arrival, reading));
      return services.length === 1
        ? leftoverOf(services[0], aggregate(arrivals))
        : pmooLeftoverOf(term, services, arrivals);
    }
    default:
      throw new Error(`a ${term.op} term has no meaning over curves`);
  }
}
