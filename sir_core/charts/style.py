"""The look that all charts share: data are points, the model is a line, the future is dashed and
uncertainty is a band. Backgrounds are clear and colours are mid-tones, so one figure suits both themes."""

import html
from collections.abc import Iterable
from typing import Any

import numpy as np
import plotly.graph_objects as go

# After Okabe and Ito's colour-blind-safe set, shifted to stand out on both white and near-black.
COLOURS = {
    "S": "#2F7FD0",
    "E": "#C98A00",
    "I": "#DD5420",
    "R": "#0B9B74",
    "D": "#85808F",
    "V": "#3BA3C4",
    "cases": "#B9569B",
}
NEUTRAL = "#7D8594"
# For lines that are not compartments (regions, scenarios, models). Pair each colour with its dash.
CYCLE = ("#2F7FD0", "#DD5420", "#0B9B74", "#B9569B", "#C98A00", "#3BA3C4", "#8A6FDF", "#85808F")
DASHES = ("solid", "dash", "dot", "dashdot", "longdash", "longdashdot")
SYMBOLS = ("circle", "square", "triangle-up", "diamond", "x")
_COMPARTMENT_OF = {
    "susceptible": "S",
    "active": "I",
    "recovered": "R",
    "removed": "R",
    "deaths": "D",
    "new_deaths": "D",
    "new_cases": "cases",
}
_AGES = ("#0B9B74", "#2F7FD0", "#B9569B", "#DD5420")
_SPARE = ("#8A6FDF", "#9A7B4F", "#6C9A1F", "#D1607A")


def colour(name: str) -> str:
    """The colour of a compartment or of a kind of observation."""
    return COLOURS.get(_COMPARTMENT_OF.get(name, name)) or _SPARE[sum(map(ord, name)) % len(_SPARE)]


def group_colours(count: int) -> list[str]:
    """From the first group to the last, as from young to old."""
    anchors = [[int(one[i : i + 2], 16) for i in (1, 3, 5)] for one in _AGES]
    places = np.linspace(0, len(anchors) - 1, count)
    channels = [np.interp(places, range(len(anchors)), one) for one in zip(*anchors, strict=True)]
    return ["#" + "".join(f"{round(part):02X}" for part in parts) for parts in zip(*channels, strict=True)]


def faded(hex_colour: str, opacity: float) -> str:
    red, green, blue = (int(hex_colour[i : i + 2], 16) for i in (1, 3, 5))
    return f"rgba({red},{green},{blue},{opacity})"


def plain(text: str) -> str:
    """Users' text for a title, legend or hover label, where Plotly would read tags and %{fields}."""
    return html.escape(text, quote=False).replace("%{", "%&#123;").replace("$", "&#36;")


def figure(
    traces: Iterable[Any] = (), *, x: str = "", y: str = "", log: bool = False, **layout: Any
) -> go.Figure:
    """A figure with titled axes. The page adds the theme's font and grid colours."""
    base = {
        "template": "none",
        "paper_bgcolor": "rgba(0,0,0,0)",
        "plot_bgcolor": "rgba(0,0,0,0)",
        "margin": {"l": 8, "r": 12, "t": 8, "b": 8},
        "hovermode": "x unified",
        "legend": {"orientation": "h", "x": 0, "y": 1.01, "yanchor": "bottom"},
        "xaxis": {"title": {"text": x}, "automargin": True, "showgrid": False, "zeroline": False},
        "yaxis": {
            "title": {"text": y, "standoff": 10},
            "automargin": True,
            "type": "log" if log else "linear",
            "rangemode": "tozero",
            "zeroline": False,
            "hoverformat": ",.4~r",
        },
    }
    made = go.Figure(data=list(traces), layout=base)
    return made.update_layout(layout) if layout else made


def points(x: Any, y: Any, name: str, hex_colour: str, **more: Any) -> dict[str, Any]:
    marker: dict[str, Any] = {"color": faded(hex_colour, 0.55), "size": 7 if len(x) < 150 else 4}
    marker["line"] = {"color": hex_colour, "width": 1 if len(x) < 150 else 0}
    return {"type": "scatter", "mode": "markers", "x": x, "y": y, "name": name, "marker": marker, **more}


def later_points(x: Any, y: Any, **more: Any) -> dict[str, Any]:
    """Counts that a fit or a forecast did not see."""
    marker = {"symbol": "circle-open", "size": 6, "color": NEUTRAL, "line": {"width": 1.5}}
    return points(x, y, "What came next", NEUTRAL, **more) | {"marker": marker}


def line(x: Any, y: Any, name: str, hex_colour: str, dash: str = "solid", **more: Any) -> dict[str, Any]:
    stroke = {"color": hex_colour, "width": 2.5, "dash": dash}
    return {"type": "scatter", "mode": "lines", "x": x, "y": y, "name": name, "line": stroke, **more}


def fading(hex_colour: str, opacity: float, start: float, stop: float) -> dict[str, Any]:
    """The fill of a band that leaves the chart at `stop`, where a hard edge would pass for its end."""
    scale = [[0, faded(hex_colour, opacity)], [1, faded(hex_colour, 0.02)]]
    return {"type": "vertical", "start": start, "stop": stop, "colorscale": scale}


def band(
    x: Any, low: Any, high: Any, name: str, hex_colour: str, opacity: float = 0.18
) -> list[dict[str, Any]]:
    edge = {"type": "scatter", "mode": "lines", "x": x, "line": {"width": 0}, "hoverinfo": "skip"}
    edge |= {"name": name, "legendgroup": name}
    return [
        edge | {"y": low, "showlegend": False},
        edge | {"y": high, "fill": "tonexty", "fillcolor": faded(hex_colour, opacity)},
    ]
