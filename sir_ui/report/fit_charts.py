"""A fit's charts."""

import pandas as pd

from sir_core.charts.style import NEUTRAL, colour
from sir_core.data.outbreak import Outbreak
from sir_core.fitting.shared.problem import SERIES_LABELS, Series
from sir_core.fitting.shared.result import Fit
from sir_ui.report.blocks import Block
from sir_ui.report.plot import Layer, plot


def label(fit: Fit, name: str) -> str:
    return SERIES_LABELS.get(name, fit.model.label(name)).replace("cases", fit.outbreak.counts)


def per_period(outbreak: Outbreak) -> str:
    return {1: "a day", 7: "a week"}.get(round(outbreak.step), f"in {outbreak.step:.0f} days")


def series_title(fit: Fit, series: Series, new: bool) -> tuple[str, str]:
    """What is drawn, and the same with its unit for the axis."""
    name = label(fit, series.name)
    title = f"New {name.lower().removeprefix('cumulative ')}" if new else name
    return title, f"{title} {per_period(fit.outbreak)}" if new or series.per_period else title


def series_chart(fit: Fit, series: Series, bands: pd.DataFrame, *, new: bool = False) -> Block:
    """One series against the model: as it is, or as its new counts."""
    rows, hue, prefix = fit.table(), colour(series.name), "new_" if new else ""
    rows, band = rows[rows["series"] == series.name], bands[bands["series"] == series.name]
    seen, held = rows[~rows["held_out"]], rows[rows["held_out"]]
    band = band[band["day"] <= fit.last_day + 1] if len(held) else band
    title, axis = series_title(fit, series, new)
    layers = [
        Layer(
            "band",
            "95% band for observations",
            hue,
            band["day"],
            band[f"{prefix}observed_low"],
            band[f"{prefix}observed_high"],
        ),
        Layer("line", "Model", hue, band["day"], band[f"{prefix}predicted"]),
        Layer("points", "Data", hue, seen["day"], seen[f"{prefix}actual"]),
        Layer("line", "Prediction", hue, held["day"], held[f"{prefix}predicted"], dash="dash"),
        Layer("rings", "Held out", NEUTRAL, held["day"], held[f"{prefix}actual"]),
    ]
    caption = f"{title} in {fit.outbreak.name}, as the fit reads them and as the model predicts."
    return plot(caption, layers, axis, fit.origin if fit.outbreak.dated else None)


def residual_chart(fit: Fit, series: Series) -> Block:
    rows, prefix = fit.table(), "new_" if series.direction else ""
    rows = rows[(rows["series"] == series.name) & ~rows["held_out"]]
    errors = rows[f"{prefix}actual"] - rows[f"{prefix}predicted"]
    return plot(
        f"Errors in {'new ' if prefix else ''}{label(fit, series.name).lower().removeprefix('cumulative ')}. "
        "A model that suits the data leaves them scattered about zero, with no long runs.",
        [Layer("points", "", colour(series.name), rows["day"], errors)],
        "Actual less predicted",
        fit.origin if fit.outbreak.dated else None,
        height=3.2,
    )
