import { Reporter } from "../syntax/diagnostics.js";
import type { Diagnostic } from "../syntax/diagnostics.js";
import { enforce } from "../syntax/limits.js";
import { checkPorts } from "./ports.js";
import type { ForeignFormat } from "./detect.js";
import { readSaihu } from "./saihu.js";
import { readWopanet } from "./wopanet.js";
import { writeSource } from "./write.js";

/** Another tool's network as .snc text. Warnings, and the errors of the `SnccError` thrown, have places in `text`. */
export function importNetwork(text: string, format: ForeignFormat): { source: string; warnings: Diagnostic[] } {
  const reporter = new Reporter(text);
  enforce("source", text.length, { start: 0, end: 0 }, reporter);
  if (!text.trim()) reporter.fatal({ start: 0, end: 0 }, "the file is empty");
  const network = (format === "saihu-json" ? readSaihu : readWopanet)(text, reporter);
  checkPorts(network, reporter);
  reporter.throwIfFailed();
  return { source: writeSource(network), warnings: reporter.diagnostics };
}
