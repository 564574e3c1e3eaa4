/** The forecast's figures, fan chart and slider. Python has worked out every stop; this only swaps them. */

import { element, onceGone } from "./dom.js";
import { CONFIG, enlarge, plotly, refit, saveButtons, theme } from "./plot.js";

/**
 * @typedef {object} Stop
 * @property {object[]} traces
 * @property {unknown[]} x
 * @property {number[]} y
 * @property {string | number} origin
 * @property {boolean} runs_off
 * @property {string} date
 * @property {string} label
 * @property {string[][]} tiles
 * @property {string} notes
 * @property {string} alt
 */
/** @typedef {{figure: any, stops: Stop[], outline: number[], at: number}} Data */

const SETTLE_MILLISECONDS = 250;
const NARROW_LEGEND = { entrywidthmode: "fraction", entrywidth: 0.48, font: { size: 11 } };
const RUNS_OFF = "The 95% band runs off the top; the log scale shows it all.";
const SVG = "http://www.w3.org/2000/svg";

/** @type {WeakMap<HTMLElement, ReturnType<typeof build>>} */
const mounted = new WeakMap();

/** @param {import("./dom.js").Component<Data>} component */
export default async function ({ data, parentElement, setTriggerValue }) {
  const widget = mounted.get(parentElement) ?? build(parentElement);
  mounted.set(parentElement, widget);
  await widget.show(data, (date) => setTriggerValue("origin", date));
  return onceGone(parentElement, () => {
    widget.remove();
    mounted.delete(parentElement);
  });
}

/** @param {HTMLElement} parent */
function build(parent) {
  const tiles = element("dl", { class: "sl-forecast-tiles" });
  const plot = /** @type {any} */ (element("div", { role: "img", class: "sl-forecast-plot" }));
  // Not in the style sheet, which may arrive after the first drawing.
  plot.style.height = "min(410px * var(--sl-scale, 1), 100vw, var(--sl-tallest, 100vw))";
  const slider = element("input", { type: "range", min: 0, step: 1, "aria-label": "Forecast made on" });
  const when = element("strong");
  const notes = element("p", { class: "sl-forecast-notes" });
  const outline = document.createElementNS(SVG, "svg");
  const area = outline.appendChild(document.createElementNS(SVG, "polygon"));
  outline.setAttribute("preserveAspectRatio", "none");
  outline.setAttribute("aria-hidden", "true");
  const root = element(
    "div",
    { class: "sl-forecast" },
    element("link", { rel: "stylesheet", href: new URL("forecast.css", import.meta.url).href }),
    tiles,
    element(
      "figure",
      { class: "sl-figure" },
      plot,
      saveButtons(plot, () => "forecast"),
    ),
    element(
      "label",
      { class: "sl-forecast-slider" },
      element("span", {}, "Forecast made on ", when),
      outline,
      slider,
    ),
    notes,
  );
  parent.append(root);

  /** @type {Data} */
  let data;
  /** @type {(date: string) => void} */
  let tell;
  let [moving, narrow, frame, timer] = [false, false, 0, 0];
  const isNarrow = () => plot.clientWidth < 500;

  async function draw() {
    const stop = data.stops[slider.valueAsNumber];
    when.textContent = stop.label;
    notes.textContent = `${stop.runs_off ? RUNS_OFF : ""} ${stop.notes}`;
    slider.setAttribute("aria-valuetext", stop.label);
    plot.setAttribute("aria-label", stop.alt);
    tiles.replaceChildren(
      ...stop.tiles.map(([name, ...lines]) =>
        element("div", {}, element("dt", {}, name), ...lines.map((line) => element("dd", {}, line))),
      ),
    );
    const Plotly = await plotly();
    const { data: traces, layout } = structuredClone(data.figure);
    for (const [i, part] of stop.traces.entries()) Object.assign(traces[i], part);
    const { template, scale } = theme(plot);
    for (const trace of traces) enlarge(trace, scale);
    // The members' long names would stack a phone's legend in one column.
    narrow = isNarrow();
    if (narrow) Object.assign(layout.legend, NARROW_LEGEND);
    layout.xaxis.range = [...stop.x];
    layout.yaxis.range = [...stop.y];
    layout.shapes[0].x0 = layout.shapes[0].x1 = stop.origin;
    // On a touch screen a drag must scroll the page, not zoom the chart.
    const drag = matchMedia("(pointer: coarse)").matches ? { dragmode: false } : {};
    await Plotly.react(plot, traces, { ...layout, ...drag, template, autosize: true }, CONFIG);
  }

  slider.oninput = () => {
    moving = true;
    clearTimeout(timer);
    cancelAnimationFrame(frame);
    frame = requestAnimationFrame(draw);
    // Not on "change", which never comes if a drag ends where it began.
    timer = window.setTimeout(() => {
      moving = false;
      tell(data.stops[slider.valueAsNumber].date);
    }, SETTLE_MILLISECONDS);
  };
  const resizing = new ResizeObserver(async () => {
    if (!plot.data || !plot.clientWidth) return;
    if (narrow !== isNarrow()) await draw();
    refit(plot);
  });
  resizing.observe(plot);

  return {
    /**
     * @param {Data} fresh
     * @param {(date: string) => void} settled
     */
    show(fresh, settled) {
      // An answer from the server that arrives during a drag must not pull the slider back.
      const held = moving || slider.matches(":active") ? data.stops[slider.valueAsNumber].date : "";
      const kept = fresh.stops.findIndex((stop) => stop.date === held);
      [data, tell] = [fresh, settled];
      const last = data.stops.length - 1;
      slider.max = String(last);
      slider.value = String(kept < 0 ? data.at : kept);
      slider.disabled = last === 0;
      const top = Math.max(...data.outline, 1);
      outline.setAttribute("viewBox", `0 0 ${Math.max(last, 1)} 1`);
      area.setAttribute(
        "points",
        `0,1 ${data.outline.map((y, x) => `${x},${1 - y / top}`).join(" ")} ${last},1`,
      );
      return draw();
    },
    remove() {
      clearTimeout(timer);
      cancelAnimationFrame(frame);
      resizing.disconnect();
      plotly().then((Plotly) => Plotly.purge(plot));
      root.remove();
    },
  };
}
