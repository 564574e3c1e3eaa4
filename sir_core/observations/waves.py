"""The waves in a long series. A model with fixed rates describes one wave, so a fit needs a window."""

from dataclasses import dataclass, replace
from datetime import date

import numpy as np

from sir_core.data.outbreak import SERIES, Outbreak, row_dates
from sir_core.observations.batches import LONGEST_GAP, by_report
from sir_core.observations.counts import BUSY
from sir_core.observations.repairs import is_measured, repair
from sir_core.types import Floats

SHORT = 120  # days; a series up to this long is taken as one outbreak
LONGEST_WAVE = 240  # days
MANY_YEARS = 4 * 365  # days; a series this long is surveillance, unless it opens with a new disease
_CLEAR_SHARE = 0.5  # of a typical large wave's height
_AROUND = 14  # days on each side, against which a report is judged
_LUMP_RATIO = 3  # to a week on the higher side
_LOW = 0.35  # of its peak; a clear wave ends below this
_FEWEST = 60  # people in a clear wave of a small place; fewer are a few clusters
_TURN = 0.6  # a trough parts two waves if it is below this share of both peaks
_EDGE = 0.02  # a wave starts and ends at this share of its peak

Window = tuple[date, date]


@dataclass(frozen=True)
class _Wave:
    start: int  # days since the first row
    end: int
    height: float  # people a day
    size: float  # people in all
    opening: float  # the level on its first day, as a share of its height
    closing: float  # and on its last


def find_waves(outbreak: Outbreak) -> tuple[Window, ...]:
    """The first and last date of each wave, oldest first."""
    reports = by_report(outbreak)
    return tuple(_window(reports, wave.start, wave.end) for wave in _waves(reports))


def default_window(outbreak: Outbreak, holdout: int = 0) -> Window:
    """All of a single outbreak. Of many waves, the first clear one, when most people were susceptible; but of
    years of surveillance, in which no wave is the first, the latest.

    The series' last `holdout` days have no say. A window that reaches them takes them in.
    """
    if 0 < holdout <= outbreak.days[-1]:
        earlier = replace(
            outbreak, observations=outbreak.observations[outbreak.days <= outbreak.days[-1] - holdout]
        )
        start, end = default_window(earlier)
        return start, end if end < earlier.dates[-1].date() else outbreak.dates[-1].date()
    reports = by_report(outbreak)
    start, end = _chosen_window(reports)
    if reports is outbreak:
        return start, end
    # Rows before the first report and after the last belong to a window that reaches those.
    (first_report, last_report), (first, last) = row_dates(reports, 0, -1), row_dates(outbreak, 0, -1)
    return first if start == first_report else start, last if end == last_report else end


def is_surveillance(outbreak: Outbreak) -> bool:
    """Whether the series follows a disease that was there before it, so that no wave of it is the first."""
    return bool(outbreak.days[-1] >= MANY_YEARS) and not outbreak.emerging


def _chosen_window(outbreak: Outbreak) -> Window:
    span = int(np.ceil(outbreak.days[-1]))
    waves = _waves(outbreak) if span > SHORT else []
    if span <= SHORT or (span <= 366 and (len(waves) <= 1 or is_measured(outbreak))):
        return _window(outbreak, _first_case(outbreak), span)
    if not waves:
        first = min(_first_case(outbreak), span - SHORT)
        return _window(outbreak, first, first + SHORT)
    clear = _latest_clear(waves, span) if is_surveillance(outbreak) else _first_clear(waves)
    chosen = clear or max(waves, key=lambda wave: wave.height)
    return _window(outbreak, chosen.start, chosen.end)


def _first_clear(waves: list[_Wave]) -> _Wave | None:
    least = max(20, 0.02 * max(wave.height for wave in waves))
    return next((w for w in waves if w.opening < 0.25 and w.closing < _LOW and w.height >= least), None)


def _latest_clear(waves: list[_Wave], span: int) -> _Wave | None:
    # The yardstick is a typical large wave, so that one pandemic does not make all the others look small.
    large = sorted((wave.height for wave in waves), reverse=True)[: span // 730 + 1]
    lowest = _CLEAR_SHARE * float(np.median(large))
    smallest = min(_FEWEST, _CLEAR_SHARE * max(wave.size for wave in waves))
    clear = (
        w for w in waves if max(w.opening, w.closing) < _LOW and w.height >= lowest and w.size >= smallest
    )
    return max(clear, key=lambda wave: wave.start, default=None)


def _window(outbreak: Outbreak, start: int, end: int) -> Window:
    rows = np.minimum(outbreak.days.searchsorted([start, end]), len(outbreak.days) - 1)
    first, last = row_dates(outbreak, *rows)
    return first, last


def _first_case(outbreak: Outbreak) -> int:
    """The day on which a fit should start: a model cannot wait through weeks of zeros."""
    first = int(np.argmax(np.fmax.reduce([outbreak.values(name) for name in SERIES]) > 0))
    return int(outbreak.days[first]) if first > 7 else 0


def _waves(outbreak: Outbreak) -> list[_Wave]:
    level = _level(repair(outbreak)[0])
    if not level.any():
        return []
    troughs = _troughs(level)
    waves = []
    for left, right in zip(troughs, [*troughs[1:], len(level) - 1], strict=True):
        peak = left + int(np.argmax(level[left : right + 1]))
        low = np.flatnonzero(level <= _EDGE * level[peak])
        start = int(low[low < peak].max(initial=left))
        end = int(low[low > peak].min(initial=right))
        if end - start > LONGEST_WAVE:
            start = max(start, min(peak - LONGEST_WAVE // 2, end - LONGEST_WAVE))
            end = start + LONGEST_WAVE
        if end > start and level[peak] > 0:
            height, size = float(level[peak]), float(level[start : end + 1].sum())
            waves.append(_Wave(start, end, height, size, level[start] / height, level[end] / height))
    return waves


def _level(outbreak: Outbreak) -> Floats:
    """The epidemic's height on each whole day, without the rhythm of reporting or its backlogs."""
    grid = np.arange(np.ceil(outbreak.days[-1]) + 1)
    for series in ("cases", "active", "deaths", "recovered"):
        values = outbreak.values(series)
        known = ~np.isnan(values)
        if known.sum() > 1:
            days, values = outbreak.days[known], values[known]
            if series != "active":
                days, values = _without_lumps(days, values)
            level = np.interp(grid, days, values)
            if series != "active":
                level = np.gradient(level)
            for width in (7, 7, 7) if len(grid) > SHORT else (7,):
                level = np.convolve(np.pad(level, width // 2, mode="edge"), np.ones(width) / width, "valid")
            return np.asarray(np.maximum(level, 0), dtype=float)
    return np.zeros(len(grid))


def _without_lumps(days: Floats, totals: Floats) -> tuple[Floats, Floats]:
    """A running total in which late reports make no waves.

    This goes further than a repair may, since it moves no count that is fitted. A large report covers the
    silence before it; one that still holds several times what the weeks around it hold is cut down.
    """
    moved = np.flatnonzero(np.diff(totals, prepend=np.nan))
    rises, waits = np.diff(totals[moved]), np.diff(days[moved])
    is_late = (rises >= BUSY * waits / 7) & (rises >= BUSY) & (waits > 7) & (waits <= LONGEST_GAP)
    is_late &= np.append(False, rises[:-1] >= BUSY)  # an outbreak may begin with a cluster
    keep = np.ones(len(days), dtype=bool)
    for before, after in zip(moved[:-1][is_late], moved[1:][is_late], strict=True):
        keep[before + 1 : after] = False
    days, totals = days[keep], totals[keep]
    rises, lengths = np.diff(totals), np.diff(days)
    reach = np.maximum(_AROUND, 2 * lengths)
    before = (totals[:-1] - np.interp(days[:-1] - reach, days, totals)) / reach
    after = (np.interp(days[1:] + reach, days, totals) - totals[1:]) / reach
    usual = np.maximum(before, after) * np.maximum(lengths, 7)
    is_lump = (rises >= BUSY) & (rises > _LUMP_RATIO * usual)
    is_lump &= days[1:] + 7 <= days[-1]  # at the end, it may be the start of a wave
    return days, np.append(
        totals[0], totals[0] + np.cumsum(np.where(is_lump, (_LUMP_RATIO - 1) * usual, rises))
    )


def _troughs(level: Floats) -> list[int]:
    """The day on which each wave takes over from the last."""
    # Ripples are no waves: neither those of chance in small counts nor those lost beside the highest peak.
    floor = 0.004 * level.max()
    heights = level.tolist()
    troughs, peak, trough = [0], 0, 0
    for day, height in enumerate(heights):
        low = heights[trough]
        margin = max(floor, 1.5 * (low + 0.25) ** 0.5)
        if low < min(_TURN * min(heights[peak], height), min(heights[peak], height) - margin):
            troughs.append(trough)
            peak = trough = day
        elif height > heights[peak]:
            peak = trough = day
        elif height < low:
            trough = day
    return troughs
