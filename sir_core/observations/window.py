"""The rows that a fit reads: the window, then the hold-out, then repairs of the rows that are left."""

from dataclasses import dataclass, replace
from datetime import date
from functools import cached_property

import numpy as np
import pandas as pd

from sir_core import formats
from sir_core.data.outbreak import NEW_OF, TOTAL_OF, Outbreak, as_date, row_dates
from sir_core.errors import InputError
from sir_core.observations.batches import merged, merged_note, report_rows
from sir_core.observations.counts import Kind, PeriodCounts, period_counts
from sir_core.observations.repairs import Repair, is_measured, repair
from sir_core.observations.waves import default_window

MAX_ROWS = 5_000
MAX_SPAN = 10_000  # days
_CONTEXT = pd.Timedelta(days=28)  # before the window, against which its first days are judged
_REPAIRS_LISTED = 5
HELD_OUT_CHOSE_WAVE = "The held-out days helped to find that wave; for a strict test, set the dates."


@dataclass(frozen=True, eq=False)
class Observations:
    """A window of an outbreak, ready to be fitted. A fit may learn from `training` and `raw` alone."""

    whole: Outbreak  # before the window was cut
    raw: Outbreak  # the rows to fit, as reported, with a row a report
    training: Outbreak  # the same rows, repaired
    held_out: Outbreak | None  # the rest of the window, as reported
    repairs: tuple[Repair, ...]
    notes: tuple[str, ...]
    merged_rows: int = 0  # with no report, and so counted with the next

    @cached_property
    def window(self) -> Outbreak:
        """The training rows, followed by those that are held out."""
        if self.held_out is None:
            return self.training
        later = self.held_out.observations.copy()
        for total in NEW_OF.keys() - self.raw.reported:
            # A total that is summed from new counts goes on from the repaired sum.
            added = self.training.values(total) - self.raw.values(total)
            later[total] += added[~np.isnan(added)][-1:].sum()
        return replace(self.training, observations=pd.concat([self.training.observations, later]))

    def counts(self, series: str, *, join: bool = True) -> PeriodCounts:
        """A column of the training rows as counts by period, in days since the window's first row.

        A total gives its rises. With `join`, days without a report go with the report that follows.
        """
        kind: Kind = "new" if series in TOTAL_OF else "total"
        if series in ("active", "susceptible"):
            kind = "heads"
        counts = period_counts(self.training.days, self.training.values(series), kind, self.raw, series)
        return counts.join_unreported() if join and kind != "heads" else counts

    def repair_notes(self, series: tuple[str, ...]) -> list[str]:
        """The repairs that touch the fitted series."""
        kinds = {TOTAL_OF.get(name, name) for name in series}
        derived = bool(kinds & {"I", "recovered"}) or (
            "active" in kinds and "active" not in self.raw.reported
        )
        notes = [
            one.sentence for one in self.repairs if derived or TOTAL_OF.get(one.series, one.series) in kinds
        ]
        notes = list(dict.fromkeys(notes))
        if (more := len(notes) - _REPAIRS_LISTED) > 1:
            notes[_REPAIRS_LISTED:] = [f"{more} more repairs of the same kinds follow."]
        return [merged_note(self.merged_rows), *notes] if self.merged_rows else notes


def observe(
    outbreak: Outbreak,
    start: date | str | None = None,
    end: date | str | None = None,
    *,
    holdout: int = 0,
    repairs: bool = True,
    seeded: bool = False,
    counted: bool = False,
) -> Observations:
    """Cut a window, set its last days aside, and repair the rest.

    Parameters
    ----------
    start, end
        The window. With neither, a long series is cut to one clear wave.
    holdout
        How many of the window's last days are held out.
    seeded
        The model starts from the first row, so a start that is not given waits for active cases.
    counted
        A total's changes are to be read as counts, so even falls that are mere noise are taken back.
    """
    notes, wait_for_cases, is_whole = [], seeded and start is None, False
    if start is None and end is None:
        start, end = default_window(outbreak, holdout)
        is_whole = [start, end] == row_dates(outbreak, 0, -1)
        if not is_whole:
            notes.append(
                f"Fixed rates describe one wave, so the fit covers {formats.day(start)} to "
                f"{formats.day(end)}; choose a window for another."
            )
        if holdout and end < outbreak.dates[-1].date():
            notes.append(HELD_OUT_CHOSE_WAVE)
    window = outbreak if is_whole else _within(outbreak, start, end)
    split = int(np.searchsorted(window.days, window.days[-1] - holdout, side="right"))
    merged_rows = 0
    if repairs and split:
        outbreak, window, split, merged_rows = _by_report(outbreak, window, split)
    first = _first_row(_rows(window, slice(split)), wait_for_cases) if split else 0
    rows, held = split - first, len(window.days) - split
    if rows + held > MAX_ROWS or window.days[-1] - window.days[first] > MAX_SPAN:
        raise InputError(
            f"A fit takes at most {MAX_ROWS:,} rows and {MAX_SPAN:,} days; choose a shorter window."
        )
    if holdout and min(rows, held) < 2:
        raise InputError(
            f"Holding out {holdout:g} days leaves {rows} of the window's {rows + held} rows to fit; "
            "each part needs at least two."
        )
    raw = _rows(window, slice(first, split))
    training, found = _repaired(outbreak, raw) if repairs and (counted or not is_measured(raw)) else (raw, ())
    held_out = _rows(window, slice(split, None)) if held else None
    return Observations(outbreak, raw, training, held_out, found, tuple(notes), merged_rows)


def _by_report(whole: Outbreak, window: Outbreak, split: int) -> tuple[Outbreak, Outbreak, int, int]:
    """The arguments with a row a report, and how many rows to fit were merged. Held-out rows have no say."""
    first = 0 if window is whole else int(whole.dates.searchsorted(window.dates[0]))
    keep = np.ones(len(whole.days), dtype=bool)
    for stop in dict.fromkeys((first + len(window.days), first + split)):
        keep[:stop] = report_rows(_rows(whole, slice(stop)))
    before, training = int(keep[:first].sum()), int(keep[first : first + split].sum())
    if keep[first : first + len(window.days)].all() or training < 2:
        return whole, window, split, 0
    whole, rows = merged(whole, keep), int(keep[first : first + len(window.days)].sum())
    return whole, _rows(whole, slice(before, before + rows)), training, split - training


def _within(outbreak: Outbreak, start: date | str | None, end: date | str | None) -> Outbreak:
    """As `Outbreak.between`, without its cost where the window holds every row."""
    early = start is None or as_date(start) <= outbreak.dates[0]
    late = end is None or as_date(end) >= outbreak.dates[-1]
    return outbreak if early and late else outbreak.between(start, end)


def _rows(outbreak: Outbreak, rows: slice) -> Outbreak:
    if len(outbreak.days[rows]) == len(outbreak.days):
        return outbreak
    return replace(outbreak, observations=outbreak.observations.iloc[rows])


def _first_row(outbreak: Outbreak, wait_for_cases: bool) -> int:
    """After the blank rows at the start, which give a running total nothing to start from."""
    main = next((name for name in ("cases", "active", "deaths") if outbreak.has(name)), None)
    first = 0 if main is None else int(np.argmin(np.isnan(outbreak.values(main))))
    return first + int(np.argmax(outbreak.values("active")[first:] > 0)) if wait_for_cases else first


def _repaired(whole: Outbreak, raw: Outbreak) -> tuple[Outbreak, tuple[Repair, ...]]:
    """The rows of `raw`, repaired in the light of the weeks before them and of no later row."""
    if raw is whole:
        return repair(raw)
    first, dates = raw.dates[0], whole.dates
    context = slice(dates.searchsorted(first - _CONTEXT), dates.searchsorted(raw.dates[-1], side="right"))
    repaired, found = repair(_rows(whole, context))
    inside = tuple(one for one in found if one.date >= first.date())
    return _rows(repaired, slice(-len(raw.days), None)) if inside else raw, inside
