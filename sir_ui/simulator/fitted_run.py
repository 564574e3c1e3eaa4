"""What Explore takes from a fit in which transmission follows the data."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from sir_core import formats
from sir_core.data.outbreak import Outbreak
from sir_core.engine.results import Simulation
from sir_core.fitting.shared.estimates import Estimate
from sir_core.fitting.shared.problem import Series
from sir_core.fitting.state_space.rerun import Rerun
from sir_core.fitting.state_space.result import StateSpaceFit
from sir_core.models.model import DEAD
from sir_core.models.parameters import MAX_DAYS
from sir_core.observations.daily import WEEK
from sir_core.types import Floats

_SHORTEST_SCENARIO, _SCENARIO_SHARE = 14, 0.15  # shown past the forecast: days, and a share of the window
_FIRST_CASES_SHARE = 0.05
_EDGES = {"levels": ("observed_low", "observed_high"), "rises": ("new_observed_low", "new_observed_high")}


@dataclass(frozen=True, eq=False)
class FittedRun:
    rerun: Rerun
    changing: bool  # the data show a change, so there is one to move
    change: str  # in a sentence
    r0: Estimate  # or, where the window opens in mid-outbreak, R on `first_day`
    first_day: int | None
    last_r: Estimate  # on the last fitted day
    assumed_generation: float | None  # in days, where no disease is known
    starts: dict[str, int]  # the day on which each series stands at its offset
    bands: dict[str, dict[str, Any]]  # `Band` of `types.js`, for each series that has a forecast
    next_week: Estimate | None  # of the first series

    @property
    def last_day(self) -> int:
        return self.rerun.fitted_days

    @property
    def forecast_end(self) -> int:
        return max((band["days"][-1] for band in self.bands.values()), default=self.last_day)

    @property
    def horizon(self) -> int:
        """The data, the forecast and a little of what follows."""
        scenario = max(_SHORTEST_SCENARIO, round(_SCENARIO_SHARE * self.last_day))
        return min(self.forecast_end + scenario, MAX_DAYS)

    @property
    def beyond_the_equations(self) -> str:
        """How the run differs from the declared model's equations."""
        sentences = [
            "Each infection's term is multiplied by the fitted change, and by that day's chance variation."
        ]
        for name, stages in self.rerun.model.stages:
            sentences.append(f"{name} is solved as {len(stages)} stages, to match the generation time.")
        return " ".join(sentences)

    def levels(self, series: Series, solved: Simulation) -> Floats:
        """A series as it would be reported, on each day of a run on whole days from 0."""
        daily = self.rerun.read(solved)[series.name]
        if not series.direction:
            return daily
        counted = np.where(solved.days > self.starts[series.name], daily, 0)
        return np.asarray(series.offset + series.direction * counted.cumsum())


def fitted_run_of(fit: StateSpaceFit) -> FittedRun:
    rerun, lead = fit.rerun, fit.problem.names[0]
    frame = fit.bands(rerun.fitted_days + 4 * WEEK).frame
    starts, bands = {}, {}
    for name in fit.problem.names:
        rows = frame[frame["series"] == name]
        starts[name] = int(rows["day"][rows["predicted"].notna()].iloc[0])
        if (ahead := rows["part"] == "forecast").any():
            shown = rows[ahead | (rows["day"] == rerun.fitted_days)]
            edges = {key: np.nan_to_num(shown[list(pair)].to_numpy().T) for key, pair in _EDGES.items()}
            bands[name] = {key: values.round(2).tolist() for key, values in edges.items()}
            bands[name]["days"] = shown["day"].astype(int).tolist()
    week = fit.forecasts[lead].quantiles[[0.5, 0.025, 0.975]].iloc[0] if lead in bands else None
    return FittedRun(
        rerun,
        fit.transmission == "changing",
        fit.change,
        fit.r0,
        None if fit.r0_date is None else rerun.fitted_days + 1 - len(fit.rt),
        Estimate(*fit.rt[["value", "low", "high"]].iloc[-1].tolist()),
        fit.generation.mean if fit.generation.assumed else None,
        starts,
        bands,
        None if week is None else Estimate(*week.tolist()),
    )


def counted_from(series: Series) -> float:
    """The level from which a total is counted: 0, unless much of it came before the window or it falls."""
    is_old = series.offset > _FIRST_CASES_SHARE * np.nanmax(series.observed)
    return series.offset if is_old or series.direction < 0 else 0.0


def with_constant_rates(series: Series) -> Series:
    """The series as it is predicted for a pin whose run has no reading of it."""
    return replace(series, columns=(DEAD,)) if series.name == "deaths" else series


def noun_of(series: Series, outbreak: Outbreak) -> str:
    """What a series counts, to follow a number."""
    nouns = {"susceptible": "infections", "active": "ill", "recovered": "recoveries", "deaths": "deaths"}
    return nouns.get(series.name, outbreak.counts)


def summary_of(fit: StateSpaceFit) -> str:
    """What the sliders stand for in this fit."""
    if "N" in fit.free:
        size = "N is the outbreak's effective size"
    elif fit.observations.whole.population or "N" in fit.call.options["fix"]:
        size = "N is the population"
    else:
        size = "N is a stand-in, since the population is not known"
    seen = ""
    if fit.problem.names[0] in ("cases", "active") and fit.reported < 0.995:
        seen = f" The data are taken to count {formats.percent(fit.reported)} of infections."
    return f"β is transmission at the start, and {size}.{seen}"
