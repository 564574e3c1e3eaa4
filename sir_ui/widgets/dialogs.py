"""Dialogs, one at a time, that stay open until the visitor closes them.

Streamlit closes a dialog at the next run of the page, and a page may start one by itself, as Fit does once it
has its intervals. It also fails if a run opens two, as after two clicks on a busy server.
"""

from collections.abc import Callable
from typing import Any, Literal

import streamlit as st

from sir_ui import state

Width = Literal["small", "medium"] | int
_OPEN, _SHOWN = "open_dialog", "dialog_shown"


def dialog_button(title: str, body: Callable[[], None], size: Width = "medium", **button: Any) -> None:
    """A button named as its dialog is."""
    st.button(title, on_click=open_dialog, args=(title,), **button)
    show_if_open(title, body, size)


def open_dialog(title: str) -> None:
    st.session_state[_OPEN] = title, state.page()


def close_dialog() -> None:
    st.session_state[_OPEN] = None


def is_any_open() -> bool:
    opened = st.session_state.get(_OPEN)
    return opened is not None and opened[1] == state.page()


def show_if_open(title: str, body: Callable[[], None], size: Width) -> None:
    if st.session_state.get(_OPEN) == (title, state.page()):
        st.session_state[_SHOWN] = True
        st.dialog(title, width=size, on_dismiss=close_dialog)(body)()


def close_unless_shown() -> None:
    """At the end of a run: a dialog whose button has left the page must not come back with it."""
    if not st.session_state.pop(_SHOWN, False):
        close_dialog()
