// The language gives a parameter no range, so a slider offers round values near the written one that the file allows.
import { interpreter } from "../../expr/index.js";
import type { Network, Parameter } from "../../network/network.js";
import { prefixed, unitOfDimension } from "../../report/numbers.js";
import type { Span } from "../../syntax/ast.js";
import type { Slider } from "../protocol.js";
import type { Session } from "./session.js";

const MOST_SLIDERS = 24;
/** Past this many conditions and parameters the stops go unchecked, and a bad one is refused when it is chosen. */
const MOST_CHECKS = 500;

const tidy = (value: number): number => Number(value.toPrecision(12));
const series = (count: number, term: (k: number) => number): number[] =>
  Array.from({ length: count }, (_, k) => tidy(term(k)));

/** The largest of 1, 2 and 5 times a power of ten that is at most `limit`. */
function roundStep(limit: number): number {
  const power = 10 ** Math.floor(Math.log10(limit));
  return power * ([5, 2].find((digit) => digit * power <= limit) ?? 1);
}

function linearStops(value: number, leastStep = 0): number[] {
  const step = Math.max(leastStep, roundStep(value / 20));
  return series(Math.max(10, Math.floor((2.5 * value) / step)), (k) => (k + 1) * step);
}

/** For a small probability. */
function decadeStops(value: number): number[] {
  const lowest = Math.floor(Math.log10(value)) - 5;
  return series(33, (k) => [1, 2, 5][k % 3] * 10 ** (lowest + Math.floor(k / 3))).filter((stop) => stop < 1);
}

function candidates(value: number, unit: string, isWhole: boolean): number[] {
  if (value < 0) return candidates(-value, unit, isWhole).map((stop) => -stop);
  if (isWhole) return linearStops(value || 1, 1);
  if (value === 0) return linearStops({ s: 4e-3, bit: 4e4, bps: 4e6 }[unit] ?? 4);
  if (unit === "" && value < 0.01) return decadeStops(value);
  if (unit === "" && value > 0.9 && value < 1)
    return candidates(tidy(1 - value), unit, false).map((gap) => tidy(1 - gap));
  return linearStops(value);
}

function stopsOf(network: Network, parameter: Parameter): number[] {
  const { parameters, conditions } = network;
  const allows = (value: number): boolean => {
    if (parameter.structural || parameters.length + conditions.length > MOST_CHECKS) return true;
    const values: number[] = [];
    const valueOf = interpreter(values);
    for (const each of parameters) values.push(each === parameter ? value : valueOf(each.definition));
    return conditions.every(({ holds }) => valueOf(holds));
  };
  const { value, structural, dimension } = parameter;
  const unit = unitOfDimension(dimension);
  const isWhole = unit === "" && Number.isInteger(value) && (structural || (allows(value + 1) && !allows(value + 0.5)));
  return [...new Set([value, ...candidates(value, unit, isWhole).filter(allows)])].sort((a, b) => a - b);
}

/** A parameter inside a loop shares its definition with others. */
function definitionOf({ file }: Session, name: string, unit: string): Span | undefined {
  const isWritable = unit === "" || prefixed(unit, 1e3).power !== prefixed(unit, 1e-3).power;
  for (const statement of isWritable ? file.statements : []) {
    if (statement.kind === "param" && statement.name.name === name && statement.name.indices.length === 0)
      return { start: statement.value.start, end: statement.value.end };
  }
  return undefined;
}

const remembered = new WeakMap<Session, readonly Slider[]>();

/** The file's parameters, at the values that they have in `network`. */
export function slidersOf(session: Session, network: Network): Slider[] {
  const sliders =
    remembered.get(session) ??
    session.written.parameters.slice(0, MOST_SLIDERS).map((parameter): Slider => {
      const { name, value, dimension } = parameter;
      const unit = unitOfDimension(dimension);
      const stops = stopsOf(session.written, parameter);
      return { name, unit, value, written: value, stops, definition: definitionOf(session, name, unit) };
    });
  remembered.set(session, sliders);
  const values = new Map(network.parameters.map(({ name, value }) => [name, value]));
  return sliders.flatMap((slider) => {
    const value = values.get(slider.name);
    return value === undefined ? [] : [{ ...slider, value }];
  });
}
