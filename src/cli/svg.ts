// A bundle of its own: the plotting library and the DOM are larger than the compiler.
import { parseHTML } from "linkedom/worker";
import { drawSheet } from "../report/figures/draw.js";
import type { Figure } from "../report/figures/figure.js";

const escape = (text: string): string => text.replace(/[&<>"]/g, (sign) => `&#${sign.charCodeAt(0)};`);

/** linkedom prints HTML, whose attributes may hold what XML forbids. */
function xmlOf(node: Node): string {
  if (node.nodeType !== node.ELEMENT_NODE) return escape(node.textContent ?? "");
  const { localName, attributes, childNodes } = node as Element;
  const pairs = Array.from(attributes, ({ name, value }) => ` ${name}="${escape(value)}"`).join("");
  const content = Array.from(childNodes, xmlOf).join("");
  return `<${localName}${pairs}${content ? `>${content}</${localName}>` : "/>"}`;
}

export function svgText(figures: readonly Figure[]): string {
  const { document } = parseHTML("<!doctype html><html><body></body></html>") as unknown as { document: Document };
  return `${xmlOf(drawSheet(figures, { document }))}\n`;
}
