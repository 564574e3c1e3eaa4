"""A column's numbers: settles whether 6.016 is six or six thousand."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from sir_core.data.reader import limits
from sir_core.data.reader.cells import MISSING, NUMBER, TEXT
from sir_core.data.reader.choices import either
from sir_core.data.reader.findings import Findings
from sir_core.data.reader.table import Column, Table
from sir_core.errors import InputError, quoted
from sir_core.formats import counted
from sir_core.types import Bools, Floats

MARKS = {".": "point", ",": "comma"}


@dataclass(frozen=True, eq=False)
class NumberParser:
    table: Table
    chosen: str | None
    file_columns: tuple[Column, ...]  # the file's columns, which may show its decimal mark

    def read(self, column: Column, findings: Findings, rows: Bools | None = None) -> Floats:
        """NaN where a cell is empty, is faulty, says that the number is not known, or is outside `rows`."""
        codes = column.codes if rows is None else np.where(rows, column.codes, 0)
        cells = column.cells
        point, comma, kinds = cells.point[codes], cells.comma[codes], cells.kind[codes]
        mark = self.chosen or self._mark(column, point, comma, findings)
        values = comma if mark == "," else point
        del point, comma
        words = np.unique(codes[kinds == TEXT]).tolist()
        worded = np.isin(codes, [code for code in words if any(map(str.isdigit, cells.text[code]))])
        faulty = worded | (
            (kinds == NUMBER) & ~((values >= -limits.MAX_COUNT) & (values <= limits.MAX_COUNT))
        )

        def error(row: int) -> InputError:
            if worded[row]:
                return self._error(column, row, "is not a plain number")
            if np.isnan((cells.comma if mark == "," else cells.point)[codes[row]]):
                return self._error(column, row, f"is no number where the decimal mark is a {MARKS[mark]}")
            return self._error(column, row, "is too large to be a count")

        findings.fault(np.flatnonzero(faulty), error)
        unknown = np.flatnonzero((kinds == MISSING) | ((kinds == TEXT) & ~worded))
        if len(unknown):
            first = unknown[0]
            findings.caution(
                f"Taken as unknown: {counted(len(unknown), 'cell')} without a number, such as "
                f"{quoted(column.text(first), 20)} in row {self.table.rows[first]:,} "
                f"of {quoted(column.header_at(first))}."
            )
        values[faulty] = np.nan
        return values

    def read_all(self, column: Column) -> Floats:
        """As `read`, but a faulty cell stops the reading at once."""
        findings = Findings()
        values = self.read(column, findings)
        for fault in findings.faults:
            raise fault.error(int(fault.rows[0]))
        return values

    def _error(self, column: Column, row: int, fault: str) -> InputError:
        return InputError(
            f"In row {self.table.rows[row]:,} of {quoted(column.header_at(row))}, "
            f"{quoted(column.text(row))} {fault}; "
            "correct it or leave the cell empty."
        )

    def _mark(self, column: Column, point: Floats, comma: Floats, findings: Findings) -> str:
        shown = _shown(point, comma)
        unsure = np.isfinite(point) & np.isfinite(comma) & (point != comma)
        if not unsure.any():
            return shown or "."
        row = unsure.argmax()
        example = column.text(row)
        mark = shown or self._likeliest(point, comma, unsure)
        if mark is None:
            labels = {".": f"{point[row]:.12g}", ",": f"{comma[row]:.12g}"}
            cause = f"In {quoted(column.header)}, {quoted(example)} could be {' or '.join(labels.values())}"
            raise either(cause, "decimal", labels)
        if findings.settled.get("decimal") != mark:
            value = (comma if mark == "," else point)[row]
            findings.say(
                f"The decimal mark is a {MARKS[mark]}: {quoted(example)} is {value:.12g}.", decimal=mark
            )
        return mark

    def _likeliest(self, point: Floats, comma: Floats, unsure: Bools) -> str | None:
        """Counts are whole, so a mark before three digits groups them, if the other numbers lead up to it."""
        by_comma = np.abs(point[unsure]) > np.abs(comma[unsure])
        if by_comma.any() and not by_comma.all():
            return None
        grouping = "." if by_comma.all() else ","  # the decimal mark that makes them whole
        plain = np.abs(point[point == comma])
        least = np.maximum(np.abs(point[unsure]), np.abs(comma[unsure])).min()
        fits = len(plain) > 0 and max(100, least / 20) <= plain.max() < 1000
        if self._elsewhere:
            return None if fits and self._elsewhere != grouping else self._elsewhere
        if fits or (grouping == "." and self.table.separator != ";" and not (plain >= 1000).any()):
            return grouping
        return None

    @cached_property
    def _elsewhere(self) -> str | None:
        marks = {
            _shown(column.cells.point[column.codes], column.cells.comma[column.codes])
            for column in self.file_columns
            if column.is_numeric
        } - {None}
        return marks.pop() if len(marks) == 1 else None


def _shown(point: Floats, comma: Floats) -> str | None:
    """The decimal mark of most of the cells that can be read one way only."""
    lead = int(np.isfinite(point).sum() - np.isfinite(comma).sum())
    return None if lead == 0 else "." if lead > 0 else ","
