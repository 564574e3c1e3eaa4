/** The headline of a run on top of a fitted change: its figures, and one sentence on what they show. */

import { capitalised, counted, number, people, percent, r0Text, threeDigits, when } from "./formats.js";
import { outcomeOf, roughly } from "./outcomes.js";
import {
  countBy,
  fitRun,
  hasFitValues,
  hasMeasures,
  isTheFit,
  reportedOf,
  throughNextWeek,
  WEEK,
} from "./reported.js";

/** @import {Data, Findings, Scene, Series} from "./types.js" */
/** @import {Figure} from "./figures.js" */

const LEVEL = 0.02; // R within this of 1 is called level
const NOT_HISTORY = "This is the model's answer, not history's.";

/** @type {(estimate: number[]) => string} */
const interval = ([, low, high]) => `The fit's 95% interval is ${r0Text(low)} to ${r0Text(high)}.`;

/**
 * A date with no year, where that is still the year of day 0.
 * @type {(origin: string | null, day: number) => string}
 */
const briefly = (origin, day) => when(origin, day).replace(origin ? ` ${origin.slice(0, 4)}` : "", "");

/** @type {(r: number) => string} */
function trend(r) {
  if (Math.abs(r - 1) < LEVEL) return "about 1: the outbreak holds level";
  return r > 1 ? "above 1: the outbreak grows" : "below 1: the outbreak shrinks";
}

/**
 * The days that a count covers, as in "by 6 Apr 2020".
 * @type {(data: Data, series: Series, day: number) => string}
 */
const span = ({ origin }, { sign, base, start }, day) =>
  sign > 0 && base ? `between ${when(origin, start)} and ${when(origin, day)}` : `by ${when(origin, day)}`;

/** @type {(scene: Scene, data: Data, fit: Findings, series: Series) => Figure} */
function countFigure({ spec, run }, data, fit, series) {
  const { sign, base, noun } = series;
  const seen = series.observed.filter((level) => level !== null);
  const actual = sign ? sign * (seen[seen.length - 1] - base) : Math.max(...seen);
  const count = countBy(series, throughNextWeek(spec, fit, run), fit.lastDay);
  const days = span(data, series, fit.lastDay);
  const brief =
    sign > 0 && base ? `since ${when(data.origin, series.start)}` : `by ${briefly(data.origin, fit.lastDay)}`;
  return {
    name: "error",
    id: `count-${series.name}`,
    label: sign ? `${capitalised(noun)} ${brief}` : "Highest count of the ill",
    help: `What the model gives for the data's own count ${days}. Those that go unreported are left out.`,
    exact: count,
    value: people(count),
    detail: `in the model; ${people(actual)} reported`,
  };
}

/** @type {(scene: Scene, data: Data, fit: Findings) => Figure[]} */
export function fittedFigures(scene, data, fit) {
  const [{ origin }, [lead]] = [data, data.series];
  const { firstR, lastR, nextWeek } = reportedOf(scene.spec, fit, lead, scene.run);
  const fromTheStart = fit.firstDay === null;
  const generation =
    fit.assumedGeneration && `if a generation takes ${counted(fit.assumedGeneration, "day")}`;
  /** @type {Figure[]} */
  const figures = [
    {
      name: "r0",
      id: "r0",
      label: fromTheStart ? "R₀" : `R on ${when(origin, fit.firstDay ?? 0)}`,
      help: `How many people one case infected ${fromTheStart ? "at the outbreak's start" : "on the first fitted day, in mid-outbreak"}. ${interval(fit.r0)}`,
      exact: firstR,
      value: r0Text(firstR),
      detail: generation || `infected per case${fromTheStart ? ", at first" : ""}`,
    },
    {
      name: "r0",
      id: "last-r",
      label: `R on ${briefly(origin, fit.lastDay)}`,
      help: `How many people one case infected on the last fitted day. ${interval(fit.lastR)}`,
      exact: lastR,
      value: r0Text(lastR),
      detail: trend(lastR),
    },
    ...data.series.slice(0, 2).map((series) => countFigure(scene, data, fit, series)),
  ];
  if (fit.nextWeek && nextWeek !== null) {
    const [median, low, high] = fit.nextWeek.map(threeDigits).map(people);
    figures.push({
      name: "infected",
      id: "next-week",
      label: `${capitalised(lead.noun)} next week`,
      help: `New ${lead.noun} reported from ${when(origin, fit.lastDay + 1)} to ${when(origin, fit.lastDay + WEEK)}, the week after the fitted data.`,
      exact: nextWeek,
      value: people(threeDigits(nextWeek)),
      detail: isTheFit(scene) ? `95%: ${low} to ${high}` : `the forecast is ${median}`,
    });
  }
  return figures;
}

/**
 * As in "18,200 cases by 6 Apr 2020 instead of 130,717, or 86% fewer".
 * @type {(data: Data, day: number, count: number, otherwise: number) => string}
 */
function difference(data, day, count, otherwise) {
  const [lead] = data.series;
  const what = lead.sign ? `${lead.noun} ${span(data, lead, day)}` : "ill at the peak";
  const ratio = count / otherwise;
  if (people(count) === people(otherwise)) return `the same ${people(count)} ${what}`;
  const size =
    ratio >= 2
      ? `${number(ratio, 2)} times as many`
      : `${percent(Math.abs(ratio - 1))} ${ratio < 1 ? "fewer" : "more"}`;
  return `${people(count)} ${what} instead of ${people(otherwise)}${otherwise >= 1 ? `, or ${size}` : ""}`;
}

/** @param {number} shift */
export const shiftInWords = (shift) => `${counted(Math.abs(shift), "day")} ${shift < 0 ? "sooner" : "later"}`;

/**
 * What moving the fitted change does to the count so far, with all else as it is on screen.
 * @type {(scene: Scene) => string}
 */
export function shiftSentence({ spec, now, run, moving }) {
  const [{ data }, { shift }] = [spec, now.what_if];
  if (!data?.fit || !shift) return "";
  const { lastDay } = data.fit;
  const unmoved =
    hasFitValues(spec, now) && !hasMeasures(now.what_if)
      ? fitRun(spec, lastDay)
      : outcomeOf(
          moving ? roughly(spec) : spec,
          spec.machine,
          now.values,
          { ...now.what_if, shift: 0 },
          lastDay,
        );
  const [count, otherwise] = [throughNextWeek(spec, data.fit, run), unmoved].map((one) =>
    countBy(data.series[0], one, lastDay),
  );
  return `${shiftInWords(shift)}: ${difference(data, lastDay, count, otherwise)}. ${NOT_HISTORY}`;
}

/**
 * What the fit found; or once anything is changed, what difference that makes.
 * @type {(scene: Scene, moved: string) => string}
 */
export function storyOf(scene, moved) {
  const { spec, now, run } = scene;
  const { data } = spec;
  if (!data?.fit) return "";
  if (isTheFit(scene)) return data.fit.change;
  const [lead] = data.series;
  if (run.idle) {
    const [count, otherwise] = [run, run.idle].map((one) => threeDigits(countBy(lead, one, now.days)));
    return `With these measures: ${difference(data, now.days, count, otherwise)}. This is a scenario, not a forecast.`;
  }
  if (run.plan.groups && !moved)
    return "This is a scenario with age groups, not the fit or its forecast. Switch them off to return to the fit.";
  if (moved) return `With the change ${moved}`;
  return "This is your scenario, not the fit or its forecast. The fit is the grey line, and “Fit to data” returns to it.";
}
