"""Which columns hold the cases, deaths and recoveries, and whether they are new counts or totals."""

from dataclasses import dataclass, field

import numpy as np

from sir_core.data.reader.candidates import (
    SPARSE,
    Candidate,
    counting,
    find_candidates,
    likeliest_counts,
    measure_around,
    n_filled,
    without_flags,
)
from sir_core.data.reader.choices import Ambiguous, Choices, Option, either
from sir_core.data.reader.cumulative import CumulativeCheck
from sir_core.data.reader.findings import Findings, NoSeries, listed
from sir_core.data.reader.header_meaning import meaning_of
from sir_core.data.reader.layouts import COUNT_ROLES, counts_in_words
from sir_core.data.reader.number_parsing import NumberParser
from sir_core.data.reader.table import Column, Table, n_distinct
from sir_core.errors import InputError, quoted
from sir_core.types import Floats

MEASURES = ("cases", "active", "deaths", "recovered", "susceptible")
HEAD_COUNTS = ("active", "susceptible")
CASE_ROLES = {"cases", "new_cases", "active"}
ADMISSIONS = "hospital admissions"
MOST_CANDIDATES = 12
WORDING = {
    "cases": "cumulative cases",
    "deaths": "cumulative deaths",
    "recovered": "cumulative recoveries",
    "new_cases": "new cases",
    "new_deaths": "new deaths",
    "new_recovered": "new recoveries",
    "active": "active cases",
    "susceptible": "people still susceptible",
}


@dataclass(frozen=True, eq=False)
class CountSeries:
    role: str
    header: str
    values: Floats  # one for each row of the table
    days: Floats  # NaN for the rows that belong to another series
    counts: str = "cases"  # what a series of cases counts


@dataclass(eq=False)
class RoleAssignment:
    """Gives the roles to the candidates, one measure after another."""

    table: Table
    choices: Choices
    parser: NumberParser
    check: CumulativeCheck
    findings: Findings
    assigned: dict[str, Candidate] = field(default_factory=dict)
    _read: dict[Candidate, tuple[Floats, Findings]] = field(default_factory=dict)

    def series(self, status: Column | None, counts: list[Column], name: str) -> list[CountSeries]:
        """`counts` are the columns that may hold counts; `name` is the file's."""
        candidates = find_candidates(self.table, status, counts)
        for role in COUNT_ROLES:
            if header := self.choices.columns.get(role):
                self.assigned[role] = self._named(role, header, candidates)
        candidates = self._with_measures(without_flags(candidates), name)
        for measure in MEASURES:
            self._assign(measure, self._free(candidates, measure))
            if measure == "active" and not CASE_ROLES & {*self.assigned, *self.choices.columns}:
                self._assign("cases", self._free(candidates, "admissions"))
        assigned = {role: c for role, c in self.assigned.items() if self.choices.columns.get(role) != ""}
        if not CASE_ROLES & {*assigned, *self.choices.columns}:
            for column in filter(counts_in_words, self.table.columns):
                self.parser.read_all(column)  # refuses, and names the cell
        if not any(np.isfinite(self._values(candidate)).any() for candidate in assigned.values()):
            for candidate in assigned.values():
                self.parser.read_all(candidate.column)
            raise NoSeries("No column holds counts; name one with --column new_cases=HEADER or cases=HEADER.")
        unread = [c for c in candidates if c not in self.assigned.values() and not c.meaning.has("derived")]
        if unread and not CASE_ROLES & assigned.keys():
            self.findings.caution(
                f"No column of {listed(c.header for c in unread)} is read as cases; name one with --column."
            )
        elif unread and status:
            self.findings.say(f"The rows of {listed(c.header for c in unread)} are passed over.")
        return [self._announced(role, assigned[role]) for role in COUNT_ROLES if role in assigned]

    def _free(self, candidates: list[Candidate], measure: str) -> list[Candidate]:
        return [c for c in candidates if c.measure == measure and c not in self.assigned.values()]

    def _values(self, candidate: Candidate) -> Floats:
        if candidate not in self._read:
            notes = Findings()
            self._read[candidate] = self.parser.read(candidate.column, notes, candidate.rows), notes
        return self._read[candidate][0]

    def _announced(self, role: str, candidate: Candidate) -> CountSeries:
        values, notes = self._values(candidate), self._read[candidate][1]
        if notes.settled.items() - self.findings.settled.items():
            self.findings.say(notes.understood[0], **notes.settled)
        self.findings.cautions += notes.cautions
        self.findings.faults += notes.faults
        self.findings.columns[role] = candidate.header
        is_admissions = role.endswith("cases") and (
            candidate.meaning.has("admissions") or self.choices.measure == "admissions"
        )
        wording = WORDING[role].replace("cases", ADMISSIONS) if is_admissions else WORDING[role]
        self.findings.use(candidate.column.sources, "counts" if candidate.rows is not None else wording)
        holds = "The numbers are" if candidate.header == "value" else f"{quoted(candidate.header)} holds"
        self.findings.say(f"{holds} {wording}.")
        if f"new_{role}" in WORDING and self.check.counts(values) == "new":
            self.findings.caution(
                f"{quoted(candidate.header)} often falls, which a running total should not; "
                f"it may hold {WORDING[f'new_{role}']}."
            )
        days = (
            self.table.days if candidate.rows is None else np.where(candidate.rows, self.table.days, np.nan)
        )
        return CountSeries(role, candidate.header, values, days, ADMISSIONS if is_admissions else "cases")

    def _named(self, role: str, header: str, candidates: list[Candidate]) -> Candidate:
        column = self.table.get(header)
        matches = [c for c in candidates if c.column is column or c.header.casefold() == header.casefold()]
        if len(matches) > 1:  # one column, with rows of several statuses
            matches = [c for c in matches if c.meaning.measure == role.removeprefix("new_")]
            if len(matches) != 1:
                raise InputError(
                    f"{quoted(header)} holds rows of several kinds; keep one with --where HEADER=VALUE."
                )
        column = matches[0].column if matches else self.table.find(header)
        if not column.is_numeric:
            raise InputError(f"The column {quoted(column.header)} holds no numbers, so it cannot be {role}.")
        return matches[0] if matches else Candidate(column.header, column.meaning, column)

    def _with_measures(self, candidates: list[Candidate], name: str) -> list[Candidate]:
        """Where no header says what is counted: the one column of numbers counts what the titles say."""
        chosen = self.choices.measure
        if self.assigned or (not chosen and {c.measure for c in candidates} - {None, "admissions"}):
            return candidates
        if chosen and any(c.measure == chosen for c in candidates) and len(candidates) > 1:
            return [c for c in candidates if c.measure == chosen or c.measure != "cases"]
        if chosen == "active" and any(c.meaning.has("infected") for c in candidates):
            return [counting(c, chosen) if c.meaning.has("infected") else c for c in candidates]
        counts = likeliest_counts(candidates)
        if not chosen and all(c.measure for c in counts):
            return candidates
        if len(counts) > 2 or (
            len(counts) == 2 and {c.meaning.counts for c in counts} != {"new", "cumulative"}
        ):
            raise self._which("cases", counts, "No header says which column holds the cases")
        if not counts:
            return []
        labels = (column.text(0) for column in self.table.columns if column.is_text and column.is_constant)
        measure = chosen or measure_around((*labels, *self.table.context, name))
        header = counts[0].header
        if not chosen and counts[0].meaning.has("hospital"):
            cause = f"{quoted(header)} could count admissions, or the people in hospital on the day"
            raise either(cause, "measure", {"admissions": "Admissions", "active": "People in hospital"})
        if not measure:
            what = "the numbers count" if header == "value" else f"{quoted(header)} counts"
            self.findings.caution(f"No header says that {what} cases; that is assumed.")
        self.findings.settled["measure"] = measure = measure or "cases"
        return [counting(candidate, measure) for candidate in counts]

    def _assign(self, measure: str, candidates: list[Candidate]) -> None:
        if not candidates:
            return
        leading = next(iter(self.assigned.values()), None)
        filled = {c: n_filled(c) for c in candidates}
        varied = {c: n_distinct(c.column.codes) for c in candidates}

        def penalty(candidate: Candidate) -> float:
            meaning = candidate.meaning
            words = (
                0
                if leading and meaning.rest and meaning.rest == leading.meaning.rest
                else 1 + len(meaning.rest)
            )
            sparse = filled[candidate] < SPARSE * max(filled.values())
            sparse |= varied[candidate] <= 4 and max(varied.values()) > 5  # a flag, beside a count
            narrower = meaning.has("incidence", "mortality", "infected", "person", "onset")
            narrower = narrower or (measure != "cases" and meaning.has("confirmed"))
            return words + (3 if sparse else 0) + (0.5 if narrower else 0)

        candidates = sorted(candidates, key=penalty)[:MOST_CANDIDATES]
        if not any(role.removeprefix("new_") == measure for role in self.assigned):
            best = [c for c in candidates if penalty(c) == penalty(candidates[0])]
            try:
                self._assign_best(measure, best)
            except Ambiguous as question:
                if leading is None or "--column" not in question.remedy or "--counts" in question.remedy:
                    raise
                self.findings.caution(f"{question.cause}, so none is read.")
        self._assign_partner(measure, candidates)

    def _assign_best(self, measure: str, best: list[Candidate]) -> None:
        by_role: dict[str, list[Candidate]] = {}
        for candidate in best:
            role = self._role(measure, candidate, best)
            if role not in self.assigned and not (
                measure in HEAD_COUNTS and candidate.meaning.counts == "new"
            ):
                by_role.setdefault(role, []).append(candidate)
        for role, tied in by_role.items():
            stated = [c for c in tied if c.meaning.counts] or tied
            first = self._values(stated[0])
            if all(np.array_equal(first, self._values(c), equal_nan=True) for c in stated[1:]):
                self.assigned[role] = stated[0]
            elif len(by_role) == 1 or all(len(others) > 1 for others in by_role.values()):
                cause = f"The columns {listed(c.header for c in stated)} could each hold {WORDING[role]}"
                raise self._which(measure, stated, cause, role)

    def _assign_partner(self, measure: str, candidates: list[Candidate]) -> None:
        """The totals beside new counts, or the reverse, if the two belong together."""
        new, totals = self.assigned.get(f"new_{measure}"), self.assigned.get(measure)
        known = new or totals
        if measure in HEAD_COUNTS or known is None or (new and totals):
            return
        for candidate in candidates:
            if candidate is known or candidate.meaning.counts == ("new" if new else "cumulative"):
                continue
            try:
                pair = self._values(known), self._values(candidate)
            except InputError:
                continue  # the reading does not need this column
            if self._read[candidate][1].faults:
                continue
            if known.rows is None and self.check.agree(*(pair if new else pair[::-1])):
                self.assigned[measure if new else f"new_{measure}"] = candidate
                return

    def _role(self, measure: str, candidate: Candidate, peers: list[Candidate]) -> str:
        if measure in HEAD_COUNTS:
            return measure
        values, meaning = self._values(candidate), candidate.meaning
        counts = meaning.counts or self.choices.counts or self.check.counts(values)
        if meaning.counts and self.choices.counts and len(peers) == 1 and self._all_stated():
            counts = self.choices.counts
        counts = counts or self._counts_by_context(candidate, peers)
        unsure_if_active = meaning.has("infected") and not meaning.counts and not self.choices.counts
        if counts is None or (counts == "new" and unsure_if_active):
            roles = [
                f"new_{measure}",
                *([measure] if counts is None else []),
                *(["active"] if unsure_if_active else []),
            ]
            holds = (
                "The numbers could be"
                if candidate.header == "value"
                else f"{quoted(candidate.header)} could hold"
            )
            raise Ambiguous(
                f"{holds} {' or '.join(WORDING[role] for role in roles)}",
                "say which with --counts new or --counts cumulative"
                + (" or --measure active" if unsure_if_active else ""),
                tuple(Option(WORDING[role].capitalize(), _answer(role)) for role in roles),
            )
        if not meaning.counts:
            self.findings.settled.setdefault("counts", counts)
        return f"new_{measure}" if counts == "new" else measure

    def _all_stated(self) -> bool:
        """Whether the choice of new or cumulative can only be meant for columns whose headers state it."""
        return all(c.meaning.counts for c in self.table.columns if c.is_numeric and c.meaning.measure)

    def _counts_by_context(self, candidate: Candidate, peers: list[Candidate]) -> str | None:
        """For a series too short or too flat to speak for itself."""
        stated = {peer.meaning.counts for peer in peers} - {None}
        if len(stated) == 1:
            return "new" if stated == {"cumulative"} else "cumulative"
        leaning = self.check.leaning(self._values(candidate))
        if candidate.meaning.has("total") and leaning != "new":
            return "cumulative"
        for role, other in self.assigned.items():
            if role not in HEAD_COUNTS and (
                not other.meaning.counts or not np.nansum(self._values(candidate))
            ):
                return "new" if role.startswith("new_") else "cumulative"
        if self.assigned.keys() & {"susceptible", "active"} and leaning != "new":
            return "cumulative"
        around = {meaning_of(line).counts for line in self.table.context} - {None}
        if around == {"cumulative"} or (around == {"new"} and leaning == "new"):
            return around.pop()
        return None if np.nansum(self._values(candidate)) else "cumulative"

    def _which(self, measure: str, tied: list[Candidate], cause: str, role: str = "") -> Ambiguous:
        def likely(candidate: Candidate) -> str:
            counts = candidate.meaning.counts or self.check.counts(candidate.column.rough_values())
            return role or (measure if counts == "cumulative" else f"new_{measure}")

        return Ambiguous(
            cause if role else f"{cause}, of {listed(c.header for c in tied)}",
            f"name one with --column {role or f'new_{measure}=HEADER or --column {measure}'}=HEADER",
            tuple(Option(c.header, {"columns": {likely(c): c.header}}) for c in tied[:MOST_CANDIDATES]),
        )


def _answer(role: str) -> dict[str, object]:
    if role == "active":
        return {"measure": "active"}
    return {"counts": "new" if role.startswith("new_") else "cumulative"}
