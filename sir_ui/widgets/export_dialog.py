"""The Take away dialog. Each file is made only when its button is pressed."""

from base64 import b64encode
from collections.abc import Callable
from uuid import uuid4

import streamlit as st

from sir_core.errors import InputError
from sir_ui import links, navigation, state
from sir_ui.component import mount
from sir_ui.text import literal
from sir_ui.work.jobs import heavy

_WORDS = "report_words"
_REPORT, _REPORT_FILE, _REPORT_ICON = "Report (PDF)", "sirlab-report.pdf", ":material/description:"
_BUTTON_WIDTH = 190


def export_dialog() -> None:
    from sir_ui.export.analysis import analysis_of

    scenario = state.current()
    try:
        analysis = analysis_of(scenario, state.page(), heavy)
    except InputError as error:
        st.info(literal(error))
        return
    holds_table = scenario.data.table and state.page() not in ("learn", "studies")
    table = " It holds your table." if holds_table else ""
    _report_with_own_words(
        f"A short paper on {literal(analysis.subject)}, with its method, checks and caveats.{table}"
    )
    with _row(f"Gives the same numbers through `sir_core`, as a start for your own analysis.{table}"):
        _button("Python script", analysis.script, "sirlab_analysis.py", "text/x-python", "code")
    if analysis.page:
        with _row(
            f"One file whose sliders work with no server or network, for a course site or a USB stick.{table}"
        ):
            _button("Offline page", analysis.page, "sirlab.html", "text/html", "draft")
    st.caption("Each chart has PNG and SVG buttons, and each table a CSV button. Share has the embed link.")


def report_button() -> None:
    """One click gives the report of what this page shows."""
    st.download_button(
        _REPORT, _report_writer(), _REPORT_FILE, "application/pdf", on_click="ignore", icon=_REPORT_ICON
    )


# A fragment, since redrawing the other download buttons would void a click that is already on its way.
@st.fragment
def _report_with_own_words(description: str) -> None:
    """A plain button, whose click arrives with the words. A download button's can overtake them."""
    from sir_ui.report.api import MAX_AUTHOR, MAX_QUESTION

    with _row(description):
        pressed = st.button(_REPORT, icon=_REPORT_ICON, type="primary", width=_BUTTON_WIDTH)
    with st.expander("Add your name and your own question to the report"):
        st.session_state[_WORDS] = {
            name: st.text_input(label, max_chars=most, key=f"report_{name}", persist_state="session")
            for name, label, most in (("author", "Name", MAX_AUTHOR), ("question", "Question", MAX_QUESTION))
        }
    if pressed:
        try:
            content = b64encode(_report_writer()()).decode()
        except InputError as error:
            st.error(literal(error))
        else:
            file = {"name": _REPORT_FILE, "type": "application/pdf", "content": content}
            mount("save.js", file, key=f"save_{uuid4().hex}")


def _report_writer() -> Callable[[], bytes]:
    """It holds all that it needs of the visit, so that any thread can call it."""
    scenario, page = state.current(), state.page()
    address, own_words = links.root() + navigation.path_of(page), st.session_state.get(_WORDS, {})

    def write() -> bytes:
        from sir_ui.export.analysis import analysis_of
        from sir_ui.report.api import to_pdf

        analysis = analysis_of(scenario, page, heavy)
        paper = heavy(("paper", scenario, page, analysis.fingerprint), analysis.paper, "Writing the report")
        return to_pdf(paper, scenario, page, address, **own_words)

    return write


def _row(text: str) -> "st.delta_generator.DeltaGenerator":
    words, button = st.columns([5, 3], vertical_alignment="center")
    words.markdown(text)
    return button.container(horizontal_alignment="right")


def _button(label: str, make: Callable[[], str], name: str, kind: str, icon: str) -> None:
    st.download_button(
        label, make, name, kind, on_click="ignore", icon=f":material/{icon}:", width=_BUTTON_WIDTH
    )
