"""A fit against its data."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from sir_core import formats
from sir_core.charts import style
from sir_core.charts.fit_axis import Axis, per_step
from sir_core.charts.rt_strip import with_rt_strip
from sir_core.data.outbreak import TOTAL_OF, Outbreak
from sir_core.fitting.api import is_state_space
from sir_core.fitting.shared.estimates import Bands
from sir_core.fitting.shared.problem import SERIES_LABELS, Series
from sir_core.fitting.shared.result import Fit
from sir_core.models.parameters import MAX_DAYS
from sir_core.types import Floats, Progress

_STATES = {"S": "Susceptible", "I": "Infectious", "R": "Removed"}
_SHARED_AXIS = 12  # series that differ by more than this factor get a panel each
_FEW_POINTS = 120  # a curve through fewer days than this would show its corners
# Least and most, over the data and the curve. Past that a band leaves the chart, rather than flatten them.
_HEADROOM = (1.45, 2.6)
_FORECAST_HEADROOM = (1.1, 1.6)
_MOST_LATER = 4  # times the fitted data and the curve, past which later counts leave the chart
_COUNTS, _COUNTS_OPACITY = "95% of counts", 0.11
FORECAST_DAYS = 28


@dataclass(frozen=True, eq=False)
class FittedCurve:
    """The curve through the fitted rows and then onward, restarted at any held-out rows."""

    past: pd.DataFrame
    future: pd.DataFrame
    bands: Bands | None = None


def usual_ahead(fit: Fit) -> int:
    """Days to predict past the window: a forecast's reach; else its span, or less if the wave is over."""
    span = max(math.ceil(fit.outbreak.days[-1]), 7)
    if is_state_space(fit):
        reach = FORECAST_DAYS if fit.forecasts else min(math.ceil(span / 4), FORECAST_DAYS)
        return max(reach - round(fit.problem.times[-1] - fit.last_day), 0)
    if not fit.fits_window:
        return max(span, 180)
    over = fit.loglik is not None and fit.simulate(max(fit.last_day, 1)).peak.day < 0.75 * fit.last_day
    return math.ceil(span / 4) if over else span


def prediction(
    fit: Fit, ahead: int | None = None, banded: bool = True, progress: Progress | None = None
) -> FittedCurve:
    """To `ahead` days past the window. Bands wait for the intervals; without them this is instant."""
    last = math.ceil(fit.last_day)
    days = min(max(fit.problem.times[-1] + (usual_ahead(fit) if ahead is None else ahead), 1), MAX_DAYS)
    found = fit.bands(days, progress) if banded else None
    future = whole = found.frame if found else fit.curve(days)
    if fit.problem.fitted_rows < len(fit.problem.times):
        future = fit.bands(days, restarted=True).frame if banded else fit.curve(days, restarted=True)
    return FittedCurve(whole[whole["day"] <= last], future[future["day"] >= last], found)


def has_totals(fit: Fit) -> bool:
    """Whether the chart can show either running totals or new counts."""
    return not fit.problem.whole_state and any(series.direction > 0 for series in fit.problem.series)


def shows_new(fit: Fit, wanted: bool | None = None) -> bool:
    """Unless told, a chart shows what the method compares: new counts, but for least squares."""
    usual = fit.loglik is not None or is_state_space(fit)
    return has_totals(fit) and (usual if wanted is None else wanted)


def series_label(series: Series, new: bool, counts: str = "cases") -> str:
    label = _STATES.get(series.name) or SERIES_LABELS[series.name]
    if new and series.direction > 0:
        label = f"New {label.lower().removeprefix('cumulative ')}"
    return label if series.name == "active" else label.replace("cases", style.plain(counts))


def axis_label(fit: Fit, new: bool) -> str:
    parts = fit.problem.series
    flows = [one.per_period or (new and one.direction > 0) for one in parts]
    what = series_label(parts[0], new, fit.outbreak.counts) if len(parts) == 1 else "People"
    return f"{what} {per_step(fit.outbreak.step)}" if all(flows) else what


def observed(fit: Fit, series: Series, new: bool) -> pd.DataFrame:
    """date, y, predicted and held_out. A new count is scaled to the usual period, as the curve is."""
    table = fit.table()
    rows, prefix = table[table["series"] == series.name], "new_" if new and series.direction > 0 else ""
    gaps = np.diff(rows["day"], prepend=rows["day"].iloc[0] - fit.outbreak.step)
    scale = fit.outbreak.step / gaps if prefix or series.per_period else 1
    return rows.assign(y=rows[f"{prefix}actual"] * scale, predicted=rows[f"{prefix}predicted"] * scale)


def fit_chart(
    fit: Fit,
    predicted: FittedCurve | None = None,
    *,
    whole: Outbreak | None = None,
    new: bool | None = None,
    log: bool = False,
) -> go.Figure:
    """Actual against predicted. Given `whole`, the uncut series, it shows later reports too."""
    predicted, new = predicted or prediction(fit), shows_new(fit, new)
    axis, parts = Axis.of(whole or fit.outbreak), fit.problem.series
    groups = []
    for index, series in enumerate(parts):
        name = series_label(series, new, fit.outbreak.counts) if len(parts) > 1 else ""
        points = _points(observed(fit, series, new), series, axis, name, index)
        groups.append(_curves(predicted, series, new, axis, name) + points)
    heights = [_heights(group) for group in groups]
    end = predicted.future["date"].max() if len(predicted.future) else fit.outbreak.dates[-1]
    if whole is not None:
        for series, group in zip(parts, groups, strict=True):
            group += _later(fit, whole, series, new, end)
    top = max(one.max() for one in heights)
    if is_state_space(fit):
        ceiling = _forecast_ceiling(groups[0], top)
        if not log:
            _fade_at(ceiling, groups[0], style.colour(parts[0].name))
    else:
        ceiling = top * float(np.clip(_band_top(fit, predicted, new) / top, *_HEADROOM))
    held = fit.outbreak.dates[fit.problem.fitted_rows :]
    layout: dict[str, Any] = {
        "shapes": [axis.shade(held[0], held[-1], "Held out")] if len(held) else [],
        "xaxis": {"range": _padded(axis, min(fit.origin, fit.outbreak.dates[0]), end)},
        "yaxis": {"range": _range(np.concatenate(heights), ceiling, log)},
        "legend": {"traceorder": "normal", "tracegroupgap": 0},
    }
    tops = [one.max() for one in heights]
    if not log and max(tops) > _SHARED_AXIS * min(tops):
        for index, (series, group) in enumerate(zip(parts, groups, strict=True)):
            number = str(index + 1) if index else ""
            layout[f"yaxis{number}"] = _panel(index, len(parts), series_label(series, new), heights[index])
            group[:] = [trace | {"yaxis": f"y{number}"} for trace in group]
        layout["xaxis"]["anchor"], layout["hoversubplots"] = f"y{len(parts)}", "axis"
    traces = [trace for group in groups for trace in group]
    if is_state_space(fit):
        layout["shapes"] += _parts_marked(predicted, axis)
        traces, layout = with_rt_strip(traces, layout, fit.rt, axis)
    return style.figure(traces, x=axis.title, y=axis_label(fit, new), log=log, showlegend=True, **layout)


def _padded(axis: Axis, first: pd.Timestamp, last: pd.Timestamp) -> list[Any]:
    return axis.x([first - (last - first) / 80, last + (last - first) / 80])


def _heights(traces: list[dict[str, Any]]) -> Floats:
    """Of the data and the curve alone, so that the axes stay still when the bands arrive."""
    values = np.concatenate([trace["y"] for trace in traces if trace.get("hoverinfo") != "skip"])
    values = values[np.isfinite(values) & (values > 0)]
    return values if len(values) else np.ones(1)


def _band_top(fit: Fit, predicted: FittedCurve, new: bool) -> float:
    """About how high the band of counts will come, known before the band is."""
    series, *others = fit.problem.series
    if others or fit.loglik is None or (series.direction > 0 and not new):
        return 0.0
    column = "new_predicted" if series.direction > 0 else "predicted"
    mean = max(1.0, *(frame[column].max() for frame in (predicted.past, predicted.future) if len(frame)))
    relative_variance = 1 / mean + 1 / fit.dispersion.get(series.name, math.inf)
    # Wilson and Hilferty's gamma quantile, at 2.6 deviations to allow for the curve's own uncertainty.
    return float(mean * max(1 - relative_variance / 9 + 2.6 * math.sqrt(relative_variance) / 3, 1) ** 3)


def _forecast_ceiling(traces: list[dict[str, Any]], top: float) -> float:
    """Room for much of the band; and for what came, most of all where the forecast missed it."""
    band = 1.03 * max(float(np.nanmax(trace["y"], initial=0)) for trace in traces)
    came = min(1.05 * _heights(traces).max(), _MOST_LATER * top)
    return float(max(top * np.clip(band / top, *_FORECAST_HEADROOM), came))


def _fade_at(ceiling: float, traces: list[dict[str, Any]], colour: str) -> None:
    for trace in traces:
        if trace.get("fill") and trace["name"] == _COUNTS and np.nanmax(trace["y"], initial=0) > ceiling:
            trace["fillgradient"] = style.fading(colour, _COUNTS_OPACITY, 0.6 * ceiling, ceiling)


def _parts_marked(predicted: FittedCurve, axis: Axis) -> list[dict[str, Any]]:
    """A line where the data end, and a tint over the scenario."""
    future = predicted.future
    if future["day"].nunique() < 2:
        return []
    beyond = future[future["part"] == "scenario"].groupby("series")["date"].min()
    tint = (
        axis.shade(beyond.max() - pd.Timedelta(days=1), future["date"].max(), "Scenario")
        if len(beyond)
        else None
    )
    return [axis.marker(future["date"].min()), *([tint] if tint else [])]


def _range(heights: Floats, ceiling: float, log: bool) -> list[float]:
    top = float(heights.max())
    if log:
        return [math.log10(min(max(heights.min(), 1), top) / 2), math.log10(top * 3)]
    return [-0.015 * top, ceiling]


def _panel(index: int, count: int, label: str, heights: Floats) -> dict[str, Any]:
    """A series' own axis. A total that hardly moves, as S among millions does, starts above 0."""
    low, high = float(heights.min()), float(heights.max())
    low = low if high > low > high / 2 else 0.0
    return {
        "domain": [(count - index - 1) / count, (count - index) / count - 0.05],
        "range": [low - 0.08 * (high - low), high + 0.3 * (high - low)],
        "title": {"text": label.removeprefix("Cumulative ").capitalize()},
        "nticks": 4,
        "zeroline": False,
        "hoverformat": ",.0f",
    }


def _stretches(predicted: FittedCurve, series: Series) -> list[tuple[pd.DataFrame, str, str]]:
    """Each stretch of the line with its name and dash. It starts on the last day of the one before."""
    past, future = (frame[frame["series"] == series.name] for frame in (predicted.past, predicted.future))
    if "part" not in future:
        return [(past, "Model", "solid"), (future, "Predicted", "dash")]
    turn = future["day"][future["part"] != "scenario"].max()
    forecast, scenario = future[future["day"] <= turn], future[future["day"] >= turn]
    return [(past, "Model", "solid"), (forecast, "Forecast", "dash"), (scenario, "Scenario", "dot")]


def _curves(predicted: FittedCurve, series: Series, new: bool, axis: Axis, name: str) -> list[dict[str, Any]]:
    colour, prefix = style.colour(series.name), "new_" if new and series.direction > 0 else ""
    traces: list[dict[str, Any]] = []
    for rows, words, dash in _stretches(predicted, series):
        if len(rows) < 2:
            continue
        x = axis.x(rows["date"])
        shown = {trace["name"] for trace in traces}
        ranges = [("", "95% of the curve", 0.26)]
        if not name:
            ranges.append(("observed_", _COUNTS, _COUNTS_OPACITY))
        if words == "Forecast":  # its one band is the scored one, which is for counts
            ranges = [("observed_", _COUNTS, _COUNTS_OPACITY)]
        elif words == "Scenario":
            ranges = []
        for kind, label, opacity in ranges:
            low, high = (rows.get(f"{prefix}{kind}{end}") for end in ("low", "high"))
            if low is not None and high is not None and low.notna().any():
                edge, fill = style.band(x, low.to_numpy(), high.to_numpy(), label, colour, opacity)
                traces += [edge, fill | {"showlegend": not name and label not in shown, "legendrank": 1001}]
        y = rows[f"{prefix}predicted"].to_numpy()
        label = f"{name}, {words.lower()}" if name else words
        traces.append(style.line(x, y, label, colour, dash, showlegend=not name))
    if len(predicted.past) + len(predicted.future) < _FEW_POINTS:
        traces = [trace | {"line": trace["line"] | {"shape": "spline"}} for trace in traces]
    return [trace | {"legendgroup": name} for trace in traces] if name else traces


def _points(rows: pd.DataFrame, series: Series, axis: Axis, name: str, index: int) -> list[dict[str, Any]]:
    traces = []
    for held in (False, True):
        if len(part := rows[rows["held_out"] == held]):
            label = (f"{name}, held out" if name else "Held out") if held else name or "Reported"
            trace = style.points(axis.x(part["date"]), part["y"].to_numpy(), label, style.colour(series.name))
            trace["marker"]["symbol"] = style.SYMBOLS[index % len(style.SYMBOLS)] + ("-open" if held else "")
            if held:
                trace["marker"] |= {"color": style.colour(series.name), "size": 7}
            grouped = {"legendgroup": name, "showlegend": not held} if name else {}
            traces.append(trace | grouped | {"legendrank": 1})
    return traces


def _later(fit: Fit, whole: Outbreak, series: Series, new: bool, end: pd.Timestamp) -> list[dict[str, Any]]:
    name = series.name
    if name == "recovered" or fit.problem.whole_state:
        return []  # the fitted series may hold the dead too
    column = next((key for key, total in TOTAL_OF.items() if total == name and new), name)
    later = (whole.dates > fit.outbreak.dates[-1]) & (whole.dates <= end)
    if not later.any():
        return []
    x, y = Axis.of(whole).x(whole.dates[later]), whole.values(column)[later]
    trace = style.later_points(x, y, legendrank=2, showlegend=name == fit.problem.names[0])
    if len(fit.problem.series) > 1:
        trace["marker"]["color"] = style.colour(name)
    return [trace]


def describe(fit: Fit, new: bool | None = None, whole: Outbreak | None = None) -> str:
    """The chart's text alternative."""
    new, axis = shows_new(fit, new), Axis.of(whole or fit.outbreak)
    sentences = [f"{fit.model.title} fitted to {fit.outbreak.name}, {axis.span(*fit.window)}."]
    for series in fit.problem.series:
        rows = observed(fit, series, new).dropna(subset="y")
        if len(rows):
            top = rows.iloc[int(np.argmax(rows["y"]))]
            model = (
                f", where the model has {formats.people(top['predicted'])}" if top["predicted"] >= 0 else ""
            )
            label = series_label(series, new)
            sentences.append(
                f"{label}: highest at {formats.people(top['y'])} on {axis.say(top['date'])}{model}."
            )
    if is_state_space(fit):
        first, last = (formats.number(value) for value in fit.rt["value"].iloc[[0, -1]])
        sentences.append(f"Beneath it, Rt goes from {first} to {last}.")
    return " ".join(sentences)
