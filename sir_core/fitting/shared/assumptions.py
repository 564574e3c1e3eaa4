"""Which parameters a fit holds and which it frees, and the sentences that say so."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from sir_core import formats
from sir_core.data.outbreak import Outbreak
from sir_core.errors import InputError, quoted, unknown
from sir_core.fitting.shared.held_periods import held_periods
from sir_core.fitting.shared.problem import Problem
from sir_core.formats import listed
from sir_core.models.expression import names_in
from sir_core.models.model import Model
from sir_core.models.parameters import MAX_PEOPLE, RESERVED, Parameter
from sir_core.models.roles import periods, recovery_parameter, roles, transmission_parameter

MAX_PHASES = 60
USUAL_FATALITY = 0.01  # of infections, where the disease states none
FULLEST = 0.9  # the most of N that the counts may be: the last few take an endless β to reach
_MOST_INFECTED = 0.8  # of a population, in one wave
REPORTED = Parameter(
    "reported", "ρ", "Reported fraction", "The share of cases that the data count.", 1.0, "", 1e-4, 1.0
)


@dataclass(frozen=True)
class Assumptions:
    values: dict[str, float]  # of every parameter: held at this, or typical if free
    free: tuple[str, ...]
    largest: float  # the most that N may be
    notes: tuple[str, ...] = ()


def fit_parameters(model: Model) -> dict[str, Parameter]:
    """All that a fit can hold or free: the model's parameters, and the reported fraction."""
    return model.parameters | {REPORTED.name: model.parameters.get(REPORTED.name, REPORTED)}


def checked_fix(fix: object) -> dict[str, float]:
    if not isinstance(pairs := fix or {}, Mapping):
        raise InputError(f"fix must pair names with values, as in {{'gamma': 0.1}}, not {quoted(fix)}.")
    return dict(pairs)


def fittable(model: Model, method: str | None = None) -> Model:
    """The model, unless the method could not fit it as it is declared."""
    chosen = (transmission_parameter(model), *roles(model).progression)
    if method == "state-space" and (bound := [name for name, _, _ in model.bounds if name in chosen]):
        raise InputError(
            f"Where transmission follows the data, the fit sets {bound[0]} itself and cannot keep to its "
            "bounds; remove them, or fit constant rates."
        )
    if model.starts:
        raise InputError(
            f"A model with starting sizes, as this has for {model.starts[0][0]}, can be simulated but not "
            "fitted: a fit starts everyone but the first cases in one susceptible compartment."
        )
    return model


def checked_choices(model: Model, fix: Mapping[str, float], free: Sequence[str]) -> dict[str, float]:
    """The values in `fix`, once it and `free` are known to make sense for this model."""
    specs = fit_parameters(model)
    for name in (*fix, *free):
        if name not in specs:
            raise unknown("parameter", name, specs)
        if name in fix and name in free:
            raise InputError(f"{name} cannot be both fixed and free; choose one.")
    given = {name: specs[name].checked(value) for name, value in fix.items()}
    if given.get("I0") == 0:
        raise InputError("I0 must be above 0 in a fit: with no first case there is no outbreak.")
    return given


def assume(
    whole: Outbreak, model: Model, problem: Problem, fix: Mapping[str, float], free: Sequence[str]
) -> Assumptions:
    """The defaults for these data, altered one parameter at a time by `fix` and `free`."""
    specs, given = fit_parameters(model), checked_choices(model, fix, free)
    if problem.whole_state and {"N", REPORTED.name} & set(free):
        raise InputError(
            "S is counted down from N, so N and the reported fraction cannot be free in this fit."
        )
    typical, reasons = _defaults(whole, model, problem, given)
    held = {name: reason for name, reason in reasons.items() if name not in (*given, *free)}
    loose = tuple(name for name in specs if name not in (*held, *given))
    values = typical | given
    largest = whole.population or MAX_PEOPLE
    if "I0" not in loose and values["I0"] + sum(problem.initial.values()) >= (
        room := largest if "N" in loose else values["N"]
    ):
        raise InputError(
            f"I0 must be less than the population, {formats.people(room)}, "
            f"not {formats.people(values['I0'])}."
        )
    notes = [reason for reason in held.values() if reason]
    if given:
        pairs = [f"{specs[name].symbol} at {formats.number(value, 6)}" for name, value in given.items()]
        notes.append(f"You hold {listed(pairs)}.")
    if loose:
        notes.append(_freed([specs[name].symbol for name in loose], "N" in loose, whole))
    return Assumptions(values, loose, largest, tuple(notes))


def _freed(symbols: list[str], size: bool, outbreak: Outbreak) -> str:
    sentence = f"{listed(symbols)} {'is' if len(symbols) == 1 else 'are'} fitted"
    if not size:
        return f"{sentence}."
    most = f", at most the population of {formats.people(outbreak.population)}" if outbreak.population else ""
    return f"{sentence}; N is the outbreak's effective size, the people within its reach on day 0{most}."


def _defaults(
    whole: Outbreak, model: Model, problem: Problem, fixed: Mapping[str, float]
) -> tuple[dict[str, float], dict[str, str]]:
    """A typical value of each parameter, and for those that are held by default, why."""
    timing = held_periods(model, whole.disease, fixed)
    values = {**timing.values, "N": whole.population or MAX_PEOPLE}
    values.setdefault(REPORTED.name, 1.0)
    declared, specs = dict(model.defaults), model.parameters
    held = {} if REPORTED.name in specs else {REPORTED.name: ""}
    seen = {column for series in problem.series for column in series.columns}
    # A flow into a counted compartment shows its rate; so does the way out of a counted stage.
    shown = {
        name
        for flow in model.flows
        if flow.target in seen - set(model.infected) - {model.susceptible}
        and "deaths" not in problem.names[:1]
        for name in names_in(flow.size)
    }
    if {"active", "susceptible"} & set(problem.names) and (recovery := recovery_parameter(model)):
        shown.add(recovery)
    contact = transmission_parameter(model)
    for name in model.rates:
        if name in declared or name in RESERVED:
            why = "the value in the model"
        else:
            why = timing.reasons.get(name, "an assumed value, since these data say little about it")
        if name != contact and (name not in shown or name in RESERVED):
            held[name] = f"{specs[name].symbol} is held at {formats.number(values[name])}, {why}."
    if problem.whole_state or (whole.closed and whole.population):
        held["N"] = f"N is held at the population, {formats.people(values['N'])}."
    if problem.deaths_alone:
        _settle_fatality(whole, model, problem, fixed, values, held)
    if first := _first_cases(whole, problem):
        values["I0"] = first
        held["I0"] = f"I₀ is held at {formats.people(first)}, the number known to be ill on day 0."
    return values, held


def fatality_rates(model: Model, problem: Problem) -> tuple[str, ...]:
    """The parameters that say what share of infections the fitted deaths are."""
    return (REPORTED.name,) if problem.series[0].share else roles(model).fatal


def assumed_fatality(whole: Outbreak) -> tuple[float, str]:
    """For a model without deaths: the share of its removals that they are, and the reason."""
    if fatality := whole.disease.fatality:
        return fatality, f"the fatality of {whole.disease.name or 'this disease'}"
    return USUAL_FATALITY, "an assumed fatality"


def _settle_fatality(
    whole: Outbreak,
    model: Model,
    problem: Problem,
    fixed: Mapping[str, float],
    values: dict[str, float],
    held: dict[str, str],
) -> None:
    """Deaths tell only the product of N and the fatality, so one is held and the other fitted."""
    series, rates = problem.series[0], fatality_rates(model, problem)
    if series.share:
        fatality, why = assumed_fatality(whole)
        values[REPORTED.name] = fatality
        held[REPORTED.name] = (
            f"{model.title} has no deaths, so they are read as a share {REPORTED.symbol} of its "
            f"{'new cases' if series.columns == ('cases',) else 'removals'}, held at "
            f"{formats.number(fatality)}, {why}."
        )
    else:
        fatality = periods(model, {name: (values | dict(fixed))[name] for name in model.rates}).fatality
    if len(rates) != 1 or rates[0] in fixed:
        return
    known = series.observed[: problem.fitted_rows]
    deaths = np.nansum(known) if series.per_period else np.nanmax(known) - series.offset
    if whole.population and deaths > _MOST_INFECTED * fatality * whole.population:
        held.setdefault(
            "N",
            f"N is held at the population, {formats.people(whole.population)}, which is too small for "
            "so many deaths at the usual fatality.",
        )
    if "N" in held or "N" in fixed:
        held.pop(rates[0], None)


def _first_cases(whole: Outbreak, problem: Problem) -> float:
    if problem.whole_state:
        return float(problem.series[1].observed[0])
    if whole.index_case and problem.origin <= whole.dates[0]:
        return whole.index_case[1]
    return float(np.nan_to_num(whole.values("active")[0])) if whole.closed else 0.0
