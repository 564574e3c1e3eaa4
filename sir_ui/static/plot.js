/** Plotly, loaded once and dressed in the page's theme. */

import { element } from "./dom.js";

/** @type {Promise<any> | undefined} */
let loading;

/** @returns {Promise<any>} */
export function plotly() {
  const scope = /** @type {any} */ (globalThis);
  loading ??= new Promise((resolve, reject) => {
    if (scope.Plotly) return resolve(scope.Plotly);
    // The page's head may have asked for it already; that of a light page asks for a smaller one.
    const light = document.querySelector('link[href$="/plotly.light.js"]')?.getAttribute("href");
    const script =
      document.querySelector('script[src$="/plotly.min.js"]') ??
      document.head.appendChild(
        element("script", { src: light ?? new URL("plotly.min.js", import.meta.url).href }),
      );
    script.addEventListener("load", () => resolve(scope.Plotly));
    script.addEventListener("error", (error) => {
      script.remove();
      loading = undefined;
      reject(error);
    });
  });
  return loading;
}

export const CONFIG = {
  displayModeBar: false,
  showTips: false,
  responsive: false,
  locale: "en-GB",
  locales: { "en-GB": { format: { dayMonth: "%-d %b", dayMonthYear: "%-d %b %Y" } } },
};

/**
 * A Plotly template in the colours and type around `host`. `--sl-scale` enlarges it for a projector.
 * @param {HTMLElement} host
 */
export function theme(host) {
  const style = getComputedStyle(host);
  const ink = style.color;
  const paper = style.getPropertyValue("--st-background-color").trim() || "#fff";
  const scale = Number(style.getPropertyValue("--sl-scale")) || 1;
  const grid = "rgba(128,136,150,0.2)";
  const font = { family: style.fontFamily, color: ink, size: 13 * scale };
  const title = { font: { size: font.size } }; // the family is inherited, so a saved chart can replace it
  const axis = { gridcolor: grid, linecolor: "rgba(128,136,150,0.5)", title, automargin: true };
  const layout = {
    font,
    xaxis: { ...axis, showline: true, spikecolor: "rgba(128,136,150,0.6)", spikethickness: -2 },
    yaxis: axis,
    hoverlabel: { bgcolor: paper, bordercolor: grid, font, namelength: -1 },
  };
  return { template: { layout }, paper, scale };
}

/**
 * Fits a drawn chart to its box. Plotly places a legend by the room that it took before, so one that has
 * changed its number of rows needs a second drawing.
 * @param {any} plot
 */
export async function refit(plot) {
  const Plotly = await plotly();
  const legendHeight = () => plot.querySelector(".legend .bg")?.getAttribute("height");
  const before = legendHeight();
  await Plotly.Plots.resize(plot);
  if (plot.data && legendHeight() !== before) await Plotly.redraw(plot);
}

/**
 * Buttons that save a drawn chart as it is on screen.
 * @param {HTMLElement} plot
 * @param {() => string} name
 */
export function saveButtons(plot, name) {
  const buttons = ["png", "svg"].map((format) => {
    const text = format.toUpperCase();
    const button = element("button", { type: "button", "aria-label": `Download the chart as ${text}` }, text);
    button.onclick = async () => {
      // An image cannot load the page's font; text must be measured in the one that it is drawn in.
      const font = { ...theme(plot).template.layout.font, family: "Arial, sans-serif" };
      const { data, layout } = /** @type {any} */ (plot);
      const figure = {
        data,
        layout: { ...layout, paper_bgcolor: theme(plot).paper, font },
        config: { ...CONFIG, ...mapSource() },
      };
      const size = { width: Math.max(plot.clientWidth, 800), height: plot.clientHeight };
      const scale = format === "png" ? 2 : 1;
      await (await plotly()).downloadImage(figure, { format, filename: name(), scale, ...size });
    };
    return button;
  });
  return element("div", { class: "sl-save" }, ...buttons);
}

/** Plotly would ask its own site for map outlines; this points it at ours. */
export function mapSource() {
  return import.meta.url.startsWith("http") ? { topojsonURL: new URL("maps/", import.meta.url).href } : {};
}

/**
 * Thicker lines and larger points, for a projector.
 * @param {any} trace
 * @param {number} scale
 */
export function enlarge(trace, scale) {
  if (typeof trace.line?.width === "number") trace.line.width *= scale;
  if (typeof trace.marker?.size === "number") trace.marker.size *= scale;
}
