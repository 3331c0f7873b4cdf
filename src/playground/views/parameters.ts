import { formatAmount } from "../../report/numbers.js";
import { byId, counted, fill, html, placeholder } from "../dom.js";
import type { Outline, Setting, Slider } from "../protocol.js";

interface Row {
  readonly element: HTMLElement;
  show(value: number): void;
}

function nearest(stops: readonly number[], value: number): number {
  return stops.reduce((best, stop, k) => (Math.abs(stop - value) < Math.abs(stops[best] - value) ? k : best), 0);
}

/** A slider and a field for each parameter. They are rebuilt only if the file's parameters change, so a drag goes on. */
export class ParametersView {
  private rows: Row[] = [];
  private key = "";

  /** An emptied field gives no value, which brings back the written one. */
  constructor(private readonly onSet: (slider: Slider, value: Setting["value"] | undefined) => void) {}

  clear(): void {
    this.key = "";
    fill(byId("parameters"));
    this.reject("");
  }

  show({ sliders, slidersLeftOut }: Outline): void {
    const key = JSON.stringify([
      slidersLeftOut,
      sliders.map(({ name, unit, written, stops }) => [name, unit, written, stops]),
    ]);
    if (key !== this.key) {
      this.key = key;
      this.rows = sliders.map((slider, k) => this.row(slider, `parameter-${k}`));
      fill(
        byId("parameters"),
        ...this.rows.map(({ element }) => element),
        sliders.length === 0 && placeholder("A line such as ", html("code", {}, "param n = 4"), " gets a slider here."),
        slidersLeftOut > 0 && placeholder(`${counted(slidersLeftOut, "more parameter")} without a slider.`),
      );
    }
    sliders.forEach(({ value }, k) => this.rows[k].show(value));
    this.reject("");
  }

  reject(message: string): void {
    byId("rejection").textContent = message;
  }

  allowReset(isAllowed: boolean): void {
    byId<HTMLButtonElement>("reset-settings").disabled = !isAllowed;
  }

  allowWriting(isAllowed: boolean): void {
    byId<HTMLButtonElement>("write-settings").disabled = !isAllowed;
  }

  private row(slider: Slider, id: string): Row {
    const { name, unit, stops, written } = slider;
    const range = html("input", { type: "range", id, min: 0, max: stops.length - 1, disabled: stops.length < 2 });
    const field = html("input", { "aria-label": `Value of ${name}`, spellcheck: "false", autocomplete: "off" });
    const element = html("div", { class: "parameter" }, html("label", { for: id, title: name }, name), range, field);
    let shown = "";
    const show = (value: number): void => {
      const isTyping = document.activeElement === field && field.value !== shown;
      shown = formatAmount(Number(value.toPrecision(7)), unit, "exact");
      if (!isTyping) field.value = shown;
      range.valueAsNumber = nearest(stops, value);
      range.setAttribute("aria-valuetext", shown);
      range.style.setProperty("--filled", `${(100 * range.valueAsNumber) / (stops.length - 1 || 1)}%`);
      element.classList.toggle("changed", value !== written);
    };
    range.addEventListener("input", () => {
      const value = stops[range.valueAsNumber];
      show(value);
      this.onSet(slider, value);
    });
    field.addEventListener("change", () => {
      shown = field.value;
      this.onSet(slider, field.value.trim() || undefined);
    });
    return { element, show };
  }
}
