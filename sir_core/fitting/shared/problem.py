"""What is fitted: the observations, and the quantities of the model that predict them.

Plain data with no solver behind it, so that the browser's simulator can work out the very same error.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from sir_core import formats
from sir_core.data.outbreak import DAY, TOTAL_OF, Outbreak
from sir_core.errors import InputError, unknown
from sir_core.fitting.shared.held_periods import whole_period
from sir_core.models.model import Model
from sir_core.observations.repairs import falls_often
from sir_core.observations.window import Observations
from sir_core.types import Floats

COMPARTMENTS = "compartments"
SERIES_LABELS = {
    "cases": "Cumulative cases",
    "new_cases": "New cases",
    "active": "Active cases",
    "recovered": "Recoveries",
    "deaths": "Deaths",
    "new_deaths": "New deaths",
    "susceptible": "Susceptible",
    COMPARTMENTS: "S, I and R together",
}
MAPPINGS = {"correct": "Correct", "published": "As published"}
_FIRST_CASES_SHARE = (
    0.05  # a first total below this share of the last is taken to be the outbreak's first cases
)


@dataclass(frozen=True, eq=False)
class Series:
    """One observed series. Its prediction is offset + Σ columns, less Σ columns on day 0 if anchored."""

    name: str
    columns: tuple[str, ...]
    observed: Floats = field(repr=False)  # a value for each row; NaN is unknown
    direction: int = 0  # 1 for a running total, -1 for one that counts down, 0 for a head count
    offset: float = 0.0
    anchored: bool = False
    per_period: bool = False  # the prediction is the change since the row before
    taken: bool = False  # the columns are taken from the offset, not added to it
    measured: bool = False  # a total that falls so often, in the fitted rows, that it is no sum of counts
    share: bool = False  # deaths in a model without them: a share of its removals

    @property
    def summed(self) -> bool:
        """Whether it is a total of counts, so that each row repeats all the errors before it."""
        return bool(self.direction) and not self.measured

    @property
    def detected(self) -> bool:
        """Whether only the reported fraction of it is seen. A model's own deaths are counted in full."""
        return self.share or TOTAL_OF.get(self.name, self.name) in ("cases", "active", "recovered")


@dataclass(frozen=True, eq=False)
class Problem:
    origin: pd.Timestamp  # day 0 of the model
    times: Floats = field(repr=False)  # of each row, in days
    series: tuple[Series, ...]
    initial: dict[str, float]  # people who start outside S and the first cases
    fitted_rows: int  # the rows after these are held out

    @property
    def names(self) -> tuple[str, ...]:
        return tuple(series.name for series in self.series)

    @property
    def whole_state(self) -> bool:
        return self.names == ("S", "I", "R")

    @property
    def deaths_alone(self) -> bool:
        return self.names in (("deaths",), ("new_deaths",))

    @cached_property
    def solved_times(self) -> Floats:
        """Day 0, then the time of each fitted row."""
        return np.concatenate([[0.0], self.times[: self.fitted_rows]])

    def dates(self, days: Floats) -> pd.DatetimeIndex:
        seconds = np.round(days * 86400).astype("timedelta64[s]")
        return pd.DatetimeIndex(self.origin.to_datetime64() + seconds)

    def to_dict(self) -> dict[str, Any]:
        """The fitted rows, for JSON."""
        rows = slice(self.fitted_rows)
        return {
            "origin": self.origin.date().isoformat(),
            "times": self.times[rows].tolist(),
            "initial": self.initial,
            "series": [
                vars(series)
                | {"observed": [None if np.isnan(y) else y for y in series.observed[rows].tolist()]}
                for series in self.series
            ],
        }


def predict(series: Series, columns: Mapping[str, int], states: Floats, reported: Floats | float) -> Floats:
    """A series' level at each time of `states[..., time, column]`, whose first time is day 0."""
    return series.offset + above_offset(series, columns, states, reported)


def above_offset(
    series: Series, columns: Mapping[str, int], states: Floats, reported: Floats | float
) -> Floats:
    """What the search compares: beside an offset of a billion, a nudge to a few would be lost in rounding."""
    level = states[..., columns[series.columns[0]]]
    for name in series.columns[1:]:
        level = level + states[..., columns[name]]
    if series.anchored:
        level = level - level[..., :1]
    return level * reported if series.detected else -level if series.taken else level


def available_series(outbreak: Outbreak, model: Model) -> tuple[str, ...]:
    """The keys of SERIES_LABELS that both the data and the model have."""
    names = [name for name in SERIES_LABELS if name != COMPARTMENTS and outbreak.has(name)]
    names = [name for name in names if _columns(name, model) or _has_only_deaths(outbreak)]
    return (*names, COMPARTMENTS) if {"cases", "recovered"} <= set(names) else tuple(names)


def default_series(outbreak: Outbreak, model: Model) -> tuple[str, ...]:
    """Cases; with recoveries and deaths where the model has deaths; else whatever head counts there are."""
    usable = [
        name
        for name in ("cases", "susceptible", "active", "recovered", "deaths")
        if outbreak.has(name)
        and _columns(name, model)
        and well_covered(outbreak.values(name), name != "active")
    ]
    if "cases" in usable:
        others = ("recovered", "deaths") if "deaths" in usable else ()
        return ("cases", *(name for name in others if name in usable))
    if usable:
        return tuple(usable)
    for name in ("cases", "active", "deaths", "recovered", "susceptible"):
        if outbreak.has(name):
            return (name,)
    raise InputError(f"{outbreak.name} has no counts in this window; choose another window.")


def well_covered(values: Floats, running: bool) -> bool:
    known = values[~np.isnan(values)]
    return len(known) > 2 and bool(np.ptp(known) > 0 if running else known.any())


def describe(
    observations: Observations,
    model: Model,
    series: Sequence[str] | None = None,
    *,
    mapping: str = "correct",
    population: float | None = None,
) -> Problem:
    """The problem for these observations. Held-out rows are carried along, and decide nothing."""
    whole, window, rows = observations.whole, observations.window, len(observations.training.days)
    names = tuple(dict.fromkeys(series or default_series(observations.training, model)))
    _check(names, mapping)
    if names == (COMPARTMENTS,):
        parts, initial = _compartments(observations, model, mapping, population or whole.population)
        return Problem(window.dates[0], window.days, parts, initial, rows)
    # A closed group's outbreak has one beginning, whichever of its rows are fitted.
    start = whole if whole.closed else window
    origin, times = pd.Timestamp(start.dates.values[0]), window.days + _days_after(start, window)
    if start.index_case and origin == whole.dates[0]:
        lead = np.timedelta64(round(start.index_case[0] * 86400), "s")
        origin, times = origin - lead, times + lead / DAY
    parts = tuple(_series(name, observations, model, mapping) for name in names)
    return Problem(origin, times, parts, {}, rows)


def _days_after(earlier: Outbreak, later: Outbreak) -> float:
    """From the first row of one to that of the other."""
    if later is earlier:
        return 0.0
    return float((later.dates.values[0] - earlier.dates.values[0]) / DAY)


def _check(names: tuple[str, ...], mapping: str) -> None:
    for name in names:
        if name not in SERIES_LABELS:
            raise unknown("series", name, SERIES_LABELS)
        if TOTAL_OF.get(name) in names:
            raise InputError(f"{name} and {TOTAL_OF[name]} are the same counts; fit one of them.")
    if COMPARTMENTS in names and len(names) > 1:
        raise InputError("The series “compartments” is S, I and R together, so it takes no other series.")
    if mapping == "published" and not {"cases", COMPARTMENTS} & set(names):
        raise InputError("The published mapping reads cumulative cases as I, so fit cases or compartments.")


def _has_only_deaths(outbreak: Outbreak) -> bool:
    return not any(map(outbreak.has, ("cases", "active", "recovered", "susceptible")))


def _columns(name: str, model: Model) -> tuple[str, ...]:
    kind = TOTAL_OF.get(name, name)
    if kind in ("cases", "active", "susceptible"):
        return {"cases": ("cases",), "active": model.infectious, "susceptible": (model.susceptible,)}[kind]
    # A compartment is a running total only if nobody leaves it.
    compartment = {"recovered": "R", "deaths": "D"}[kind]
    kept = compartment in model.compartments and all(flow.source != compartment for flow in model.flows)
    return (compartment,) if kept else ()


def _series(name: str, observations: Observations, model: Model, mapping: str) -> Series:
    whole, training, window = observations.whole, observations.training, observations.window
    label, columns, observed = SERIES_LABELS[name].lower(), _columns(name, model), window.values(name)
    if not training.has(name):
        raise InputError(f"{whole.name} has no counts of {label} in this window; choose another series.")
    if share := not columns and _has_only_deaths(training):
        # Where the removed return to S, the flow of new cases stands for them.
        columns = _columns("recovered", model) or ("cases",)
    if not columns:
        fitting = "SIR or SIRD" if name == "recovered" else "SIRD or SEIRD"
        raise InputError(
            f"{model.title} keeps no count of {label}; choose a model that does, such as {fitting}."
        )
    measured = name == "cases" and falls_often(training.values(name))
    if name == "cases" and mapping == "published":
        return Series(name, model.infectious, observed, direction=1, measured=measured)
    if name in TOTAL_OF:
        # The first row's period lies before day 0.
        return Series(name, columns, np.concatenate([[np.nan], observed[1:]]), per_period=True, share=share)
    if name in ("active", "susceptible"):
        return Series(name, columns, observed, direction=-(name == "susceptible"))
    if name == "recovered" and not _columns("deaths", model) and training.has("deaths"):
        observed = observed + window.values("deaths")  # without a D, the dead are among the removed
    total = Series(name, columns, observed, direction=1, measured=measured, share=share)
    fitted = observed[: len(training.days)]
    known = fitted[~np.isnan(fitted)]
    if whole.closed or not len(known) or (name == "cases" and _starts_here(training, whole, known)):
        return total
    return replace(total, offset=float(known[0]), anchored=True)


def _starts_here(outbreak: Outbreak, whole: Outbreak, totals: Floats) -> bool:
    """Whether the first total is the first cases themselves, so that cumulative cases are I + R."""
    if "cases" not in outbreak.reported or not 0 < totals[0] <= _FIRST_CASES_SHARE * totals[-1]:
        return False
    is_earlier = whole.days <= _days_after(whole, outbreak) - whole_period(outbreak.disease)
    return not (whole.values("cases")[is_earlier] > totals[0] / 2).any()


def _compartments(
    observations: Observations, model: Model, mapping: str, population: float | None
) -> tuple[tuple[Series, ...], dict[str, float]]:
    """The observed S, I and R, and those who are already removed on day 0."""
    outbreak, window = observations.training, observations.window
    if not (outbreak.has("cases") and outbreak.has("recovered")):
        raise InputError(f"S, I and R together need cases and recoveries, which {outbreak.name} lacks here.")
    if not _columns("recovered", model):
        raise InputError(
            f"{model.title} keeps no count of recoveries; choose a model that does, such as SIR."
        )
    if population is None:
        raise InputError("S, I and R together need the population; give it, or fix N.")
    cases, recovered = window.values("cases"), window.values("recovered")
    dead = window.values("deaths") if outbreak.has("deaths") else np.zeros(len(cases))
    removed = recovered + dead
    infectious = cases if mapping == "published" else cases - removed
    susceptible = population - infectious - removed
    if not infectious[0] > 0 or np.isnan(removed[0]):
        raise InputError(
            f"The model starts on {formats.day(outbreak.dates[0])}, which has no known active cases; "
            "choose a day that has some."
        )
    if (short := np.flatnonzero(susceptible[: len(outbreak.days)] <= 0)).size:
        raise InputError(
            f"With N = {formats.people(population)}, nobody is left susceptible on "
            f"{formats.day(outbreak.dates[short[0]])}; raise N or end the window earlier."
        )
    placed = {"R": recovered[0], "D": dead[0]} if _columns("deaths", model) else {"R": removed[0]}
    return whole_state(model, population, infectious, removed), {
        name: float(count) for name, count in placed.items()
    }


def whole_state(model: Model, population: float, infectious: Floats, removed: Floats) -> tuple[Series, ...]:
    """S, I and R. S is all who are neither of the others, in the model as in the data."""
    gone = _columns("recovered", model) + _columns("deaths", model)
    susceptible = Series(
        "S", (*model.infectious, *gone), population - infectious - removed, -1, population, taken=True
    )
    return susceptible, Series("I", model.infectious, infectious), Series("R", gone, removed, 1)
