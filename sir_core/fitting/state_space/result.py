"""A state-space fit, as users receive it."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from functools import cached_property
from typing import TYPE_CHECKING, Any, ClassVar

import numpy as np
import pandas as pd

from sir_core import formats
from sir_core.data.disease import GenerationTime
from sir_core.engine.results import Simulation
from sir_core.engine.simulation import days_through
from sir_core.errors import InputError
from sir_core.fitting.shared.assumptions import REPORTED
from sir_core.fitting.shared.estimates import Bands, Estimate, Uncertainty
from sir_core.fitting.shared.prediction import long_frame
from sir_core.fitting.shared.result import Fit
from sir_core.fitting.shared.verdict import Verdict, duration
from sir_core.fitting.state_space import frames, transmission
from sir_core.fitting.state_space.curves import Curve
from sir_core.fitting.state_space.estimates import Start, r0_against_generation
from sir_core.fitting.state_space.hypotheses import Weighed
from sir_core.fitting.state_space.inference import Posterior
from sir_core.fitting.state_space.inputs import Inputs
from sir_core.fitting.state_space.rerun import Rerun, rerun_of
from sir_core.fitting.state_space.sentences import change_sentence, verdict_on
from sir_core.types import Floats, Progress

if TYPE_CHECKING:
    from sir_core.forecasting.result import Forecast


@dataclass(frozen=True, eq=False, kw_only=True)
class StateSpaceFit(Fit):
    """A `Fit` in which transmission may change. Beside all that a `Fit` has, it answers these.

    Attributes
    ----------
    transmission : str
        "constant" or "changing": what the data show.
    chance_constant : float
        The probability that transmission was constant.
    change : str
        A sentence on when and by how much it changed.
    rt : pandas.DataFrame
        The effective R, a row a day: date, value, low, high.
    r0_date : datetime.date or None
        None where `r0` is R0. Where the window opens in mid-outbreak, `r0` is R on this date.
    r0_label : str
        What to call `r0`, by that rule.
    generation : GenerationTime
        What R rests on: its `mean` and `sd` in days, and whether it is only `assumed`.

    Examples
    --------
    >>> fit = sir.fit(sir.load("new-york"), "seir", method="state-space")
    >>> fit.transmission, list(fit.rt)
    ('changing', ['date', 'value', 'low', 'high'])
    """

    interval_method: ClassVar[str] = "the posterior of a state-space model"
    diagnostics: ClassVar[tuple[str, ...]] = ("residuals", "models")
    held_out_start: ClassVar[str] = "From"

    _inputs: Inputs = field(repr=False)
    _weighed: Weighed = field(repr=False)
    _start: Start = field(repr=False)
    _curves: list[Curve] = field(repr=False)

    @property
    def transmission(self) -> str:
        return "constant" if self._weighed.constant else "changing"

    @property
    def chance_constant(self) -> float:
        return self._weighed.chance_constant

    @property
    def generation(self) -> GenerationTime:
        return self._inputs.generation

    @property
    def unfinished(self) -> int:
        """How many last days were left out, as not yet fully reported."""
        return self._inputs.unfinished

    @property
    def r0_date(self) -> date | None:
        return self.rt["date"].iloc[0].date() if self._inputs.knowns.under_way else None

    @property
    def r0_label(self) -> str:
        return "R0" if self.r0_date is None else f"R on {self.observations.whole.say(self.r0_date)}"

    @cached_property
    def rt(self) -> pd.DataFrame:
        # Day 0 has an Rt of its own only where the first row falls on it.
        days = np.arange(min(round(self.problem.times[0]), 1), self._found.system.days)
        value, low, high = self._start.rt[:, days]
        return pd.DataFrame({"date": self.problem.dates(days), "value": value, "low": low, "high": high})

    @cached_property
    def change(self) -> str:
        shifts = [] if self._weighed.constant else transmission.shifts(self._found)
        return change_sentence(self._weighed.constant, shifts, self.problem, self.observations.whole)

    @property
    def reported(self) -> float:
        """The share of infections that the first series counts."""
        return self._start.reported

    @property
    def best(self) -> dict[str, float]:
        estimates = self._start.estimates
        return self.values | {
            name: estimates[name].value for name in (REPORTED.name, "r0", "growth_rate") if name in estimates
        }

    def uncertainty(self, progress: Progress | None = None) -> Uncertainty:
        return Uncertainty(self._start.estimates, self._start.undetermined)

    @cached_property
    def verdict(self) -> Verdict:
        return verdict_on(self, self._inputs, self._weighed.constant, self.change)

    def r0_against_generation(self, factors: Sequence[float] = (0.5, 0.75, 1, 1.5, 2)) -> pd.DataFrame:
        """R0 for the same early growth, with the generation time scaled: generation_days, r0, low, high.

        Parameters
        ----------
        factors
            Each multiplies the generation time.

        Examples
        --------
        >>> fit = sir.fit(sir.load("new-york"), method="state-space")
        >>> fit.r0_against_generation([1, 2])["generation_days"].round(1).tolist()
        [5.2, 10.4]
        """
        return r0_against_generation(
            self._inputs.knowns.timed, self.values, self.r0, np.array(factors, dtype=float)
        )

    def _sensitivity(self) -> list[str]:
        rows = self.r0_against_generation((2 / 3, 1.5)).to_dict("records")
        cases = [f"{formats.number(row['r0'])} with {duration(row['generation_days'])}" for row in rows]
        return [f"{self.r0_label} rests on the generation time: it would be {' and '.join(cases)}."]

    def forecast(self, weeks: int = 4, target: str | None = None) -> Forecast:
        """The forecast from the last fitted day: the one that `sir_core.forecast` makes from that origin.

        Parameters
        ----------
        weeks
            From 1 to 4.
        target
            "cases" or "deaths"; by default, the first that was fitted.

        Returns
        -------
        Forecast

        Examples
        --------
        >>> fit = sir.fit(sir.load("new-york"), method="state-space")
        >>> fit.forecast(weeks=2).quantiles.shape
        (2, 23)
        """
        # The forecaster has this method among its members, so this one import points against the layers.
        from sir_core.forecasting.api import forecast

        target = target or next((name for name in self.problem.names if name in frames.FORECAST), None)
        # As given, with its rows not merged by report: the forecaster reads them in its own way.
        whole = replace(self.call.outbreak, population=self._inputs.knowns.population)
        return forecast(whole, target, weeks, origin=self.observations.raw.dates[-1].date())

    @cached_property
    def forecasts(self) -> dict[str, Forecast]:
        """Four weeks of each fitted series that can be forecast. The curve goes on through their medians."""
        made = {}
        for name in (name for name in self.problem.names if name in frames.FORECAST):
            try:
                one = self.forecast(target=name)
            except InputError:
                continue
            if one.origin == self.observations.raw.dates[-1].normalize():
                made[name] = one
        return made

    @cached_property
    def rerun(self) -> Rerun:
        """The fit and its forecast as one run of the ordinary solver: a `Rerun`, to ask what if."""
        medians = {name: one.quantiles[0.5].to_numpy() for name, one in self.forecasts.items()}
        return rerun_of(self._start, self.problem.names, self._curves, medians)

    @property
    def _found(self) -> Posterior:
        return self._start.posterior

    def _daily(self, days: float) -> list[Floats]:
        """Each series on each day from 0. Past the forecast, contact stays as the forecast leaves it."""
        if days < self._found.system.days:
            return [curve.mean for curve in self._curves]
        solved = self.simulate(days)
        return [reading.of(solved) for reading in self.rerun.readings]

    def simulate(self, days: float) -> Simulation:
        return self.rerun.simulate(days)

    @property
    def last_state(self) -> dict[str, float]:
        there = self.simulate(self._found.system.days - 1)
        return there.final | {"cases": float(there["cases"][-1])}

    def table(self) -> pd.DataFrame:
        last = self.problem.times[-1]
        daily = self._daily(math.ceil(last) if self.observations.held_out else 0)
        return frames.table(self.problem, self._inputs.reports, self._curves, daily)

    def curve(self, days: float, *, restarted: bool = False) -> pd.DataFrame:
        """The fitted curve, then the forecast, then a scenario; `part` says which. It never restarts.

        Examples
        --------
        >>> fit = sir.fit(sir.load("new-york"), method="state-space")
        >>> fit.curve(100)["part"].unique().tolist()
        ['fit', 'forecast', 'scenario']
        """
        return self._frame(days)[["date", "day", "series", "predicted", "new_predicted", "part"]]

    def _bands(self, days: float, progress: Progress | None, restarted: bool) -> Bands:
        """The forecast's band is the scored one. A scenario, its peak and its final size have none."""
        solved, frame = self.simulate(max(days, 1)), self._frame(days)
        total = float(solved["infections"][-1]) * self.reported
        day, size, final = (Estimate(value, None, None) for value in (*solved.peak, total))
        return Bands(frame, day, size, final, float(solved.days[-1]))

    def _frame(self, days: float) -> pd.DataFrame:
        grid, step = days_through(max(days, 1)), self.outbreak.step
        parts = [
            frames.bands(
                series,
                start,
                curve,
                daily[: len(grid)],
                step,
                self.forecasts.get(series.name) if len(grid) > len(curve.mean) else None,
            )
            for series, start, curve, daily in zip(
                self.problem.series,
                frames.first_days(self.problem, self._inputs.reports),
                self._curves,
                self._daily(grid[-1]),
                strict=True,
            )
        ]
        return long_frame(self.problem, grid, parts)

    def to_dict(self) -> dict[str, Any]:
        rt = self.rt.assign(date=self.rt["date"].dt.strftime("%Y-%m-%d"))
        return super().to_dict() | {
            "transmission": self.transmission,
            "change": self.change,
            "r0_date": self.r0_date and self.r0_date.isoformat(),
            "generation": {
                "mean": self.generation.mean,
                "sd": self.generation.sd,
                "assumed": self.generation.assumed,
            },
            "rt": rt.to_dict("records"),
        }
