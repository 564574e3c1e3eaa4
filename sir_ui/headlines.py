"""A fit's headline figures, worded once for every page and for the report."""

import math
from collections.abc import Sequence
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from sir_core import formats
from sir_core.fitting.api import is_state_space
from sir_core.fitting.shared.estimates import interval
from sir_core.fitting.shared.result import Fit
from sir_core.formats import roughly, two_places
from sir_core.observations.daily import WEEK
from sir_ui.settings.forecast_settings import last_fitted

if TYPE_CHECKING:
    from sir_core.fitting.state_space.result import StateSpaceFit

WEEKS = (("Next week", 0), ("Fourth week", 3))
_RANGE = "The range is a 95% interval."
_CLEAR_CHANGE = 1.1  # from the first week of a forecast to the last
_ENDLESS = ("no-peak", "misfit", "no-interval")  # findings under which the data cannot tell the end


class KeyFigure(NamedTuple):
    label: str
    value: str
    detail: str
    meaning: str


def band_words(low: float, high: float) -> str:
    return f"95%: {roughly(low)} to {roughly(high)}"


def placed(came: float, low: float, high: float) -> str:
    """Where a count fell, as in "64,210, inside the band"."""
    place = "below" if max(came, 0) < low else "above" if came > high else "inside"
    return f"{formats.people(came)}, {place} the band"


def r0_name(fit: Fit) -> str:
    """R₀; or where the window opens in mid-outbreak, R on that date."""
    return fit.r0_label.replace("R0", "R₀") if is_state_space(fit) else "R₀"


def fit_sentence(fit: Fit) -> str:
    """The fit in one line, for a page that is about something else."""
    span = " to ".join(map(fit.observations.whole.say, (fit.window[0], last_fitted(fit))))
    if not is_state_space(fit):
        return f"The textbook fit of {span} gives R₀ {formats.number(fit.best['r0'])}."
    value = f"{two_places(fit.r0.value)} (95%: {interval(fit.r0, two_places)})"
    found = f"R₀ {value}" if fit.r0_date is None else f"R {value} at its start"
    assumed = f", if a generation is {fit.generation.mean:g} days" if fit.generation.assumed else ""
    return f"The fit of {span} gives {found}{assumed}."


def tells_the_end(fit: Fit) -> bool:
    """Whether a final size may be given with an interval."""
    return not any(finding.kind in _ENDLESS for finding in fit.verdict.findings)


def headlines_of(fit: "StateSpaceFit") -> list[KeyFigure]:
    """R at the start and at the end; then the forecast, or where there is none, the outbreak's size."""
    say, timing, last = fit.observations.whole.say, fit.generation, fit.rt.iloc[-1]
    who = "while everyone is susceptible" if fit.r0_date is None else "as this window opens, in mid-outbreak"
    first = KeyFigure(
        r0_name(fit) + (f", if a generation is {timing.mean:g} days" if timing.assumed else ""),
        two_places(fit.r0.value),
        f"95%: {interval(fit.r0, two_places)}",
        f"The people whom one case infects {who}. {_RANGE} {timing.sentence}",
    )
    latest = KeyFigure(
        f"R on {say(last['date'].date())}",
        two_places(last["value"]),
        f"95%: {two_places(last['low'])} to {two_places(last['high'])}",
        f"The people whom one case infects on the last fitted day. Below 1, an outbreak shrinks. {_RANGE}",
    )
    return [first, latest, *(_weeks(fit) if fit.forecasts else _sizes(fit))]


def _weeks(fit: "StateSpaceFit") -> list[KeyFigure]:
    made = next(iter(fit.forecasts.values()))
    rows, say = made.quantiles, fit.observations.whole.say
    return [
        KeyFigure(
            f"{made.target.capitalize()} {'in the ' if week else ''}{label.lower()}",
            roughly(rows[0.5].iloc[week]),
            band_words(rows[0.025].iloc[week], rows[0.975].iloc[week]),
            f"New {made.target} forecast for the seven days to {say(rows.index[week].date())}.",
        )
        for label, week in WEEKS
    ]


def _sizes(fit: "StateSpaceFit") -> list[KeyFigure]:
    """The peak is that of the curve on the chart, and so of people who are counted."""
    series = next((one for one in fit.problem.series if one.direction >= 0), fit.problem.series[0])
    days, say = max(math.ceil(fit.last_day), 1), fit.observations.whole.say
    curve = fit.curve(days)
    rows = curve[curve["series"] == series.name]
    heights = rows["new_predicted" if series.direction else "predicted"].to_numpy()
    top = int(np.argmax(np.nan_to_num(heights)))
    return [
        KeyFigure(
            "Peak of new counts" if series.direction else "Most ill at once",
            formats.people(heights[top]),
            f"about {say(rows['date'].iloc[top].date())}",
            "The top of the fitted curve.",
        ),
        KeyFigure(
            "Infected, counted or not",
            formats.people(float(fit.simulate(days)["infections"][-1])),
            f"by {say(rows['date'].iloc[-1].date())}",
            "In the fitted model, which allows for infections that are never reported.",
        ),
    ]


def later_weeks(fit: "StateSpaceFit", target: str) -> Sequence[float]:
    """What was reported in each week of the forecast; NaN where that is not known."""
    from sir_core.forecasting.task import task_of

    made, counts = fit.forecasts[target], task_of(fit.call.outbreak, target).counts
    return list(counts.weeks_ending(counts.day(made.origin) + WEEK * np.arange(1, len(made.quantiles) + 1)))


def what_came(fit: "StateSpaceFit") -> str:
    """The forecast against the later data, in a sentence; empty where there are none."""
    if not fit.forecasts:
        return ""
    target, made = next(iter(fit.forecasts.items()))
    came, rows = later_weeks(fit, target), made.quantiles
    parts = [
        f"{label.lower()} {placed(came[week], rows[0.025].iloc[week], rows[0.975].iloc[week])}"
        for label, week in WEEKS
        if not math.isnan(came[week])
    ]
    return f"What came: {'; '.join(parts)}." if parts else ""


def forecast_against_rt(fit: "StateSpaceFit") -> str:
    """Why the forecast heads the other way from the last Rt; empty where it does not. Deaths lag anyway."""
    target, made = next(iter(fit.forecasts.items()), ("deaths", None))
    if made is None or "deaths" in target:
        return ""
    r, (first, *_, last) = fit.rt["value"].iloc[-1], made.quantiles[0.5]
    if r > 1 and last * _CLEAR_CHANGE + 1 < first:
        return (
            "Rt is above 1, yet the forecast turns down: it expects people to respond, or to become immune."
        )
    if r < 1 and first * _CLEAR_CHANGE + 1 < last:
        return "Rt is below 1, yet the forecast rises: it gives more weight to the last few days."
    return ""
