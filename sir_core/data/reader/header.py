"""Finds the table in a grid: its header, and the titles and footnotes around it."""

from collections import Counter
from itertools import compress

import numpy as np

from sir_core.data.reader import limits
from sir_core.data.reader.cells import BLANK, NUMBER, TEXT, Codes, Grid
from sir_core.data.reader.choices import Choices
from sir_core.data.reader.date_parsing import is_date
from sir_core.data.reader.findings import Findings, NoSeries
from sir_core.data.reader.header_meaning import TIME, meaning_of
from sir_core.data.reader.stacked_tables import next_table
from sir_core.data.reader.table import Column, Table
from sir_core.errors import InputError, quoted
from sir_core.formats import counted
from sir_core.types import Bools, Ints

ROWS_SEARCHED, COLUMNS_SEARCHED = 200, 60
WIDE = 300  # a table with more columns has one a region or a date
DATE = TEXT + 1
SERIALS = (20_000, 60_000)  # a spreadsheet's numbers for 1954 to 2064


def find_table(grid: Grid, choices: Choices, findings: Findings) -> Table:
    filled = grid.cells.kind[grid.codes] != BLANK
    if (end := next_table(grid, filled, max((choices.header_row or 0) - 1, 0))) is not None:
        filled[end:] = False
        findings.caution(f"Row {end + 1:,} heads another table, which is left out with all below it.")
    rows, columns = np.flatnonzero(filled.any(axis=1)), np.flatnonzero(filled.any(axis=0))
    if not len(rows):
        raise NoSeries("The table is empty.")
    top = grid.codes[np.ix_(rows[:ROWS_SEARCHED], columns[:COLUMNS_SEARCHED])]
    kinds = _kinds(grid, top)
    if len(rows) == 1 and len(columns) > 2 and (kinds == NUMBER).all():  # counts typed on one line
        column = Column("column 1", grid.codes[rows[0], columns], grid.cells, sources=("column 1",))
        return Table((column,), np.full(len(columns), rows[0] + 1))

    across = None if choices.layout not in (None, "dates-across") else _row_of_dates(grid, top, kinds)
    if choices.header_row is not None:
        if choices.header_row > len(grid.codes):
            raise InputError(f"There is no row {choices.header_row:,}; the table has {len(grid.codes):,}.")
        block = [choices.header_row - 1] if choices.header_row else []
    else:
        block = rows[_header_block(kinds) if across is None else [across]].tolist()
    body = rows[rows > max(block, default=-1)]
    first, names = _names(grid, block, columns, filled[np.ix_(body[:ROWS_SEARCHED], columns)].any(axis=0))
    if not block and choices.header_row is None:
        body = body[np.argmax(((kinds == NUMBER) | (kinds == DATE)).any(axis=1)) :]
    titles = rows[rows < (first if block else body[0])]
    body = _without_notes(grid, body, filled)
    if not len(body):
        raise NoSeries("The table has a header but no rows of data.")
    limits.check_rows(len(body))
    if len(columns) > WIDE:
        limits.check_wide(len(body) * len(columns))
    if block and _has_row_names(grid, block, body):
        names = distinct_names(["column 1", *names[:-1]])
    elif block:
        _check_lengths(grid, block, body)
    findings.settled["header_row"] = first + 1
    if not block:
        findings.say("The table has no header row.")
    elif len(titles):
        findings.say(f"The header is row {first + 1}, below {counted(len(titles), 'title row')}.")
    if across is not None and block == [rows[across]]:
        findings.settled["layout"] = "dates-across"
    context = [" ".join(_texts(grid, row, columns[:10])) for row in titles[:10]]
    return Table(
        tuple(
            Column(name, grid.codes[body, c], grid.cells, sources=(name,))
            for name, c in zip(names, columns, strict=True)
        ),
        body + 1,
        (*context, grid.name),
        grid.separator,
    )


def is_moment(text: str) -> bool:
    return is_date(text) or (text.isdecimal() and len(text) == 5 and SERIALS[0] < int(text) < SERIALS[1])


def _texts(grid: Grid, row: int, columns: Ints) -> list[str]:
    return [grid.cells.text[code][: limits.MAX_NAME] for code in grid.codes[row, columns].tolist()]


def _kinds(grid: Grid, top: Codes) -> Ints:
    kinds = grid.cells.kind[top].astype(np.int64)
    dates = [code for code in np.unique(top[kinds == TEXT]).tolist() if is_date(grid.cells.text[code])]
    kinds[np.isin(top, dates)] = DATE
    return kinds


def _row_of_dates(grid: Grid, top: Codes, kinds: Ints) -> int | None:
    """The row whose dates, or day numbers, head columns of numbers."""
    for row in range(min(len(top) - 1, 30)):
        texts = [grid.cells.text[code] for code in top[row].tolist()]
        numbers = grid.cells.point[top[row]]
        heads = kinds[row] == DATE
        if heads.sum() < 2 and (kinds[row] == NUMBER).sum() >= 3 and not (kinds[row:] == DATE).any():
            steps = np.diff(numbers[kinds[row] == NUMBER].clip(-1e18, 1e18))
            corner = meaning_of(texts[0])
            if (
                corner.has(*TIME) and not corner.rest and (steps > 0).all() and kinds[row + 1, 0] == TEXT
            ) or (set(steps.tolist()) in ({1}, {7}) and all(map(is_moment, texts[-3:]))):
                return row
        below = kinds[row + 1 :, heads]
        if heads.sum() >= 2 and (below == NUMBER).sum() > 4 * (below == DATE).sum():
            rest = (kinds[row + 1 :, ~heads] == DATE).sum()
            if rest < 0.5 * len(below) or heads.sum() > 5:
                return row
    return None


def _header_block(kinds: Ints) -> list[int]:
    """The rows of text that stand right above the values: the header, with any groups and units."""
    values, text = (kinds == NUMBER) | (kinds == DATE), kinds == TEXT
    if not values.any():
        return [int(np.argmax(text.sum(axis=1)))]
    full = (kinds != BLANK).sum(axis=1)
    width = np.median(full[values.any(axis=1)])
    wide = full >= min(2, width)
    typed = values[wide].sum(axis=0) >= np.maximum(text[wide].sum(axis=0) - 2, 1)
    dates = typed & ((kinds == DATE).sum(axis=0) > (kinds == NUMBER).sum(axis=0))
    words, numbers = text[:, typed].sum(axis=1), values[:, typed].sum(axis=1)
    is_data = (
        (numbers > 0) & (numbers >= words) & ~(text[:, dates].any(axis=1) & ~values[:, dates].any(axis=1))
    )
    heads = (words > 0) & ~is_data & ((full >= min(2, width)) | (text.sum(axis=1) >= width / 2))
    # A header comes before most of the data; a row of text after that is a total or a footnote.
    heads &= np.cumsum(is_data) < max(is_data.sum(), 1) * 0.75
    if not heads.any():
        return []
    score = np.where(heads, words - 0.5 * numbers, -np.inf)
    best = int(np.argmax(score))
    if is_data[:best].sum() > 3 and (full[:best][is_data[:best]] >= full[best]).all():
        return []
    first = last = best
    while first > 0 and heads[first - 1] and best - first < 2:
        first -= 1
    while last + 1 < len(heads) and heads[last + 1] and not numbers[last + 1]:
        last += 1
    return list(range(first, last + 1))


def _names(grid: Grid, block: list[int], columns: Ints, hold_data: Bools) -> tuple[int, list[str]]:
    """The header's row and the columns' names. Group names are joined on only where they are needed."""
    row, names = -1, [""] * len(columns)
    if block:
        texts = [_texts(grid, row, columns) for row in block]

        def rank(place: int) -> tuple[int, int, int]:
            senses = [meaning_of(text) for text in texts[place][:COLUMNS_SEARCHED]]
            known = sum(bool(sense.concepts) and not sense.rest for sense in senses)
            return len(set(compress(texts[place], hold_data)) - {""}), known, -abs(place - len(block) + 1)

        best = max(range(len(block)), key=rank)
        row, names = block[best], texts[best]
        for upper in (best - 1, best):
            if 0 <= upper < len(block) - 1 and len(set(names) - {""}) < len(names):
                joined = _joined(texts[upper], texts[upper + 1])
                if len(set(joined) - {""}) > len(set(names) - {""}):
                    names = joined
    return row, distinct_names(
        [name or f"column {place + 1}" for name, place in zip(names, columns, strict=True)]
    )


def _joined(groups: list[str], names: list[str]) -> list[str]:
    repeated = Counter(names)
    joined, group = [], ""
    for above, name in zip(groups, names, strict=True):
        group = above or group
        joined.append(f"{group} {name}".strip() if repeated[name] > 1 and name else name or above)
    return joined


def distinct_names(names: list[str]) -> list[str]:
    seen: Counter[str] = Counter()
    result = []
    for name in names:
        unique = name
        while seen[unique]:
            seen[name] += 1
            unique = f"{name} ({seen[name]})"
        seen[unique] += 1
        result.append(unique)
    return result


def _without_notes(grid: Grid, body: Ints, filled: Bools) -> Ints:
    """Leaves out the rows that hold one piece of text and nothing else."""
    lone = body[filled.sum(axis=1)[body] == 1]
    if len(lone) > 0.9 * len(body):
        return body
    codes = grid.codes[lone, filled[lone].argmax(axis=1)]
    notes = [
        c
        for c in np.unique(codes).tolist()
        if grid.cells.kind[c] != NUMBER and not is_date(grid.cells.text[c])
    ]
    return body[~np.isin(body, lone[np.isin(codes, notes)])]


def _has_row_names(grid: Grid, block: list[int], body: Ints) -> bool:
    """Whether each row opens with a number that has no header, as R's write.table leaves it."""
    if grid.lengths is None or grid.separator == ",":  # there, the extra field may come of 1,234
        return False
    numbered = np.array_equal(grid.cells.point[grid.codes[body, 0]], np.arange(1, len(body) + 1))
    return numbered and bool((grid.lengths[body] == grid.lengths[block].max() + 1).all())


def _check_lengths(grid: Grid, block: list[int], body: Ints) -> None:
    """A separator inside a field, as in 1,234 without quotes, shifts the fields after it."""
    if grid.lengths is None:
        return
    width = grid.lengths[block].max()
    longer = body[grid.lengths[body] > width]
    shifted = longer[(grid.cells.kind[grid.codes[longer, width:]] == NUMBER).any(axis=1)]
    if len(shifted):
        sign = "a space" if grid.separator == " " else f"the separator {quoted(repr(grid.separator)[1:-1])}"
        raise InputError(
            f"Row {shifted[0] + 1:,} has {grid.lengths[shifted[0]]} fields but the header has {width}; "
            f"put quotes around a value that holds {sign}."
        )
