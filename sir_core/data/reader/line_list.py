"""Line lists, in which each row is one patient."""

from collections import Counter
from dataclasses import replace

import numpy as np

from sir_core.data.reader.cells import TEXT
from sir_core.data.reader.choices import Choices
from sir_core.data.reader.findings import Findings
from sir_core.data.reader.header_meaning import TIME
from sir_core.data.reader.layouts import COUNT_ROLES, counts_in_words, is_serial, meaning_in
from sir_core.data.reader.roles import WORDING, CountSeries
from sir_core.data.reader.table import Table, n_distinct
from sir_core.data.reader.time_axis import days_in, holds_dates
from sir_core.errors import quoted
from sir_core.formats import counted
from sir_core.types import Floats


def is_line_list(table: Table, choices: Choices) -> bool:
    """Whether each row is one patient."""
    if choices.layout:
        return choices.layout == "line-list"
    named = [table.get(header) for role, header in choices.columns.items() if role in COUNT_ROLES and header]
    if any(column is None or not holds_dates(column) for column in named):
        return False
    if any(map(counts_in_words, table.columns)):
        return False
    repeats = n_distinct(table.days) < len(table.days)
    numeric = [c for c in table.columns if c.is_numeric and not (repeats and is_serial(c))]
    counting = set(numeric)
    personal = any(
        c.meaning.has("person", "onset")
        or (c.meaning.has("cases", "code") and n_distinct(c.codes) == len(c.codes))
        for c in table.columns
        if c not in counting or c.meaning.has("person", "code")
    )
    for column in numeric:
        meaning = meaning_in(column, table)
        is_flag = personal and meaning.measure != "cases" and np.nanmax(column.rough_values()) <= 1
        if (
            meaning.measure or (meaning.has("count") and not meaning.rest and not meaning.has("code"))
        ) and not is_flag:
            return False
    numbered = any(c.meaning.has("code") and n_distinct(c.codes) == len(c.codes) for c in table.columns)
    if repeats and numbered and any(column.meaning.has("person") for column in table.columns):
        return True
    if not repeats and any(column.is_numeric and not column.meaning.concepts for column in table.columns):
        return False
    rows_a_day = np.unique(table.days, return_counts=True)[1]
    if all(
        c.meaning.has("person", "code", "place", *TIME) or np.nanmax(c.rough_values()) <= 1 for c in numeric
    ):
        return bool(personal or (rows_a_day.max() > 1 and all(c.meaning.concepts for c in numeric)))
    # A table of counts has much the same rows on every date; patients come as they fall ill.
    return personal and Counter(rows_a_day.tolist()).most_common(1)[0][1] < 0.6 * len(rows_a_day)


def tallies(table: Table, choices: Choices, findings: Findings) -> list[CountSeries]:
    """In a list of patients, each row is one case, and each date of death one death."""
    findings.say(f"Each of the {len(table.rows):,} rows is one patient; they are counted by date.")
    ones = np.ones(len(table.rows))
    own = {"deaths": "new_deaths", "recovered": "new_recovered"}.get(choices.measure or "", "new_cases")
    series = [CountSeries(own, "", ones, table.days)]
    for measure in ("deaths", "recovered"):
        role = f"new_{measure}"
        named = choices.columns.get(role, choices.columns.get(measure))
        found = [c for c in table.columns if c.meaning.has(measure) and holds_dates(c)]
        column = table.find(named) if named else found[0] if named is None and len(found) == 1 else None
        if column and role != own:
            order = replace(choices, date_order=choices.date_order or findings.settled.get("date_order"))
            days = days_in(column, table, order)
            if np.isfinite(days).any():
                findings.say(f"The dates in {quoted(column.header)} are counted as {WORDING[role]}.")
                findings.columns[role] = column.header
                findings.use(column.sources, WORDING[role])
                series.append(CountSeries(role, "", ones, days))
                if unread := int((column.holds(TEXT) & np.isnan(days)).sum()):
                    findings.caution(
                        f"Not counted: {counted(unread, 'cell')} of {quoted(column.header)} without a date."
                    )
    return series


def every_day(series: list[CountSeries]) -> Floats:
    """The days, or weeks, from the first patient to the last: those without a row have no cases."""
    days = np.concatenate([one.days for one in series])
    known = np.unique(days[np.isfinite(days)])
    step = 7 if len(known) > 3 and not (np.diff(known) % 7).any() else 1
    return np.union1d(known, np.arange(known[0], known[-1], step))
