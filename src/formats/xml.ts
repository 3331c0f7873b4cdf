// XML elements with the places of their attributes. No entity is expanded but XML's own five, and nothing is fetched.
import { SaxesParser } from "saxes";
import type { Reporter } from "../syntax/diagnostics.js";
import { enforce } from "../syntax/limits.js";
import type { Text } from "./amounts.js";

/** Its text and its place are those of its name. */
export interface XmlElement extends Text {
  readonly attributes: Map<string, Text>;
  readonly children: XmlElement[];
}

export function readXml(source: string, reporter: Reporter): XmlElement {
  const parser = new SaxesParser();
  // Blank lines before the XML declaration are not well-formed, but harmless.
  const skipped = source.length - source.trimStart().length;
  const here = (): number => Math.min(source.length, skipped + parser.position);
  const document: XmlElement = { text: "", start: 0, end: 0, attributes: new Map(), children: [] };
  const open = [document];
  const top = (): XmlElement => open[open.length - 1];

  parser.on("opentagstart", ({ name }) => {
    const start = source.lastIndexOf("<", here() - 2) + 1;
    const element = { text: name, start, end: start + name.length, attributes: new Map(), children: [] };
    top().children.push(element);
    enforce("nesting", open.push(element) - 1, element, reporter);
  });
  parser.on("attribute", ({ name, value }) => {
    const end = here() - 1;
    top().attributes.set(name, { text: value, start: source.lastIndexOf(source[end], end - 1) + 1, end });
  });
  parser.on("closetag", () => open.pop());
  for (const event of ["text", "cdata"] as const) {
    parser.on(event, (text) => {
      if (text.trim() && top() !== document) reporter.warning(top(), "the text inside this element is ignored");
    });
  }
  parser.on("error", ({ message }) => {
    const cause = message
      .replace(/^\d+:\d+: /, "")
      .replace(/\.$/, "")
      .slice(0, 200);
    const hint = cause.includes("entity")
      ? "entities are not expanded: write the value itself, and & as &amp;"
      : undefined;
    reporter.fatal({ start: Math.max(0, here() - 1), end: here() }, `this is not well-formed XML: ${cause}`, hint);
  });
  parser.write(source.slice(skipped)).close();
  return document.children[0];
}
