"""Dated observations that say what they are."""

from __future__ import annotations

import hashlib
import math
from dataclasses import dataclass, field, replace
from datetime import date
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from sir_core import formats
from sir_core.data.disease import Disease
from sir_core.display import Result
from sir_core.errors import InputError, quoted, unknown
from sir_core.types import Floats

if TYPE_CHECKING:
    from plotly.graph_objects import Figure

# cases, deaths and recovered are running totals; active and susceptible are head counts on the day;
# new_cases and new_deaths are counts for the period that ends on the row's date.
SERIES = ("cases", "deaths", "recovered", "active", "new_cases", "new_deaths", "susceptible")
TOTAL_OF = {"new_cases": "cases", "new_deaths": "deaths"}
NEW_OF = {total: new for new, total in TOTAL_OF.items()}
MAX_POPULATION = 1e10
DAY = np.timedelta64(1, "D")


@dataclass(frozen=True)
class Provenance:
    """Where the numbers come from, as it is shown beside them."""

    id: str = "own"
    title: str = "Your data"
    credit: str = ""
    licence: str = ""
    url: str = ""
    story: str = ""


@dataclass(frozen=True, eq=False)
class Outbreak(Result):
    """One place's observations. Make one with `sir_core.load`.

    Attributes
    ----------
    observations : pandas.DataFrame
        A row a date, oldest first. "cases", "deaths" and "recovered" are running totals; "new_cases" and
        "new_deaths" are for the period that ends on the date; "active" and "susceptible" are head counts.
        NaN is unknown, never zero.
    reported : frozenset of str
        The columns that the source gave. The others are derived from them where they can be.
    region, name : str
        The place. `name` falls back on the source's title.
    population : float or None
        The people whom the counts are of.
    source : Provenance
        Its `title`, `credit`, `licence` and `url`.
    disease : Disease
        The timing that fits assume.
    counts : str
        What the case columns count, such as "hospital admissions".
    dates : pandas.DatetimeIndex
        Each row's date.
    dated : bool
        False where the source gave day numbers, so that the dates are placeholders.
    notes : tuple of str
        What a reader should know about the data's quality.
    closed : bool
        Whether the population is the known group at risk, so that fits hold N at it.
    index_case : tuple of float or None
        Where known: the days before the first row, and the people then infectious.
    ever_ill : float or None
        The known final size, to hold a fit against.
    emerging : bool
        Whether it opens with a new disease, whose first wave found nobody immune.

    Examples
    --------
    >>> school = sir.load("boarding-school")
    >>> school.population, len(school.dates), sorted(school.reported)
    (763, 14, ['active'])
    """

    observations: pd.DataFrame = field(repr=False)
    reported: frozenset[str]
    region: str = ""
    population: float | None = None
    source: Provenance = Provenance()
    disease: Disease = field(default_factory=Disease)
    counts: str = "cases"
    dated: bool = True
    notes: tuple[str, ...] = ()
    closed: bool = False
    index_case: tuple[float, float] | None = None
    ever_ill: float | None = None
    emerging: bool = False

    def __post_init__(self) -> None:
        size = self.population
        if size is not None and not (
            isinstance(size, int | float | np.number) and 1 <= size <= MAX_POPULATION
        ):
            raise InputError(f"The population must be a number from 1 to 10 billion, not {quoted(size)}.")

    @classmethod
    def from_counts(cls, counts: pd.DataFrame, /, **about: Any) -> Outbreak:
        """An outbreak from a frame that is already in order. `load` reads any other.

        Parameters
        ----------
        counts
            Indexed by date, with some of the columns of `observations`.
        **about
            Other attributes, such as region and population.

        Examples
        --------
        >>> import pandas as pd
        >>> counts = pd.DataFrame({"cases": [2, 5]}, index=["2024-03-01", "2024-03-02"])
        >>> sir.Outbreak.from_counts(counts, region="Home").values("new_cases").tolist()
        [nan, 3.0]
        """
        for name in counts.columns:
            if name not in SERIES:
                raise unknown("kind of observation", name, SERIES)
        if counts.empty:
            raise InputError("The data hold no observations.")
        counts = counts.set_axis(pd.DatetimeIndex(counts.index).as_unit("s").rename("date")).sort_index()
        if counts.index.has_duplicates:
            twice = counts.index[counts.index.duplicated()][0]
            raise InputError(f"The data hold more than one row for {formats.day(twice)}.")
        given = {str(name): counts[name].to_numpy(dtype=float, na_value=np.nan) for name in counts}
        given = {name: values for name, values in given.items() if not np.isnan(values).all()}
        frame = pd.DataFrame(_completed(given, len(counts)), index=counts.index)
        return cls(frame, frozenset(given), **about)

    @cached_property
    def dates(self) -> pd.DatetimeIndex:
        return pd.DatetimeIndex(self.observations.index)

    @cached_property
    def days(self) -> Floats:
        """Each row's time, in days since the first row. Steps may be uneven or fractional."""
        stamps = self.dates.to_numpy()
        return np.asarray((stamps - stamps[0]) / DAY, dtype=float)

    @cached_property
    def step(self) -> float:
        """The usual number of days between rows: 1 for daily data, 7 for weekly."""
        return float(np.median(np.diff(self.days))) if len(self.days) > 1 else 1.0

    @property
    def name(self) -> str:
        return self.region or self.source.title

    @cached_property
    def fingerprint(self) -> str:
        """Equal for equal content, so that results can be cached by it."""
        digest = hashlib.sha256(self.observations.to_numpy().tobytes() + self.dates.to_numpy().tobytes())
        about = (self.region, self.population, self.source, self.disease, self.counts, self.dated, self.notes)
        digest.update(
            repr(
                (sorted(self.reported), about, self.closed, self.index_case, self.ever_ill, self.emerging)
            ).encode()
        )
        return digest.hexdigest()

    @cached_property
    def _columns(self) -> dict[str, Floats]:
        # A fit asks for columns dozens of times, and pandas takes 50 µs to give one.
        table = np.ascontiguousarray(self.observations.to_numpy(dtype=float).T)
        table.setflags(write=False)
        return dict(zip(self.observations.columns, table, strict=True))

    @cached_property
    def _is_known(self) -> dict[str, bool]:
        return {name: not np.isnan(values).all() for name, values in self._columns.items()}

    @property
    def counts_admissions(self) -> bool:
        """Whether the case columns count admissions to hospital."""
        return "admission" in self.counts.casefold()

    def say(self, when: date | str) -> str:
        """A date as these data name it: by the calendar, or by its day number where they have no dates.

        Examples
        --------
        >>> sir.load("new-york").say("2020-03-05")
        '5 Mar 2020'
        """
        if self.dated:
            return formats.day(as_date(when))
        return f"day {(as_date(when) - self.dates[0].normalize()).days}"

    def values(self, series: str) -> Floats:
        """One column of `observations`, as an array that cannot be changed.

        Examples
        --------
        >>> sir.load("boarding-school").values("active")[:3].tolist()
        [3.0, 8.0, 26.0]
        """
        return self._columns[series]

    def has(self, series: str) -> bool:
        """Whether any value of that column of `observations` is known.

        Examples
        --------
        >>> sir.load("new-york").has("deaths")
        False
        """
        return self._is_known[series]

    def between(self, start: date | str | None = None, end: date | str | None = None) -> Outbreak:
        """The rows from start to end, both included. Running totals keep what came before the start.

        Parameters
        ----------
        start, end
            Dates, or their spelling as YYYY-MM-DD. Without one, that end stays as it is.

        Raises
        ------
        InputError
            If no row lies between them.

        Examples
        --------
        >>> sir.load("new-york").between("2020-03-10", "2020-03-20")
        <Outbreak 'New York': cases; 10 Mar 2020 to 20 Mar 2020>
        """
        days = self.dates.normalize()
        first = days[0] if start is None else as_date(start)
        last = days[-1] if end is None else as_date(end)
        if start is not None and end is not None and first > last:
            raise InputError(
                f"The window starts on {formats.day(first)}, after its end, {formats.day(last)}."
            )
        inside = (days >= first) & (days <= last)
        if not inside.any():
            raise InputError(
                f"The window holds no observations; {self.name} has data from "
                f"{formats.day(days[0])} to {formats.day(days[-1])}."
            )
        return replace(self, observations=self.observations[inside])

    def to_frame(self) -> pd.DataFrame:
        """A copy of the observations, with `date` as a column.

        Examples
        --------
        >>> list(sir.load("new-york").to_frame())
        ['date', 'cases', 'deaths', 'recovered', 'active', 'new_cases', 'new_deaths', 'susceptible']
        """
        return self.observations.reset_index()

    def plot(self, series: str | None = None, *, log: bool = False) -> Figure:
        """One series as points, with a 7-day mean through daily counts.

        Parameters
        ----------
        series
            A column of `observations`. By default new cases, or else the first that is known.
        log
            Whether the vertical axis is logarithmic.

        Returns
        -------
        plotly.graph_objects.Figure

        Examples
        --------
        >>> sir.load("delhi-winter").plot("new_deaths").layout.yaxis.title.text
        'Deaths a day'
        """
        return self._plot(series=series, log=log)

    def __repr__(self) -> str:
        first, last = map(self.say, self.dates[[0, -1]])
        return f"<Outbreak {self.name!r}: {', '.join(sorted(self.reported))}; {first} to {last}>"


def checked_outbreak(outbreak: object) -> Outbreak:
    if not isinstance(outbreak, Outbreak):
        raise InputError(f"Give an outbreak, as sir_core.load returns it, not a {type(outbreak).__name__}.")
    return outbreak


def row_dates(outbreak: Outbreak, *rows: int) -> list[date]:
    """The calendar days of these rows, in a tenth of the time that pandas takes to give them."""
    days: list[date] = outbreak.dates.values.take(rows).astype("datetime64[D]").tolist()
    return days


def as_date(value: date | str) -> pd.Timestamp:
    """Midnight of a date, or of its ISO spelling."""
    try:
        when = pd.Timestamp(value) if isinstance(value, np.datetime64) else value
        when = date.fromisoformat(when) if isinstance(when, str) else when
        return pd.Timestamp(date(when.year, when.month, when.day)).as_unit("s")
    except (ValueError, TypeError, AttributeError):
        raise InputError(f"{quoted(value)} is not a date; write it as YYYY-MM-DD.") from None


def _completed(given: dict[str, Floats], rows: int) -> dict[str, Floats]:
    series = dict(given)
    for new, total in TOTAL_OF.items():
        if total in given and new not in given:
            # The first total, and one after a gap, cover an unknown span: their new count is unknown.
            series[new] = np.diff(given[total], prepend=math.nan)
        elif new in given and total not in given:
            series[total] = np.where(np.isnan(given[new]), np.nan, np.nancumsum(given[new]))
    if "active" not in given and {"cases", "recovered"} <= series.keys():
        series["active"] = series["cases"] - series["recovered"] - series.get("deaths", 0.0)
    return {name: series.get(name, np.full(rows, np.nan)) for name in SERIES}
