"""Choose the objective that suits the data, and minimise it."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from sir_core import formats
from sir_core.data.outbreak import Outbreak
from sir_core.errors import InputError
from sir_core.fitting.constant.least_squares import LeastSquares, squared_error
from sir_core.fitting.constant.optimum import optimum
from sir_core.fitting.constant.result import ConstantFit
from sir_core.fitting.shared.assumptions import assume
from sir_core.fitting.shared.counts import FittedCounts, as_given, by_period, independent
from sir_core.fitting.shared.problem import SERIES_LABELS, Problem, describe
from sir_core.fitting.shared.result import FitCall
from sir_core.fitting.shared.space import Space
from sir_core.formats import listed
from sir_core.models.model import Model
from sir_core.observations.repairs import falls_often
from sir_core.observations.window import Observations

_PUBLISHED = "As published, cumulative cases are read as I, although many of them are no longer infectious."
_TOTALS = (
    "Least squares on running totals looks surer than it is: each total repeats all the errors before it, "
    "so the curve hugs the points whatever the truth."
)


def fit_constant(observations: Observations, model: Model, call: FitCall) -> ConstantFit:
    """The best constant rates, for options that `fit` has checked."""
    options, fix = call.options, call.options["fix"]
    size = model.parameters["N"].checked(fix["N"]) if "N" in fix else None
    problem = describe(observations, model, options["series"], mapping=options["mapping"], population=size)
    assumed = assume(observations.whole, model, problem, fix, options["free"])
    space = Space(model, problem, assumed, options["solver"])
    objective, method, reasons = _objective(space, observations.raw, options["method"], options)
    _check_enough(objective, observations.training)
    point, cost = optimum(objective)
    inputs = space.inputs(point[None])
    # The logarithm and back may overshoot a limit in the last digit.
    most = {name: spec.high for name, spec in model.parameters.items()}
    if "N" in space.free:
        most["N"] = assumed.largest
    if options["mapping"] == "published":
        reasons.append(_PUBLISHED)
    return ConstantFit(
        method=method,
        values={
            name: max(min(float(inputs[0, space.place[name]]), high), model.parameters[name].low)
            for name, high in most.items()
        },
        sse=cost if method == "least-squares" else squared_error(space, inputs),
        free=space.free,
        notes=(*assumed.notes, *reasons, *observations.notes, *observations.repair_notes(problem.names)),
        model=model,
        problem=problem,
        observations=observations,
        call=call,
        solver=space.solver,
        space=space,
        inputs=inputs,
        objective=objective,
        point=point,
        cost=cost,
        **objective.noise_estimates(point, cost),
    )


def _objective(
    space: Space, raw: Outbreak, method: str | None, options: Mapping[str, Any]
) -> tuple[LeastSquares, str, list[str]]:
    """What to minimise, the method's name, and the sentences that explain it."""
    problem, weekday = space.problem, options["weekday"]
    what = listed([SERIES_LABELS.get(name, name).lower() for name in problem.names])
    totals = any(series.summed for series in problem.series)
    notes = []
    if method != "least-squares":
        counts = independent(problem, raw, join=options["repairs"] and not weekday)
        obstacle = _why_no_likelihood(problem, counts, options["mapping"])
        if not (method or weekday or problem.whole_state):
            obstacle = _why_not_counts(problem, counts, raw) or obstacle
            if not obstacle and len(counts.observed) <= len(space.free) + len(problem.series):
                obstacle = "the counts are too few to show how noisy they are"
        if obstacle and (method or weekday):
            raise InputError(f"A likelihood of counts cannot be used, since {obstacle}; use least squares.")
        if obstacle:
            method = "least-squares"
            notes.append(f"The method is least squares, since {obstacle}.")
    if method == "least-squares":
        if weekday:
            raise InputError("A weekday effect needs a likelihood of new counts; choose poisson or negbin.")
        if totals:
            notes.append(f"{_TOTALS} The intervals are widened to allow for that.")
        return LeastSquares(space, as_given(problem)), method, notes
    from sir_core.fitting.constant.likelihood import Likelihood

    if (
        weekday
        and ((counts.since >= 0) & (np.diff(problem.times, prepend=np.nan)[counts.row] == 1)).sum() < 14
    ):
        raise InputError("A weekday effect needs at least two weeks of daily new counts.")
    if method is None:
        basis = what.replace("cumulative", "new")
        notes.append(
            f"The data are counts, so the method is a negative binomial likelihood of {basis}, "
            "which learns from them how noisy they are."
        )
        if totals:
            notes.append(_TOTALS)
    if counts.joined:
        notes.append(
            f"{counts.joined} rows with no report are counted together with the report that follows."
        )
    method = method or "negbin"
    return Likelihood(space, counts, method == "negbin", weekday), method, notes


def _why_no_likelihood(problem: Problem, counts: FittedCounts, mapping: str) -> str:
    """Why these data have no likelihood of counts, if so."""
    if problem.whole_state:
        return "S, I and R together count each person more than once"
    if mapping == "published":
        return "the published mapping reads a running total as a head count"
    if (falls := np.flatnonzero(counts.observed < 0)).size:
        when = problem.dates(problem.times[counts.row[falls[:1]]])[0]
        return f"a count is negative on {formats.day(when)}"
    return ""


def _why_not_counts(problem: Problem, counts: FittedCounts, raw: Outbreak) -> str:
    """Why these data do not look like counts, if so."""
    if (counts.observed % 1 != 0).sum() > len(counts.observed) / 2:
        return "the values are not whole counts"
    for series in problem.series:
        if falls_often(raw.values(series.name) * series.direction):
            return "the total falls so often that its changes cannot be counts"
    return ""


def _check_enough(objective: LeastSquares, outbreak: Outbreak) -> None:
    problem = objective.space.problem
    counts = [by_period(problem, series).count for series in problem.series]
    have, need = min(len(objective.counts.observed), sum(map(len, counts))), len(objective.bounds[0]) + 1
    if have < need:
        raise InputError(
            f"This fit needs at least {need} counts after the first, and the window has "
            f"{have}; choose a longer window, or fix a parameter."
        )
    if not problem.whole_state and not (counts[0] > 0).any():
        raise InputError(
            f"{outbreak.name} has no {SERIES_LABELS[problem.names[0]].lower().replace('cumulative', 'new')} "
            "in this window, so there is no outbreak to fit; choose another window."
        )
