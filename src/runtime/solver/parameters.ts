import type { ParameterCode } from "./program.js";
import type { ParameterValues } from "./types.js";

export interface ParameterTable {
  readonly defaults: ParameterValues;
  /** The checked parameter vector; it throws on an unknown name or a bad value. */
  resolve(values?: ParameterValues): Float64Array;
}

/** An object without inherited names, since users choose the keys. */
export function recordOf<Value>(entries: readonly (readonly [string, Value])[]): Readonly<Record<string, Value>> {
  return Object.freeze(Object.setPrototypeOf(Object.fromEntries(entries), null) as Record<string, Value>);
}

export function defineParameters(code: ParameterCode): ParameterTable {
  const positions = new Map(code.names.map((name, position) => [name, position]));
  const standard = Float64Array.from(code.values);

  function resolve(values?: ParameterValues): Float64Array {
    if (values === undefined) return standard;
    if (typeof values !== "object" || values === null)
      throw new TypeError("parameters are an object of names and numbers");
    const p = standard.slice();
    for (const name of Object.keys(values)) {
      const position = positions.get(name);
      if (position === undefined) {
        throw new RangeError(`unknown parameter "${name}"; there are: ${code.names.join(", ") || "none"}`);
      }
      if (!Number.isFinite(values[name])) throw new TypeError(`parameter "${name}" must be a finite number`);
      p[position] = values[name];
    }
    for (const { position, from } of code.derived) {
      if (!Object.hasOwn(values, code.names[position])) p[position] = from(p);
    }
    for (const position of code.structural) {
      if (p[position] === standard[position]) continue;
      throw new RangeError(`parameter "${code.names[position]}" shapes the network; compile again to change it`);
    }
    for (const { holds, message } of code.conditions(p)) if (!holds) throw new RangeError(message);
    return p;
  }

  const defaults = Object.freeze(Object.fromEntries(code.names.map((name, position) => [name, code.values[position]])));
  return { defaults, resolve };
}
