import { byId } from "../dom.js";
import { attempt } from "../drafts.js";

const KEY = "sncc.theme";

/** The page follows the system unless the reader has chosen the other theme. */
export function setUpTheme(): void {
  const system = matchMedia("(prefers-color-scheme: dark)");
  let chosen = attempt(() => localStorage.getItem(KEY)) ?? "";
  const isDark = (): boolean => (chosen ? chosen === "dark" : system.matches);
  const apply = (): void => {
    document.documentElement.dataset.theme = chosen;
    byId("theme").setAttribute("aria-pressed", String(isDark()));
  };
  byId("theme").addEventListener("click", () => {
    chosen = isDark() !== system.matches ? "" : isDark() ? "light" : "dark";
    attempt(() => localStorage.setItem(KEY, chosen));
    apply();
  });
  system.addEventListener("change", apply);
  apply();
}
