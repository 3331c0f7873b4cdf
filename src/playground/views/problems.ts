import type { Diagnostic } from "../../syntax/diagnostics.js";
import { button, byId, fill, html } from "../dom.js";
import type { Editor } from "../editor/editor.js";

/** Marks the diagnostics in the editor and lists them below it. */
export function showProblems(diagnostics: readonly Diagnostic[], editor: Editor): void {
  editor.mark(diagnostics);
  const rows = diagnostics.map((diagnostic) => {
    const { severity, line, column, message, hint } = diagnostic;
    const row = button(
      () => editor.select(diagnostic),
      { class: severity },
      html("span", { class: "place" }, line > 0 ? `${line}:${column}` : ""),
      html("span", {}, html("strong", {}, severity), ` ${message}`, hint && html("small", {}, hint)),
    );
    return html("li", {}, row);
  });
  fill(byId("problems"), ...rows);
}
