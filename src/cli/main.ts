// The commands and their options. A command's code is loaded only when it runs.
import { Command, CommanderError } from "commander";
import { BadInput } from "./input.js";
import { shared } from "./options.js";
import type { Parts } from "./parts.js";
import { EXIT, styleOf, tell, UsageError } from "./terminal.js";

interface Runner {
  run(path: string, options: never, parts: Parts): Promise<number>;
}

function defineProgram(parts: Parts, finish: (status: number) => void): Command {
  const program = new Command("sncc")
    .description("Compiles network topologies to stochastic and worst-case network calculus bounds.")
    .version(parts.version)
    .exitOverride()
    .configureOutput({ outputError: (text, write) => write(`sncc: ${text}`) });

  function command(
    name: string,
    summary: string,
    options: (keyof typeof shared)[],
    load: () => Promise<Runner>,
  ): Command {
    const defined = program.command(name).description(summary);
    defined.argument("<FILE>", "a .snc, Saihu JSON or WOPANet XML file; - for standard input");
    for (const option of options) defined.addOption(shared[option]());
    return defined.action(async (path: string, { query, ...rest }: { query?: string[] }) => {
      finish(await (await load()).run(path, { ...rest, queries: query } as never, parts));
    });
  }

  const choices = ["set", "query", "method"] as const;
  command(
    "bound",
    "solve every query and check each require",
    [...choices, "json"],
    () => import("./commands/bound.js"),
  );
  command(
    "check",
    "show errors, warnings and each server's utilisation",
    ["set", "json"],
    () => import("./commands/check.js"),
  );
  command(
    "compile",
    "write a standalone evaluator and its types",
    [...choices],
    () => import("./commands/compile.js"),
  ).requiredOption("-o, --output <OUT.mjs>", "the module; OUT.d.mts goes beside it");
  command(
    "import",
    "print a Saihu JSON or WOPANet XML network as .snc",
    [],
    () => import("./commands/import.js"),
  ).option("-o, --output <OUT.snc>", "write to this file");
  return program;
}

/** Says what went wrong in one line, never with a stack trace, and gives the exit status. */
export function statusAfter(error: unknown): number {
  if (error instanceof CommanderError) return error.exitCode === 0 ? EXIT.ok : EXIT.badInput;
  if (error instanceof BadInput) return EXIT.badInput;
  const [line] = (error instanceof Error ? error.message : String(error)).split("\n");
  const label = error instanceof UsageError ? "error" : "internal error";
  tell(`sncc: ${styleOf(process.stderr).colour ? `\x1b[1;31m${label}:\x1b[0m` : `${label}:`} ${line}`);
  return error instanceof UsageError ? EXIT.badInput : EXIT.internal;
}

export async function main(args: readonly string[], parts: Parts): Promise<number> {
  let status: number = EXIT.ok;
  try {
    await defineProgram(parts, (given) => (status = given)).parseAsync(args, { from: "user" });
    return status;
  } catch (error) {
    return statusAfter(error);
  }
}
