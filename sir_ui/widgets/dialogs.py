"""Dialogs that stay open until the visitor closes them.

Streamlit closes a dialog at the next run of the page, and a page may start one by itself, as Fit does once it
has its intervals.
"""

from collections.abc import Callable
from typing import Any

import streamlit as st

from sir_ui import state

_OPEN = "open_dialog"


def dialog_button(title: str, body: Callable[[], None], **button: Any) -> None:
    """A button named as its dialog is. Going to another page closes the dialog too."""
    own = title, state.page()
    st.button(title, on_click=st.session_state.update, args=({_OPEN: own},), **button)
    opened = st.session_state.get(_OPEN)
    if opened == own:
        st.dialog(title, width="medium", on_dismiss=close_dialog)(body)()
    elif opened and opened[1] != state.page():
        close_dialog()


def close_dialog() -> None:
    st.session_state[_OPEN] = None
