"""The disease whose generation time R₀ rests on, and how R₀ moves with that."""

import streamlit as st

from sir_core import formats
from sir_core.charts.fit_diagnostics import generation_chart
from sir_core.data.disease import generation_time
from sir_core.data.outbreak import Outbreak
from sir_core.fitting.api import is_state_space
from sir_ui.fit_page.parts import caption, draw
from sir_ui.fit_page.results import Fitted
from sir_ui.headlines import r0_name
from sir_ui.text import literal
from sir_ui.widgets.chart import csv_button
from sir_ui.widgets.disease import disease_choice
from sir_ui.widgets.figures import prose
from sir_ui.work import jobs

_FACTORS = (0.5, 0.625, 0.75, 0.875, 1, 1.25, 1.5, 1.75, 2)


def choose_disease(whole: Outbreak, holds_a_period: bool) -> None:
    """A period that the visitor holds overrules the disease's generation time."""
    timing = generation_time(whole.disease)
    label = f"Generation time: {timing.mean:g} days" + (", assumed" if timing.assumed else "")
    if holds_a_period:
        label = "Disease"
    with st.popover(literal(label), type="tertiary", icon=":material/schedule:", key="fit_disease"):
        disease_choice("fit_disease")


def generation(found: Fitted) -> None:
    fit = found.fit
    assert is_state_space(fit)
    moves = jobs.shared(("fit-generations", found.key), lambda: fit.r0_against_generation(_FACTORS))
    ends = [
        f"{formats.number(row['r0'])} with {formats.number(row['generation_days'])} days"
        for row in moves.iloc[[0, -1]].to_dict("records")
    ]
    name = r0_name(fit)
    sentence = f"The counts give the speed of growth, and no more: {name} would be {ends[0]}, and {ends[1]}."
    st.markdown(prose(sentence))
    draw(
        "r0-against-generation",
        found.key,
        lambda: generation_chart(moves, moves["generation_days"].iloc[_FACTORS.index(1)], name),
        sentence,
        height=280,
    )
    caption(
        "The generation time runs from being infected to infecting someone else.", fit.generation.sentence
    )
    csv_button(lambda: moves, "r0-against-generation")
