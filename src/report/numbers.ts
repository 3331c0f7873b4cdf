// Numbers for people. Digits are rounded and shifted as decimals, so a prefix adds no error of its own.
import type { Unit } from "../runtime/solver/types.js";
import type { Dimension } from "../syntax/units.js";

/** `exact` keeps every digit, so that the text reads back as the number. */
export type Rounding = "up" | "down" | "nearest" | "exact";

/** A unit, and the power of ten that it is of bits and seconds. */
export interface Prefixed {
  readonly name: string;
  readonly power: number;
}

const DIGITS = 4;
/** What a double holds beyond these digits is rounding error. */
const RELIABLE_DIGITS = 15;

const shift = (value: number, power: number): number => {
  const [digits, exponent] = value.toExponential().split("e");
  return Number(`${digits}e${Number(exponent) + power}`);
};

/** To four digits, but never more coarsely than to a whole number while that can be written out. */
function round(value: number, rounding: Rounding): number {
  if (rounding === "exact") return value;
  const [digits, power] = value.toExponential(RELIABLE_DIGITS - 1).split("e");
  const exponent = Number(power);
  const decimals = exponent >= DIGITS && exponent < 9 ? exponent : DIGITS - 1;
  const toWhole = { up: Math.ceil, down: Math.floor, nearest: Math.round }[rounding];
  return Number(`${toWhole(Number(`${digits}e${decimals}`))}e${exponent - decimals}`);
}

export function formatNumber(value: number, rounding: Rounding): string {
  if (!Number.isFinite(value)) return String(value);
  const rounded = round(value, rounding);
  const size = Math.abs(rounded);
  return size === 0 || (size >= 1e-3 && size < 1e9) ? String(rounded) : rounded.toExponential().replace("e+", "e");
}

const LADDERS: Readonly<Record<string, readonly [lowest: number, ...names: string[]]>> = {
  s: [-9, "ns", "µs", "ms", "s"],
  bit: [0, "bit", "kbit", "Mbit", "Gbit", "Tbit"],
  bps: [0, "bps", "kbps", "Mbps", "Gbps", "Tbps"],
};

/** The multiple of `unit` in which `value` reads best. */
export function prefixed(unit: string, value: number): Prefixed {
  if (!Object.hasOwn(LADDERS, unit)) return { name: unit, power: 0 };
  const [lowest, ...names] = LADDERS[unit];
  const exponent = value === 0 || !Number.isFinite(value) ? 0 : Number(value.toExponential().split("e")[1]);
  const step = Math.min(names.length - 1, Math.max(0, Math.floor((exponent - lowest) / 3)));
  return { name: names[step], power: lowest + 3 * step };
}

/** `unit` is that of a result or of `unitOfDimension`; probabilities and the numbers of a file without units get none. */
export function formatAmount(value: number, unit: Unit | string | undefined, rounding: Rounding): string {
  if (unit === "slot") return `${formatNumber(value, rounding)} ${value === 1 ? "slot" : "slots"}`;
  if (!unit || ["probability", "ratio", "time", "data"].includes(unit) || !Number.isFinite(value))
    return formatNumber(value, rounding);
  const { name, power } = prefixed(unit, value);
  return `${formatNumber(shift(value, -power), rounding)} ${name}`;
}

/** The unit of a parameter's value; empty for a plain number. */
export function unitOfDimension({ data, time }: Dimension): string {
  if (data === 1 && time === -1) return "bps";
  const factor = (name: string, power: number): string[] =>
    power === 0 ? [] : [power === 1 ? name : `${name}^${power}`];
  return [...factor("bit", data), ...factor("s", time)].join(" ");
}
