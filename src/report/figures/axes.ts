import * as Plot from "@observablehq/plot";
import { formatNumber, prefixed } from "../numbers.js";
import type { Axis } from "./figure.js";

/** An axis fitted to its data. */
export interface FittedAxis {
  readonly label: string;
  readonly domain: readonly [number, number];
  readonly scale: Plot.ScaleOptions;
  readonly ticks: number[];
  readonly tickFormat: (value: number) => string;
}

const SMALLEST = 1e-300;
const SUPERSCRIPTS = "⁰¹²³⁴⁵⁶⁷⁸⁹";
const WORDS: Readonly<Record<string, string>> = { slot: "slots", time: "time units", data: "data units" };

const powerOfTen = (exponent: number): number => Number(`1e${exponent}`);

function powerLabel(value: number): string {
  const exponent = Math.round(Math.log10(value));
  if (exponent === 0) return "1";
  return `10${String(exponent).replace(/./g, (sign) => (sign === "-" ? "⁻" : SUPERSCRIPTS[Number(sign)]))}`;
}

const steps = (from: number, to: number): number[] => Array.from({ length: to - from + 1 }, (_, i) => from + i);

function logAxis(low: number, high: number, tight: boolean): Omit<FittedAxis, "label"> {
  const top = Math.ceil(Math.log10(high) - 1e-9);
  const bottom = Math.min(top - 1, Math.floor(Math.log10(Math.max(low, SMALLEST)) + 1e-9));
  const every = [1, 2, 3, 5, 10, 20, 50].find((each) => (top - bottom) / each <= 8) ?? 100;
  const domain = tight ? ([low, high] as const) : ([powerOfTen(bottom), powerOfTen(top)] as const);
  const ticks = steps(Math.ceil(bottom / every), Math.floor(top / every))
    .map((k) => powerOfTen(k * every))
    .filter((tick) => tick >= domain[0] && tick <= domain[1]);
  return { domain, scale: { type: "log", domain, axis: null }, ticks, tickFormat: powerLabel };
}

function linearAxis(
  low: number,
  high: number,
  tight: boolean,
  unit: number,
  whole: boolean,
): Omit<FittedAxis, "label"> {
  const rough = (high - low || Math.abs(high) || 1) / 7;
  const decade = powerOfTen(Math.floor(Math.log10(rough)));
  const step = Math.max(whole ? 1 : 0, decade * ([1, 2, 5].find((each) => each * decade >= rough) ?? 10));
  const [first, last] = [Math.floor(low / step + 1e-9), Math.ceil(high / step - 1e-9)];
  const domain =
    tight && high > low ? ([low, high] as const) : ([first * step, Math.max(last, first + 1) * step] as const);
  const ticks = steps(Math.ceil(domain[0] / step - 1e-9), Math.floor(domain[1] / step + 1e-9)).map((k) => k * step);
  const tickFormat = (value: number): string => formatNumber(Number((value / unit).toPrecision(10)), "exact");
  return { domain, scale: { type: "linear", domain, axis: null }, ticks, tickFormat };
}

/** A `tight` axis ends at its data; others at round numbers. */
export function fitAxis(axis: Axis, values: readonly number[], tight = false): FittedAxis {
  const usable = (axis.domain ?? values).filter((value) => Number.isFinite(value) && (!axis.log || value > 0));
  const low = usable.reduce((least, value) => Math.min(least, value), usable[0] ?? 1);
  const high = usable.reduce((most, value) => Math.max(most, value), low);
  const { name, power } = prefixed(axis.unit ?? "", axis.log ? 1 : Math.max(-low, high));
  const unit = name === "probability" || name === "ratio" ? "" : (WORDS[name] ?? name);
  return {
    label: unit ? `${axis.label} [${unit}]` : axis.label,
    ...(axis.log ? logAxis(low, high, tight) : linearAxis(low, high, tight, powerOfTen(power), name === "slot")),
  };
}

const AXIS = { labelAnchor: "center", labelArrow: "none", tickSize: 4 } as const;

export function bottomAxis({ label, ticks, tickFormat }: FittedAxis): Plot.Markish {
  return Plot.axisX({ ...AXIS, label, ticks, tickFormat, labelOffset: 40 });
}

export function sideAxis({ label, ticks, tickFormat }: FittedAxis, anchor: "left" | "right" = "left"): Plot.Markish {
  return Plot.axisY({ ...AXIS, anchor, label, ticks, tickFormat, labelOffset: 64 });
}
