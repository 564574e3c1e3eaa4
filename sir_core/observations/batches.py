"""Weekly reports in daily rows: the rows between two reports say nothing, so they are merged into the next.

Left as zeros they would be read as days on which nobody fell ill.
"""

from dataclasses import replace

import numpy as np

from sir_core.data.outbreak import TOTAL_OF, Outbreak
from sir_core.types import Bools, Floats

SHORTEST_GAP = 3  # days between reports; a place that only skips weekends is left to the likelihood
LONGEST_GAP = 35  # days; a longer silence ends a run of reports
FEWEST_REPORTS = 3
SMALLEST_BATCH = 4  # people in a run's usual report; single cases may fall a week apart by chance
TOKEN_SHARE = 0.01  # of the largest count within a week; a smaller one is a correction, and no report
_RHYTHMS = (7, 14, 28, 29, 30, 31)  # days
_IN_RHYTHM = 0.6  # of a run's reports; holidays move the rest
_NO_PERIOD = 5  # days; a shorter rest of a long gap is part of the period that follows
_WEEK_AROUND = np.arange(-7, 8)[:, None]


def report_rows(outbreak: Outbreak) -> Bools:
    """The rows that the table would have if it had a row a report. No later row has a say."""
    keep = np.ones(len(outbreak.days), dtype=bool)
    total = next((name for name in ("cases", "deaths") if outbreak.has(name)), None)
    if total is None or outbreak.step != 1:
        return keep
    days, counts = outbreak.days, np.abs(_rises(outbreak, total))
    if counts.all():
        return keep
    largest = counts.take(np.arange(len(counts)) + _WEEK_AROUND, mode="clip").max(axis=0)
    reports = (counts > TOKEN_SHARE * largest).nonzero()[0]
    gaps = days[reports[1:]] - days[reports[:-1]]
    if np.count_nonzero(gaps >= SHORTEST_GAP) < FEWEST_REPORTS - 1:
        return keep
    for run in np.split(reports, np.flatnonzero((gaps < SHORTEST_GAP) | (gaps > LONGEST_GAP)) + 1):
        if len(run) < FEWEST_REPORTS or not _is_batched(days[run], counts[run]):
            continue
        usual = max(float(np.median(np.diff(days[run]))), 7.0)
        first, last = (
            0 if run[0] == reports[0] else run[0],
            len(days) - 1 if run[-1] == reports[-1] else run[-1],
        )
        rows = np.arange(first, last + 1)
        # Where a report was due and none came, a table with a row a report would have a zero.
        following = np.minimum(np.searchsorted(run, rows), len(run) - 1)
        since = days[rows] - np.where(rows > run[0], days[run[following - (rows <= run[-1])]], -np.inf)
        is_due = ((days[run[following]] - days[rows]) % round(usual) == 0) & (since >= min(_NO_PERIOD, usual))
        keep[rows] = is_due | np.isin(rows, run)
    return keep


def _rises(outbreak: Outbreak, total: str) -> Floats:
    """Each row's new count, with 0 where there is none."""
    if f"new_{total}" in outbreak.reported:
        return np.nan_to_num(outbreak.values(f"new_{total}"))
    totals = outbreak.values(total)
    rises, known = np.zeros(len(totals)), np.isfinite(totals).nonzero()[0]
    rises[known[1:]] = totals[known[1:]] - totals[known[:-1]]
    return rises


def _is_batched(days: Floats, counts: Floats) -> bool:
    in_rhythm = np.isin(np.abs(days[:, None] - days), _RHYTHMS).any(axis=1)
    return bool(np.median(counts) >= SMALLEST_BATCH and in_rhythm.mean() >= _IN_RHYTHM)


def merged(outbreak: Outbreak, keep: Bools) -> Outbreak:
    """The kept rows, each with the new counts of the rows that were dropped before it."""
    if keep.all():
        return outbreak
    rows = np.flatnonzero(keep)
    table, starts = outbreak.observations.iloc[rows].copy(), np.append(0, rows[:-1] + 1)
    for new, total in TOTAL_OF.items():
        if new in outbreak.reported:
            values = outbreak.values(new)[: rows[-1] + 1]
            is_known = np.logical_or.reduceat(np.isfinite(values), starts)
            table[new] = np.where(is_known, np.add.reduceat(np.nan_to_num(values), starts), np.nan)
        else:
            table[new] = table[total].diff()
    return replace(outbreak, observations=table)


def by_report(outbreak: Outbreak) -> Outbreak:
    """The outbreak with a row a report."""
    return merged(outbreak, report_rows(outbreak))


def merged_note(rows: int) -> str:
    return (
        f"Reports come in batches, so {rows:,} rows with no report are counted with the report that follows."
    )
