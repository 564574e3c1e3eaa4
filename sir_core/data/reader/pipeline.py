"""From a grid of cells to a data set: the reader's steps, in order."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np

from sir_core import formats
from sir_core.data.dataset import Dataset, Region
from sir_core.data.outbreak import Outbreak, Provenance
from sir_core.data.reader import header, layouts, line_list, rows, time_axis, wide
from sir_core.data.reader.aggregation import counts_by_date, dates_with_gaps
from sir_core.data.reader.cells import EXAMINED, Grid
from sir_core.data.reader.choices import ADD_UP, Ambiguous, Choices, Option
from sir_core.data.reader.column_report import ColumnUse, account_for
from sir_core.data.reader.cumulative import CumulativeCheck
from sir_core.data.reader.date_parsing import as_date
from sir_core.data.reader.duplicates import rows_to_add
from sir_core.data.reader.findings import Findings, listed
from sir_core.data.reader.header_meaning import meaning_of
from sir_core.data.reader.key_columns import KeyColumns, find_key_columns
from sir_core.data.reader.number_parsing import NumberParser
from sir_core.data.reader.periods import TimeAxis
from sir_core.data.reader.place_names import are_places
from sir_core.data.reader.regions import Path, RegionTree
from sir_core.data.reader.roles import CountSeries, RoleAssignment
from sir_core.data.reader.table import Table, in_blocks, n_distinct
from sir_core.errors import InputError, quoted
from sir_core.formats import counted
from sir_core.types import Floats, Progress


def with_row_a_date(table: Table, choices: Choices, findings: Findings) -> Table:
    if findings.settled.get("layout", choices.layout) == "dates-across":
        return layouts.dates_across(table, findings)
    return time_axis.fill_merged_cells(table)


def assemble(
    grid: Grid, choices: Choices, name: str, findings: Findings, progress: Progress | None = None
) -> tuple[Dataset, tuple[ColumnUse, ...]]:
    """The data set, and what became of each column."""

    def reached(share: float) -> None:
        if progress:
            progress(EXAMINED + (1 - EXAMINED) * share)

    in_file = header.find_table(grid, choices, findings)
    ignored = [in_file.find(name) for name in choices.ignore]
    findings.reasons |= {column.header: "as asked" for column in ignored}
    if len(set(ignored)) == len(in_file.columns):
        raise InputError("Every column is ignored, so nothing is left to read.")
    whole = with_row_a_date(in_file.without(ignored), choices, findings)
    reached(0.1)
    time = time_axis.find_time_axis(whole, choices, findings)
    findings.dates = n_distinct(time.days[np.isfinite(time.days)]) if time.columns else 0
    table = rows.kept(replace(whole, days=time.days), choices.where, findings)
    table = layouts.without_side_tables(table, time.columns, findings)
    table, misspelt = rows.dated(table, time.columns, findings)
    table = table.without(time.columns)
    _describe_time(table, time, findings)
    reached(0.3)

    is_line_list = "layout" not in findings.settled and line_list.is_line_list(table, choices)
    if not is_line_list and "layout" not in findings.settled:
        table = wide.wide_to_long(table, choices, findings)
    findings.settled.setdefault("layout", "line-list" if is_line_list else "long")
    rows.report_misspelt(table, misspelt, findings)
    status = None if is_line_list else layouts.status_column(table)
    keys = find_key_columns(table, status, choices, is_line_list)
    _errors_by_place(keys, findings)  # before any question, if no region can be read
    reached(0.5)
    parser = NumberParser(table, choices.decimal, whole.without(time.columns).columns)
    if is_line_list:
        series = line_list.tallies(table, choices, findings)
        keep = np.isfinite(table.days)
    else:
        assignment = RoleAssignment(table, choices, parser, CumulativeCheck(table.days, keys.parts), findings)
        series = assignment.series(status, list(table.without(keys.columns).columns), name)
        keep = rows_to_add(table, keys, status, series, choices, findings)
    reached(0.8)
    tree = RegionTree(keys, keep, series[0], _populations(table, choices, parser, findings))
    if status:
        findings.use(status.sources, "what each row counts")
    doubt = None if is_line_list else _doubt_about_sums(table, keys, choices, findings)
    dataset = _dataset(tree, series, time.dated, doubt, name, findings)
    return dataset, account_for(in_file.columns, findings)


def _errors_by_place(keys: KeyColumns, findings: Findings) -> dict[Path, Callable[[], InputError]]:
    """The first fault of each place that has one. If they all have, nothing can be read, and it is raised."""
    errors: dict[Path, Callable[[], InputError]] = {}
    for fault in findings.faults:
        firsts = np.sort(fault.rows[np.unique(keys.places[fault.rows], return_index=True)[1]])
        for row in firsts.tolist():
            errors.setdefault(keys.path(row), partial(fault.error, row))
    if len(errors) > keys.places.max():
        raise next(iter(errors.values()))()
    return errors


def _doubt_about_sums(
    table: Table, keys: KeyColumns, choices: Choices, findings: Findings
) -> Ambiguous | None:
    """The question to ask before regions are added up, unless they are plainly places with counts."""
    is_wide = findings.settled["layout"] == "wide"
    column = next((level.names for level in keys.levels if not level.names.is_constant), None)
    if column is None or choices.layout == "wide" or choices.columns.get("region"):
        return None
    names = column.labels[1]
    headings = table.context if is_wide else (column.header, *table.context)
    are_named = any(meaning_of(heading).has("place") for heading in headings) or are_places(names)
    may_be_rates = is_wide and not table.columns[-1].meaning.measure and not table.columns[-1].is_mostly_whole
    if are_named and not may_be_rates:
        return None
    what = "hold counts and not rates, and so" if are_named else "are places, whose counts"
    settle = {"layout": "wide"} if is_wide else {"columns": {"region": column.header}}
    flag = "--layout wide" if is_wide else "--column region=HEADER"
    return Ambiguous(
        f"Nothing shows that {listed(names)} {what} can be added up",
        f"choose one with --region, or add them up with {flag}",
        (Option(ADD_UP, settle),),
    )


def _dataset(
    tree: RegionTree,
    series: list[CountSeries],
    dated: bool,
    doubt: Ambiguous | None,
    name: str,
    findings: Findings,
) -> Dataset:
    errors = _errors_by_place(tree.keys, findings)
    paths, default = tree.regions()
    _describe_regions(tree.keys, list(paths), findings)
    if default:
        findings.say(f"{quoted(default)} is the total of the other regions.")
    if errors:
        places = listed(next(filter(None, reversed(path)), "") for path in errors)
        findings.say(f"A fault in its rows stops {places}; the other regions can be read.")
    source = Provenance(title=name or Provenance.title)
    every_day = line_list.every_day(series) if findings.settled["layout"] == "line-list" else None
    if (
        errors or doubt or every_day is not None
    ):  # so that naming no region brings up the fault or the question
        default = default or next(iter(paths)).name

    def build(region: Region) -> Outbreak:
        path, notes = paths[region], []
        for place, error in errors.items():
            if tree.depends_on(path, place):
                raise error()
        if (parts := len(tree.leaves(path))) > 1 and every_day is None:
            if doubt:
                raise Ambiguous(doubt.cause, doubt.remedy, doubt.options)
            notes.append(f"{region.name} is the sum of {counted(parts, 'place')} in the table.")
            if short := dates_with_gaps(series[0], tree.rows(path)):
                notes.append(
                    f"On {counted(short, 'date')} some of them have no count, and the sum is of the rest."
                )
        counts = counts_by_date(
            series, in_blocks(tree.rows(path), tree.keys.places), tree.keys.parts, every_day
        )
        if counts.isna().all(axis=None):
            raise InputError(f"The table holds no counts for {quoted(region.name)}; choose another region.")
        return Outbreak.from_counts(
            counts,
            region=region.name,
            population=region.population,
            source=source,
            counts=next((one.counts for one in series if one.role.endswith("cases")), "cases"),
            dated=dated,
            notes=tuple(notes),
        )

    return Dataset(source, tuple(paths), build, default, notes=tuple(findings.cautions))


def _populations(table: Table, choices: Choices, parser: NumberParser, findings: Findings) -> Floats | None:
    named = choices.columns.get("population")
    found = [
        column
        for column in table.columns
        if column.is_numeric
        and column.meaning.has("population")
        and not column.meaning.has("derived", "other", "cases", "deaths", "confirmed")
    ]
    if named == "" or not (named or found):
        return None
    column = table.find(named) if named else min(found, key=lambda c: len(c.meaning.rest))
    try:
        values = parser.read_all(column)
    except InputError:
        if named:
            raise
        findings.caution(f"{quoted(column.header)} cannot be read as the population.")
        return None
    findings.use(column.sources, "the population")
    findings.columns["population"] = column.header
    findings.say(f"{quoted(column.header)} holds the population.")
    return values


def _describe_time(table: Table, time: TimeAxis, findings: Findings) -> None:
    findings.use((header for column in time.columns for header in column.sources), "the time")
    if time.columns:
        findings.columns["date"] = time.columns[-1].header
    if time.dated:
        order = {"dmy": ", day first", "mdy": ", month first", "ymd": ", year first"}
        first, last = (formats.day(as_date(day)) for day in (np.nanmin(table.days), np.nanmax(table.days)))
        where = "The header" if findings.settled.get("layout") else listed(c.header for c in time.columns)
        findings.say(
            f"{where} {'gives' if len(time.columns) == 1 else 'give'} the dates"
            f"{order.get(findings.settled.get('date_order', ''), '')}: {first} to {last}."
        )


def _describe_regions(keys: KeyColumns, regions: list[Region], findings: Findings) -> None:
    for level in keys.levels:
        findings.use(level.names.sources, "the regions")
        findings.use(
            (header for alias in level.aliases for header in alias.sources), "other names of the regions"
        )
    findings.use((header for group in keys.groups for header in group.sources), "groups within a region")
    if len(regions) == 1 and regions[0].name:
        findings.say(f"The place is {quoted(regions[0].name)}.")
    if len(regions) > 1 and findings.settled["layout"] != "wide":
        headers = [level.names.header for level in keys.levels if len(level.names.labels[1]) > 1]
        findings.columns["region"] = headers[-1]
        findings.say(f"{listed(headers)} {'names' if len(headers) == 1 else 'name'} the regions.")
