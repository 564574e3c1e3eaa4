"""What stands above the fold: four figures, and actual against predicted."""

import math
from collections.abc import Callable
from datetime import timedelta

import streamlit as st

from sir_core import formats
from sir_core.charts.fit import (
    FORECAST_DAYS,
    describe,
    fit_chart,
    has_totals,
    prediction,
    shows_new,
    usual_ahead,
)
from sir_core.fitting.api import METHODS, is_state_space
from sir_core.fitting.shared.assumptions import fit_parameters
from sir_core.fitting.shared.estimates import Bands, Estimate, interval
from sir_core.fitting.shared.result import Fit
from sir_core.formats import listed
from sir_core.models.roles import periods, roles
from sir_ui import state
from sir_ui.fit_page.parts import caption, draw
from sir_ui.fit_page.results import Assessment, Fitted
from sir_ui.headlines import KeyFigure, forecast_against_rt, headlines_of, tells_the_end, what_came
from sir_ui.settings.from_fit import from_fit
from sir_ui.widgets.chart import csv_button
from sir_ui.widgets.export_dialog import report_button
from sir_ui.widgets.figures import show_headlines
from sir_ui.work import jobs

_PENDING = "…"
_STEPS = {1: "Daily", 7: "Weekly"}
_RANGE = "The range is a 95% interval."


def show_fit(found: Fitted, assessment: Assessment | None) -> None:
    """Without `assessment`, the same layout with the best values alone."""
    fit, view = found.fit, state.current().fit_view
    new = shows_new(fit, view.wants_new)
    show_headlines(
        jobs.shared(("fit-figures", found.key, bool(assessment)), lambda: _figures(found, assessment))
    )
    draw(
        "fit",
        (found.key, view.ahead, new, view.log, bool(assessment)),
        lambda: fit_chart(
            fit,
            assessment.prediction if assessment else prediction(fit, view.ahead, banded=False),
            whole=found.whole,
            new=new,
            log=view.log,
        ),
        jobs.shared(("fit-alt", found.key, new), lambda: describe(fit, new, found.whole)),
        height=470 if is_state_space(fit) else 420,
    )
    caption(jobs.shared(("fit-caption", found.key, view.ahead), lambda: _caption(fit, view.ahead)))
    _toolbar(found, new)


def _toolbar(found: Fitted, new: bool) -> None:
    with st.container(horizontal=True, vertical_alignment="center", key="fit_toolbar"):
        if has_totals(found.fit):
            names = {"new": _STEPS.get(round(found.fit.outbreak.step), "New"), "total": "Cumulative"}
            st.segmented_control(
                "Counts",
                names,
                format_func=names.__getitem__,
                required=True,
                label_visibility="collapsed",
                **state.bind("fit_view.counts", "new" if new else "total"),
            )
        st.toggle("Log scale", help="Steady growth is a straight line.", **state.bind("fit_view.log"))
        st.space("stretch")
        with st.container(horizontal=True, width="content", vertical_alignment="center", key="detail_take"):
            csv_button(found.fit.table, "fit")
            report_button()
        if st.button("What if…", type="primary", help="Carry this fit on in Explore, and add interventions."):
            state.go("explore", from_fit(state.current(), found.fit))


def _caption(fit: Fit, ahead: int | None) -> str:
    if not is_state_space(fit):
        return _assumed(fit)
    told = [what_came(fit) or forecast_against_rt(fit)]
    if fit.forecasts and (fit.model.name != "sir" or fit.call.options["fix"].keys() - {"N"}):
        told.append("The forecast is the same whatever the model and the rates held.")
    if fit.unfinished:
        days = "day is" if fit.unfinished == 1 else f"{fit.unfinished} days are"
        told.append(f"The last {days} taken as not yet fully reported.")
    reach = fit.problem.times[-1] - fit.last_day + (usual_ahead(fit) if ahead is None else ahead)
    if not fit.forecasts and reach:
        told.append("These data give no forecast. The dotted line is a scenario, if contact stays as it is.")
    elif reach > FORECAST_DAYS:
        told.append("Past four weeks the line is a scenario, not a forecast: contact then stays as it is.")
    return " ".join(told).strip() or "Rt is how many people each case infects. Above 1, cases grow."


def _assumed(fit: Fit) -> str:
    specs, best = fit_parameters(fit.model), fit.best
    role, found = roles(fit.model), periods(fit.model, fit.values)
    lasting = dict.fromkeys(role.latent[:1], ("latent", found.latent))
    lasting |= dict.fromkeys(role.infectious[:1], ("infectious", found.infectious))
    held = []
    for name in (name for name in specs if name in best and name not in fit.free):
        write = formats.people if specs[name].unit == "people" else formats.number
        days = ""
        if name in lasting and math.isfinite(lasting[name][1]):
            days = f" ({lasting[name][0]} for {formats.number(lasting[name][1])} days)"
        held.append(f"{specs[name].symbol} at {write(best[name])}{days}")
    free = [
        f"N (the effective size, {formats.people(best[name])})" if name == "N" else specs[name].symbol
        for name in fit.free
    ]
    told = [f"{METHODS[fit.method]}."]
    if free:
        told.append(f"Fitted: {listed(free)}.")
    if held:
        told.append(f"Held: {listed(held)}.")
    if (test := fit.held_out) and math.isfinite(test.rmse):
        told.append(f"Held-out error: {formats.people(test.rmse)} people (root mean square).")
    return " ".join(told)


def _figures(found: Fitted, assessment: Assessment | None) -> list[KeyFigure]:
    fit = found.fit
    if is_state_space(fit):
        return headlines_of(fit)
    ranged = assessment is not None and bool(fit.interval_method)

    def ends(estimate: Estimate | None, write: Callable[[float], str] = formats.number) -> str:
        if not ranged or estimate is None:
            return "no interval" if assessment else _PENDING
        return interval(estimate, write) if estimate.fixed else f"95%: {interval(estimate, write)}"

    growth, bands = fit.best["growth_rate"], assessment.prediction.bands if assessment else None
    days = formats.number(math.log(2) / abs(growth or math.nan))
    pace = f"{'double' if growth > 0 else 'halve'} every {days} days"
    until = f" by {day_of(found, bands.horizon)}" if bands else ""
    figures = [
        (
            "R₀",
            formats.number(fit.best["r0"]),
            ends(fit.r0 if ranged else None),
            f"The people whom one case infects while everyone is susceptible. {_RANGE}",
        ),
        (
            "Early growth a day",
            formats.number(growth),
            ends(fit.growth_rate if ranged else None),
            f"The exponential rate while everyone is susceptible: cases {pace}. {_RANGE}",
        ),
        (
            "Peak infectious" + (f", {_peak_day(found, bands)}" if bands else ""),
            formats.people(bands.peak_size.value) if bands else _PENDING,
            ends(bands.peak_size if bands else None, formats.people),
            f"The most people infectious at once, in the model. {_RANGE}",
        ),
        (
            "Final size",
            formats.people(bands.final_size.value) if bands else _PENDING,
            ends(bands.final_size if bands else None, formats.people),
            f"The total of cases{until}, if nothing changes. {_RANGE}",
        ),
    ]
    if not fit.fits_window:
        beta, gamma = (formats.number(fit.values[name], 4) for name in ("beta", "gamma"))
        figures[1] = ("β (per day)", beta, f"with γ {gamma}", "The rates that drive the prediction.")
    if assessment and not tells_the_end(fit):
        meaning = f"A scenario: the total of cases{until} if nothing changes. These data cannot tell the end."
        figures[3] = (*figures[3][:2], "only if β stays constant", meaning)
    return [KeyFigure(*figure) for figure in figures]


def day_of(found: Fitted, day: float) -> str:
    """The date of one of the model's days."""
    return found.axis.say(found.fit.origin.date() + timedelta(days=round(day))) if math.isfinite(day) else "–"


def _peak_day(found: Fitted, bands: Bands) -> str:
    day = bands.peak_day.value
    return day_of(found, day) if day < bands.horizon - 1 else f"not by {day_of(found, bands.horizon)}"
