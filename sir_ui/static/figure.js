/** The component that draws a figure made in Python. */

import { element, onceGone } from "./dom.js";
import { CONFIG, enlarge, mapSource, plotly, refit, saveButtons, theme } from "./plot.js";

/** @typedef {{figure: any, name: string, alt: string, height: number, brush: boolean}} Data */

/** @type {WeakMap<HTMLElement, {plot: any, resizing: ResizeObserver, drawn: string}>} */
const mounted = new WeakMap();

/** @param {import("./dom.js").Component<Data>} component */
export default async function ({ data, parentElement, setTriggerValue }) {
  let parts = mounted.get(parentElement);
  if (!parts) {
    const plot = /** @type {any} */ (element("div", { role: data.figure.frames ? "group" : "img" }));
    const resizing = new ResizeObserver(() => {
      if (plot.data && plot.clientWidth) refit(plot);
    });
    parentElement.append(
      element(
        "figure",
        { class: "sl-figure" },
        plot,
        saveButtons(plot, () => data.name),
      ),
    );
    resizing.observe(plot);
    parts = { plot, resizing, drawn: "" };
    mounted.set(parentElement, parts);
  }
  const { plot, resizing } = parts;
  plot.style.height = `min(${data.height}px * var(--sl-scale, 1), 105vw, var(--sl-tallest, 105vw))`;
  plot.setAttribute("aria-label", data.alt);

  const Plotly = await plotly();
  const { template, scale } = theme(plot);
  const wanted = JSON.stringify([data, template]);
  if (wanted !== parts.drawn) {
    parts.drawn = wanted;
    const figure = structuredClone(data.figure);
    for (const trace of figure.data) enlarge(trace, scale);
    // On a touch screen a drag must scroll the page, not zoom the chart.
    const drag = matchMedia("(pointer: coarse)").matches ? { dragmode: false } : {};
    const brush = data.brush ? { dragmode: "select", selectdirection: "h" } : {};
    const layout = { ...figure.layout, ...brush, ...drag, template, autosize: true };
    await Plotly.react(plot, { ...figure, layout, config: { ...CONFIG, ...mapSource() } });
    const { framePlayer } = figure.frames ? await import("./frames.js") : {};
    plot.parentElement?.querySelector(".sl-frames")?.remove();
    if (framePlayer) {
      const names = figure.frames.map((/** @type {any} */ frame) => frame.name);
      plot.after(framePlayer(Plotly, plot, names, layout.meta.frame));
    }
  }
  plot.removeAllListeners?.("plotly_selected");
  plot.on?.("plotly_selected", (/** @type {any} */ event) => {
    if (event?.range?.x) setTriggerValue("brush", event.range.x);
  });
  return onceGone(parentElement, () => {
    resizing.disconnect();
    Plotly.purge(plot);
    plot.parentElement.remove();
    mounted.delete(parentElement);
  });
}
