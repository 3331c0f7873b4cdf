export type ForeignFormat = "saihu-json" | "wopanet-xml";

/** The first character decides, since no .snc file starts with a bracket; failing that, the file's name. */
export function detectFormat(text: string, fileName = ""): ForeignFormat | "snc" {
  const first = /\S/.exec(text)?.[0];
  if (first === "<") return "wopanet-xml";
  if (first === "{" || /\.json$/i.test(fileName)) return "saihu-json";
  return /\.xml$/i.test(fileName) ? "wopanet-xml" : "snc";
}
