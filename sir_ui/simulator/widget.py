"""The simulator on a Streamlit page."""

from collections.abc import Callable
from typing import Any

import streamlit as st

from sir_core.data.outbreak import Outbreak
from sir_ui import state
from sir_ui.component import mount
from sir_ui.settings.loading import chosen_outbreak
from sir_ui.settings.scenario import Scenario
from sir_ui.simulator.edits import edited
from sir_ui.simulator.fit_context import FitContext, fit_context_key, fit_context_of
from sir_ui.simulator.spec import spec
from sir_ui.work.fits import shared_fit
from sir_ui.work.jobs import heavy

Edit = Callable[[Scenario], Scenario]


def shared_fit_context(scenario: Scenario, outbreak: Outbreak | None) -> FitContext:
    """`fit_context_of`, worked out once for all visitors."""
    if outbreak is None:
        return FitContext()
    key = fit_context_key(scenario, outbreak)
    return heavy(key, lambda _: fit_context_of(scenario, outbreak, shared_fit), "Fitting")


def simulator(
    scenario: Scenario,
    key: str,
    context: FitContext | None = None,
    **options: Any,
) -> None:
    """Draw the live widget; `options` are those of `spec`. A value that settles edits the scenario."""
    behind = context or shared_fit_context(scenario, chosen_outbreak(scenario.data))
    heard = f"{key}_heard"

    def hear() -> None:
        # The browser repeats each edit until it is acknowledged, since Streamlit may merge two reports.
        report = st.session_state[key].get("edits") or {}
        client, last = st.session_state.get(heard) or (None, 0)
        fresh = [edit for edit in report.get("log", ()) if report["client"] != client or edit[0] > last]
        if fresh:
            st.session_state[heard] = [report["client"], fresh[-1][0]]
            state.change(lambda old: edited(old, behind, (edit[1:] for edit in fresh)))

    content = spec(scenario, behind, **options) | {"heard": st.session_state.get(heard)}
    mount("simulator/component.js", content, key, on_edits_change=hear)
