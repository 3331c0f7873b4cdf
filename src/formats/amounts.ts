// Numbers with units, as Saihu and WOPANet write them.
import type { Span } from "../syntax/ast.js";
import type { Reporter } from "../syntax/diagnostics.js";
import { DATA, describeDimension, findUnit, RATE, sameDimension, suggestUnit, TIME } from "../syntax/units.js";
import { quote } from "../syntax/wording.js";

export interface Text extends Span {
  readonly text: string;
}

export interface Amount {
  /** As .snc text, in the unit that it came in. */
  readonly text: string;
  /** In bits and seconds. */
  readonly value: number;
  readonly at: Span;
}

const KINDS = {
  time: { dimension: TIME, base: "s", example: "us" },
  data: { dimension: DATA, base: "b", example: "B" },
  rate: { dimension: RATE, base: "bps", example: "Mbps" },
};

export type Kind = keyof typeof KINDS;

export const baseUnit = (kind: Kind): string => KINDS[kind].base;

/** The unit as .snc spells it. */
export function readUnit(written: Text, kind: Kind, reporter: Reporter): string | undefined {
  const name = written.text
    .trim()
    .replace(/^K(?!i)/, "k")
    .replace(/Bps$/, "B/s");
  const unit = findUnit(name);
  if (!unit) return reporter.error(written, `unknown unit ${quote(written.text)}`, suggestUnit(name));
  if (sameDimension(unit, KINDS[kind].dimension)) return name;
  const [found, wanted] = [unit, KINDS[kind].dimension].map(describeDimension);
  return reporter.error(written, `the unit ${quote(written.text)} is that of ${found}, but ${wanted} is needed`);
}

/** Without a `defaultUnit`, only 0 may lack a unit. */
export function readAmount(
  written: Text,
  kind: Kind,
  defaultUnit: string | undefined,
  reporter: Reporter,
): Amount | undefined {
  const text = written.text.trim().replaceAll("−", "-");
  const [, digits, rest] = /^\+?(-?(?:\d+(?:\.\d*)?|\.\d+)(?:e[-+]?\d+)?)\s*([^]*)$/i.exec(text) ?? [];
  if (digits === undefined) return reporter.error(written, `expected a number, found ${quote(text)}`);
  if (/^,\d/.test(rest))
    return reporter.error(
      written,
      `${quote(text)} has a decimal comma`,
      "write a point, and nothing between thousands",
    );
  const number = Number(digits);
  if (!rest && !defaultUnit && number !== 0) {
    const hint = `add the unit, as in ${digits}${KINDS[kind].example}`;
    const cause = "Saihu's readers disagree on whether that means bytes and milliseconds, or bits and seconds";
    return reporter.error(written, `${quote(text)} has no unit, and ${cause}`, hint);
  }
  const name = rest ? readUnit({ ...written, text: rest }, kind, reporter) : (defaultUnit ?? baseUnit(kind));
  const unit = name && findUnit(name);
  if (!unit) return undefined;
  const value = (number * unit.times) / unit.per;
  if (value >= 0 && value < Infinity) return { text: `${number} ${name}`, value, at: written };
  return reporter.error(written, `${quote(text)} must be a finite number, 0 or more`);
}
