import type { Operator } from "./graph.js";

/** What each operator computes. Comparisons give 1 or 0. */
export const operators: Record<Operator, (...args: number[]) => number> = {
  add: (...terms) => terms.reduce((total, term) => total + term),
  subtract: (a, b) => a - b,
  multiply: (a, b) => a * b,
  divide: (a, b) => a / b,
  negate: (a) => -a,
  power: Math.pow,
  exp: Math.exp,
  log: Math.log,
  expm1: Math.expm1,
  log1p: Math.log1p,
  sqrt: Math.sqrt,
  abs: Math.abs,
  floor: Math.floor,
  ceil: Math.ceil,
  mod: (a, b) => a - b * Math.floor(a / b),
  min: Math.min,
  max: Math.max,
  less: (a, b) => (a < b ? 1 : 0),
  atMost: (a, b) => (a <= b ? 1 : 0),
  equal: (a, b) => (a === b ? 1 : 0),
  select: (condition, then, otherwise) => (condition ? then : otherwise),
};
