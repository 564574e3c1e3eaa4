"""The Chance view: the scenario run many times with whole people."""

import numpy as np
import streamlit as st

from sir_core import formats
from sir_core.charts.stochastic import runs_chart, sizes_chart
from sir_core.engine.ensemble_summary import EnsembleSummary, summarize_ensemble
from sir_core.errors import InputError
from sir_ui import state
from sir_ui.settings.scenario import Scenario
from sir_ui.settings.what_if import MAX_RUNS, MAX_SEED, MIN_RUNS
from sir_ui.simulator.fit_context import FitContext
from sir_ui.simulator.plan import plan_of, resolved_pin
from sir_ui.text import literal
from sir_ui.widgets.chart import chart, csv_button
from sir_ui.work.jobs import heavy, shared

_ON_THE_FIT = (
    "Every run follows the fitted transmission from day 0 and adds its own luck, so the spread is that of "
    "other histories, not a forecast."
)


def show_stochastic(scenario: Scenario, context: FitContext) -> None:
    pin, days = resolved_pin(scenario, context)[0], scenario.model.days or context.days
    runs, seed = scenario.what_if.runs, scenario.what_if.seed
    key = "chance", pin, days, runs, seed, context.key
    figures, actions = st.container(), st.container(horizontal=True, vertical_alignment="bottom")
    actions.number_input("Runs", MIN_RUNS, MAX_RUNS, step=100, width=130, **state.bind("what_if.runs"))
    actions.number_input(
        "Seed",
        0,
        MAX_SEED,
        width=130,
        help="The same seed gives the same runs.",
        **state.bind("what_if.seed"),
    )
    with figures:
        try:
            found = heavy(
                key,
                lambda progress: summarize_ensemble(plan_of(pin, days, context), runs, seed, progress),
                "Running",
            )
        except InputError as error:
            st.error(literal(error))
            return
        measures = pin.interventions or pin.vaccination or pin.season or pin.state
        verdict = _verdict(found, bool(measures or pin.fitted), pin.fitted)
        st.markdown(verdict)
        spread, sizes = st.columns([3, 2])
        with spread:
            alt = f"The infectious in each run. The median peaks at {formats.people(found.bands[2].max())}."
            chart(shared((*key, "runs"), lambda: runs_chart(found)), "chance-runs", alt, height=370)
        with sizes:
            alt = f"How many runs ended at each size. {verdict.replace('*', '')}"
            chart(shared((*key, "sizes"), lambda: sizes_chart(found)), "chance-sizes", alt, height=370)
        st.caption(f"{_method(found)} {_ON_THE_FIT}" if pin.fitted else _method(found))
    with actions:
        csv_button(found.to_frame, "chance-runs")


def _verdict(found: EnsembleSummary, measures: bool, fitted: bool) -> str:
    sentence = (
        f"**{formats.percent(float(found.died_out.mean()))} of {len(found.died_out):,} runs died out early** "
        f"(± {100 * found.margin:.1f} points); theory gives **{formats.percent(round(found.theory, 6))}**"
        f"{' with all susceptible and no measures' if measures else ''}."
    )
    if len(others := found.final_size[~found.died_out]):
        low, high = map(formats.people, np.quantile(others, [0.05, 0.95]))
        when = " by the horizon, in this scenario" if fitted else ""
        sentence += f" Nine in ten of the others infected from {low} to {high} people{when}."
    return sentence


def _method(found: EnsembleSummary) -> str:
    return " ".join(
        [
            f"Bands cover {'the runs that went on' if found.took_off else 'all runs'}.",
            "The dotted lines are the equations' answer.",
            "Every infection and recovery is drawn one by one (Gillespie's method)."
            if found.exact
            else "Events are drawn one by one while few, and in batches (tau-leaping) when many.",
            "For SIR with even mixing, the theory is (1/R₀) to the power I₀.",
        ]
    )
