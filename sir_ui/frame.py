"""The frame around every page: navigation, the scenario, Share, and what to say about bad input."""

import streamlit as st

from sir_core.errors import InputError
from sir_ui import assets, navigation, state
from sir_ui.text import literal
from sir_ui.widgets import dialogs, header

_MOST_PROBLEMS_SHOWN = 8


def _notices() -> None:
    if problems := st.session_state.get("link_problems"):
        lines = [f"- {literal(problem)}" for problem in problems[:_MOST_PROBLEMS_SHOWN]]
        if (more := len(problems) - _MOST_PROBLEMS_SHOWN) > 0:
            lines.append(f"- And {more} more.")
        st.warning(
            "\n".join(["Some settings could not be used. The rest are as they were given.", "", *lines])
        )
    if refusal := st.session_state.pop("refusal", None):
        st.error(literal(refusal))


@st.fragment(run_every="7d")
def _run_on_reconnecting() -> None:
    """A browser that reconnects asks for a run of the page only if the page has a timed fragment.

    A server that has forgotten the visit has no callbacks until that run, so it would lose the next change.
    """


def show() -> None:
    chosen = st.navigation([navigation.page(name) for name in navigation.PAGES], position="top")
    st.set_page_config(f"{chosen.title} · SIR Lab", str(assets.STATIC / "icon.svg"), layout="wide")
    state.begin(chosen.url_path or navigation.HOME)
    header.show()
    # Always present, so that a notice does not move the page's widgets to new places and remount them.
    with st.container(key="notices"):
        _notices()
        _run_on_reconnecting()
    try:
        chosen.run()
    except InputError as error:
        st.error(literal(error))
    dialogs.close_unless_shown()
