import { units } from "../../generated/units.js";
import { didYouMean } from "./wording.js";

/** The powers of data and time in a unit. */
export interface Dimension {
  readonly data: number;
  readonly time: number;
}

export const PLAIN: Dimension = { data: 0, time: 0 };
export const DATA: Dimension = { data: 1, time: 0 };
export const TIME: Dimension = { data: 0, time: 1 };
export const RATE: Dimension = { data: 1, time: -1 };

export function sameDimension(a: Dimension, b: Dimension): boolean {
  return a.data === b.data && a.time === b.time;
}

/** The dimension of a * b^power. */
export function combine(a: Dimension, b: Dimension, power: number): Dimension {
  return b === PLAIN ? a : { data: a.data + b.data * power, time: a.time + b.time * power };
}

/** A unit of the table, or data over time as in `Gbit/s`. It is `times / per` in bits and seconds. */
export function findUnit(name: string): (Dimension & { readonly times: number; readonly per: number }) | undefined {
  const slash = name.indexOf("/");
  if (slash < 0) return units.get(name);
  const [data, time] = [units.get(name.slice(0, slash)), units.get(name.slice(slash + 1))];
  if (!data || !time || !sameDimension(data, DATA) || !sameDimension(time, TIME)) return undefined;
  return { ...RATE, times: data.times * time.per, per: 1 };
}

export function suggestUnit(name: string): string {
  if (/Bps$/.test(name)) return `write ${name.slice(0, -2)}/s for bytes, or ${name.slice(0, -3)}bps for bits`;
  return didYouMean(name, units.keys()) ?? "units are like ms, us, bit, kB, MiB, Mbps and Gbit/s";
}

const DESCRIPTIONS: Readonly<Record<string, string>> = {
  "0 0": "a plain number",
  "1 0": "an amount of data",
  "0 1": "a duration",
  "1 -1": "a rate",
  "-1 0": "a number per data",
  "0 -1": "a number per time",
  "-1 1": "a number per rate",
};

export function describeDimension({ data, time }: Dimension): string {
  return DESCRIPTIONS[`${data} ${time}`] ?? `a quantity in bit^${data} s^${time}`;
}
