"""Charts that question a fit: its residuals, and how well the data pin its parameters down."""

from typing import Any

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from sir_core.charts import style
from sir_core.charts.fit import axis_label, observed, series_label
from sir_core.charts.fit_axis import Axis, level_line
from sir_core.fitting.constant.diagnostics import Surface
from sir_core.fitting.constant.noise import CUT
from sir_core.fitting.shared.result import Fit
from sir_core.models.roles import periods

_BLUE, _ORANGE = style.CYCLE[:2]
_EXCESS = "Worsening of the fit (χ²)"


def residual_chart(fit: Fit, new: bool, axis: Axis) -> go.Figure:
    """Actual less predicted, as stems from zero."""
    traces = []
    for index, series in enumerate(fit.problem.series):
        rows, colour = observed(fit, series, new), style.colour(series.name)
        name = series_label(series, new, fit.outbreak.counts)
        trace = style.points(axis.x(rows["date"]), (rows["y"] - rows["predicted"]).to_numpy(), name, colour)
        trace["marker"]["symbol"] = style.SYMBOLS[index % len(style.SYMBOLS)]
        traces.append(
            trace | {"mode": "lines+markers", "line": {"color": style.faded(colour, 0.4), "width": 1}}
        )
    held = fit.outbreak.dates[fit.problem.fitted_rows :]
    shapes = [level_line(0), *([axis.shade(held[0], held[-1], "Held out")] if len(held) else [])]
    y = f"Actual − predicted<br>({axis_label(fit, new).lower()})"
    return style.figure(traces, x=axis.title, y=y, shapes=shapes, showlegend=len(traces) > 1)


def profile_chart(profile: pd.DataFrame, label: str) -> go.Figure:
    """The interval is where the curve lies under the dotted line."""
    values = profile["value"].to_numpy()
    traces = [style.line(values, profile["excess"].to_numpy(), "Best fit at this value", _BLUE)]
    cut = level_line(CUT) | {"label": {"text": "95% limit", "textposition": "middle", "yanchor": "bottom"}}
    figure = style.figure(traces, x=style.plain(label), y=_EXCESS, shapes=[cut], showlegend=False)
    wide = values.min() > 0 and values.max() > 20 * values.min()
    scale = {"type": "log", "minorloglabels": "complete", "nticks": 5} if wide else {}
    return figure.update_layout(xaxis=scale, yaxis_range=[-0.1, 2.5 * CUT])


def surface_chart(surface: Surface, fit: Fit) -> go.Figure:
    """Darker is better; the darkest zone holds the pairs that the data accept."""
    excess = np.nan_to_num(surface.excess, nan=1e9, posinf=1e9)
    shades = [(0, style.faded(_BLUE, 0.9)), (0.25, style.faded(_BLUE, 0.45)), (1, style.faded(_BLUE, 0.02))]
    heat = {
        "type": "heatmap",
        "x": surface.beta,
        "y": surface.gamma,
        "z": np.log10(1 + np.maximum(excess, 0)),
        "customdata": excess,
        "zmin": 0,
        "zmax": 3,
        "zsmooth": "best",
        "colorscale": shades,
        "colorbar": {"thickness": 10, "outlinewidth": 0, "tickvals": [0, 1.04, 2, 3]}
        | {"ticktext": ["0", "10", "100", "1,000"], "title": {"text": "χ²"}},
        "hovertemplate": "β %{x:.3g}, γ %{y:.3g}: worse by %{customdata:.3g}<extra></extra>",
    }
    best = style.points([fit.values["beta"]], [fit.values["gamma"]], "This fit", _ORANGE, showlegend=True)
    best["marker"] |= {"symbol": "x", "size": 11, "color": _ORANGE}
    figure = style.figure([heat, best], x="β (per day)", y="γ (per day)", hovermode="closest")
    return figure.update_layout(yaxis={"rangemode": "normal", "showgrid": False})


def gamma_chart(moves: pd.DataFrame, fit: Fit) -> go.Figure:
    """R0 against the infectious period. A hollow point is a period that the data reject."""
    traces: list[dict[str, Any]] = [
        style.line(moves["infectious_days"], moves["r0"], "R₀", _BLUE, showlegend=False, hoverinfo="skip")
    ]
    for accepted, name, symbol in ((True, "Fits as well", "circle"), (False, "Fits worse", "circle-open")):
        rows = moves[(moves["excess"] <= CUT) == accepted]
        traces.append(style.points(rows["infectious_days"], rows["r0"], name, _BLUE))
        traces[-1]["marker"] |= {"symbol": symbol, "color": _BLUE, "size": 8}
    if fit.values["gamma"] > 0:
        days = periods(fit.model, fit.values).infectious
        traces.append(style.points([days], [fit.best["r0"]], "This fit", _ORANGE))
        traces[-1]["marker"] |= {"symbol": "x", "size": 11, "color": _ORANGE}
    return style.figure(traces, x="Infectious period (days)", y="R₀", hovermode="closest")


def generation_chart(moves: pd.DataFrame, days: float, label: str) -> go.Figure:
    """R0 with its interval, against the generation time. The fit assumes that of `days`."""
    x, here = moves["generation_days"], np.interp(days, moves["generation_days"], moves["r0"])
    assumed = style.points([days], [here], "This fit", _ORANGE)
    assumed["marker"] |= {"symbol": "x", "size": 11, "color": _ORANGE}
    traces = [
        *style.band(x, moves["low"], moves["high"], "95% interval", _BLUE),
        style.line(x, moves["r0"], label, _BLUE),
        assumed,
    ]
    return style.figure(traces, x="Generation time (days)", y=label, hovermode="closest")


def daily_rates_chart(fit: Fit, axis: Axis) -> go.Figure:
    """β and γ by differences on each day, and the pair that drives the prediction."""
    rates = pd.DataFrame(fit.daily_rates)
    traces, x = [], axis.x(rates["date"])
    for name, symbol, colour, marker in (("beta", "β", "I", "circle"), ("gamma", "γ", "R", "square")):
        stroke = {"color": style.colour(colour), "width": 1}
        trace = style.points(x, rates[name].to_numpy(), f"{symbol} on each day", style.colour(colour))
        trace["marker"]["symbol"] = marker
        traces.append(trace | {"mode": "lines+markers", "line": stroke})
        used = [fit.values[name]] * len(x)
        dash = "dash" if name == "beta" else "dot"
        traces.append(style.line(x, used, f"{symbol} used", style.colour(colour), dash))
    return style.figure(traces, x=axis.title, y="Rate (per day)")
