export type { SourceFile } from "./ast.js";
export { decode } from "./decode.js";
export { SnccError } from "./diagnostics.js";
export type { Diagnostic } from "./diagnostics.js";
export { formatDiagnostic } from "./format.js";
export { parse } from "./parser.js";
export { parseQuantity } from "./values.js";
