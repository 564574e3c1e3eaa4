"""The Data page: the numbers as reported, over time, by region and on a map."""

import streamlit as st

from sir_core.data.trends import mapped_regions, trend_table
from sir_ui import assets, state
from sir_ui.data_page import controls, loading
from sir_ui.data_page.map import show_map
from sir_ui.data_page.regions import show_regions
from sir_ui.data_page.trends import show_quality, show_trends
from sir_ui.text import literal
from sir_ui.widgets.chart import csv_button
from sir_ui.widgets.source import choose_data, show_no_data

TABS = {"trends": "Trends", "regions": "Regions", "map": "Map"}

st.html(assets.STATIC / "data.css")
side, answer = st.columns([1, 3], gap="large")
with side:
    loading.start()
    outbreak = choose_data()

if outbreak is None:
    with answer:
        show_no_data()
else:
    dataset, tab = loading.dataset_of(outbreak), state.current().data_view.tab or "trends"
    with side, st.container(key="after_answer"):
        outbreaks = [outbreak, *controls.other_regions(dataset, outbreak, shown=tab == "trends")]
        if tab == "trends" or (tab == "map" and mapped_regions(dataset)):
            view = controls.view(outbreaks, on_map=tab == "map")
        else:
            view = state.current().data_view.view(("cases",))
    with answer:
        with st.container(horizontal=True, vertical_alignment="center", key="data_heading"):
            one_of_many = tab == "trends" and len(dataset.regions) > 1
            st.title(literal(outbreak.name if one_of_many else outbreak.source.title), width="stretch")
            csv_button(lambda: trend_table(outbreaks), "observations")
            if st.button("Fit a model", type="primary", icon=":material/monitoring:"):
                state.go("fit")
        if outbreak.source.story:
            st.markdown(literal(outbreak.source.story))
        names = {title: name for name, title in TABS.items()}
        on_trends, on_regions, on_map = st.tabs(
            list(names),
            **state.controlled(
                "data_view.tab", TABS[tab], lambda now, new: now.changed({"data_view.tab": names[new]})
            ),
        )
        if tab == "trends":
            with on_trends, st.container(key="data_trends"):
                show_trends(outbreaks, view)
        elif tab == "regions":
            with on_regions:
                show_regions(dataset, outbreak)
        else:
            with on_map:
                show_map(dataset, view)
    if tab == "trends":
        with st.columns([1, 3], gap="large")[1]:
            show_quality(outbreak)
