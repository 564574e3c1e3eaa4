"""The figures, fan chart and slider: one widget that holds every origin, and so follows the finger."""

import json
import math
from collections.abc import Hashable
from typing import Any

import numpy as np
import streamlit as st

from sir_core import formats
from sir_core.charts.forecast import Fan, fan_chart, fitted_totals, frame
from sir_core.fitting.shared.result import Fit
from sir_core.forecasting.replay import Replay
from sir_core.forecasting.scores import MEDIAN, interval
from sir_core.forecasting.task import notes_on
from sir_core.formats import roughly
from sir_core.observations.daily import WEEK
from sir_ui import state
from sir_ui.component import mount
from sir_ui.headlines import WEEKS, band_words, placed
from sir_ui.work import jobs

_KEY = "forecast_origin_slider"


def show_origin_slider(replay: Replay, day: int, fan: Fan, fit: Fit | None, key: Hashable) -> None:
    """The curve of `fit` leads into the forecast. `key` holds all that the data and that fit depend on."""

    def settled() -> None:
        if chosen := st.session_state[_KEY].get("origin"):
            state.update({"forecast.origin": chosen})

    frames = ("forecast frames", key, replay.task.target, tuple(replay.made), fan)
    content = jobs.shared(frames, lambda: _content(replay, fan, fit))
    mount("forecast.js", content | {"at": list(replay.made).index(day)}, _KEY, on_origin_change=settled)


def _content(replay: Replay, fan: Fan, fit: Fit | None) -> dict[str, Any]:
    days, fitted = list(replay.made), fitted_totals(replay, fit) if fit else None
    return {
        "figure": json.loads(fan_chart(replay, days[-1], fan).to_json()),
        "stops": [frame(replay, day, fan, fitted) | _words(replay, day) for day in days],
        "outline": np.maximum(np.nan_to_num(replay.task.counts.weeks_ending(np.array(days))), 0).tolist(),
    }


def _words(replay: Replay, day: int) -> dict[str, Any]:
    target, made, last = replay.task.target, replay.made[day], replay.week_after(day, 0)
    (low, high), median = interval(made.weekly, 0.95), made.weekly[:, MEDIAN]
    before = replay.week_after(day, -1)
    change = f"{formats.people(before)} the week before" if before >= 0 else ""
    tiles = [[f"{target.capitalize()} last week", formats.people(last), change, ""]]
    for name, week in WEEKS:
        came = replay.week_after(day, week + 1)
        outcome = "" if math.isnan(came) else f"It was {placed(came, low[week], high[week])}"
        tiles.append([name, roughly(median[week]), band_words(low[week], high[week]), outcome])
    summary = " ".join(f"{name}: {'; '.join(filter(None, rest))}." for name, *rest in tiles)
    return {
        "date": replay.date_of(day).isoformat(),
        "label": replay.label(day),
        "tiles": tiles,
        "notes": " ".join(notes_on(made, replay.task.counts.until(day))),
        "alt": f"Fan chart of new {target} in {replay.region}, forecast on {replay.label(day)} for "
        f"{len(made.daily) // WEEK} weeks. {summary}",
    }
