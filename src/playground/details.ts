// The tabs. Only the one that is open is worked out, in a worker of its own so that the bounds never wait for it.
import { byId, fill, itemAfterKey, placeholder } from "./dom.js";
import { Lane } from "./lane.js";
import type { Sheet } from "./sheet.js";
import { showCode } from "./views/code.js";
import { CurvesView } from "./views/curves.js";

/** Milliseconds to wait, in case a slider moves on. */
const PAUSE = 60;

/** Nothing can be downloaded or simulated from a panel that is out of date. */
function setStale(panel: HTMLElement, isStale: boolean): void {
  panel.inert = panel.classList.toggle("stale", isStale);
}

export class Details {
  private readonly lane = new Lane();
  private readonly tabs = [...byId("tabs").querySelectorAll("button")];
  private readonly panels = ["curves", "derivation", "code"].map((id) => byId(id));
  private readonly curves = new CurvesView(byId("curves"));
  private active = this.panels[0];
  private subject?: { readonly sheet: Sheet; readonly query: string | undefined };
  private timer?: ReturnType<typeof setTimeout>;
  /** Counts the requests, since a view may still be loading when the next one comes. */
  private turn = 0;

  constructor() {
    this.tabs.forEach((tab, k) => tab.addEventListener("click", () => this.activate(k)));
    byId("tabs").addEventListener("keydown", (event) => {
      const next = itemAfterKey(this.tabs, event.key, "x");
      if (!next) return;
      event.preventDefault();
      next.focus();
      next.click();
    });
    this.activate(0);
  }

  clear(): void {
    for (const panel of this.panels) fill(panel);
  }

  /** What is shown no longer belongs to the input. */
  suspend(): void {
    this.subject = undefined;
    this.cancel();
    this.curves.forget();
    for (const panel of this.panels) {
      setStale(panel, true);
      panel.ariaBusy = "true";
    }
  }

  show(sheet: Sheet, query: string | undefined): void {
    this.suspend();
    this.subject = { sheet, query };
    this.timer = setTimeout(() => this.refresh(), PAUSE);
  }

  private cancel(): void {
    clearTimeout(this.timer);
    this.lane.cancel();
    this.turn++;
  }

  private activate(index: number): void {
    this.tabs.forEach((tab, k) => {
      tab.setAttribute("aria-selected", String(k === index));
      tab.tabIndex = k === index ? 0 : -1;
      this.panels[k].hidden = k !== index;
    });
    this.active = this.panels[index];
    this.cancel();
    this.refresh();
  }

  private refresh(): void {
    const { active: panel, subject, turn } = this;
    if (!subject || panel.ariaBusy !== "true") return;
    const { sheet, query } = subject;
    const done = (failure?: string): void => {
      if (turn !== this.turn) return;
      if (failure) fill(panel, placeholder(`The compiler failed: ${failure}`));
      setStale(panel, false);
      panel.ariaBusy = "false";
    };
    if (!panel.hasChildNodes()) fill(panel, placeholder("Working…"));
    if (panel.id === "code") {
      this.lane.run("code", [sheet], { update: (code) => showCode(panel, sheet.name, code), done });
    } else if (query === undefined) {
      fill(panel, placeholder("There is no query yet."));
      done();
    } else if (panel.id === "curves") {
      this.lane.run("curves", [sheet, query], {
        update: (update) => {
          this.curves.show(update, sheet, query);
          setStale(panel, false);
        },
        done,
      });
    } else {
      // KaTeX is a third of the page's weight.
      import("./views/derivation.js").then(
        ({ showDerivation }) => {
          if (turn !== this.turn) return;
          this.lane.run("derivation", [sheet, query], { update: (update) => showDerivation(panel, update), done });
        },
        (error: Error) => done(error.message),
      );
    }
  }
}
