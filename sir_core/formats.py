"""How numbers and dates are written, the same on every page, in messages and in reports."""

import math
from collections.abc import Sequence
from datetime import date

UNKNOWN = "–"


def people(value: float | None) -> str:
    """A count: 174,232; or 12.4 million, where more digits would be noise."""
    if value is None or not math.isfinite(value):
        return UNKNOWN
    for size, word in ((1e9, "billion"), (1e6, "million")):
        if abs(value) >= size * 0.9999995:
            return f"{number(value / size)} {word}"
    return f"{value:,.0f}" if abs(value) >= 10 else number(value, 2)


def number(value: float | None, digits: int = 3) -> str:
    """A rate or ratio to a few significant digits: 0.345, 27.1, 1,250."""
    if value is None or not math.isfinite(value):
        return UNKNOWN
    return f"{value:,.0f}" if 10**digits - 0.5 <= abs(value) < 1e15 else f"{value:.{digits}g}"


def roughly(count: float) -> str:
    """Three digits: a forecast has no more to give."""
    return people(float(f"{count:.3g}"))


def two_places(r: float) -> str:
    """A reproduction number, as Explore writes it."""
    return f"{r:,.2f}"


def percent(fraction: float | None) -> str:
    """A share: 87%, 4.2%, 0.031%."""
    if fraction is None or not math.isfinite(fraction):
        return UNKNOWN
    return f"{number(100 * fraction, 3 if 0.99 < fraction < 1 else 2)}%"


def day(when: date) -> str:
    """A date that reads the same in every country: 6 Apr 2020."""
    return f"{when.day} {when:%b} {when.year}"


def counted(count: int, noun: str) -> str:
    """1 row; 1,200 rows."""
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def listed(words: Sequence[str]) -> str:
    """β, N and I₀."""
    return " and ".join(filter(None, (", ".join(words[:-1]), *words[-1:])))
