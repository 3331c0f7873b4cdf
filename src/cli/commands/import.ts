import { asSnc, readInput } from "../input.js";
import { checkOutput, writeWhole } from "../output.js";
import { EXIT, print, UsageError } from "../terminal.js";

export async function run(path: string, { output = "-" }: { output?: string }): Promise<number> {
  if (output !== "-") checkOutput(output, path);
  const input = await readInput(path);
  const imported = await asSnc(input);
  if (imported === input) throw new UsageError(`${input.name} is neither Saihu JSON nor WOPANet XML`);
  if (output === "-") await print(imported.text);
  else writeWhole([[output, imported.text]]);
  return EXIT.ok;
}
