import { button, byId, fill, html } from "../dom.js";

export function clearNotice(): void {
  fill(byId("notice"));
}

/** It stays until it is dismissed or replaced. */
export function notify(tone: "info" | "problem", text: string, control?: HTMLElement): void {
  const dismiss = button(clearNotice, { class: "dismiss", "aria-label": "Dismiss" }, "×");
  fill(byId("notice"), html("div", { class: tone }, html("p", {}, text), control, dismiss));
}
