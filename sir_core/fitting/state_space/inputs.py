"""From a window of observations and the arguments of `fit` to what the state-space model reads."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from sir_core import formats
from sir_core.data.disease import GenerationTime, generation_time
from sir_core.data.outbreak import DAY, NEW_OF, TOTAL_OF, Outbreak
from sir_core.errors import InputError, unknown
from sir_core.fitting.shared.assumptions import REPORTED, checked_choices
from sir_core.fitting.shared.problem import COMPARTMENTS, SERIES_LABELS, Problem, Series, well_covered
from sir_core.fitting.state_space.dynamics import DEATHS, ILL, INFECTIONS, RECOVERIES
from sir_core.fitting.state_space.onset import is_under_way
from sir_core.fitting.state_space.priors import Knowns
from sir_core.fitting.state_space.system import Reports
from sir_core.models.generation_time import TimedModel, with_generation_time
from sir_core.models.model import Model
from sir_core.models.roles import roles, transmission_parameter
from sir_core.observations.causal import clean
from sir_core.observations.counts import PeriodCounts
from sir_core.observations.daily import daily_counts
from sir_core.observations.waves import is_surveillance
from sir_core.observations.window import Observations

# In the order in which they lead a fit.
KINDS = {
    "cases": INFECTIONS,
    "susceptible": INFECTIONS,
    "active": ILL,
    "recovered": RECOVERIES,
    "deaths": DEATHS,
}
FEWEST_REPORTS = 4
ASSUMED_DELAY_GENERATIONS, LONGEST_ASSUMED_DELAY = 1.5, 14.0  # to death, where the disease states none
_SEVERAL_A_DAY = 0.75  # days between rows, below which a day has several
_SAME_GENERATION = 0.02  # as a share of the mean


@dataclass(frozen=True, eq=False)
class Inputs:
    problem: Problem
    reports: Reports
    kinds: tuple[str, ...]
    knowns: Knowns
    generation: GenerationTime
    held: dict[str, float]  # by the user
    unfinished: int  # last days that were set aside, as not yet fully reported


def inputs_of(
    observations: Observations,
    model: Model,
    series: Sequence[str],
    fix: Mapping[str, float],
    free: Sequence[str],
    repairs: bool,
) -> Inputs:
    training, window, disease = observations.training, observations.window, observations.whole.disease
    names = _series_names(training, model, series)
    held, contact = checked_choices(model, fix, free), transmission_parameter(model)
    if stuck := [name for name in free if name in model.rates and name != contact]:
        raise InputError(
            f"The state-space method takes {stuck[0]} from the disease and fits transmission alone; "
            "name another disease, hold it at another value, or fit constant rates."
        )
    if contact and held.get(contact) == 0:
        raise InputError(f"{contact} must be above 0 in this fit: with no transmission there is no outbreak.")
    generation = generation_time(disease)
    rates = {name: value for name, value in held.items() if name in model.rates and name != contact}
    rates |= {contact: 1.0} if contact else {}
    timed = with_generation_time(model, *generation[:3], disease.fatality, rates)

    counts = [_counts(observations, name, repairs) for name in names]
    unfinished = _unfinished(observations, names[0], generation.mean) if repairs else 0
    lead = -counts[0].start[0] if len(counts[0]) else 0.0
    if names[0] == "active" and window.index_case and window.dates[0] == observations.whole.dates[0]:
        lead = window.index_case[0]
    # Deaths tell of the infections that came a delay before them.
    delay = max(
        disease.death_delay or min(ASSUMED_DELAY_GENERATIONS * generation.mean, LONGEST_ASSUMED_DELAY), 1.0
    )
    lead = round(max(lead, 0) + (delay if names[0] == "deaths" else 0))
    last_day = round(training.days[-1] + lead)
    reports = _reports(counts, names, lead, last_day - unfinished, training.step)
    _check_enough(reports, names[0], training)
    parts = tuple(_series(name, window, timed.model, one) for name, one in zip(names, counts, strict=True))
    origin = window.dates[0] - pd.Timedelta(days=lead)
    problem = Problem(origin, window.days + lead, parts, {}, len(training.days))

    first = reports.series == 0
    lengths = np.maximum(reports.day - reports.since, 1)[first]
    daily = np.repeat(
        reports.observed[first] / (generation.mean if names[0] == "active" else lengths), lengths
    )
    population = None if "N" in free else held.get("N", observations.whole.population)
    if population and held.get("I0", 0) >= population:
        raise InputError(
            f"I0 must be less than the population, {formats.people(population)}, "
            f"not {formats.people(held['I0'])}."
        )
    earlier = max(parts[0].offset, 0.0) if parts[0].direction > 0 else 0.0
    if names[0] == "susceptible":
        earlier = max((population or 0) - parts[0].offset, 0.0)
    elif names[0] == "active" and training.has("recovered"):
        earlier = float(np.nan_to_num(training.values("recovered")[0]))
    knowns = Knowns(
        timed,
        population,
        disease.fatality,
        delay,
        earlier,
        is_under_way(
            earlier, daily, generation.mean, names[0] == "deaths", is_surveillance(observations.whole)
        ),
        held.get(REPORTED.name, 1.0 if names[0] == "susceptible" else None)
        if REPORTED.name not in model.rates
        else None,
        held.get(contact or ""),
        held.get("I0"),
        last_day,
        window.counts_admissions,
    )
    kinds = tuple(KINDS[name] for name in names)
    return Inputs(problem, reports, kinds, knowns, _as_fitted(generation, timed), held, unfinished)


def _as_fitted(generation: GenerationTime, timed: TimedModel) -> GenerationTime:
    """Rates that the user holds can overrule the disease's generation time, and R then rests on theirs."""
    mean, sd = timed.periods.generation_mean, timed.periods.generation_sd
    if math.isclose(mean, generation.mean, rel_tol=_SAME_GENERATION):
        return generation
    sentence = f"The generation time is {mean:.3g} days (SD {sd:.3g}), from the rates that are held."
    return GenerationTime(mean, sd, timed.periods.latent or None, False, sentence)


def _series_names(training: Outbreak, model: Model, asked: Sequence[str]) -> list[str]:
    for name in asked:
        if name not in SERIES_LABELS:
            raise unknown("series", name, SERIES_LABELS)
    wanted = {TOTAL_OF.get(name, name) for name in asked}
    if COMPARTMENTS in wanted or {"cases", "susceptible"} <= wanted:
        raise InputError(
            "These series count the same people twice, which the state-space method cannot take; "
            "fit cases, or use least squares."
        )
    for name in wanted:
        if not training.has(name):
            label = SERIES_LABELS[name].lower()
            raise InputError(
                f"{training.name} has no counts of {label} in this window; choose another series."
            )
    if wanted:
        return [name for name in KINDS if name in wanted]
    usable = [name for name in KINDS if well_covered(training.values(name), name != "active")]
    if "cases" in usable:
        return ["cases", "deaths"] if "deaths" in usable and roles(model).fatal else ["cases"]
    heads = [name for name in usable if name in ("susceptible", "active")]
    found = heads or usable[-1:] or [name for name in KINDS if training.has(name)][:1]
    if not found:
        raise InputError(f"{training.name} has no counts in this window; choose another window.")
    return found


def _counts(observations: Observations, name: str, join: bool) -> PeriodCounts:
    """In days since the window's first row."""
    counts, raw = observations.counts(name, join=join), observations.raw
    if name == "susceptible":
        return PeriodCounts(counts.end[:-1], counts.end[1:], -np.diff(counts.count))
    if name in NEW_OF and len(counts) and np.isfinite(first := observations.training.values(NEW_OF[name])[0]):
        # The first row has a count of its own, taken to cover a usual period.
        before = observations.whole.dates[observations.whole.dates < raw.dates[0]]
        start = -((raw.dates[0] - before[-1]) / DAY if len(before) else raw.step)
        if start >= -1.5 * raw.step:
            return PeriodCounts(np.r_[start, counts.start], np.r_[0, counts.end], np.r_[first, counts.count])
    return counts


def _unfinished(observations: Observations, name: str, generation: float) -> int:
    """The last days that the forecaster, too, takes as not yet reported in full."""
    raw = observations.raw
    if name not in NEW_OF or raw.closed or raw.step > 7:
        return 0
    values = daily_counts(raw, name).values
    if not (values > 0).any() or np.isfinite(values).sum() < 14:
        return 0
    return clean(values, generation).silent


def _reports(counts: list[PeriodCounts], names: list[str], lead: int, last_day: int, step: float) -> Reports:
    """On the grid of whole days. Rows within one day are added up, or of head counts the last is kept."""
    parts = []
    for index, (name, one) in enumerate(zip(names, counts, strict=True)):
        # A daily row's hour may wander. Of several rows a day, the one that reaches the day's end closes it.
        slack = 1e-6 if step < _SEVERAL_A_DAY and name != "active" else 0.5
        since, day = (np.floor(edge + lead + slack).astype(np.int64) for edge in (one.start, one.end))
        if name == "active":
            keep = np.diff(day, append=day[-1:] + 1) > 0
            since, day, observed = day[keep] - max(round(step), 1), day[keep], one.count[keep]
        else:
            keep = (day > since) & (since >= 0)
            observed = np.diff(one.count.cumsum()[day > since], prepend=0)[keep[day > since]]
            since, day = since[keep], day[keep]
        parts.append((np.full(len(day), index), since, day, np.maximum(observed, 0)))
    columns = [np.concatenate(column) for column in zip(*parts, strict=True)]
    order = np.argsort(columns[2], kind="stable")
    return Reports(*(column[order[columns[2][order] <= last_day]] for column in columns))


def _check_enough(reports: Reports, name: str, training: Outbreak) -> None:
    lead = reports.observed[reports.series == 0]
    if len(lead) and not lead.any():
        what = {"cases": "new cases", "susceptible": "new infections"}.get(name, SERIES_LABELS[name].lower())
        raise InputError(
            f"{training.name} has no {what} from {formats.day(training.dates[0])} to "
            f"{formats.day(training.dates[-1])}, so there is no outbreak to fit; choose another window."
        )
    if len(lead) < FEWEST_REPORTS:
        raise InputError(
            f"This fit needs at least {FEWEST_REPORTS} counts on different days, and the window has "
            f"{len(lead)}; choose a longer window."
        )


def _series(name: str, window: Outbreak, model: Model, counts: PeriodCounts) -> Series:
    """A total's offset is its level when its first counted period begins."""
    observed = window.values(name)
    if name == "active":
        return Series(name, model.infected, observed)
    direction = -1 if name == "susceptible" else 1
    offset = 0.0
    if len(counts):
        row = int(np.searchsorted(window.days, counts.end[0]))
        offset = float(np.nan_to_num(observed[row] - direction * counts.count[0]))
    return Series(name, ("infections",), observed, direction, offset, anchored=True, taken=direction < 0)
