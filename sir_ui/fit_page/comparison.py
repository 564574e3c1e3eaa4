"""The views that set the fit beside others: of other models, and of other regions."""

from collections.abc import Hashable, Mapping
from typing import Any

import pandas as pd
import streamlit as st

from sir_core import formats
from sir_core.charts.fit import usual_ahead
from sir_core.charts.fit_comparison import models_chart, regions_chart
from sir_core.data.dataset import Dataset
from sir_core.data.loading import open_dataset, outbreak_of
from sir_core.errors import InputError
from sir_core.fitting.api import is_state_space
from sir_core.fitting.comparison import compare
from sir_core.fitting.shared.checks import HIGHEST_R0
from sir_core.fitting.shared.estimates import Estimate, interval
from sir_core.fitting.shared.problem import COMPARTMENTS
from sir_core.fitting.shared.result import Fit
from sir_core.formats import listed
from sir_core.models.library import MODELS
from sir_core.models.text import parse_model
from sir_ui import state
from sir_ui.fit_page.parts import caption, draw, table
from sir_ui.fit_page.results import Fitted, assess, fitted
from sir_ui.headlines import r0_name
from sir_ui.settings.data_settings import OWN
from sir_ui.settings.fit_settings import with_window
from sir_ui.settings.fit_view import MAX_OTHER_REGIONS
from sir_ui.text import literal
from sir_ui.widgets.chart import csv_button
from sir_ui.work import jobs

_USUAL_MODELS = ("sir", "seir", "sird")
_IMPLAUSIBLE = (
    f"An R₀ above {HIGHEST_R0:g} is beyond that of measles: do not quote it, however well the model scores."
)
_DOUBTS = {
    "absurd": "an implausible value",
    "undetermined": "a value is undetermined",
    "misfit": "β was not constant",
    "overdispersed": "noisier than Poisson",
    "no-peak": "no peak yet",
    "under-way": "began earlier",
    "bound": "a value at its bound",
    "small-n": "N is far below the population",
    "no-interval": "rests on the last days",
    "few": "few cases",
    "vague": "a wide interval",
    "no-disease": "the generation time is assumed",
}
_DOUBTS_OF_STATE_SPACE = _DOUBTS | {"misfit": "lumpy reports", "small-n": "needs most cases to be unreported"}


def models(found: Fitted) -> None:
    scenario, fit = state.current(), found.fit
    choice, view = scenario.model, scenario.fit_view
    offered = MODELS | ({OWN: parse_model(choice.flows)} if choice.flows else {})
    others = [name for name in offered if name != choice.name]
    names = [name for name in others if name in (view.models or (*_USUAL_MODELS, OWN))]
    st.pills(
        f"Compare {fit.model.title} with",
        others,
        selection_mode="multi",
        format_func=lambda name: offered[name].title,
        help="A model of your own joins these once you have written it under Model.",
        # The page's own model is stored too, so that a choice of no other models differs from no choice.
        **state.controlled(
            "fit_compared_models",
            names,
            lambda old, new: old.changed({"fit_view.models": (choice.name, *new)}),
        ),
    )
    chosen = (fit.model, *(offered[name] for name in names))
    result = jobs.heavy(
        ("fit-models", found.key, chosen),
        lambda progress: compare(fit, chosen, progress=progress),
        "Comparing",
    )
    ahead, new = usual_ahead(fit) if view.ahead is None else view.ahead, view.wants_new
    if is_state_space(fit) and fit.forecasts:
        ahead = 0  # the forecast is the same for all
    alt = f"The curves of {listed(list(result.table['model']))} over the same data. {' '.join(result.notes)}"
    draw(
        "models",
        (found.key, chosen, ahead, new),
        lambda: models_chart(result.fits, new, ahead, found.axis),
        alt,
    )
    scored = result.table["aicc"].notna().any()
    table([_model_row(row, fit, result.table) for row in result.table.to_dict("records")])
    notes = list(result.notes)
    if scored:
        notes.insert(0, "AICc weighs the fit against the number of fitted values; lower is better.")
    if (result.table["r0"] > HIGHEST_R0).any():
        notes.append(_IMPLAUSIBLE)
    caption(*notes)
    csv_button(lambda: result.table, "models")


def _model_row(row: Mapping[Hashable, Any], fit: Fit, rows: pd.DataFrame) -> dict[str, object]:
    if is_state_space(fit):
        cells = {
            r0_name(fit): _flagged(row["r0"]),
            "95% interval": interval(Estimate(row["r0"], row["r0_low"], row["r0_high"])),
            "Transmission": row["transmission"],
        }
    else:
        cells = {"Fitted values": row["parameters"], "R₀": _flagged(row["r0"])}
        if rows["aicc"].notna().any():
            cells |= {"AICc": f"{row['aicc']:,.1f}", "Above the best": f"{row['delta_aicc']:,.1f}"}
        else:
            cells["Squared error"] = f"{row['sse']:,.4g}"
    if rows["held_out_rmse"].notna().any():
        cells["Held-out error (people)"] = formats.people(row["held_out_rmse"])
    return {"Model": row["model"]} | cells


def _flagged(r0: float) -> str:
    return formats.number(r0) + (" (implausible)" if r0 > HIGHEST_R0 else "")


def _dataset() -> Dataset | None:
    if (source := state.current().data.source) != OWN:
        return open_dataset(source)
    from sir_ui.widgets.upload import own_dataset

    return own_dataset()


def regions(found: Fitted) -> None:
    dataset, scenario = _dataset(), state.current()
    if dataset is None or len(dataset.regions) < 2:
        st.info("These data have one region. Choose a data set with several, such as COVID-19, world.")
        return
    names: dict[str, None] = {}
    for wanted in scenario.fit_view.regions:
        try:
            names[dataset.find(wanted).name] = None
        except InputError as error:
            st.warning(literal(error))
    names.pop(found.whole.region, None)
    st.multiselect(
        f"Beside {literal(found.whole.name)}",
        [region.name for region in dataset.regions if region.name != found.whole.region],
        max_selections=MAX_OTHER_REGIONS,
        placeholder="Choose regions",
        select_all=False,
        **state.controlled(
            "fit_regions", list(names), lambda old, new: old.changed({"fit_view.regions": new})
        ),
    )
    fits = [found, *filter(None, (_beside(found, dataset, name) for name in names))]
    if len(fits) < 2:
        caption("Each region is fitted with the same model, method and rates.")
        return
    new, rows = scenario.fit_view.wants_new, [_row(one) for one in fits]
    alt = " ".join(f"{row['Region']}: R₀ {row['R₀']}, {row['Window']}." for row in rows)
    key = (tuple(one.key for one in fits), new)
    draw("regions", key, lambda: regions_chart([one.fit for one in fits], new, found.axis), alt)
    table(rows)
    notes = ["Regions test and report differently, so compare the shapes more than the heights."]
    if len({one.fit.window for one in fits}) > 1 and scenario.data.start is scenario.data.end is None:
        notes.insert(0, "Each region has its own wave; set a window to give all the same dates.")
    caption(*notes)
    csv_button(
        lambda: pd.concat({one.whole.name: one.fit.to_frame() for one in fits}, names=["region"]).reset_index(
            0
        ),
        "regions",
    )


def _beside(found: Fitted, dataset: Dataset, name: str) -> Fitted | None:
    """The same fit of another region, but for the sizes that belong to this one."""
    scenario, problem = state.current(), found.fit.problem
    rates = {key: value for key, value in scenario.fit.fixed.items() if key not in ("N", "I0")}
    series = (COMPARTMENTS,) if problem.whole_state else problem.names
    choice = scenario.fit.with_fixed(rates).but(series=series, method=found.fit.method)
    if is_state_space(found.fit) and found.fit.r0_date:  # a season, which another region may not pick
        scenario = with_window(scenario, *found.fit.window)
    try:
        other = fitted(
            scenario.but(fit=choice), outbreak_of(dataset, name, disease=scenario.data.chosen_disease)
        )
        assess(other, None)
    except InputError as error:
        st.warning(literal(f"{name}: {error}"))
        return None
    return other


def _row(found: Fitted) -> dict[str, str]:
    fit, findings = found.fit, found.fit.verdict.findings
    cells = {
        "Region": found.whole.name,
        "Window": found.axis.span(*fit.window),
        "R₀": formats.number(fit.best["r0"]),
        "95% interval": interval(fit.r0) if fit.interval_method else "none",
    }
    if is_state_space(fit):
        if fit.r0_date:
            cells["R₀"] += f" ({fit.r0_label})"
        cells["R at the end"] = f"{fit.rt['value'].iloc[-1]:.2f}"
    else:
        cells["Early growth a day"] = formats.number(fit.best["growth_rate"])
    doubts = _DOUBTS_OF_STATE_SPACE if is_state_space(fit) else _DOUBTS
    return cells | {"Chief doubt": doubts.get(findings[0].kind, "see its own fit") if findings else "none"}
