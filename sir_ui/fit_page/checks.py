"""The views that look into one fit: parameters, residuals, what the data determine, daily rates and notes."""

from collections.abc import Callable
from functools import partial

import pandas as pd
import streamlit as st

from sir_core import formats
from sir_core.charts import fit_diagnostics
from sir_core.charts.fit import shows_new
from sir_core.fitting.api import is_state_space
from sir_core.fitting.constant.result import ConstantFit
from sir_core.fitting.shared.assumptions import fit_parameters
from sir_core.fitting.shared.estimates import Estimate, interval
from sir_core.formats import listed
from sir_core.models.roles import transmission_parameter
from sir_ui import state
from sir_ui.fit_page.answer import day_of
from sir_ui.fit_page.parts import bullets, caption, draw, table
from sir_ui.fit_page.results import Fitted, assess
from sir_ui.headlines import r0_name
from sir_ui.text import literal
from sir_ui.widgets.chart import csv_button
from sir_ui.widgets.figures import prose
from sir_ui.work import jobs

_WEEKDAYS = ("Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday")


def parameters(found: Fitted) -> None:
    fit, specs = found.fit, fit_parameters(found.fit.model)
    bands = assess(found, state.current().fit_view.ahead).prediction.bands

    def row(label: str, one: Estimate, write: Callable[[float], str], name: str = "") -> dict[str, str]:
        ends = interval(one, write) if fit.interval_method or one.fixed else "none"
        if name in fit.undetermined:
            ends += ", undetermined"
        return {"Quantity": label, "Value": write(one.value), "95% interval": ends}

    rows = []
    for name, one in fit.parameters.items():
        spec = specs[name]
        label = f"{spec.symbol}, {spec.label.lower()}" if spec.label != name else spec.symbol
        if name == "N" and name in fit.free:
            label = "N, effective size"
        elif name == transmission_parameter(fit.model) and is_state_space(fit):
            label += " at the start"
        write = formats.people if spec.unit == "people" else partial(formats.number, digits=4)
        rows.append(row(f"{label} ({spec.unit})" if spec.unit else label, one, write, name))
    rows.append(row(r0_name(fit), fit.r0, formats.number))
    rows.append(row("Early growth a day", fit.growth_rate, formats.number))
    if bands and not is_state_space(fit):
        rows.append(row("Day of the peak", bands.peak_day, partial(day_of, found)))
    table(rows)
    told = [f"Day 0 is {day_of(found, 0)}."] if found.axis.dated else []
    if fit.interval_method:
        told.append(f"Intervals are from {fit.interval_method}.")
        if not is_state_space(fit):
            told.append(f"Squared error: {fit.sse:,.6g}.")
    told += [f"AICc: {fit.aicc:,.1f}."] if fit.aicc is not None else []
    if fit.dispersion:
        told.append(f"Dispersion k: {listed([formats.number(k) for k in fit.dispersion.values()])}.")
    if fit.weekday:
        factors = [f"{day} {factor:.2f}" for day, factor in zip(_WEEKDAYS, fit.weekday, strict=True)]
        told.append(f"Weekday factors: {', '.join(factors)}.")
    caption(*told)
    csv_button(fit.to_frame, "parameters")


def residuals(found: Fitted) -> None:
    fit = found.fit
    new = shows_new(fit, state.current().fit_view.wants_new)
    patterned = any(finding.kind == "misfit" for finding in fit.verdict.findings)
    finding = (
        "They run in long stretches above and below zero." if patterned else "They show no clear pattern."
    )
    if is_state_space(fit):  # its verdict tests their size, not their pattern
        finding = "They are large." if patterned else ""
    draw(
        "residuals",
        (found.key, new),
        lambda: fit_diagnostics.residual_chart(fit, new, found.axis),
        f"Actual less predicted counts over time. {finding}",
    )
    caption(
        "A good fit scatters about zero. Long stretches on one side mean that the model misses something."
    )
    csv_button(fit.table, "residuals")


def certainty(found: Fitted) -> None:
    fit, specs = found.fit, fit_parameters(found.fit.model)
    assert isinstance(fit, ConstantFit)
    if fit.undetermined:
        loose = listed([specs[name].symbol for name in fit.undetermined])
        st.markdown(literal(f"The data leave {loose} open: very different values lie under the 95% limit."))
    elif fit.free:
        st.markdown("The data bound every fitted parameter, given the values that are held.")
    else:
        st.markdown("Every parameter is held, so there is nothing for the data to determine.")
        return
    paired = {"beta", "gamma"} <= fit.values.keys()
    places = st.columns(2, gap="medium") if paired else [st.container()]
    with places[0]:
        _profile(found, fit)
    if paired:
        with places[1]:
            _surface(found, fit)
    if "gamma" in fit.values:
        _against_gamma(found, fit)


def _profile(found: Fitted, fit: ConstantFit) -> None:
    specs = fit_parameters(fit.model)
    labels = {name: specs[name].symbol for name in fit.free} | {"r0": "R₀", "growth_rate": "Growth"}
    labels = {name: label for name, label in labels.items() if name in fit.uncertainty().points}
    wanted = state.current().fit_view.profile
    loose = sorted(fit.undetermined, key=lambda name: name != "gamma")
    name = wanted if wanted is not None and wanted in labels else (*loose, *labels)[0]
    with st.container(horizontal=True, vertical_alignment="center", key="fit_heading_profile"):
        st.markdown("**Profile of**", width="content")
        st.segmented_control(
            "Profile of",
            labels,
            format_func=lambda one: literal(labels[one]),
            required=True,
            label_visibility="collapsed",
            **state.controlled("fit_profile", name, lambda old, new: old.changed({"fit_view.profile": new})),
        )
    frame = jobs.heavy(("fit-profile", found.key, name), lambda _: fit.profile(name), "Profiling")
    unit = specs[name].unit if name in specs else "per day" if name == "growth_rate" else ""
    label = f"{labels[name]} ({unit})" if unit else labels[name]
    alt = f"The profile of {label}. Its 95% interval is {interval(fit.uncertainty().estimates[name])}."
    draw("profile", (found.key, name), lambda: fit_diagnostics.profile_chart(frame, label), alt, height=290)
    caption("The best fit with this value held. A flat profile means that the data cannot choose.")


def _surface(found: Fitted, fit: ConstantFit) -> None:
    with st.container(horizontal=True, vertical_alignment="center", key="fit_heading_surface"):
        st.markdown("**The error over β and γ**")
    surface = jobs.heavy(("fit-surface", found.key), lambda _: fit.error_surface(), "Mapping the error")
    at = f"β {formats.number(fit.values['beta'])} and γ {formats.number(fit.values['gamma'])}"
    alt = f"A map of the error over β and γ, with this fit at {at}."
    draw("error-surface", found.key, lambda: fit_diagnostics.surface_chart(surface, fit), alt, height=290)
    caption("Stronger colour is a better fit. A long valley means that only β − γ is known.")


def _against_gamma(found: Fitted, fit: ConstantFit) -> None:
    moves = jobs.heavy(("fit-gammas", found.key), lambda _: fit.r0_against_gamma(), "Refitting")
    ends = [
        f"{formats.number(row['r0'])} with {formats.number(row['infectious_days'])} days"
        for _, row in moves.sort_values("infectious_days").iloc[[0, -1]].iterrows()
    ]
    sentence = f"R₀ is {ends[0]} of infectiousness, and {ends[1]}."
    st.markdown(f"**R₀ against the assumed infectious period.** {prose(sentence)}")
    draw("r0-against-gamma", found.key, lambda: fit_diagnostics.gamma_chart(moves, fit), sentence, height=260)
    csv_button(lambda: moves, "r0-against-gamma")


def daily_rates(found: Fitted) -> None:
    fit = found.fit
    rates = pd.DataFrame(fit.daily_rates)
    used = f"β {formats.number(fit.values['beta'], 4)} and γ {formats.number(fit.values['gamma'], 4)}"
    alt = f"β and γ on each day. The prediction uses {used}."
    draw("daily-rates", found.key, lambda: fit_diagnostics.daily_rates_chart(fit, found.axis), alt)
    caption(f"The prediction uses {used}. Had the data ended on another day, it would use that day's pair.")
    csv_button(lambda: rates, "daily-rates")


def notes(found: Fitted) -> None:
    fit = found.fit
    forecasts = list(fit.forecasts.values()) if is_state_space(fit) else []
    sections = {
        "What to doubt": [f"{one.sentence} {one.advice}" for one in fit.verdict.findings],
        "Assumptions and repairs": fit.notes,
        "About the forecast": [note for made in forecasts[:1] for note in made.notes],
        "About the data": found.whole.notes,
    }
    for title, sentences in sections.items():
        if sentences:
            st.markdown(f"**{title}**")
            bullets(sentences)
