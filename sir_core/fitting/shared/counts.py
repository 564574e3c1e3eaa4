"""The numbers that a method compares with the model: each series as it is, or its independent counts."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from sir_core.data.outbreak import Outbreak
from sir_core.fitting.shared.problem import Problem, Series
from sir_core.observations.counts import Kind, PeriodCounts, period_counts
from sir_core.types import Floats, Ints


@dataclass(frozen=True, eq=False)
class FittedCounts:
    """Observation i, less any offset, is sign · level[row] − weight · level[since] of series `part[i]`."""

    observed: Floats
    part: Ints
    row: Ints
    since: Ints  # the row after which its period starts; -1 where it has none
    plus: Ints  # places in the series' levels laid end to end, each with day 0 before its rows
    minus: Ints
    sign: Floats
    weight: Floats
    joined: int = 0  # rows with no report, counted with the next

    def predicted(self, levels: Sequence[Floats]) -> Floats:
        flat = levels[0] if len(levels) == 1 else np.concatenate(levels, axis=1)
        ends = flat.take(self.plus, axis=1)
        return self.sign * ends - self.weight * flat.take(self.minus, axis=1) if self._by_period else ends

    @cached_property
    def spread(self) -> float:
        """From the lowest observation of the first series to the highest."""
        first = self.observed[self.part == 0]
        return float(first.max() - first.min())

    @cached_property
    def _by_period(self) -> bool:
        return bool(self.weight.any())


def as_given(problem: Problem) -> FittedCounts:
    """Every known value of the fitted rows: what least squares compares."""
    parts = []
    for series in problem.series:
        row = np.flatnonzero(~np.isnan(series.observed[: problem.fitted_rows]))
        since = row - 1 if series.per_period else np.full(len(row), -1)
        parts.append((row, since, series.observed[row] - series.offset))
    return _gathered(problem, parts)


def independent(problem: Problem, raw: Outbreak | None = None, join: bool = False) -> FittedCounts:
    """Each series' counts by period: what a likelihood compares."""
    parts, joined = [], 0
    for series in problem.series:
        reports = by_period(problem, series, raw)
        counts = reports.join_unreported() if join and (series.direction or series.per_period) else reports
        joined += len(reports) - len(counts)
        since, row = np.searchsorted(problem.times, [counts.start, counts.end])
        parts.append((row, np.where(since < row, since, -1), counts.count))
    return _gathered(problem, parts, joined)


def by_period(problem: Problem, series: Series, raw: Outbreak | None = None) -> PeriodCounts:
    """One series' independent counts in the fitted rows."""
    kind: Kind = "total" if series.direction else "new" if series.per_period else "heads"
    values = (series.direction or 1) * (series.observed[: problem.fitted_rows] - series.offset)
    return period_counts(problem.times, values, kind, raw, series.name)


def _gathered(problem: Problem, parts: list[tuple[Ints, Ints, Floats]], joined: int = 0) -> FittedCounts:
    row, since, observed = (np.concatenate(column) for column in zip(*parts, strict=True))
    part = np.repeat(np.arange(len(parts)), [len(rows) for rows, _, _ in parts])
    start = part * (problem.fitted_rows + 1) + 1
    falling = np.array([series.direction < 0 for series in problem.series])[part]
    sign = np.where(falling & (since >= 0), -1.0, 1.0)
    weight = sign * (since >= 0)
    return FittedCounts(observed, part, row, since, start + row, start + since, sign, weight, joined)
