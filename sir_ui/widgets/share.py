"""The Share dialog: the link, its QR code, the scenario file and the embed code."""

from html import escape

import streamlit as st

from sir_core.errors import InputError
from sir_ui import links, navigation, state
from sir_ui.component import mount
from sir_ui.network import is_private
from sir_ui.qr import qr_code
from sir_ui.settings.stored import MAX_FILE_BYTES, from_file, to_file
from sir_ui.text import literal
from sir_ui.widgets.dialogs import close_dialog

HOW_TO_SERVE = (
    "To serve the room, start SIR Lab with `sirlab serve --host 0.0.0.0`, open the network address that it "
    "prints, and share from there."
)
_CONSENT = "table_consent"
_EMBED_HEIGHT = 760  # pixels: a page's chart and its figures


def share_dialog() -> None:
    link_tab, file_tab, embed_tab = st.tabs(["Link", "Scenario file", "Embed"])
    with link_tab:
        _link()
    with file_tab:
        _file()
    with embed_tab:
        _embed()


def _link() -> None:
    scenario = state.current()
    if scenario.data.table and len(scenario.data.table) <= state.MAX_TABLE_IN_LINK:
        st.session_state[_CONSENT] = st.session_state.get("table_in_link", False)
        st.checkbox(
            "Put my table in the link. Anyone who has the link can then read it.",
            key=_CONSENT,
            on_change=lambda: st.session_state.update(table_in_link=st.session_state[_CONSENT]),
        )
        state.replace(scenario)
    elif scenario.data.table:
        st.info("Your table is too large for a link. Send the scenario file instead; it holds the table.")
    if scenario.model.flows:
        st.caption("Your model's text is in the link.")
    if scenario.classroom.own:
        st.caption("Your lesson is in the link.")
    address, light = links.link(state.page(), scenario), links.light_link(state.page(), scenario)
    if light and st.toggle("Light page: this view alone, which opens fast on a phone"):
        address = light
    mount("share.js", {"address": address, "qr": qr_code(address)}, key="share_link")
    if is_private(address):
        st.warning(f"This link works only on this computer. {HOW_TO_SERVE}")


def _embed() -> None:
    page, scenario = state.page(), state.current()
    address = links.light_link(page, scenario) or f"{links.link(page, scenario)}&embed=true"
    st.caption(
        "Paste this into a course page. It shows this view alone, and needs this server to be running."
    )
    frame = f'<iframe src="{escape(address)}" title="SIR Lab" width="100%" height="{_EMBED_HEIGHT}"></iframe>'
    st.code(frame, language=None, wrap_lines=True)
    if is_private(address):
        st.caption("Others cannot reach this server. The offline page, under Take away, needs none.")


def _file() -> None:
    st.caption("A scenario file holds all that is on screen, with your own table and model.")
    content = to_file(state.current(), state.page())
    st.download_button(
        "Save scenario", content, "scenario.sirlab.json", "application/json", on_click="ignore"
    )
    if upload := st.file_uploader("Open a scenario file", max_upload_size=MAX_FILE_BYTES // 10**6):
        try:
            scenario, page, problems = from_file(upload.getvalue())
        except InputError as error:
            st.error(literal(error))
            return
        state.replace(scenario)
        st.session_state["link_problems"] = problems
        close_dialog()
        state.go(page if page in navigation.PAGES else state.page())
