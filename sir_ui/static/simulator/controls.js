/** The column of sliders, "Fit to data" and the what-if panel. */

import { element } from "../dom.js";
import { createAges } from "./ages/panel.js";
import { button, rebuilder } from "./parts.js";
import { isEssential, isShift, present } from "./ranges.js";
import { createSlider } from "./slider.js";
import { createWhatIf } from "./what_if.js";

/** @param {import("./store.js").Store} store */
export function createControls(store) {
  const list = element("div", { class: "sl-sliders" });
  const rebuild = rebuilder(list);
  const unset = () =>
    Object.fromEntries(Object.keys(store.now.values).map((name) => [`values.${name}`, null]));
  const toTheFit = () => store.set({ ...unset(), "what_if.reported": null, "what_if.shift": 0 });
  const fit = button("Fit to data", toTheFit, { class: "sl-button sl-primary" });
  const [timing, effect] = [element("div"), element("p", { class: "sl-effect" })];
  const question = element("p", { class: "sl-question" }, "What if the change had come sooner?");
  const shift = element("div", { class: "sl-shift" }, question, timing, effect);
  const reset = button("Reset", () => store.set({ ...unset(), days: null }), { class: "sl-button" });
  const back = button(
    "Back to the best fit",
    () => store.set({ ...unset(), days: null, ...FROM_THE_START }),
    { class: "sl-button" },
  );
  const [ages, whatIf] = [createAges(store), createWhatIf(store)];
  const node = element(
    "div",
    { class: "sl-controls" },
    list,
    shift,
    fit,
    reset,
    back,
    whatIf.node,
    ages.node,
  );
  /** @type {ReturnType<typeof createSlider>[]} */
  let sliders = [];

  function update() {
    const { spec, now } = store;
    const all = present(spec, now);
    // A projector has no what-if panel, so the measures in force keep their chief slider here.
    const shown = spec.only
      ? spec.only.flatMap((name) => all.find((one) => one.name === name) ?? [])
      : all.filter((one) => isEssential(one) || (spec.projector && /\.(cut|coverage|beds)$/.test(one.path)));
    const moving = spec.only ? [] : all.filter(isShift);
    rebuild([shown, moving], () => {
      const [listed, apart] = [shown, moving].map((some) => some.map((one) => createSlider(store, one)));
      sliders = [...listed, ...apart];
      timing.replaceChildren(...apart.map((one) => one.node));
      return listed.map((one) => one.node);
    });
    shift.hidden = !moving.length;
    for (const slider of sliders) slider.update();
    fit.hidden = !spec.fitButton || spec.data?.sse == null;
    back.hidden = !(now.what_if.resume && store.served) || Boolean(spec.only);
    reset.hidden = Boolean(spec.only || spec.data);
    ages.update();
    whatIf.node.hidden = Boolean(spec.only) || spec.projector;
    if (!whatIf.node.hidden) whatIf.update();
  }
  return { node, effect, update };
}

/** Days are counted from another date once a fit is no longer carried on, so dated measures go too. */
const FROM_THE_START = {
  "what_if.resume": null,
  "what_if.reported": null,
  "what_if.state": [],
  "what_if.interventions": [],
  "what_if.vaccination": null,
  "what_if.pins": [],
};
