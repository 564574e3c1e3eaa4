"""The fan chart. What moves with the origin is a `frame`, so that a browser can swap it without a server."""

import math
from dataclasses import dataclass
from itertools import cycle
from typing import Any

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from sir_core.charts import style
from sir_core.fitting.shared.result import Fit
from sir_core.forecasting.replay import Replay
from sir_core.forecasting.scores import MEDIAN, interval
from sir_core.forecasting.targets import column_of
from sir_core.observations.daily import WEEK
from sir_core.types import Floats

WEEKS_SHOWN = 20  # before the origin, in a long series
_WIDE_OPACITY = 0.14
_MILLISECONDS_A_DAY = 86_400_000
_DATES = {"tickformat": "%-d %b\n%Y", "hoverformat": "%-d %b %Y"}
_MEMBER_STYLES = (
    (style.CYCLE[0], "dot"),
    (style.CYCLE[2], "dashdot"),
    (style.CYCLE[4], "longdash"),
    (style.CYCLE[6], "longdashdot"),
)


@dataclass(frozen=True)
class Fan:
    """How the chart is drawn."""

    daily: bool = False
    members: bool = False
    log: bool = False


def fitted_totals(replay: Replay, fit: Fit) -> Floats | None:
    """The fit's running total on each of the replay's days, to its last; None if it fits other counts."""
    curve = fit.curve(fit.last_day)
    rows = curve[(curve["series"] == column_of(replay.task.target)) & (curve["day"] <= fit.last_day)]
    if rows.empty:
        return None
    days = (pd.DatetimeIndex(rows["date"]).normalize() - replay.task.counts.start).days.to_numpy()
    return np.asarray(np.interp(np.arange(days[-1] + 1), days, rows["predicted"], left=np.nan))


def fan_chart(replay: Replay, day: int, fan: Fan) -> go.Figure:
    colour, step = style.colour(column_of(replay.task.target)), 1 if fan.daily else WEEK
    dated, hollow = replay.first_row is None, {"symbol": "circle-open", "size": 7, "line": {"width": 2}}
    members = [
        style.line((), (), name, *look, legendrank=5)
        for name, look in zip(_member_names(replay, fan), cycle(_MEMBER_STYLES))
    ]
    fitted = style.line((), (), "Model", colour, legendrank=2)
    fitted["line"]["shape"] = "spline"
    traces = [
        *(edge | {"legendrank": 4} for edge in style.band((), (), (), "95% band", colour, _WIDE_OPACITY)),
        *(edge | {"legendrank": 3} for edge in style.band((), (), (), "50% band", colour, 0.26)),
        *members,
        style.line((), (), "Forecast", colour, "dash", legendrank=2.5),
        fitted,
        style.points((), (), "Reported", colour, legendrank=0),
        style.points((), (), "What came next", colour, legendrank=1)
        | {"marker": hollow | {"color": style.NEUTRAL if colour != style.colour("D") else style.CYCLE[1]}},
    ]
    moving, spacing = frame(replay, day, fan), {"dx": step * (_MILLISECONDS_A_DAY if dated else 1)}
    figure = style.figure(
        [trace | {"x": None} | spacing | part for trace, part in zip(traces, moving["traces"], strict=True)],
        x=("" if fan.daily else "Week ending") if dated else "Day",
        y=f"New {replay.task.target} a {'day' if fan.daily else 'week'}",
        log=fan.log,
        legend_traceorder="normal",
        xaxis={"type": "date" if dated else "linear", "range": moving["x"]} | (_DATES if dated else {}),
        yaxis={"range": moving["y"], "minorloglabels": "complete"},
    )
    marker = {"color": style.NEUTRAL, "width": 1, "dash": "dot"}
    at = moving["origin"]
    return figure.add_shape(type="line", x0=at, x1=at, y0=0, y1=1, yref="paper", line=marker)


def frame(replay: Replay, day: int, fan: Fan, fitted: Floats | None = None) -> dict[str, Any]:
    """For one origin: each trace's first x and its values, the axes' ranges, and the origin's place.

    `fitted` is from `fitted_totals`. It is drawn only at the origin where it ends, having seen the same data.
    """
    counts, made, step = replay.task.counts, replay.made[day], 1 if fan.daily else WEEK
    quantiles = made.daily if fan.daily else made.weekly
    reach = step * len(quantiles)
    if counts.is_short:  # the whole outbreak fits, and the axis holds still
        left, right = max(int(np.argmax(counts.values > 0)) - WEEK, 0), len(counts.values) - 1 + reach
    else:
        left, right = day - WEEK * WEEKS_SHOWN, day + reach
    days = np.arange(day - (day - left) // step * step, min(right, len(counts.values) - 1) + 1, step)
    seen = counts.values[days] if fan.daily else counts.weeks_ending(days)
    past, later = seen[days <= day], seen[days > day]
    # A week's fan opens from the last week; one day is too noisy to open from.
    root = [] if fan.daily or not past[-1] > 0 or made.cleaned.silent >= WEEK else [past[-1]]

    def place(when: float) -> str | float:
        return replay.date_of(int(when)).isoformat() if replay.first_row is None else when - replay.first_row

    def trace(first: int, values: Floats) -> dict[str, Any]:
        numbers = [None if math.isnan(y) else round(y, 2) for y in values.tolist()]
        return {"x0": place(first), "y": numbers}

    curve = np.empty(0)
    if fitted is not None and len(fitted) - 1 == day:
        before, after = (
            np.interp(days[days <= day] - back, np.arange(day + 1), fitted, left=np.nan) for back in (step, 0)
        )
        curve = after - before

    def ahead(values: Floats) -> dict[str, Any]:
        if fan.daily and len(curve) and len(values) and quantiles[0, MEDIAN] > 0:
            # Out of the fitted curve, and as wide there as on its first day.
            return trace(day, np.append(curve[-1] * values[0] / quantiles[0, MEDIAN], values))
        return trace(day if root else day + step, np.concatenate([root, values]))

    wide, narrow = interval(quantiles, 0.95), interval(quantiles, 0.5)
    members = made.paths if fan.daily else made.members
    lines = [members.get(name, np.empty(0)) for name in _member_names(replay, fan)]
    known = seen[seen > 0]
    if fan.log:
        bottom = min(known.min(initial=np.inf), max(narrow[0].min(), 1))
        heights = np.log10([0.7 * bottom, 1.3 * max(known.max(initial=1), wide[1].max())]).tolist()
    else:
        # The far end of the wide band may run off the top, rather than flatten the data.
        heights = [0, 1.08 * max(known.max(initial=1), min(wide[1].max(), 1.7 * narrow[1].max()))]
    runs_off = not fan.log and bool(wide[1].max() > heights[1])
    fading: dict[str, Any] = {"type": "none"}
    if runs_off:
        colour = style.colour(column_of(replay.task.target))
        fading = style.fading(colour, _WIDE_OPACITY, float(narrow[1].max()), heights[1])
    return {
        "traces": [
            ahead(wide[0]),
            ahead(wide[1]) | {"fillgradient": fading},
            *map(ahead, (*narrow, *lines, quantiles[:, MEDIAN])),
            trace(int(days[0]), curve),
            trace(int(days[0]), past),
            trace(day + step, later),
        ],
        "x": [place(left - 1), place(right + (1 if counts.is_short else 3))],
        "y": heights,
        "origin": place(day),
        "runs_off": runs_off,
    }


def _member_names(replay: Replay, fan: Fan) -> list[str]:
    if not fan.members:
        return []
    return list(dict.fromkeys(name for made in replay.made.values() for name in made.weights))
