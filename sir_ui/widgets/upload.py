"""The visitor's own table among the controls: a button that opens the dialog, and the choice of region."""

from dataclasses import replace

import streamlit as st

from sir_core.data.dataset import Dataset
from sir_core.data.outbreak import Outbreak
from sir_ui import state
from sir_ui.settings.loading import chosen_outbreak
from sir_ui.widgets import dialogs, upload_dialog
from sir_ui.widgets.upload_session import in_use, with_region


def own_data() -> Outbreak | None:
    """Draw the controls, and return the region in use; None until the visitor has added a table."""
    choice = state.current().data
    if choice.table is None:
        # A link leaves the table out unless its maker allowed it.
        from_link = st.session_state.get("as_opened") is not None
        if from_link:
            st.caption("This link does not hold its table. Add it here, or open its scenario file.")
        st.button("Add your table", type="primary", icon=":material/upload:", on_click=upload_dialog.open_it)
        if not (from_link or st.session_state.get("upload_offered") or dialogs.is_any_open()):
            upload_dialog.open_it()
        upload_dialog.show_if_open()
        return None
    outbreak, dataset = chosen_outbreak(choice), own_dataset()
    if outbreak is not None and dataset is not None:
        outbreak = replace(outbreak, notes=dataset.notes)
        if len(dataset.regions) > 1:
            names = [region.name for region in dataset.regions]
            st.selectbox("Region", names, **state.controlled("own_region", outbreak.region, with_region))
    st.button("Change the table", type="tertiary", icon=":material/upload:", on_click=upload_dialog.open_it)
    upload_dialog.show_if_open()
    return outbreak


def own_dataset() -> Dataset | None:
    """All the regions of the table in use; None if this visit has only a link's or a file's one region."""
    used = in_use()
    return used.dataset if used and state.current().data.table in used.tables else None
