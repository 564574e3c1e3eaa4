"""Repairs of reporting artefacts, which a model would otherwise read as changes in the epidemic.

A repair moves counts between days and keeps the last total. It uses later rows to mend earlier ones,
so a backtest must cut the series first and repair it afterwards.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from datetime import date

import numpy as np
import pandas as pd
from numpy.lib.stride_tricks import sliding_window_view

from sir_core import formats
from sir_core.data.outbreak import NEW_OF, SERIES, TOTAL_OF, Outbreak
from sir_core.types import Floats

LONGEST_GAP = 14  # days; a longer silence stays unknown
SMALLEST_BACKLOG = 100  # people; smaller spikes are often real clusters
BACKLOG_RATIO = 4  # to the days around it
_OFTEN = 0.1  # of the rows

_Found = Iterator[tuple[int, str]]  # a row, and what was done there


@dataclass(frozen=True)
class Repair:
    date: date
    series: str
    sentence: str


def repair(outbreak: Outbreak) -> tuple[Outbreak, tuple[Repair, ...]]:
    """The outbreak with gaps filled, falls taken back and backlogs spread, and the list of what changed."""
    columns = {name: outbreak.values(name) for name in SERIES}
    repairs: list[Repair] = []
    for total in ("cases", "deaths", "recovered"):
        repairs += _repair_pair(outbreak, total, columns)
    if not repairs:
        return outbreak, ()
    if "active" not in outbreak.reported:
        deaths = columns["deaths"] if outbreak.has("deaths") else 0.0
        active = columns["cases"] - columns["recovered"] - deaths
        columns["active"] = np.where(active >= 0, active, np.nan)
    repaired = replace(outbreak, observations=pd.DataFrame(columns, index=outbreak.observations.index))
    return repaired, tuple(sorted(repairs, key=lambda one: one.date))


def falls_often(totals: Floats) -> bool:
    """Whether a running total is a measurement with noise of its own, rather than a sum of counts."""
    return bool(np.count_nonzero(totals[1:] < totals[:-1]) > _OFTEN * len(totals))


def is_measured(outbreak: Outbreak) -> bool:
    """Whether the falls in the total of cases are noise, so that taking them back would bend the curve."""
    return "cases" in outbreak.reported and len(outbreak.days) >= 30 and falls_often(outbreak.values("cases"))


def _repair_pair(outbreak: Outbreak, total: str, columns: dict[str, Floats]) -> list[Repair]:
    """Mends a running total and its new counts, in `columns`."""
    new = NEW_OF.get(total, "")
    repairs: list[Repair] = []
    if total in outbreak.reported:
        given = columns[total]
        columns[total], repairs = _repaired(outbreak, total, given, running=True)
        if not new or not (repairs or new in outbreak.reported):
            return repairs
        changes = np.diff(given, prepend=np.nan)
        # Where the source's new counts are the changes in its total, one repair serves both.
        if new not in outbreak.reported or not (np.abs(changes - columns[new]) > 0.5).any():
            after = np.diff(columns[total], prepend=np.nan)
            moved = ~np.isnan(after) & (after != changes)
            columns[new] = np.maximum(np.where(moved, after, columns[new]), 0) if repairs else columns[new]
            return repairs
    if new in outbreak.reported:
        before = columns[new]
        columns[new], more = _repaired(outbreak, new, before, running=False)
        if more and total not in outbreak.reported:
            earlier = np.nanmax([0, *(columns[total] - np.nancumsum(before))])  # before a window's start
            columns[total] = np.where(np.isnan(columns[new]), np.nan, earlier + np.nancumsum(columns[new]))
        repairs += more
    return repairs


def _repaired(outbreak: Outbreak, series: str, given: Floats, running: bool) -> tuple[Floats, list[Repair]]:
    values, days = given.copy(), outbreak.days
    found = list(_fill_gaps(values, days))
    rows = np.flatnonzero(~np.isnan(values))
    if len(rows) > 1:
        counts = values[rows]
        if running:
            counts[1:] -= values[rows[:-1]]
        moves = list(_take_back_falls(counts, days[rows], running))
        moves += _spread_backlogs(counts, days[rows], outbreak.step, running)
        found += [(int(rows[row]), text) for row, text in moves]
    if not found:
        return given, []
    if len(rows) > 1:
        totals = np.cumsum(counts)
        if (np.nan_to_num(given) % 1 == 0).all():
            totals = np.round(totals)
        values[rows] = totals if running else np.diff(totals, prepend=0)
    kind = TOTAL_OF.get(series, series)
    noun = {"cases": outbreak.counts, "deaths": "deaths", "recovered": "recoveries"}[kind]
    repairs = []
    for row, text in found:
        when = outbreak.dates[row].date()
        place = f"On {formats.day(when)}" if outbreak.dated else f"On day {days[row]:g} of the data"
        repairs.append(Repair(when, series, f"{place}, {text.format(noun=noun)}."))
    return values, repairs


def _fill_gaps(values: Floats, days: Floats) -> _Found:
    known = np.flatnonzero(~np.isnan(values))
    for index in np.flatnonzero(np.diff(known) > 1):
        before, after = known[index : index + 2]
        if days[after - 1] - days[before] <= LONGEST_GAP:
            gap, ends = slice(before + 1, after), [before, after]
            values[gap] = np.interp(days[gap], days[ends], values[ends])
            more = f" (the first of {after - before - 1} in a row)" if after - before > 2 else ""
            yield before + 1, f"the count of {{noun}} is missing{more}; a straight line bridges the gap"


def _take_back_falls(counts: Floats, days: Floats, running: bool) -> _Found:
    first = int(running)  # the first total is no day's count
    for row in np.flatnonzero(counts < 0).tolist():
        fall = -counts[row]
        if fall <= 0:
            continue
        start = f"the total of {{noun}} falls by {formats.people(fall)}"
        near = np.arange(max(first, row - 3), min(len(counts), row + 4))
        other = near[np.argmax(counts[near])]
        between = slice(min(row, other), max(row, other) + 1)
        if row >= first and counts[between].sum() >= 0:
            counts[between] = counts[between].mean()
            yield row, f"{start}; the fall is set against a rise next to it"
            continue
        earlier = counts[:row].sum()
        usual = max(0.0, min(float(np.median(counts[near])), (earlier - fall) / 2))
        counts[row] = usual
        if earlier > 0:
            span, words = _span(counts, days, row, fall + usual, 0)
            counts[span] *= max(0.0, 1 - (fall + usual) / counts[span].sum())
            yield row, f"{start}; the fall is taken from {words}, in proportion"
        else:
            yield row, f"{start}; it is counted as zero"


def _spread_backlogs(counts: Floats, days: Floats, step: float, running: bool) -> _Found:
    # Two weeks each way take in the other reports of a place that reports once a week. The second largest
    # is the yardstick, since a backlog often takes two days. Weekly peaks are sharper, so need more.
    reach, rank, ratio = (
        (14 if step < 3 else 4, -2, BACKLOG_RATIO) if step < 5 else (3, -1, BACKLOG_RATIO + 1)
    )
    first = int(running)
    # A count that follows rows of unknown value covers them all.
    rates = counts.copy()
    rates[1:] /= np.maximum(1, (days[1:] - days[:-1]) / step)
    rates[:first] = 0
    if not (rates[1:-1] > np.maximum(ratio * np.minimum(rates[:-2], rates[2:]), SMALLEST_BACKLOG - 1)).any():
        return  # no count stands out even from the days next to it
    around = np.delete(sliding_window_view(np.pad(rates, reach), 2 * reach + 1), reach, axis=1)
    suspect = (rates >= SMALLEST_BACKLOG) & (rates > ratio * np.partition(around, rank, axis=1)[:, rank])
    suspect[:reach] = suspect[-2:] = False
    for row in np.flatnonzero(suspect).tolist():
        start = f"{formats.people(counts[row])} {{noun}} are reported at once"
        reports = np.flatnonzero(counts[:row])
        silent = row - 1 - reports[-1] if len(reports) else 0
        if silent * step >= 7 and not counts[row + 1 : row + 3].all():
            counts[row - silent : row + 1] = counts[row] / (silent + 1)
            yield row, f"{start}; they are spread over the {silent * step:g} days of silence before"
            continue
        usual = float(around[row].mean())
        excess = counts[row] - usual
        # With little before it, a spike is more likely a real event than old reports.
        if counts[first:row].sum() >= excess / 2:
            span, words = _span(counts, days, row, excess, first)
            counts[span] *= 1 + excess / counts[span].sum()
            counts[row] = usual
            yield row, f"{start}; the backlog is spread over {words}, in proportion"


def _span(counts: Floats, days: Floats, row: int, amount: float, first: int) -> tuple[slice, str]:
    """The shortest stretch before a row that can absorb an amount without losing its shape."""
    for length in (28, 180):
        span = slice(int(np.searchsorted(days, days[row] - length)), row)
        if span.start > first and counts[span].sum() >= 3 * amount:
            return span, f"the {length} days before"
    return slice(first, row), "all earlier days"
