// Cuts src/runtime into its top-level declarations, as JavaScript, so that a standalone module can take just those it uses.
import { readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import ts from "typescript";

const FOLDER = "src/runtime";

interface Declaration {
  name: string;
  code: string;
  uses: string[];
}

/** Each file after those that it imports, since a constant may be computed from an imported one. */
function filesInOrder(): string[] {
  const ordered: string[] = [];
  const seen = new Set<string>();
  const visit = (file: string): void => {
    if (seen.has(file)) return;
    seen.add(file);
    for (const { fileName } of ts.preProcessFile(readFileSync(file, "utf8")).importedFiles) {
      visit(join(dirname(file), fileName.replace(/\.js$/, ".ts")));
    }
    ordered.push(file);
  };
  const names = readdirSync(FOLDER, { recursive: true, encoding: "utf8" }).map((name) => name.replaceAll("\\", "/"));
  for (const name of names.filter((each) => each.endsWith(".ts")).sort()) visit(join(FOLDER, name));
  return ordered;
}

function namesRead(node: ts.Node, found = new Set<string>()): Set<string> {
  if (ts.isIdentifier(node)) {
    const { parent } = node;
    const isLabel = "name" in parent && parent.name === node && !ts.isShorthandPropertyAssignment(parent);
    if (!isLabel) found.add(node.text);
  }
  ts.forEachChild(node, (child) => void namesRead(child, found));
  return found;
}

function declaredName(statement: ts.Statement, file: string): string {
  const single = ts.isVariableStatement(statement) && statement.declarationList.declarations;
  const name = single ? single.length === 1 && single[0].name : (statement as ts.FunctionDeclaration).name;
  if (name && ts.isIdentifier(name)) return name.text;
  throw new Error(`${file}: a top-level statement must declare one name: ${statement.getText().slice(0, 60)}`);
}

function declarationsIn(file: string): Declaration[] {
  const compilerOptions = {
    target: ts.ScriptTarget.ES2023,
    module: ts.ModuleKind.ESNext,
    newLine: ts.NewLineKind.LineFeed,
  };
  const { outputText } = ts.transpileModule(readFileSync(file, "utf8"), { compilerOptions });
  const source = ts.createSourceFile(file, outputText, ts.ScriptTarget.ES2023, true);
  return source.statements
    .filter((statement) => !ts.isImportDeclaration(statement) && !ts.isExportDeclaration(statement))
    .map((statement) => {
      const comment = outputText.slice(statement.getStart(source, true), statement.getStart());
      const code = (comment + statement.getText().replace(/^export /, "")).replace(/^(?: {4})+/gm, (spaces) =>
        spaces.slice(spaces.length / 2),
      );
      return { name: declaredName(statement, file), code, uses: [...namesRead(statement)] };
    });
}

export function generateRuntimeSource(): string {
  const declarations = filesInOrder().flatMap(declarationsIn);
  const names = new Set<string>();
  for (const { name } of declarations) {
    if (names.has(name)) throw new Error(`${FOLDER} declares ${name} twice`);
    names.add(name);
  }
  for (const each of declarations) each.uses = each.uses.filter((name) => names.has(name) && name !== each.name);
  const types = readFileSync(join(FOLDER, "solver/types.ts"), "utf8").trim();
  return `// Generated from ${FOLDER} by scripts/runtime-source.ts.
export const runtimeSource: {
  readonly declarations: readonly { readonly name: string; readonly code: string; readonly uses: readonly string[] }[];
  readonly types: string;
} = ${JSON.stringify({ declarations, types }, undefined, 1)};
`;
}
