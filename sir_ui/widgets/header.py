"""The top bar's logo and buttons, and the style sheets."""

import streamlit as st

from sir_ui import assets, links, state
from sir_ui.widgets import projector
from sir_ui.widgets.dialogs import dialog_button
from sir_ui.widgets.export_dialog import export_dialog
from sir_ui.widgets.share import share_dialog


def show() -> None:
    projecting = state.current().classroom.projector
    sheets = ["page.css", "header.css", "contrast.css"]
    if projecting:
        sheets.append("projector.css")
    if st.context.is_embedded:
        sheets.append("embed.css")
    st.logo(assets.text("logo.svg"))
    st.html(f"<style>{''.join(map(assets.text, sheets))}</style>")
    links.ask_for_root()
    with st.container(key="actions", horizontal=True, width="content", vertical_alignment="center"):
        projector.switch()
        if projecting:
            projector.join_code()
            return
        dialog_button("Take away", export_dialog, key="export", icon=":material/download:", type="tertiary")
        dialog_button("Share", share_dialog, icon=":material/share:")
