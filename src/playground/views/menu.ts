// The menu of drafts and examples.
import type { Documents } from "../documents.js";
import { button, byId, fill, html, itemAfterKey } from "../dom.js";
import type { Opened } from "../drafts.js";
import { examples, summaryOf } from "../examples.js";

export function setUpMenu(documents: Documents): void {
  const menu = byId("menu");
  const closing = (action: () => unknown) => (): void => {
    menu.hidePopover();
    action();
  };
  const item = (opened: Opened, note: string): HTMLElement =>
    button(
      closing(() => documents.open(opened)),
      { class: "item" },
      html("strong", {}, opened.sheet.name),
      html("span", {}, note),
    );
  const group = (title: string, rows: readonly HTMLElement[]): HTMLElement | false =>
    rows.length > 0 && html("section", {}, html("h2", {}, title), html("ul", {}, ...rows));

  menu.addEventListener("beforetoggle", ({ newState }) => {
    if (newState !== "open") return;
    const drafts = documents.drafts.list().map((draft) => {
      const time = new Date(draft.savedAt).toLocaleString([], { dateStyle: "medium", timeStyle: "short" });
      const label = `Delete the draft of ${draft.sheet.name} from ${time}`;
      const discard = closing(() => documents.discard(draft));
      return html("li", {}, item(draft, `Edited ${time}`), button(discard, { "aria-label": label }, "Delete"));
    });
    const samples = examples.map((sheet) => html("li", {}, item({ sheet }, summaryOf(sheet))));
    fill(menu, group("Your drafts", drafts), group("Examples", samples));
    menu.querySelector("button")?.setAttribute("autofocus", "");
  });
  menu.addEventListener("keydown", (event) => {
    const next = itemAfterKey([...menu.querySelectorAll<HTMLElement>(".item")], event.key, "y");
    if (next) event.preventDefault();
    next?.focus();
  });
  menu.addEventListener("focusout", ({ relatedTarget }) => {
    if (relatedTarget instanceof Node && !menu.contains(relatedTarget) && relatedTarget !== byId("examples"))
      setTimeout(() => menu.togglePopover(false));
  });
}
