"""Which rows count: those that the user asks for, and those that have a date."""

import re
from collections.abc import Mapping

import numpy as np

from sir_core.data.dataset import folded
from sir_core.data.reader.cells import NUMBER, examined
from sir_core.data.reader.findings import Findings, NoSeries
from sir_core.data.reader.header_meaning import meaning_of
from sir_core.data.reader.table import Column, Table, label_key
from sir_core.errors import InputError, quoted, unknown
from sir_core.formats import counted

MOST_EXAMINED = 1000  # rows without a date


def kept(table: Table, where: Mapping[str, str], findings: Findings) -> Table:
    for header, value in where.items():
        column = table.find(header)
        which, names = column.labels
        table = table.take(np.isin(which, _matches(value, names, column)))
        findings.use(column.sources, "a filter of the rows")
        findings.say(f"Only the rows where {quoted(column.header)} is {quoted(value)} are read.")
    return table


def _matches(value: str, names: list[str], column: Column) -> list[int]:
    key, number = label_key(value), examined(value)[2]
    if matches := [place for place, name in enumerate(names) if label_key(name) == key]:
        return matches
    if np.isfinite(number):
        matches = [place for place, name in enumerate(names) if examined(name)[2] == number]
    else:
        matches = [place for place, name in enumerate(names) if folded(name) == folded(value)]
    if len(matches) != 1:
        raise unknown(f"row where {quoted(column.header)} is", value, sorted(filter(None, names))[:5000])
    return matches


def dated(table: Table, time: tuple[Column, ...], findings: Findings) -> tuple[Table, dict[int, str]]:
    """The table without totals, footnotes and repeated headers, and its misspelt dates by row number.

    A row whose date is misspelt stays, with no day, until it is known which region it stops.
    """
    undated = np.isnan(table.days)
    if undated.all():
        raise NoSeries("No row has a date that can be read; write dates as YYYY-MM-DD.")
    if not undated.any():
        return table, {}
    rest = table.take(undated)
    clock = [rest.find(column.header) for column in time]
    holds_data = np.zeros(len(rest.rows), dtype=bool)
    for column in rest.without(time).columns:
        holds_data |= column.holds(NUMBER)
    # What follows the last date, beyond an empty row, is a footer or another table.
    below = table.rows[table.rows >= table.rows[~undated].max()]
    footer = below[1:][np.diff(below) > 1].min(initial=below.max() + 1)
    misspelt: dict[int, str] = {}
    left_out: list[int] = []
    for row in np.flatnonzero(holds_data).tolist():
        if len(misspelt) + len(left_out) < MOST_EXAMINED and rest.rows[row] < footer:
            texts = [column.text(row) for column in clock]
            if all(texts) and _looks_like_a_date(" ".join(texts)):
                misspelt[int(rest.rows[row])] = " ".join(texts)
                continue
        left_out.append(row)
    if left_out:
        first, one = left_out[0], len(left_out) == 1
        label = next((c.text(first) for c in (*clock, *rest.columns) if c.text(first)), "")
        findings.caution(
            f"{counted(len(left_out), 'row')} without a date {'is' if one else 'are'} left out: "
            f"row {rest.rows[first]:,} ({quoted(label, 30)}){'' if one else ' is the first'}."
        )
    return table.take(~undated | np.isin(table.rows, list(misspelt))), misspelt


def report_misspelt(table: Table, misspelt: dict[int, str], findings: Findings) -> None:
    def error(row: int) -> InputError:
        number = int(table.rows[row])
        return InputError(
            f"In row {number:,}, {quoted(misspelt[number])} is not a date like the others; correct it."
        )

    findings.fault(np.flatnonzero(np.isnan(table.days)), error)


def _looks_like_a_date(text: str) -> bool:
    letters = sum(map(str.isalpha, text))
    return (
        bool(re.search(r"\d{4}|\d\D+\d", text))
        and letters <= 10
        and not meaning_of(text).has("total", "derived")
    )
