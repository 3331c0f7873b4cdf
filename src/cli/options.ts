// The options that several commands share.
import { InvalidArgumentError, Option } from "commander";
import type { Choices } from "./input.js";

export interface Options extends Choices {
  readonly json?: boolean;
  readonly plot?: string;
  readonly workers?: number;
}

/** As the file's names are printed, so `d[1, 2]` finds `d[1,2]`. */
export const cleanName = (text: string): string => text.replace(/\s/g, "").normalize();

export function assignments(form: string): (text: string, earlier?: Record<string, string>) => Record<string, string> {
  return (text, earlier = {}) => {
    const at = text.indexOf("=");
    const [name, value] = [cleanName(text.slice(0, at)), text.slice(at + 1).trim()];
    if (at < 0 || !name || !value) throw new InvalidArgumentError(`Write ${form}.`);
    return { ...earlier, [name]: value };
  };
}

/** Also reads 1e7 and 10_000_000. */
export function wholeNumber(least: number, most: number): (text: string) => number {
  return (text) => {
    const value = text.trim() ? Number(text.replaceAll("_", "")) : NaN;
    if (Number.isInteger(value) && value >= least && value <= most) return value;
    throw new InvalidArgumentError(`It must be a whole number from ${least} to ${most}.`);
  };
}

function svgPath(text: string): string {
  if (/\.svg$/i.test(text)) return text;
  throw new InvalidArgumentError("Plots are SVG, so the name must end in .svg.");
}

export const shared = {
  json: () => new Option("--json", "print JSON"),
  set: () =>
    new Option("--set <NAME=VALUE>", "give a parameter a value, with units or in bits and seconds; repeats").argParser(
      assignments("NAME=VALUE, such as link=20Mbps"),
    ),
  query: () =>
    new Option("--query <NAME>", "take only this query; repeats").argParser((text, earlier: string[] = []) => [
      ...earlier,
      cleanName(text),
    ]),
  method: () => new Option("--method <M>", "a method, best or fast, in place of each query's own"),
  plot: () => new Option("--plot <OUT.svg>", "also draw the results").argParser(svgPath),
  slots: () =>
    new Option("--slots <N>", "slots to simulate for each quantity (default: by the network's size)").argParser(
      wholeNumber(1, Number.MAX_SAFE_INTEGER),
    ),
  seed: () =>
    new Option("--seed <S>", "the simulation's seed (default: 1)").argParser(wholeNumber(0, Number.MAX_SAFE_INTEGER)),
  workers: () =>
    new Option("--workers <N>", "threads to use (default: one a core, if that pays)").argParser(wholeNumber(1, 256)),
};
