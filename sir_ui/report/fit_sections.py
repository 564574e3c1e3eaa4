"""The parts that the reports of all kinds of fit share."""

from collections.abc import Callable, Sequence

import numpy as np
import pandas as pd

from sir_core import formats
from sir_core.data.outbreak import Outbreak
from sir_core.errors import InputError
from sir_core.export import to_csv
from sir_core.fitting.api import is_state_space
from sir_core.fitting.comparison import compare
from sir_core.fitting.shared.assumptions import fit_parameters
from sir_core.fitting.shared.estimates import Estimate, interval
from sir_core.fitting.shared.result import Fit
from sir_core.formats import listed
from sir_core.models.model import Model
from sir_core.observations.repairs import is_measured
from sir_core.types import Progress
from sir_ui.headlines import r0_name
from sir_ui.report.blocks import Block, bullets, heading, paragraph, table
from sir_ui.report.data_section import data_section, when
from sir_ui.report.fit_charts import label
from sir_ui.settings.data_settings import DataSettings

MAX_ROWS_PRINTED = 12
ON_REPORTS = "Reported counts depend on testing and on delays, and the intervals allow for neither changing."


def span_of(fit: Fit, whole: Outbreak) -> str:
    return f"{when(whole, fit.window[0])} to {when(whole, fit.window[1])}"


def model_name(fit: Fit) -> str:
    return "the author's model" if fit.model.name == "own" else f"the {fit.model.title} model"


def data_used(fit: Fit, whole: Outbreak, choice: DataSettings) -> list[Block]:
    observations = fit.observations
    mending = (
        "Repairs were switched off, so the counts are as reported."
        if not choice.repairs
        else "These repairs were made first:"
        if observations.repairs
        else "The total's falls are noise, and are left as reported."
        if is_measured(observations.training)
        else "They needed no repair."
    )
    what = listed([label(fit, name).lower() for name in fit.problem.names])
    return data_section(
        whole,
        f"The fit reads {what} from {span_of(fit, whole)}, {len(fit.outbreak.days):,} rows. {mending}",
        [repair.sentence for repair in observations.repairs],
    )


def assumptions(fit: Fit) -> Block:
    """The notes, but for the repairs, which stand with the data."""
    told = set(fit.observations.repair_notes(fit.problem.names))
    return bullets(note for note in fit.notes if note not in told)


def caveats(fit: Fit, *always: str) -> list[Block]:
    found = (f"{one.sentence} {one.advice}" for one in fit.verdict.findings)
    return [heading("Caveats"), bullets([*found, ON_REPORTS, *always])]


def attachments(fit: Fit) -> dict[str, str]:
    return {"parameters.csv": to_csv(fit.to_frame()), "actual-against-predicted.csv": to_csv(fit.table())}


def qualified(estimate: Estimate, written: Callable[[float], str] = formats.number) -> str:
    if estimate.fixed:
        return "from held values"
    return "no interval" if estimate.low is estimate.high is None else f"95%: {interval(estimate, written)}"


def parameters_table(fit: Fit) -> Block:
    specs, rows = fit_parameters(fit.model), []
    for name, estimate in fit.parameters.items():
        spec = specs[name]
        written = formats.people if spec.unit == "people" else formats.number
        meaning = "Effective size" if name == "N" and name in fit.free else spec.label
        rows.append((spec.symbol, meaning, written(estimate.value), interval(estimate, written), spec.unit))
    for symbol, meaning, estimate, unit in (
        ("R₀" if r0_name(fit) == "R₀" else "R", "Reproduction number", fit.r0, ""),
        ("r", "Early growth rate", fit.growth_rate, "per day"),
    ):
        rows.append((symbol, meaning, formats.number(estimate.value), interval(estimate), unit))
    header = ("", "Meaning", "Value", "95% interval", "Unit")
    return table("The best values. A held value is assumed, not fitted.", header, rows, "lwrrl")


def rows_table(fit: Fit, whole: Outbreak) -> Block:
    name = fit.problem.names[0]
    rows = fit.table()
    rows = rows[(rows["series"] == name) & rows["actual"].notna()]
    shown = rows.iloc[np.unique(np.linspace(0, len(rows) - 1, MAX_ROWS_PRINTED).round().astype(int))]
    cells = [
        (
            when(whole, row["date"]) + (", held out" if row["held_out"] else ""),
            *(
                formats.people(row[column]).replace("-", "−")
                for column in ("actual", "predicted", "residual")
            ),
        )
        for _, row in shown.iterrows()
    ]
    part = "" if len(shown) == len(rows) else f", on {len(shown)} of {len(rows):,} evenly spaced rows"
    caption = f"{label(fit, name)}{part}. The whole table is attached to this PDF."
    return table(
        caption, ("Date" if whole.dated else "Day", "Actual", "Predicted", "Difference"), cells, "lrrr"
    )


def comparison_section(
    fit: Fit, other_models: Sequence[str | Model], progress: Progress | None
) -> list[Block]:
    try:
        comparison = compare(fit, [fit.model, *other_models], progress=progress)
    except InputError as error:
        return [paragraph(str(error))]
    columns: dict[str, tuple[str, Callable[[float], str]]] = {
        "parameters": ("Fitted values", str),
        "r0": (r0_name(fit), formats.number),
        "r0_low": ("95% from", formats.number),
        "r0_high": ("to", formats.number),
        "transmission": ("Transmission", str),
        "aicc": ("AICc", "{:,.1f}".format),
        "delta_aicc": ("ΔAICc", "{:,.1f}".format),
        "held_out_rmse": ("Held-out error", formats.people),
    }
    known = comparison.table.dropna(axis="columns", how="all")
    if is_state_space(fit):
        del columns["parameters"]  # it leaves out a value of β for each day
    columns = {key: column for key, column in columns.items() if key in known}
    rows = [
        (
            row["model"],
            *(
                formats.UNKNOWN if pd.isna(row[key]) else written(row[key])
                for key, (_, written) in columns.items()
            ),
        )
        for _, row in comparison.table.iterrows()
    ]
    header = ("Model", *(title for title, _ in columns.values()))
    caption = "The same data and method with other models."
    if not is_state_space(fit):
        caption += " Lower is better, for AICc and for the error."
    return [paragraph(*comparison.notes), table(caption, header, rows, "l" + "r" * len(columns))]
