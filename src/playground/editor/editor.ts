import { acceptCompletion, autocompletion, closeBrackets, closeBracketsKeymap } from "@codemirror/autocomplete";
import { bracketMatching } from "@codemirror/language";
import { lintKeymap, setDiagnostics } from "@codemirror/lint";
import { EditorState } from "@codemirror/state";
import type { Extension } from "@codemirror/state";
import { EditorView, highlightActiveLine, highlightActiveLineGutter, keymap, lineNumbers } from "@codemirror/view";
import { minimalSetup } from "codemirror";
import type { Span } from "../../syntax/ast.js";
import type { Diagnostic } from "../../syntax/diagnostics.js";
import { highlighting, language } from "./language.js";

/**
 * Tab is left to the browser unless a list shows, so the keyboard can always leave the editor. A list that has just
 * opened, or is being refreshed, gives no completion; Tab must not take the focus away from it either.
 */
function completeOnTab(view: EditorView): boolean {
  return acceptCompletion(view) || view.dom.querySelector(".cm-tooltip-autocomplete") !== null;
}

const keys = keymap.of([{ key: "Tab", run: completeOnTab }, ...closeBracketsKeymap, ...lintKeymap]);

export class Editor {
  private readonly extensions: Extension;
  private readonly view: EditorView;

  constructor(parent: HTMLElement, onEdit: (source: string) => void) {
    this.extensions = [
      keys,
      minimalSetup,
      lineNumbers(),
      highlightActiveLine(),
      highlightActiveLineGutter(),
      bracketMatching(),
      closeBrackets(),
      language,
      highlighting,
      // The registries bring most of the compiler with them, which the first paint need not wait for.
      autocompletion({ icons: false, override: [async (at) => (await import("./completion.js")).complete(at)] }),
      EditorView.lineWrapping,
      EditorView.contentAttributes.of({ "aria-label": "Source" }),
      EditorView.updateListener.of(({ docChanged, state }) => void (docChanged && onEdit(state.doc.toString()))),
    ];
    this.view = new EditorView({ parent });
  }

  /** Starts afresh, with nothing to undo. */
  load(source: string): void {
    this.view.setState(EditorState.create({ doc: source, extensions: this.extensions }));
  }

  replace(edits: readonly (Span & { readonly text: string })[]): void {
    this.view.dispatch({ changes: edits.map(({ start, end, text }) => ({ from: start, to: end, insert: text })) });
  }

  mark(diagnostics: readonly Diagnostic[]): void {
    const marks = diagnostics.map(({ start, end, severity, message, hint }) => ({
      from: this.clamp(start),
      to: this.clamp(end),
      severity,
      message: hint ? `${message}\n${hint}` : message,
    }));
    this.view.dispatch(setDiagnostics(this.view.state, marks));
  }

  select({ start, end }: Span): void {
    this.view.dispatch({ selection: { anchor: this.clamp(start), head: this.clamp(end) }, scrollIntoView: true });
    this.view.focus();
  }

  private clamp(offset: number): number {
    return Math.min(offset, this.view.state.doc.length);
  }
}
