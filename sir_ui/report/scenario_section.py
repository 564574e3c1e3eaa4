"""What a run's report says where it stands on a fitted change in transmission."""

from datetime import timedelta

import numpy as np
import pandas as pd

from sir_core import formats
from sir_core.charts.style import DASHES, NEUTRAL, colour
from sir_core.engine.simulation import day_grid
from sir_core.fitting.shared.problem import Series
from sir_core.formats import roughly, two_places
from sir_core.types import Floats
from sir_ui.report.blocks import Block, heading, table
from sir_ui.report.plot import Layer, plot
from sir_ui.settings.what_if import PIN_NAMES, Pin
from sir_ui.simulator.fit_context import FitContext
from sir_ui.simulator.fitted_run import FittedRun, counted_from, noun_of
from sir_ui.simulator.plan import ScenarioPlan, plan_of
from sir_ui.simulator.reported import ReportedRun, contact_on, reported_run

CAVEATS = (
    "This is the model's answer to these settings, not history's. It is no forecast, and has no intervals.",
    "The fitted change in transmission is taken as given, though people would have answered another epidemic "
    "in another way.",
    "The model follows averages in one well-mixed population. Households and ages are left out.",
)


class ScenarioSection:
    """The run on screen beside the fit, both as the data would report them."""

    def __init__(self, planned: ScenarioPlan, fitted: FittedRun, context: FitContext) -> None:
        assert context.problem
        assert context.outbreak
        self._planned, self._fitted, self._context = planned, fitted, context
        self._problem, self._outbreak = context.problem, context.outbreak
        self._origin = pd.Timestamp(context.origin) if context.origin else None
        rerun = fitted.rerun
        self._as_fitted = ScenarioPlan(
            rerun.model, rerun.values, tuple(rerun.changes()), rerun.initial, planned.days, fitted=fitted
        )
        self._run, self._fit = self._read(planned), self._read(self._as_fitted)

    @property
    def answer(self) -> str:
        now, fit, last = self._run, self._fit, self._fitted.last_day
        so_far, fitted = formats.people(now.so_far), formats.people(fit.so_far)
        ahead, otherwise = roughly(now.by_horizon), roughly(fit.by_horizon)
        opening = "With these settings the model gives"
        if so_far == fitted:  # whatever was changed acts after the data
            return (
                f"{opening} {ahead} {self._counted(self._planned.days)}, instead of {otherwise} with none "
                "changed. Both are scenarios, not forecasts."
            )
        return (
            f"{opening} {so_far} {self._counted(last)}, where the fit gives {fitted}. "
            f"As scenarios to {self.day(self._planned.days)}, the two give {ahead} and {otherwise}."
        )

    @property
    def figures(self) -> list[tuple[str, str, str]]:
        now, fit, last = self._run, self._fit, self._fitted.last_day
        rows = [
            (self._first_r, two_places, now.first_r, fit.first_r),
            (f"R on {self.day(last)}", two_places, now.last_r, fit.last_r),
            (_capitalised(self._counted(last)), formats.people, now.so_far, fit.so_far),
        ]
        if now.next_week is not None and fit.next_week is not None:
            rows.append(("Next week", roughly, now.next_week, fit.next_week))
        return [(label, write(ours), f"{write(theirs)} in the fit") for label, write, ours, theirs in rows]

    def curves(self) -> list[Block]:
        blocks = []
        for series in self._problem.series:
            hue, times = colour(series.name), self._problem.times
            layers = [
                Layer("points", "Data", hue, *_as_drawn(series, times, series.observed)),
                Layer("line", "The fit", NEUTRAL, *self._line(series, self._fit), dash="dot"),
                Layer("line", "This scenario", hue, *self._line(series, self._run)),
            ]
            caption = f"{self._title(series)}, as the data would report them."
            blocks.append(plot(caption, layers, self._title(series), self._origin))
        days = day_grid(self._planned.days)
        layers = [
            Layer("line", "The fit", NEUTRAL, days, 100 * contact_on(self._as_fitted, days), dash="dot"),
            Layer("line", "This scenario", colour("I"), days, 100 * contact_on(self._planned, days)),
        ]
        caption = f"Transmission, as a share of that at the start. {self._fitted.change}"
        return [*blocks, plot(caption, layers, "Per cent", self._origin, height=3)]

    def pins(self, pins: tuple[Pin, ...]) -> list[Block]:
        if not pins:
            return []
        lead, days = self._problem.series[0], self._planned.days
        runs = {
            name: self._read(plan_of(pin, days, self._context))
            for name, pin in zip(PIN_NAMES, pins, strict=False)
        }
        layers = [
            Layer("line", name, NEUTRAL, *self._line(lead, one), dash=dash)
            for (name, one), dash in zip(runs.items(), DASHES[1:], strict=False)
        ]
        layers.append(Layer("line", "Now", colour(lead.name), *self._line(lead, self._run)))
        first = runs[PIN_NAMES[0]].by_horizon
        rows = [
            (
                name,
                two_places(one.first_r),
                *map(formats.people, (one.so_far, one.by_horizon, first - one.by_horizon)),
            )
            for name, one in (runs | {"Now": self._run}).items()
        ]
        so_far = _capitalised(self._counted(self._fitted.last_day))
        header = ("Scenario", self._first_r, so_far, f"By {self.day(days)}", "Averted")
        return [
            heading("Scenarios compared"),
            plot(f"{self._title(lead)} in each scenario.", layers, self._title(lead), self._origin, height=4),
            table("Counts are averted against the first scenario.", header, rows, "wrrrr"),
        ]

    @property
    def _first_r(self) -> str:
        return "R₀" if self._fitted.first_day is None else f"R on {self.day(self._fitted.first_day)}"

    def _read(self, planned: ScenarioPlan) -> ReportedRun:
        return reported_run(planned, self._context)

    def day(self, day: float) -> str:
        origin = self._context.origin
        return formats.day(origin + timedelta(days=round(day))) if origin else f"day {day:.0f}"

    def _counted(self, day: int) -> str:
        lead = self._problem.series[0]
        noun = noun_of(lead, self._outbreak)
        if not lead.direction:
            return "ill at the peak"
        if lead.direction > 0 and counted_from(lead):
            return f"{noun} between {self.day(self._fitted.starts[lead.name])} and {self.day(day)}"
        return f"{noun} by {self.day(day)}"

    def _title(self, series: Series) -> str:
        return f"New {noun_of(series, self._outbreak)} a day" if series.direction else "People ill"

    def _line(self, series: Series, run: ReportedRun) -> tuple[Floats, Floats]:
        start = self._fitted.starts[series.name]
        return _as_drawn(series, day_grid(self._planned.days)[start:], run.levels[series.name][start:])


def _as_drawn(series: Series, days: Floats, levels: Floats) -> tuple[Floats, Floats]:
    """A head count as it is, and a total as its rise a day."""
    days, levels = days[~np.isnan(levels)], levels[~np.isnan(levels)]
    return (
        (days[1:], series.direction * np.diff(levels) / np.diff(days)) if series.direction else (days, levels)
    )


def _capitalised(text: str) -> str:
    return text[0].upper() + text[1:]
