"""Several fits on one chart, told apart by colour and dash."""

from collections.abc import Sequence
from typing import Any

import plotly.graph_objects as go

from sir_core.charts import style
from sir_core.charts.fit import axis_label, observed, series_label, shows_new
from sir_core.charts.fit_axis import Axis, per_step
from sir_core.fitting.shared.problem import Series
from sir_core.fitting.shared.result import Fit
from sir_core.models.parameters import MAX_DAYS


def _main(fit: Fit) -> Series:
    return fit.problem.series[fit.problem.whole_state]


def _line(
    fit: Fit, new: bool, ahead: float, axis: Axis, name: str, index: int, scale: float
) -> dict[str, Any]:
    series = _main(fit)
    curve = fit.curve(min(max(fit.problem.times[-1] + ahead, 1), MAX_DAYS))
    rows = curve[curve["series"] == series.name]
    y = rows["new_predicted" if new and series.direction > 0 else "predicted"].to_numpy() * scale
    colour, dash = style.CYCLE[index % len(style.CYCLE)], style.DASHES[index % len(style.DASHES)]
    return style.line(axis.x(rows["date"]), y, style.plain(name), colour, dash)


def models_chart(fits: Sequence[Fit], new: bool | None, ahead: int, axis: Axis) -> go.Figure:
    first = fits[0]
    new = shows_new(first, new)
    rows = observed(first, _main(first), new)
    traces = [style.points(axis.x(rows["date"]), rows["y"].to_numpy(), "Reported", style.NEUTRAL)]
    traces += [_line(fit, new, ahead, axis, fit.model.title, index, 1) for index, fit in enumerate(fits)]
    return style.figure(traces, x=axis.title, y=_label(first, new))


def regions_chart(fits: Sequence[Fit], new: bool | None, axis: Axis) -> go.Figure:
    """For each 100,000 people, if every region's population is known."""
    new, sized = shows_new(fits[0], new), all(fit.outbreak.population for fit in fits)
    traces = []
    for index, fit in enumerate(fits):
        scale, name = 1e5 / (fit.outbreak.population or 1) if sized else 1, fit.outbreak.name
        rows, line = observed(fit, _main(fit), new), _line(fit, new, 0, axis, name, index, scale)
        label = f"{style.plain(name)}, reported"
        points = style.points(
            axis.x(rows["date"]), rows["y"].to_numpy() * scale, label, line["line"]["color"]
        )
        points["marker"] |= {"symbol": style.SYMBOLS[index % len(style.SYMBOLS)], "size": 5}
        group = {"legendgroup": str(index)}
        traces += [points | group | {"showlegend": False, "opacity": 0.6}, line | group]
    label = _label(fits[0], new)
    return style.figure(traces, x=axis.title, y=f"{label}<br>per 100,000 people" if sized else label)


def _label(fit: Fit, new: bool) -> str:
    if len(fit.problem.series) == 1:
        return axis_label(fit, new)
    series = _main(fit)
    flow = series.per_period or (new and series.direction > 0)
    label = series_label(series, new, fit.outbreak.counts)
    return f"{label} {per_step(fit.outbreak.step)}" if flow else label
