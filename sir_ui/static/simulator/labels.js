/** The words on the plotting area: the names of curves, rules and spans. Lengths are in pixels. */

import { element } from "../dom.js";
import { lastObserved } from "./parts.js";
import { campaign } from "./plan.js";
import { isTheFit } from "./reported.js";

/** @import {Line} from "./types.js" */
/** @import {Drawn} from "./overlay.js" */
/** @typedef {{x: number, y: number}} Point from the top left */
/** @typedef {{x: number, top: number, half: number, tall: number}} Box `x` is its middle */

const SPACING = 4; // between the points that stand for a curve
const GAP = 2; // between a curve and its name
const RADIUS = 3; // of a point
const PLACES = 16; // tried along a curve
const OVERHANG = 6; // the chart's top margin

/** @type {(text: string, scale: number) => number} */
const halfWidth = (text, scale) => (3.4 * text.length + 6) * scale;

/** @type {(text: string, x: number, top: number, drawn: Drawn) => Box} */
function boxFor(text, x, top, { width, scale }) {
  const half = halfWidth(text, scale);
  return { x: Math.min(Math.max(x, half), width - half), top, half, tall: 19 * scale };
}

/** @type {(a: Box, b: Box) => boolean} */
const overlap = (a, b) => Math.abs(a.x - b.x) < a.half + b.half && Math.abs(a.top - b.top) < a.tall;

/** @type {(box: Box, point: Point) => boolean} */
const covers = (box, { x, y }) => Math.abs(x - box.x) < box.half && y > box.top && y < box.top + box.tall;

/**
 * Evenly spaced points along the visible part of a line.
 * @type {(line: Line, drawn: Drawn) => Point[]}
 */
function pathOf(line, { x, y, width, height }) {
  /** @type {Point[]} */
  const path = [];
  /** @type {Point | undefined} */
  let last;
  for (let i = 0; i < line.x.length; i++) {
    // Held near the chart, since a zero on a log axis is infinitely far below it.
    const [across, up] = [x.share(line.x[i]), y.share(line.y[i])].map((at) => Math.min(Math.max(at, -1), 2));
    const next = { x: across * width, y: (1 - up) * height };
    if (Number.isNaN(across + up)) continue;
    const from = last ?? next;
    const length = Math.hypot(next.x - from.x, next.y - from.y);
    if (last && length < SPACING && i < line.x.length - 1) continue;
    const steps = Math.max(Math.round(length / SPACING), 1);
    for (let step = 1; step <= steps; step++) {
      const part = step / steps;
      path.push({ x: from.x + part * (next.x - from.x), y: from.y + part * (next.y - from.y) });
    }
    last = next;
  }
  return path.filter((point) => point.x >= 0 && point.x <= width && point.y >= 0 && point.y <= height);
}

/**
 * The reported counts that are drawn as points.
 * @type {(drawn: Drawn) => Point[]}
 */
const pointsOf = ({ picture, x, y, width, height }) =>
  picture.lines
    .filter(({ marks }) => marks)
    .flatMap((line) =>
      Array.from(line.x, (at, i) => ({ x: x.share(at) * width, y: (1 - y.share(line.y[i])) * height })),
    );

/**
 * The places that touch a curve from above or below, nearest first to its highest point, or to its end if
 * it levels off there. Stretches that it shares with another curve, as along the floor, are passed over.
 * @param {string} text
 * @param {Point[]} path
 * @param {Point[]} elsewhere the points of the other curves
 * @param {Drawn} drawn
 * @returns {Generator<Box>}
 */
function* placesBeside(text, path, elsewhere, drawn) {
  const [highest, end] = [path.reduce((a, b) => (b.y < a.y ? b : a)), path[path.length - 1]];
  const levelsOff = !drawn.picture.x && highest !== path[0] && end.y - highest.y < GAP;
  const best = levelsOff ? end : highest;
  const others = path.filter((_, i) => i % Math.ceil(path.length / PLACES) === 0);
  others.sort((a, b) => Math.abs(a.x - best.x) - Math.abs(b.x - best.x));
  for (const at of [best, ...others]) {
    const near = (/** @type {Point} */ { x, y }) => Math.abs(x - at.x) < SPACING && Math.abs(y - at.y) < GAP;
    if (at !== best && elsewhere.some(near)) continue;
    const box = boxFor(text, at.x, 0, drawn);
    const heights = path.filter((point) => Math.abs(point.x - box.x) <= box.half + 1).map(({ y }) => y);
    yield { ...box, top: Math.min(...heights) - GAP - box.tall };
    yield { ...box, top: Math.max(...heights) + GAP };
  }
}

/**
 * The names of rules, the end of the data and the vaccination campaign, with the point that each is above.
 * @type {(drawn: Drawn) => (Point & {text: string})[]}
 */
function asides({ scene, picture, x, y, width, height, scale }) {
  const found = (picture.rules ?? [])
    .map((rule) => ({ text: rule.label, x: width, y: (1 - y.share(rule.y)) * height }))
    .filter((rule) => rule.y >= 0 && rule.y <= height);
  if (picture.x) return found;
  const { days, values, what_if } = scene.now;
  // Below the interventions' own labels, where there are any.
  const top = (what_if.interventions.length ? 46 : 21) * scale;
  const today = lastObserved(scene.spec);
  const fit = scene.spec.data?.fit;
  if (fit) {
    const end = isTheFit(scene) ? fit.forecastEnd : fit.lastDay;
    /** @type {[string[], number, number][]} */
    const zones = [
      [[...(picture.bands?.length ? ["Forecast, with its 95% range"] : []), "Forecast"], fit.lastDay, end],
      [["Scenario"], end, days],
    ];
    for (const [wordings, ...ends] of zones) {
      const [from, to] = ends.map((day) => x.share(Math.min(day, days)) * width);
      const text = wordings.find((one) => 2 * halfWidth(one, scale) < to - from) ?? wordings.at(-1);
      if (text && to > from) found.push({ text, x: (from + to) / 2, y: top });
    }
  } else if (today !== null && today < days)
    found.push({ text: what_if.resume ? "End of fit" : "End of data", x: x.share(today) * width, y: top });
  if (what_if.vaccination && what_if.vaccination.start < days) {
    const { start, end } = campaign(what_if.vaccination, values.N);
    found.push({ text: "Vaccination", x: x.share((start + Math.min(end, days)) / 2) * width, y: top });
  }
  return found;
}

/** @type {(text: string, box: Box, colour?: string) => HTMLElement} */
const label = (text, { x, top }, colour) =>
  element(
    "span",
    {
      class: colour ? "sl-tag" : "sl-tag sl-aside",
      style: `left:${x}px;top:${top}px;--colour:${colour ?? "currentColor"}`,
    },
    text,
  );

/**
 * A curve's name touches that curve and covers no other, nor any point. Where there is no such place it is
 * left to the legend, since a name on the wrong curve misleads.
 * @type {(drawn: Drawn) => HTMLElement[]}
 */
export function labels(drawn) {
  /** @type {Box[]} */
  const taken = [];
  const isFree = (/** @type {Box} */ box) => !taken.some((other) => overlap(box, other));
  const made = asides(drawn).map(({ text, x, y }) => {
    const box = boxFor(text, x, y + GAP, drawn);
    if (y - GAP - box.tall >= -OVERHANG) box.top = y - GAP - box.tall;
    while (!isFree(box)) box.top += box.tall + GAP;
    taken.push(box);
    return label(text, box);
  });
  const curves = drawn.picture.lines
    .filter(({ tag, marks, thin }) => tag || !(marks || thin))
    .map((line) => ({ line, path: pathOf(line, drawn) }));
  if (curves.filter(({ line }) => line.tag).length < 2) return made; // the legend names a lone curve
  const points = pointsOf(drawn);
  for (const { line, path } of curves) {
    if (!line.tag || !path.length) continue;
    const elsewhere = curves.flatMap((curve) => (curve.line === line ? [] : curve.path));
    for (const box of placesBeside(line.tag, path, elsewhere, drawn)) {
      if (box.top < -OVERHANG || box.top + box.tall > drawn.height || !isFree(box)) continue;
      if (elsewhere.some((point) => covers(box, point))) continue;
      const around = { ...box, half: box.half + RADIUS, top: box.top - RADIUS, tall: box.tall + 2 * RADIUS };
      if (!line.marks && points.some((point) => covers(around, point))) continue;
      taken.push(box);
      made.push(label(line.tag, box, line.colour));
      break;
    }
  }
  return made;
}
