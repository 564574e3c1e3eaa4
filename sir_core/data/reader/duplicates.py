"""Several rows for one place and date: totals beside their parts, groups to add up, or plain repeats."""

import itertools
import re
from functools import partial

import numpy as np
import pandas as pd

from sir_core import formats
from sir_core.data.reader.choices import Ambiguous, Choices, Option
from sir_core.data.reader.date_parsing import as_date
from sir_core.data.reader.findings import Findings, listed
from sir_core.data.reader.header_meaning import meaning_of
from sir_core.data.reader.key_columns import KeyColumns
from sir_core.data.reader.roles import CountSeries
from sir_core.data.reader.table import Column, Table, group_ids, n_distinct
from sir_core.data.reader.totals import total_among
from sir_core.errors import quoted
from sir_core.formats import counted
from sir_core.types import Bools, Ints

MANY = 0.1  # of the rows
SUM, LAST = Option("Add them up", {"repeats": "sum"}), Option("Keep the last of them", {"repeats": "last"})


def rows_to_add(
    table: Table,
    keys: KeyColumns,
    status: Column | None,
    series: list[CountSeries],
    choices: Choices,
    findings: Findings,
) -> Bools:
    """The rows that can be summed by place and date without counting anyone twice."""
    key = group_ids(table.days, keys.places, *([status.labels[0]] if status else []))
    keep: Bools = np.asarray(np.isfinite([one.days for one in series]).any(axis=0))
    for group in keys.groups:
        which, names = group.labels
        total = next((place for place, name in enumerate(names[:500]) if meaning_of(name).is_total), None)
        if total is None:
            total = total_among(which[keep], key[keep], series[0].values[keep])
        if total is not None:
            findings.say(f"In {quoted(group.header)}, {quoted(names[total])} is the total.")
            keep &= (which == total) | ~np.isin(key, key[keep & (which == total)])
        elif n_distinct(key[keep], which[keep]) > n_distinct(key[keep]) and choices.repeats != "last":
            present = [names[place] for place in np.unique(which[keep])]
            if choices.repeats or _are_additive(group, present):
                findings.say(f"The rows for each {quoted(group.header)} are added up.")
            else:
                several = keep & (np.bincount(key, keep)[key] > 1)
                findings.fault(np.flatnonzero(several), partial(_which_group, group, present))
    if keys.groups and choices.repeats != "last":
        key = group_ids(key, keys.parts)
    rows = np.flatnonzero(keep & _is_shared(key))
    earlier, kept = rows[pd.Series(key[rows]).duplicated(keep="last").to_numpy()], keep.sum()
    if not len(earlier):
        return keep
    itemised = (
        len(earlier) > MANY * kept
        and any(c.meaning.has("person", "onset") for c in table.columns)
        and all(one.role.startswith("new_") for one in series)
    )
    if choices.repeats == "sum" or (itemised and not choices.repeats):
        findings.say("Rows of the same date are added up.", repeats="sum")
        return keep
    keep[earlier] = False
    if not choices.repeats:
        copies = pd.Series(group_ids(key[rows], *(one.values[rows] for one in series))).duplicated(
            keep="last"
        )
        # Many equal new counts may be as many reports, to be added; a few are a row pasted twice.
        harmless = len(earlier) < MANY * kept or _are_totals(series)
        in_doubt = np.setdiff1d(earlier, rows[copies.to_numpy()]) if harmless else earlier
        findings.fault(in_doubt, lambda row: _question(table, rows[key[rows] == key[row]]))
        earlier = np.setdiff1d(earlier, in_doubt)
    if len(earlier):
        findings.caution(
            f"Of rows with the same date the last is kept, which leaves out {counted(len(earlier), 'row')}, "
            f"from row {table.rows[earlier[0]]:,}.",
            repeats="last",
        )
    return keep


def _is_shared(key: Ints) -> Bools:
    """Whether another row has a row's key. Keys count up as they appear, so a repeat sets no record."""
    shared = np.zeros(len(key), dtype=bool)
    shared[key[1:][key[1:] <= np.maximum.accumulate(key)[:-1]]] = True
    return shared[key]


def _question(table: Table, twins: Ints) -> Ambiguous:
    first, second = table.rows[twins[:2]]
    return Ambiguous(
        f"Rows {first:,} and {second:,} are both for {formats.day(as_date(table.days[twins[0]]))}",
        "choose --repeats sum or --repeats last, or keep some rows with --where HEADER=VALUE",
        (SUM, LAST),
    )


def _are_totals(series: list[CountSeries]) -> bool:
    return not any(one.role.startswith("new_") for one in series)


def _overlap(names: list[str]) -> bool:
    spans = sorted(span for name in names[:500] if (span := _span(name)))
    return any(later[0] < earlier[1] for earlier, later in itertools.pairwise(spans))


def _are_additive(group: Column, names: list[str]) -> bool:
    """Ages and sexes add up; sources, tests and editions of the same figures do not."""
    return group.meaning.has("person", "place") and not _overlap(names)


def _which_group(group: Column, names: list[str], row: int) -> Ambiguous:
    options = [Option(f"Only {quoted(name, 30)}", {"where": {group.header: name}}) for name in names[:10]]
    return Ambiguous(
        f"Each date has several rows, with {quoted(group.header)} {listed(names)}"
        + (", which overlap" if _overlap(names) else ""),
        "keep one kind with --where HEADER=VALUE, or add them up with --repeats sum",
        (*options, SUM),
    )


def _span(name: str) -> tuple[int, int] | None:
    ages = [int(age) for age in re.findall(r"\d{1,3}", name)]
    if len(ages) == 1 and "+" in name:
        return ages[0], 200
    return (ages[0], ages[1]) if len(ages) == 2 and ages[0] < ages[1] else None
