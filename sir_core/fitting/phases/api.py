"""A long series as phases: one run of the model, in which β is constant between change points."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from datetime import date

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from sir_core import formats
from sir_core.data.outbreak import DAY, NEW_OF, Outbreak, as_date, checked_outbreak
from sir_core.engine.program import compiled
from sir_core.errors import InputError, quoted, unknown
from sir_core.fitting.phases.periods import periods
from sir_core.fitting.phases.result import Phase, Phases
from sir_core.fitting.phases.search import R0_RANGE, PhaseProblem, RatePath
from sir_core.fitting.shared.assumptions import (
    FULLEST,
    MAX_PHASES,
    REPORTED,
    assumed_fatality,
    checked_fix,
    fit_parameters,
    fittable,
)
from sir_core.fitting.shared.held_periods import held_periods
from sir_core.fitting.shared.problem import Problem, describe
from sir_core.formats import listed
from sir_core.models import roles
from sir_core.models.library import find_model
from sir_core.models.model import Model
from sir_core.models.parameters import MAX_PEOPLE
from sir_core.models.reproduction import reproduction_number
from sir_core.observations.window import Observations, observe
from sir_core.types import Floats, Progress

POOR = 0.25  # an error above this is said to be large


def fit_phases(
    outbreak: Outbreak,
    model: str | Model = "sir",
    *,
    phases: int | Sequence[date | str] | None = None,
    fix: Mapping[str, float] | None = None,
    start: date | str | None = None,
    end: date | str | None = None,
    repairs: bool = True,
    progress: Progress | None = None,
) -> Phases:
    """Fit one run of a model in which β is constant between change points.

    It fits each phase's β and the first cases, and gives no intervals. For those, and for gradual change,
    use `fit` with method="state-space".

    Parameters
    ----------
    outbreak
        As `load` returns it.
    model
        A built-in model's name, or a `Model`.
    phases
        Their number, or the first day of each after the first. Without it, the data decide.
    fix
        Values for the other parameters, all of which are held. By default they are the data set's.
    start, end
        The window. By default, the whole series.
    repairs
        Whether gaps, falls and backlogs are repaired first.
    progress
        Called with the fraction done. It may raise to cancel the work.

    Returns
    -------
    Phases

    Raises
    ------
    InputError
        If an argument is wrong, or the window has no room for that many phases.

    Examples
    --------
    >>> before, after = sir.fit_phases(sir.load("new-york"), phases=["2020-03-22"]).phases
    >>> after.r < before.r
    True
    """
    model, tell = fittable(find_model(model)), progress or (lambda done: None)
    observations = observe(
        checked_outbreak(outbreak), start or outbreak.dates[0], end, repairs=repairs, counted=True
    )
    series = next((name for name in ("cases", "active", "deaths") if observations.training.has(name)), None)
    if series is None:
        raise InputError(
            f"Phases need counts of cases, active cases or deaths, which {outbreak.name} lacks here."
        )
    problem = describe(observations, model, [series])
    search, origin, notes = _phase_problem(observations, model, problem, checked_fix(fix), repairs)
    with np.errstate(all="ignore"):
        path = _search(search, origin, phases, tell)
        predicted = search.predicted(np.array([path.first_cases]), path.starts, path.rates[None])[0]
    if not np.isfinite(predicted).all():
        raise InputError(f"{model.title} cannot be solved over these dates; check its rates, or try another.")
    counts = search.periods
    table = pd.DataFrame(
        {"date": _dates(origin, counts.ends), "days": counts.ends - counts.starts}
        | {"actual": counts.observed, "predicted": np.maximum(predicted, 0)}
    )
    error = float(np.abs(counts.observed - predicted).sum() / max(counts.observed.sum(), 1e-9))
    if error > POOR:
        notes.append(
            "The curve is far from many counts: they are few or come in lumps, or the phases are too long. "
            "Read each R as rough."
        )
    if path.rates.max() > 0.99 * search.rate_range[1]:
        notes.append(
            "A phase is at the highest β allowed: its cases were probably imported, or reported late."
        )
    values = search.values | {search.contact: float(path.rates[-1]), "I0": path.first_cases}
    values |= {REPORTED.name: search.reported} if search.reported != 1 else {}
    notes += observations.repair_notes(problem.names)
    name = NEW_OF.get(series, series)
    last = _states(search, path, counts.ends[-1:])[0]
    described = _described(search, path, origin)
    return Phases(described, values, error, name, tuple(notes), table, model, last, outbreak)


def held_by(model: Model) -> set[str]:
    """The parameters that phases hold, and so that `fix` may name."""
    return set(fit_parameters(model)) - {_contact(model), "I0"}


def _contact(model: Model) -> str:
    if (contact := roles.transmission_parameter(model)) is None:
        raise InputError(
            "Phases need a named rate of infection that sets nothing else, as in S -> I : beta*S*I/N."
        )
    return contact


def _dates(origin: pd.Timestamp, days: ArrayLike) -> pd.DatetimeIndex:
    return pd.DatetimeIndex(origin + pd.to_timedelta(np.round(np.asarray(days) * 86400), "s"))


def _phase_problem(
    observations: Observations, model: Model, problem: Problem, fix: dict[str, float], join: bool
) -> tuple[PhaseProblem, pd.Timestamp, list[str]]:
    whole, counts = observations.whole, periods(observations, problem.names[0], join)
    if counts is None:
        raise InputError("Phases need at least four counts from the first case on; choose a longer window.")
    lead = counts.starts[0]
    counts = replace(counts, starts=counts.starts - lead, ends=counts.ends - lead)
    contact = _contact(model)
    values, reported = _held(whole, model, contact, fix)
    counted = reported  # the share of infections that the counts are
    if problem.series[0].share:
        reported = counted = fix.get(REPORTED.name) or assumed_fatality(whole)[0]
    elif problem.deaths_alone:
        reported, counted = 1.0, roles.periods(model, values).fatality or 1.0
    # Those who fell ill before the window are immune in it, if the model keeps them so.
    lasting = "R" in model.compartments and all(flow.source != "R" for flow in model.flows)
    earlier = max(problem.series[0].offset, 0) / counted * lasting
    seen = counts.observed.max() if counts.heads or not lasting else counts.observed.sum()
    values["N"], size = _size(whole, fix.get("N"), earlier + seen / counted)
    held = [
        f"{model.parameters[name].symbol} at {formats.number(values[name])}"
        for name in model.rates
        if name != contact
    ]
    if reported != 1:
        held.append(
            f"the {'fatality' if problem.deaths_alone else 'reported fraction'} at {formats.number(reported)}"
        )
    notes = [f"The phases hold {listed(held)}; each R rests on that.", size] if held else [size]
    r0 = reproduction_number(model, values)
    unit = values[contact] / r0 if 0 < r0 < math.inf else 0.1
    highest = min(unit * R0_RANGE[1], model.parameters[contact].high)
    limits = (min(unit * R0_RANGE[0], highest / 100), highest)
    initial = {"R": earlier} if earlier else {}
    columns = problem.series[0].columns
    search = PhaseProblem(compiled(model), values, initial, contact, limits, columns, reported, counts)
    return search, _dates(observations.window.dates[0], [lead])[0], notes


def _held(
    whole: Outbreak, model: Model, contact: str, fix: dict[str, float]
) -> tuple[dict[str, float], float]:
    specs = fit_parameters(model)
    for name in fix:
        if name not in specs:
            raise unknown("parameter", name, specs)
        if name in (contact, "I0"):
            raise InputError(f"Phases fit {name}, so it cannot be fixed.")
        fix[name] = specs[name].checked(fix[name])
    given = {name: value for name, value in fix.items() if name in model.parameters}
    values = model.values(dict(held_periods(model, whole.disease, given).values) | given | {"I0": 0})
    return values, 1.0 if REPORTED.name in model.parameters else fix.get(REPORTED.name, 1.0)


def _size(whole: Outbreak, fixed: float | None, infected: float) -> tuple[float, str]:
    """N, and the sentence that explains it."""
    if infected > FULLEST * MAX_PEOPLE or (fixed is not None and infected >= fixed):
        raise InputError(
            f"These counts mean {formats.people(infected)} people infected, more than N can hold; "
            "raise N or the reported fraction."
        )
    if fixed is not None:
        return fixed, f"You hold N at {formats.people(fixed)}."
    if whole.population is None:
        return MAX_PEOPLE, "The population is not known, so nobody's immunity slows the spread."
    if infected <= whole.population * (1 if whole.closed else FULLEST):
        return whole.population, f"N is the whole population, {formats.people(whole.population)}."
    return infected / FULLEST, (
        "The cases come near the population or pass it, so N is raised to "
        f"{formats.people(infected / FULLEST)}; a model in which immunity wanes suits them better."
    )


def _search(search: PhaseProblem, origin: pd.Timestamp, phases: object, progress: Progress) -> RatePath:
    if phases is None:
        return search.segmented(search.tracked(progress), MAX_PHASES - 1, False, progress)
    if isinstance(phases, Sequence) and not isinstance(phases, str):
        starts = _starts(search, origin, phases)
        return search.refined(search.tracked(progress), starts)
    if not isinstance(phases, int | np.integer) or not 1 <= phases <= MAX_PHASES:
        raise InputError(
            f"phases must be a whole number from 1 to {MAX_PHASES} or a list of dates, not {quoted(phases)}."
        )
    path = search.segmented(search.tracked(progress), int(phases) - 1, True, progress)
    if len(path.starts) < phases:
        raise InputError(
            f"The search found room for {len(path.starts)} phases of at least {search.shortest:.0f} days, "
            f"not {phases}; ask for fewer, or set their dates."
        )
    return path


def _starts(search: PhaseProblem, origin: pd.Timestamp, dates: Sequence[date | str]) -> Floats:
    """A phase whose first day is D starts when the count dated the day before has closed."""
    if len(dates) >= MAX_PHASES:
        raise InputError(f"There may be at most {MAX_PHASES - 1} change points, not {len(dates)}.")
    days = np.array(sorted({(as_date(when) - origin.normalize()) / DAY - 1 for when in dates}))
    last = math.ceil(search.periods.ends[-1]) - 1
    for day in days[(days < 1) | (days > last)]:
        wrong, low, high = (formats.day(when) for when in _dates(origin, [day + 1, 2, last + 1]))
        raise InputError(f"A change point must be from {low} to {high}, not {wrong}.")
    return np.append(0.0, days)


def _states(search: PhaseProblem, path: RatePath, days: Floats) -> list[dict[str, float]]:
    rows = search.states(search.start(np.array([path.first_cases])), path.starts, path.rates[None], days)[0]
    return [dict(zip(search.program.model.compartments, row, strict=False)) for row in rows.tolist()]


def _described(search: PhaseProblem, path: RatePath, origin: pd.Timestamp) -> tuple[Phase, ...]:
    model, ends = search.program.model, np.append(path.starts[1:], search.periods.ends[-1])
    middles, firsts, lasts = (path.starts + ends) / 2, _dates(origin, path.starts + 1), _dates(origin, ends)
    found = []
    for index, state in enumerate(_states(search, path, middles)):
        rate, last = float(path.rates[index]), lasts[index]
        values = search.values | {search.contact: rate}
        r0, r = (reproduction_number(model, values, given, middles[index]) for given in (None, state))
        found.append(Phase(min(firsts[index], last).date(), last.date(), rate, r0, r))
    return tuple(found)
