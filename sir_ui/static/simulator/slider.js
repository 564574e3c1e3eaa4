/** One slider: a real range input, with a box in which to type its value. */

import { element } from "../dom.js";
import { createChoice } from "./choice.js";
import { counted, number, readNumber, when } from "./formats.js";
import { say } from "./parts.js";
import { allowed, changesFor, held, isShift, nameOf, reachOf, tidy, written } from "./ranges.js";
import { shiftInWords } from "./story.js";

/** @import {Slider} from "./types.js" */

/** @type {(slider: Slider, value: number) => string} */
function spoken(slider, value) {
  if (isShift(slider)) return value ? shiftInWords(value) : "as it happened";
  const text = written(slider, value);
  if (slider.unit === "day") return `day ${text}`;
  return slider.unit === "%" ? `${text}%` : `${text} ${slider.unit}`.trim();
}

/** @type {(slider: Slider, ends: number[], typed: string) => string} */
function refusal(slider, [low, high], typed) {
  const scale = slider.unit === "%" ? 100 : 1;
  const unit = slider.unit === "%" ? "%" : slider.unit === "day" ? "" : ` ${slider.unit}`.trimEnd();
  const range = `from ${number(low * scale, 4)} to ${number(high * scale, 4)}${unit}`;
  const kind = slider.whole ? "a whole number" : "a number";
  return `${slider.symbol || slider.label} must be ${kind} ${range}, not “${typed.trim().slice(0, 30)}”.`;
}

/**
 * @param {import("./store.js").Store} store
 * @param {Slider} slider
 * @returns {{node: HTMLElement, update: () => void}}
 */
export function createSlider(store, slider) {
  if (slider.choices) return createChoice(store, slider);
  const name = nameOf(slider);
  const whole = slider.whole || slider.unit === "day";
  const range = element("input", {
    type: "range",
    step: whole ? 1 : "any",
    "aria-label": name,
    "aria-description": slider.help,
  });
  const box = element("input", {
    type: "text",
    inputmode: slider.low < 0 ? "text" : "decimal", // a phone's number pad has no minus
    autocomplete: "off",
    "aria-label": `Type ${name}`,
  });
  const term = element("span", { class: "sl-term", "data-help": slider.help });
  term.append(...(slider.symbol ? [element("var", {}, slider.symbol)] : []), slider.label);
  const [hint, mark] = [
    element("span", { class: "sl-hint" }),
    element("span", { class: "sl-best", title: "Best fit" }),
  ];
  const fault = element("p", { class: "sl-fault", role: "alert" });
  const track = element("div", { class: "sl-track" }, mark, range);
  const node = element(
    "div",
    { class: "sl-slider" },
    element("div", { class: "sl-name" }, term, hint),
    box,
    track,
    fault,
  );
  const place = (/** @type {number} */ value) => (slider.log ? Math.log10(value) : value);
  let [ends, typing, before] = [[0, 0], false, ""];

  /** @param {string} sentence */
  function complain(sentence) {
    say(fault, sentence);
    box.setAttribute("aria-invalid", String(Boolean(sentence)));
    typing = Boolean(sentence);
  }

  range.oninput = () => {
    const [low, high] = allowed(slider, store.now);
    const value = tidy(slider, slider.log ? 10 ** range.valueAsNumber : range.valueAsNumber, ends[1]);
    complain("");
    store.slide(changesFor(slider, store.now, Math.min(Math.max(value, low), high)));
  };
  range.onpointerdown = () => store.hold(true);
  box.oninput = () => {
    typing = true;
  };
  box.onchange = () => {
    const value = Number((readNumber(box.value) / (slider.unit === "%" ? 100 : 1)).toPrecision(15));
    const [low, high] = allowed(slider, store.now);
    const fine = value >= low && value <= high && !(slider.whole && value % 1);
    complain(fine ? "" : refusal(slider, [low, high], box.value));
    if (fine) store.set(changesFor(slider, store.now, value));
  };
  box.onblur = () => {
    typing = false;
    update();
  };

  function update() {
    const { spec, now } = store;
    const value = held(slider, now);
    const own = store.moving && store.moved === slider.path;
    // The track keeps its ends under a finger, and for as long as they hold the value.
    const kept = slider.reach && ends[1] > 0 && value >= ends[0] && value <= ends[1];
    if (!(own || kept) || ends[1] === 0) ends = reachOf(slider, now);
    const [least, most] = ends.map(place);
    const share = (/** @type {number} */ at) =>
      Math.min(Math.max((place(at) - least) / (most - least), 0), 1);
    Object.assign(range, { min: least, max: most });
    // Rounding must not undo a key's small step.
    const shown = slider.log ? 10 ** range.valueAsNumber : range.valueAsNumber;
    if (!slider.log || tidy(slider, shown, ends[1]) !== value)
      range.valueAsNumber = Math.max(place(value), least);
    range.setAttribute("aria-valuetext", spoken(slider, value));
    track.style.setProperty("--at", String(share(value)));
    // A refusal stands until the visitor goes on to change a value, here or elsewhere.
    const values = JSON.stringify([now.values, now.days, value]);
    if (fault.textContent && values !== before) complain("");
    before = values;
    if (!typing) box.value = written(slider, value);
    const fitted = slider.path.startsWith("values.") || isShift(slider);
    const best = fitted && spec.data?.sse != null && spec.fitButton;
    mark.hidden = !best;
    if (best) track.style.setProperty("--best", String(share(spec.usual.values[slider.name] ?? 0)));
    const dated = spec.data?.origin && (slider.unit === "day" || slider.path === "days");
    const days = Number((1 / value).toPrecision(value > 0.1 ? 2 : 3));
    const lasting = slider.period && value > 0 ? `${slider.period} ${counted(days, "day")}` : "";
    const date = dated ? when(spec.data?.origin, value) : "";
    const unit = isShift(slider) ? spoken(slider, value) : slider.hint || slider.unit;
    say(hint, lasting || (date && slider.path === "days" ? `days, to ${date}` : date) || unit);
  }
  return { node, update };
}
