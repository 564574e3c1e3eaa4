"""Charts as positions from 0 to 1, which `plot.typ` draws as vectors in the report's own type."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from sir_core import formats
from sir_core.types import Floats
from sir_ui.report.blocks import Block

MAX_VERTICES = 1500  # of a line; print resolves no more across a page
_TICKS = 6
_CALENDAR = ("D", "2D", "4D", "7D", "14D", "MS", "2MS", "3MS", "6MS", "YS", "2YS", "5YS", "10YS", "20YS")


@dataclass(frozen=True)
class Layer:
    kind: Literal["points", "rings", "line", "band", "span"]
    name: str  # in the legend, unless empty
    colour: str
    x: ArrayLike  # days
    y: ArrayLike = ()
    top: ArrayLike = ()  # a band's upper edge
    dash: str = "solid"


def plot(
    caption: str,
    layers: Sequence[Layer],
    y_title: str,
    origin: pd.Timestamp | None = None,
    *,
    height: float = 5.2,
) -> Block:
    """A figure `height` centimetres tall. With an `origin`, the date of day 0, the x axis shows dates."""
    drawn = [layer for layer in layers if layer.kind != "span"]
    xs, ys = _finite([layer.x for layer in drawn]), _finite([layer.y for layer in drawn])
    # A band that runs away must not flatten the data.
    highest = min(_finite([ys, *(layer.top for layer in drawn)]).max(), 2.5 * ys.max())
    left, right = xs.min(), max(xs.max(), xs.min() + 1e-9)
    bottom, top = 1.05 * min(ys.min(), 0.0), 1.05 * max(highest, 0.0) or 1.0

    def placed(x: ArrayLike, y: ArrayLike, thin: bool = True) -> list[list[float]]:
        pairs = np.column_stack(
            [(np.asarray(x, float) - left) / (right - left), (np.asarray(y, float) - bottom) / (top - bottom)]
        )
        pairs = pairs[np.isfinite(pairs).all(axis=1)].clip(0, 1).round(4)
        return (_thinned(pairs) if thin else pairs).tolist()  # type: ignore[no-any-return]

    def outline(layer: Layer) -> list[list[float]]:
        if layer.kind == "span":
            return placed(np.repeat(layer.x, 2), [bottom, top, top, bottom])
        if layer.kind == "band":
            return placed(layer.x, layer.y) + placed(layer.x, layer.top)[::-1]
        return placed(layer.x, layer.y, thin=layer.kind == "line")

    x_ticks = _numbers(left, right) if origin is None else _dates(origin, left, right)
    return {
        "kind": "plot",
        "caption": caption,
        "height": height,
        "x_title": "Day" if origin is None else "",
        "y_title": y_title,
        "x_ticks": [[(at - left) / (right - left), label] for at, label in x_ticks],
        "y_ticks": [[(at - bottom) / (top - bottom), label] for at, label in _numbers(bottom, top)],
        "layers": [
            {"kind": layer.kind, "name": layer.name, "colour": layer.colour, "dash": layer.dash, "at": at}
            for layer in layers
            if (at := outline(layer))
        ],
    }


def _finite(parts: Sequence[ArrayLike]) -> Floats:
    values = np.concatenate([np.asarray(part, float).ravel() for part in parts])
    return values[np.isfinite(values)] if np.isfinite(values).any() else np.zeros(1)


def _thinned(pairs: Floats) -> Floats:
    """The lowest and highest vertex of each stretch, so that no peak is lost."""
    if len(pairs) <= MAX_VERTICES:
        return pairs
    stretches = np.array_split(np.arange(len(pairs)), MAX_VERTICES // 2)
    kept = [rows[pick(pairs[rows, 1])] for rows in stretches for pick in (np.argmin, np.argmax)]
    return np.asarray(pairs[np.unique([0, *kept, len(pairs) - 1])])


def _numbers(low: float, high: float) -> list[tuple[float, str]]:
    rough = max(high - low, 1e-9) / _TICKS
    power = 10.0 ** math.floor(math.log10(rough))
    step = next(power * factor for factor in (1, 2, 5, 10) if power * factor >= rough)
    ticks = [step * k for k in range(math.ceil(low / step), math.floor(high / step) + 1)]
    return [(at, (formats.people(at) if abs(at) >= 1e3 else f"{at:g}").replace("-", "−")) for at in ticks]


def _dates(origin: pd.Timestamp, low: float, high: float) -> list[tuple[float, str]]:
    first, last = (origin + pd.Timedelta(seconds=round(day * 86_400)) for day in (low, high))
    for frequency in _CALENDAR:
        ticks = pd.date_range(first.ceil("D"), last, freq=frequency, unit="s")
        if len(ticks) <= _TICKS + 1:
            break
    return [((tick - origin).total_seconds() / 86_400, formats.day(tick)) for tick in ticks]
