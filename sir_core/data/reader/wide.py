"""A table with a column a region, as one with a row a region and date."""

from dataclasses import replace

import numpy as np

from sir_core.data.reader import limits
from sir_core.data.reader.cells import TEXT
from sir_core.data.reader.choices import ADD_UP, Ambiguous, Choices, Option
from sir_core.data.reader.cumulative import CumulativeCheck
from sir_core.data.reader.findings import Findings, NoSeries, listed
from sir_core.data.reader.layouts import COUNT_ROLES, is_serial, status_column
from sir_core.data.reader.region_columns import (
    DOUBTFUL,
    REGION,
    UNNAMED,
    Regions,
    are_not_places,
    by_name_and_measure,
    first,
    is_plain,
    is_wide,
    subtotals,
    verdicts,
)
from sir_core.data.reader.table import Column, Table, n_distinct, narrowed
from sir_core.data.reader.time_axis import holds_dates
from sir_core.errors import quoted
from sir_core.formats import counted


def wide_to_long(table: Table, choices: Choices, findings: Findings) -> Table:
    """Any other table is left as it is."""
    if choices.layout not in (None, "wide") or choices.columns.get("region"):
        return table
    forced, status = choices.layout == "wide", status_column(table)
    if not forced and _has_row_labels(table, status):
        return table
    row_numbers = [c for c in table.columns if c.header.startswith("column ") and is_serial(c)]
    numeric = [c for c in table.columns if c.is_numeric and c not in row_numbers and not holds_dates(c)]
    candidates = by_name_and_measure(numeric) or {column.header: {UNNAMED: column} for column in numeric}
    verdict = verdicts(candidates, table)
    sure = {name: columns for name, columns in candidates.items() if verdict[name] == REGION}
    regions = {name: columns for name, columns in candidates.items() if verdict[name] in (REGION, DOUBTFUL)}
    # Doubtful names cannot make a table wide, unless they are as few as the clear ones.
    if not forced and not is_wide(regions if 2 * len(sure) >= len(regions) else sure, numeric, table):
        return table
    if not regions:
        raise NoSeries("The table has no columns of numbers that could be regions.")
    named = [table.get(header) for role, header in choices.columns.items() if role in COUNT_ROLES and header]
    if any(named):
        return _narrowed(table, regions, [column for column in named if column], findings)
    doubtful = [name for name in regions if name not in sure]
    if not forced and are_not_places(regions):
        if any(column.meaning.has("total") or is_plain(column, table) for column in numeric):
            return table
        raise _which_column(regions, doubtful, table)
    if not forced and doubtful:
        raise _is_it_a_region(doubtful[0], regions[doubtful[0]])
    for name in subtotals(regions):
        verdict[name] = "a sum of other columns"
        del regions[name]
    for name in candidates.keys() - regions.keys():
        findings.reasons |= {column.header: verdict[name] for column in candidates[name].values()}
    return _stacked(table, regions, status, findings)


def _has_row_labels(table: Table, status: Column | None) -> bool:
    """Whether a column of text already tells the rows of one date apart."""
    if n_distinct(table.days, *([status.codes] if status else [])) >= 0.7 * len(table.rows):
        return False
    labels = [c for c in table.columns if c.is_text and c is not status and not c.meaning.has("person")]
    return any(column.holds(TEXT).mean() > 0.5 and not column.is_constant for column in labels)


def _which_column(regions: Regions, doubtful: list[str], table: Table) -> Ambiguous:
    check = CumulativeCheck(table.days, np.zeros_like(table.rows))
    columns = [first(columns) for columns in regions.values()]
    options = []
    for column in columns[:10]:
        counts = column.meaning.counts or check.counts(column.rough_values())
        measure = "deaths" if column.meaning.measure == "deaths" else "cases"
        role = measure if counts == "cumulative" else f"new_{measure}"
        options.append(Option(f"Only {quoted(column.header, 30)}", {"columns": {role: column.header}}))
    add_up = f"{ADD_UP}, with {listed(doubtful, 2)}" if 0 < len(doubtful) < len(regions) else ADD_UP
    return Ambiguous(
        f"The columns {listed(column.header for column in columns)} do not look like places",
        "name one with --column new_cases=HEADER or --column cases=HEADER, or add them up with --layout wide",
        (*options, Option(add_up, {"layout": "wide"})),
    )


def _is_it_a_region(name: str, columns: dict[str, Column]) -> Ambiguous:
    headers = tuple(column.header for column in columns.values())
    return Ambiguous(
        f"{quoted(name)} has counts like the regions beside it, but its name may mean something else",
        "keep it as a region with --layout wide, or pass it over with --ignore HEADER",
        (Option("It is a region", {"layout": "wide"}), Option("Pass it over", {"ignore": headers})),
    )


def _stacked(table: Table, regions: Regions, status: Column | None, findings: Findings) -> Table:
    members = [column for columns in regions.values() for column in columns.values()]
    findings.say(
        f"The table has columns for {counted(len(regions), 'region')}: {listed(regions)}.", layout="wide"
    )
    limits.check_wide(len(members) * len(table.rows))
    each = np.arange(len(regions)).repeat(len(table.rows))
    empty = Column("", np.zeros(len(table.rows), dtype=np.int32), members[0].cells)
    counts = []
    for header in dict.fromkeys(header for columns in regions.values() for header in columns):
        stack = [columns.get(header, empty) for columns in regions.values()]
        headers = [column.header for column in stack]
        codes = np.concatenate([column.codes for column in stack])
        counts.append(
            Column(header, codes, empty.cells, Column.of("", headers, each), tuple(filter(None, headers)))
        )
    shared = [c for c in table.columns if c is status or (c.is_text and c.meaning.has("person"))]
    totals = [column.header for column in members if column.meaning.has("total", "nation")]
    return replace(
        table,
        columns=(
            Column.of("region", list(regions), each),
            *(replace(column, codes=np.tile(column.codes, len(regions))) for column in shared[:4]),
            *counts,
        ),
        rows=np.tile(narrowed(table.rows, table.rows.max() + 1), len(regions)),
        days=np.tile(table.days, len(regions)),
        context=(*totals[:1], *table.context),
    )


def _narrowed(table: Table, regions: Regions, named: list[Column], findings: Findings) -> Table:
    """Where the user names one region's columns, the other regions' columns must not fill other roles."""
    mine = [name for name, columns in regions.items() if any(column in named for column in columns.values())]
    others = [
        c for name, columns in regions.items() for c in columns.values() if [name] != mine and c not in named
    ]
    findings.reasons |= {column.header: "another column was chosen" for column in others}
    table = table.without(others)
    if len(mine) != 1 or any(column.meaning.has("place") for column in table.columns):
        return table
    return replace(table, columns=(Column.of("region", mine, np.zeros_like(table.rows)), *table.columns))
