"""Which data the page has before it."""

from uuid import UUID, uuid4
from weakref import WeakKeyDictionary

import streamlit as st

from sir_core.data.dataset import Dataset, Region
from sir_core.data.outbreak import Outbreak
from sir_core.errors import InputError
from sir_ui import state
from sir_ui.settings.data_settings import OWN
from sir_ui.settings.migration import from_version_1
from sir_ui.settings.scenario import Scenario
from sir_ui.widgets import source_download

WORLD, TOWNS = "jhu", "uk-measles"
_identities: WeakKeyDictionary[object, UUID] = WeakKeyDictionary()


def start() -> None:
    """A visit that begins here, with nothing chosen, opens on the world, or offline on the towns."""
    is_default = state.current() in (Scenario(), from_version_1(Scenario(), "data"))
    with st.container(key="opening"):
        first = not st.session_state.get("data_page_seen") and st.session_state.get("as_opened") == "data"
        # The default data set leaves no trace in the scenario, so the address says whether it was chosen.
        if first and is_default and "data" not in st.query_params:
            try:
                source = source_download.downloaded(WORLD).source.id
            except InputError:
                source = TOWNS
            state.replace(state.current().with_data(source))
    st.session_state["data_page_seen"] = True
    # Naming the tab keeps this page's links apart from the bare address, which means the world.
    if state.current().data_view.tab is None and (not first or state.current() == Scenario()):
        state.update({"data_view.tab": "trends"})


def dataset_of(outbreak: Outbreak) -> Dataset:
    source = state.current().data.source
    if source != OWN:
        return source_download.held_dataset(source)
    from sir_ui.widgets import upload

    return upload.own_dataset() or Dataset(outbreak.source, (Region(outbreak.region),), lambda _: outbreak)


def identity(dataset: Dataset) -> UUID:
    """A key for results that take every region to work out. Unlike the data set, it keeps nothing alive."""
    return _identities.setdefault(dataset.build, uuid4())


def offer_regions(reason: str) -> None:
    st.info(reason)
    offers = (
        (WORLD, "Open COVID-19 around the world", ":material/public:"),
        (TOWNS, "Open measles in 20 towns", ":material/location_city:"),
    )
    with st.container(horizontal=True):
        for source, label, icon in offers:
            st.button(
                label,
                icon=icon,
                on_click=state.change,
                args=(lambda scenario, source=source: scenario.with_data(source),),
            )
