"""Two more readings of transmission over time, Rt from the counts and phases. Neither needs the fit."""

from datetime import date, timedelta

import pandas as pd
import streamlit as st

from sir_core import formats
from sir_core.charts import phases as phase_charts
from sir_core.charts.fit_axis import Axis
from sir_core.charts.rt import rt_chart
from sir_core.data.disease import generation_time
from sir_core.data.outbreak import Outbreak
from sir_core.errors import InputError
from sir_core.fitting.api import is_state_space
from sir_core.fitting.phases import Phases, fit_phases, held_by
from sir_core.fitting.rt import estimate_rt, latest, model_r
from sir_core.fitting.shared.assumptions import MAX_PHASES
from sir_core.fitting.shared.result import Fit
from sir_ui import state
from sir_ui.fit_page.parts import caption, draw, table
from sir_ui.fit_page.results import Fitted
from sir_ui.fit_page.window import brusher, chosen_window, extent
from sir_ui.settings.fit_view import SERIAL_MEANS, SERIAL_SDS
from sir_ui.settings.from_fit import from_state
from sir_ui.settings.scenario import Scenario
from sir_ui.streamlit_internals import DeltaGenerator
from sir_ui.text import literal
from sir_ui.widgets.chart import csv_button
from sir_ui.work import jobs

_EXTENTS = {"series": "Whole series", "window": "This window"}
_READINGS = {"rt": "Day by day", "waves": "In phases"}
_ROWS_UNFOLDED = 8


def show_transmission(whole: Outbreak, found: Fitted | None) -> None:
    controls = st.container(horizontal=True, vertical_alignment="bottom")
    reading = controls.segmented_control(
        "Read from the counts",
        _READINGS,
        format_func=_READINGS.__getitem__,
        required=True,
        **state.bind("fit_view.detail"),
    )
    if reading == "waves":
        _phases(whole, controls)
    else:
        _rt(whole, found, controls)


def _choose_extent(whole: Outbreak, usual: str) -> tuple[date, date]:
    window = chosen_window(whole)
    if window == extent(whole):
        return window
    st.segmented_control(
        "Over",
        _EXTENTS,
        format_func=_EXTENTS.__getitem__,
        required=True,
        **state.bind("fit_view.extent", usual),
    )
    return window if (state.current().fit_view.extent or usual) == "window" else extent(whole)


def _with_changes(axis: Axis, scenario: Scenario, text: str) -> Scenario:
    words = text.replace(",", " ").split()
    if not axis.dated:
        if not all(word.isdecimal() and len(word) < 6 for word in words):
            raise InputError("Write the change points as day numbers, as in 20, 45.")
        words = [str(axis.zero.date() + timedelta(days=int(word))) for word in words]
    return scenario.changed({"fit_view.changes": tuple(words), "fit_view.phases": None})


def _choose_changes(axis: Axis) -> None:
    view = state.current().fit_view
    st.number_input(
        "Phases",
        1,
        MAX_PHASES,
        value=None,
        placeholder="Automatic",
        width=150,
        help="How many phases. Left empty, the data decide.",
        **state.controlled(
            "fit_phases",
            None if view.changes else view.phases,
            lambda old, new: old.changed({"fit_view.phases": new, "fit_view.changes": ()}),
        ),
    )
    written = ", ".join(str(day if axis.dated else (day - axis.zero.date()).days) for day in view.changes)
    st.text_input(
        "Change points by hand",
        placeholder="YYYY-MM-DD, YYYY-MM-DD" if axis.dated else "20, 45",
        help="The first day of each new phase, such as the start of a lockdown.",
        **state.controlled("fit_changes", written, lambda old, text: _with_changes(axis, old, text)),
    )


def _phases(whole: Outbreak, controls: DeltaGenerator) -> None:
    axis = Axis.of(whole)
    with controls:
        start, end = _choose_extent(whole, "series")
        _choose_changes(axis)
    scenario = state.current()
    view, model, repairs = scenario.fit_view, scenario.model.declared, scenario.data.repairs
    # An N that was fixed for one wave is too small for the rest.
    names = held_by(model) - ({"N"} if (start, end) != chosen_window(whole) else set())
    fix = {name: value for name, value in scenario.fit.fixed.items() if name in names}
    wanted = view.changes or view.phases
    key = (whole.fingerprint, model, wanted, tuple(fix.items()), start, end, repairs)
    found = jobs.heavy(
        ("fit-phases", key),
        lambda progress: fit_phases(
            whole, model, phases=wanted, fix=fix, start=start, end=end, repairs=repairs, progress=progress
        ),
        "Finding the phases",
    )
    count = len(found.phases)
    st.markdown(
        f"With β constant in {formats.counted(count, 'phase')}, the model misses the counts by "
        f"{formats.percent(found.error)}. Cases grow while R is above 1. Drag across a wave to fit it above."
    )
    draw(
        "phases",
        (key, view.log),
        lambda: phase_charts.phases_chart(found, axis, view.log),
        phase_charts.describe(found, axis),
        height=440,
        on_brush=brusher(whole),
    )
    _phase_table(found, axis)


def _phase_table(found: Phases, axis: Axis) -> None:
    rows = [
        {"From": axis.say(one.start), "To": axis.say(one.end), "β (per day)": formats.number(one.beta)}
        | {"R₀": f"{one.r0:.2f}", "R": f"{one.r:.2f}"}
        for one in found.phases
    ]
    with st.container(height=330 if len(rows) > _ROWS_UNFOLDED else "content", border=False):
        table(rows)
    caption(
        "R₀ is for a wholly susceptible population; R allows for immunity at the phase's middle.",
        *found.notes,
    )
    with st.container(horizontal=True, vertical_alignment="center"):
        csv_button(found.to_frame, "phases", "Phases as CSV")
        csv_button(lambda: found.table, "phases-counts", "Counts as CSV")
        if st.button("What if, from the last phase…", type="tertiary", icon=":material/arrow_forward:"):
            values, last = found.values, found.phases[-1].end
            reported = None if "reported" in found.model.parameters else values.get("reported")
            state.go(
                "explore", from_state(state.current(), found.model, values, found.last_state, last, reported)
            )


def _own_r(fit: Fit) -> pd.DataFrame:
    return fit.rt.rename(columns={"value": "r"}) if is_state_space(fit) else model_r(fit)


def _rt(whole: Outbreak, found: Fitted | None, controls: DeltaGenerator) -> None:
    disease, axis = whole.disease, Axis.of(whole)
    timing = generation_time(disease)
    mean, sd = disease.serial_mean or timing.mean, disease.serial_sd or timing.sd
    with controls:
        start, end = _choose_extent(whole, "window")
        for label, name, usual, (low, high), help in (
            (
                "Serial interval",
                "serial_mean",
                mean,
                SERIAL_MEANS,
                "The mean time from one case's onset to the next's.",
            ),
            ("Its SD", "serial_sd", sd, SERIAL_SDS, "How widely that interval varies."),
        ):
            chosen = state.bind(f"fit_view.{name}", float(min(max(usual, low), high)))
            st.number_input(
                f"{label} (days)", low, high, step=0.5, format="%.1f", width=170, help=help, **chosen
            )
    view, repairs = state.current().fit_view, state.current().data.repairs
    stated = not timing.assumed
    given = (view.serial_mean or (None if stated else mean), view.serial_sd or (None if stated else sd))
    key = (whole.fingerprint, given, start, end, repairs)
    result = jobs.shared(
        ("fit-rt", key),
        lambda: estimate_rt(
            whole, serial_mean=given[0], serial_sd=given[1], start=start, end=end, repairs=repairs
        ),
    )
    if result.to_frame().empty:
        st.info(literal(" ".join(result.notes[1:])))
        return
    st.markdown(f"Rt is how many people each case infects. {literal(latest(result, axis.say))}")
    draw(
        "rt",
        (key, found and found.key),
        lambda: rt_chart(result, axis, _own_r(found.fit) if found else None),
        f"Rt over time, with its 95% interval. {latest(result, axis.say)}",
    )
    told = []
    if not stated and not view.serial_mean:
        told.append("These data state no serial interval, so this one is a guess.")
    if found and is_state_space(found.fit):
        told.append("It averages the week up to each day, so it lags the fit's own R.")
    elif found:
        told.append("The model's R rests on its own infectious period: a longer one puts R further from 1.")
    caption("By the method of Cori et al. (2013).", *told, *result.notes[1:])
    csv_button(result.to_frame, "rt")
