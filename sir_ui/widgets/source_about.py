"""Where the numbers come from, what is odd in them, and what a fit repairs."""

from typing import Any

import streamlit as st

from sir_core import formats
from sir_core.data import catalogue
from sir_core.data.disease import Disease
from sir_core.data.outbreak import MAX_POPULATION, Outbreak, Provenance
from sir_core.observations.repairs import Repair, repair
from sir_ui import state
from sir_ui.text import literal
from sir_ui.widgets.disease import disease_choice, remember_stated
from sir_ui.work.jobs import shared

_MOST_REPAIRS_LISTED = 300


def show(outbreak: Outbreak, stated: Disease) -> None:
    """A line of credit, and the rest on request. `stated` is the disease that the source itself gives."""
    remember_stated(stated)
    source, repairs = outbreak.source, repairs_of(outbreak)
    label = "About the data"
    if repairs:
        count = formats.counted(len(repairs), "repair")
        label += f" · {count}" if state.current().data.repairs else " · repairs off"
    with st.container(gap=None):
        if source.id in catalogue.BUNDLED or source.id in catalogue.DOWNLOADED:
            st.container(key="source_credit").caption(credit(source))
        with st.popover(label, type="tertiary", icon=":material/info:", key="about_data"):
            if source.story:
                st.markdown(literal(source.story))
            if source.credit:
                st.caption(credit(source) + _copy_date(source))
            if outbreak.notes:
                st.markdown("\n".join(f"- {literal(note)}" for note in outbreak.notes))
            _population(outbreak)
            disease_choice("about_disease")
            if repairs:
                _repairs(repairs)


def repairs_of(outbreak: Outbreak) -> tuple[Repair, ...]:
    return shared(("repairs", outbreak.fingerprint), lambda: repair(outbreak)[1])


def credit(source: Provenance) -> str:
    who = f"[{literal(source.credit)}]({source.url})" if source.url else literal(source.credit)
    return f"Source: {who}. {literal(source.licence)}."


def repair_list(repairs: tuple[Repair, ...]) -> None:
    lines = [f"- {literal(one.sentence)}" for one in repairs[:_MOST_REPAIRS_LISTED]]
    if len(repairs) > _MOST_REPAIRS_LISTED:
        lines.append(f"- And {len(repairs) - _MOST_REPAIRS_LISTED:,} more.")
    with st.container(height=220 if len(lines) > 5 else "content", border=len(lines) > 5):
        st.markdown("\n".join(lines))


def _copy_date(source: Provenance) -> str:
    copied = catalogue.entry(source.id).copied if source.id in catalogue.DOWNLOADED else None
    return f" Copy of {formats.day(copied)}." if copied else ""


def population_input(outbreak: Outbreak, **widget: Any) -> float | None:
    """None while it is empty, which means the data's own figure."""
    figure = f"{outbreak.population:,.0f}" if outbreak.population else "Unknown"
    meaning = "How many people live there. A fit takes no more than these to be at risk."
    return st.number_input(
        "Population", 1.0, MAX_POPULATION, None, 1000.0, "%.0f", help=meaning, placeholder=figure, **widget
    )


def _population(outbreak: Outbreak) -> None:
    given = state.current().data.population
    population_input(
        outbreak,
        **state.controlled("about_population", given, lambda now, new: now.changed({"data.population": new})),
    )


def _repairs(repairs: tuple[Repair, ...]) -> None:
    st.toggle(
        "Repair these before fitting",
        help="A model would read a reporting artefact as a change in the epidemic. "
        "Off, fits and forecasts use the numbers exactly as reported.",
        **state.controlled(
            "about_repairs", state.current().data.repairs, lambda now, new: now.changed({"data.repairs": new})
        ),
    )
    repair_list(repairs)
