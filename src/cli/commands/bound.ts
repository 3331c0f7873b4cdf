import { compileNetwork } from "../../compiler/compile.js";
import { resultsText, verdictsText } from "../../report/results.js";
import { judge } from "../../studies/requirements.js";
import { load, warnIfNoQueries } from "../input.js";
import type { Options } from "../options.js";
import { EXIT, print, printJson, styleOf } from "../terminal.js";

export async function run(path: string, options: Options): Promise<number> {
  const loaded = await load(path, options);
  warnIfNoQueries(loaded);
  const { network } = loaded;
  const results = Object.values(compileNetwork(network, options).queries).map((query) => query.solve());
  const requirements = judge(network, results, options);
  if (options.json) await printJson({ results, requirements });
  else {
    const style = styleOf(process.stdout);
    await print(resultsText(network, results, style) + verdictsText(requirements, results, style));
  }
  return results.every(({ status }) => status === "ok") && requirements.every(({ met }) => met) ? EXIT.ok : EXIT.unmet;
}
