"""One region's reported series as short text, for links and saved scenarios.

A stored format: "1." and then, in URL-safe base 64 without padding, a zlib stream of this JSON:

    {"title": "...", "region": "...", "population": 763, "dated": true, "counts": "cases",
     "start": 1583020800, "unit": 86400, "steps": [1, 1], "series": {"cases": [3, 5, null]}}

`start` is in seconds from 1970 and `steps` are the gaps between rows, in units of `unit` seconds. In a
series, null is unknown, a whole number is the change from the last whole number, and a number with a
decimal point or an exponent stands for itself.
"""

import base64
import json
import re
import zlib
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from sir_core.data.outbreak import SERIES, Outbreak, Provenance
from sir_core.data.reader.limits import MAX_COUNT, MAX_NAME
from sir_core.errors import InputError
from sir_core.types import Floats

VERSION = "1"
MAX_ROWS = 20_000  # over 50 years of days
MAX_CHARACTERS = 1_000_000
MAX_UNPACKED_BYTES = 4_000_000
FIRST_SECOND, LAST_SECOND = -30_610_224_000, 32_503_680_000  # the years 1000 and 3000
FIELDS = {"title", "region", "population", "dated", "counts", "start", "unit", "steps", "series"}


def pack(outbreak: Outbreak) -> str:
    """The text from which `unpack` gives the same dates and reported numbers, exactly."""
    seconds = outbreak.dates.as_unit("s").to_numpy().astype(np.int64)
    if len(seconds) > MAX_ROWS:
        raise InputError(f"A series may have {MAX_ROWS:,} dates; this one has {len(seconds):,}.")
    if not outbreak.reported:
        raise InputError(f"{outbreak.name} has no counts to keep.")
    steps = np.diff(seconds)
    unit = int(np.gcd.reduce(steps)) or 1
    content = {
        "title": outbreak.source.title[:MAX_NAME],
        "region": outbreak.region[:MAX_NAME],
        "population": None if outbreak.population is None else float(outbreak.population),
        "dated": outbreak.dated,
        "counts": outbreak.counts[:MAX_NAME],
        "start": int(seconds[0]),
        "unit": unit,
        "steps": (steps // unit).tolist(),
        "series": {name: _changes(outbreak.values(name)) for name in SERIES if name in outbreak.reported},
    }
    stream = zlib.compress(json.dumps(content, separators=(",", ":")).encode(), 9)
    text = f"{VERSION}.{base64.urlsafe_b64encode(stream).decode().rstrip('=')}"
    if len(text) > MAX_CHARACTERS:
        raise InputError("The series has too many digits to keep; round its numbers.")
    return text


def unpack(text: str) -> Outbreak:
    """The outbreak that `pack` wrote. Anything else is refused, at a bounded cost."""
    if len(text) > MAX_CHARACTERS:
        raise InputError(f"The packed table is longer than {MAX_CHARACTERS:,} characters.")
    version, _, body = text.partition(".")
    if version != VERSION and re.fullmatch(r"[1-9]\d{0,2}", version) and body:
        raise InputError(f"The packed table is of version {version}, which needs a newer SIR Lab.")
    try:
        _require(version == VERSION and re.fullmatch(r"[A-Za-z0-9_-]+", body) is not None)
        inflater = zlib.decompressobj()
        plain = inflater.decompress(base64.urlsafe_b64decode(body + "=="), MAX_UNPACKED_BYTES)
        _require(inflater.eof and not inflater.unused_data)
        return _outbreak(json.loads(plain))
    except (ValueError, OverflowError, RecursionError, zlib.error):
        raise InputError("The packed table is cut short or damaged; copy the whole link or file.") from None


def _require(sound: bool) -> None:
    if not sound:
        raise ValueError


def _outbreak(content: Any) -> Outbreak:
    _require(isinstance(content, dict) and content.keys() == FIELDS)
    for name in ("title", "region", "counts"):
        _require(isinstance(content[name], str) and len(content[name]) <= MAX_NAME)
        content[name].encode()  # JSON can spell half a surrogate pair, which nothing can print
    start, unit, steps, series = (content[name] for name in ("start", "unit", "steps", "series"))
    _require(type(content["dated"]) is bool and type(content["population"]) in (int, float, type(None)))
    _require(isinstance(steps, list) and len(steps) < MAX_ROWS and type(start) is int)
    _require(all(type(step) is int and step > 0 for step in (unit, *steps)))
    _require(FIRST_SECOND <= start <= start + unit * sum(steps) <= LAST_SECOND)
    _require(isinstance(series, dict) and all(isinstance(values, list) for values in series.values()))
    _require(all(len(values) == len(steps) + 1 for values in series.values()))
    seconds = start + unit * np.cumsum([0, *steps], dtype=np.int64)
    counts = pd.DataFrame(
        {name: _values(changes) for name, changes in series.items()}, index=seconds.astype("datetime64[s]")
    )
    return replace(
        Outbreak.from_counts(counts),
        source=Provenance(title=content["title"]),
        **{name: content[name] for name in ("region", "population", "dated", "counts")},
    )


def _changes(values: Floats) -> list[float | None]:
    if (np.abs(values) > MAX_COUNT).any():
        raise InputError(f"A count cannot be larger than {MAX_COUNT:,.0f}.")
    changes: list[float | None] = []
    last = 0
    for value in values.tolist():
        if value.is_integer():
            changes.append(int(value) - last)
            last = int(value)
        else:
            changes.append(None if np.isnan(value) else value)
    return changes


def _values(changes: list[Any]) -> Floats:
    values = np.full(len(changes), np.nan)
    last = 0
    for row, change in enumerate(changes):
        if change is not None:
            _require(type(change) in (int, float))
            if type(change) is int:
                last = change = last + change
            _require(abs(change) <= MAX_COUNT)
            values[row] = change
    return values
