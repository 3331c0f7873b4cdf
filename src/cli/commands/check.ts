import { interpreter } from "../../expr/index.js";
import { utilisation } from "../../network/kept.js";
import { parameterValues } from "../../network/network.js";
import { formatNumber } from "../../report/numbers.js";
import { table } from "../../report/table.js";
import type { Cell } from "../../report/table.js";
import { BadInput, load } from "../input.js";
import type { Options } from "../options.js";
import { EXIT, print, printJson, styleOf } from "../terminal.js";

export async function run(path: string, options: Options): Promise<number> {
  const { network } = await load(path, options).catch(async (error: unknown) => {
    if (options.json && error instanceof BadInput) await printJson({ diagnostics: error.diagnostics, servers: [] });
    throw error;
  });
  const valueOf = interpreter(parameterValues(network));
  const servers = network.servers.map((server) => ({ server: server.name, utilisation: valueOf(utilisation(server)) }));
  const rows = network.servers.map(({ name, scheduler, flows, buffer }, index): Cell[] => {
    const share = servers[index].utilisation;
    const note: Cell = share >= 1 ? { text: buffer ? "overloaded; drops data" : "overloaded", tone: "bad" } : "";
    const percentage = Number.isFinite(share) ? `${formatNumber(100 * share, "nearest")}%` : "unlimited";
    return [name, scheduler, String(flows.length), flows.length > 0 ? percentage : "0%", note];
  });
  if (options.json) await printJson({ diagnostics: network.warnings, servers });
  else if (rows.length > 0)
    await print(table(["server", "scheduler", "flows", "utilisation", ""], rows, styleOf("stdout")));
  return EXIT.ok;
}
