import { keptFlows } from "../../network/kept.js";
import { crossArrivals, serverFor, shareOf, takesShare } from "../arrivals.js";
import type { Shares } from "../arrivals.js";
import { onPruned } from "../rewrite.js";
import type { Rule } from "../rewrite.js";
import { convolve, leftover } from "../term.js";

/** Separated flow analysis. */
export function subtractFirst(shares: Shares = "none"): Rule {
  return {
    name: shares === "none" ? "subtract-first" : "subtract-first-with-shares",
    reason:
      "Each server leaves the flow what the others do not take (Nikolaus, Theorem 3.11), and servers in series " +
      "convolve (Theorem 3.13). Cross traffic that has passed a server is known only by its output bound." +
      (shares === "none" ? "" : " At a GPS server the flow takes its guaranteed share instead (Theorem 9.2)."),
    apply: onPruned((term, kept, path) => {
      const arrivals = crossArrivals(term, path, shares);
      return convolve(
        path.map((server) => {
          if (term.flow && takesShare(server, shares)) return shareOf(term.flow, server);
          const flows = keptFlows(kept, server);
          const others = flows.filter((flow) => flow !== term.flow);
          return leftover(serverFor(server, flows), arrivals(others, server));
        }),
      );
    }),
  };
}
