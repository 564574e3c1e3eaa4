"""The record of what the reader made of a table."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from typing import Any

from sir_core import formats
from sir_core.errors import InputError, quoted
from sir_core.types import Ints


class NoSeries(InputError):
    """The table holds no dated counts. In a workbook, another sheet may."""


@dataclass(frozen=True, eq=False)
class Fault:
    """Rows that cannot be read. They stop the regions that they belong to, and no others."""

    rows: Ints  # places in the table, from 0
    error: Callable[[int], InputError]  # for one of those rows


@dataclass
class Findings:
    """Each step of the reader adds to this, so that no decision goes unsaid."""

    understood: list[str] = field(default_factory=list)
    cautions: list[str] = field(default_factory=list)  # what was assumed or left out
    settled: dict[str, Any] = field(default_factory=dict)  # by field of Choices
    columns: dict[str, str] = field(default_factory=dict)
    dates: int = 0  # how many distinct ones were found
    uses: dict[str, str] = field(default_factory=dict)  # what a column of the file is read as, by header
    reasons: dict[str, str] = field(default_factory=dict)  # why one is not, where a step knows best
    faults: list[Fault] = field(default_factory=list)

    def say(self, sentence: str, **settled: Any) -> None:
        self.understood.append(sentence)
        self.settled.update(settled)

    def caution(self, sentence: str, **settled: Any) -> None:
        self.cautions.append(sentence)
        self.settled.update(settled)

    def use(self, headers: Iterable[str], use: str) -> None:
        for header in headers:
            self.uses.setdefault(header, use)

    def fault(self, rows: Ints, error: Callable[[int], InputError]) -> None:
        if len(rows):
            self.faults.append(Fault(rows, error))


def listed(names: Iterable[str], most: int = 4) -> str:
    """“a”, “b” and 3 more."""
    words = list(names)
    shown = [quoted(word, 40) for word in words[:most]]
    if len(words) > most:
        shown.append(f"{len(words) - most:,} more")
    return formats.listed(shown)
