"""The verdict in one sentence, with a button that takes its advice."""

from collections.abc import Callable
from typing import NamedTuple

import streamlit as st

from sir_core.errors import InputError
from sir_core.fitting.api import is_state_space
from sir_core.fitting.shared.verdict import Finding
from sir_ui import state
from sir_ui.fit_page.results import Assessment, Fitted
from sir_ui.fit_page.window import extent
from sir_ui.settings.fit_settings import with_transmission, with_window
from sir_ui.settings.scenario import Scenario
from sir_ui.text import literal
from sir_ui.widgets.dialogs import close_dialog, dialog_button
from sir_ui.widgets.disease import disease_choice
from sir_ui.widgets.figures import prose

_LEVELS = {
    "good": (st.success, ":material/check_circle:"),
    "caution": (st.info, ":material/info:"),
    "warning": (st.warning, ":material/warning:"),
}
_OF_CONSTANT_RATES = ("misfit", "small-n", "no-peak", "no-interval", "undetermined")


class Remedy(NamedTuple):
    label: str
    edit: Callable[[Scenario], Scenario]


def remedy_for(finding: Finding, found: Fitted, scenario: Scenario) -> Remedy | None:
    """The change of settings that answers a finding, where there is one."""
    kind, choice, data = finding.kind, scenario.fit, scenario.data
    if kind in ("absurd", "undetermined", "bound") and choice.free:
        return Remedy("Hold the usual values", lambda old: old.changed({"fit.free": ()}))
    if kind == "overdispersed":
        return Remedy("Use the negative binomial", lambda old: old.changed({"fit.method": "negbin"}))
    if kind == "under-way" and (data.start or data.end):
        return Remedy("Use the automatic window", lambda old: with_window(old, None, None))
    if kind in ("few", "vague") and found.fit.window[1] < extent(found.whole)[1]:
        return Remedy("Fit the whole series", lambda old: with_window(old, *extent(found.whole)))
    if kind in _OF_CONSTANT_RATES and not choice.follows_data:
        return Remedy("Let transmission follow the data", lambda old: with_transmission(old, "data"))
    return None


def show_verdict(found: Fitted, assessment: Assessment | None) -> None:
    fit = found.fit
    if assessment is None:
        with _row():
            st.info(
                "This is the best fit. How far the data support it follows.", icon=":material/hourglass_top:"
            )
        return
    verdict = assessment.verdict
    if is_state_space(fit):
        st.container(key="fit_change").markdown(prose(fit.change))
        if not verdict.findings:
            return
    say, icon = _LEVELS[verdict.level]
    with _row():
        say(prose(verdict.findings[0].sentence if verdict.findings else verdict.text), icon=icon)
        if verdict.findings:
            _advice(verdict.findings[0], found)


def _row() -> "st.delta_generator.DeltaGenerator":
    return st.container(horizontal=True, vertical_alignment="center", key="fit_finding")


def _advice(finding: Finding, found: Fitted) -> None:
    if remedy := remedy_for(finding, found, state.current()):
        st.button(remedy.label, on_click=state.change, args=(remedy.edit,), key="fit_advice")
    elif finding.kind == "no-disease" or (finding.kind == "absurd" and is_state_space(found.fit)):
        dialog_button("Name the disease", _ask_for_the_disease, "small", key="fit_advice")
    else:
        st.popover("What to do", key="fit_advice_words").markdown(prose(finding.advice))


# A dialog, since the first answer removes the finding, and would take a popover with it.
def _ask_for_the_disease() -> None:
    disease_choice("advice_disease")
    if st.button("Fit again", type="primary"):
        close_dialog()
        st.rerun()


def _plainest(scenario: Scenario) -> Scenario:
    fit = Scenario().fit.but(transmission=scenario.fit.transmission)
    return with_window(scenario.but(fit=fit, model=scenario.model.with_model("sir")), None, None)


def show_refusal(error: InputError) -> None:
    st.error(literal(error), icon=":material/error:")
    scenario = state.current()
    if _plainest(scenario) != scenario:
        st.button("Fit with the default settings", on_click=state.change, args=(_plainest,), type="primary")
    elif scenario.fit.follows_data:
        st.button("Try constant transmission", on_click=state.change, args=(_constant,))


def _constant(scenario: Scenario) -> Scenario:
    return with_transmission(scenario, "constant")
