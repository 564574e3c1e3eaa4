"""What the data give to Explore: the points, the calendar, and the best fit that unset values follow."""

from collections.abc import Callable, Hashable
from contextlib import suppress
from dataclasses import dataclass, field, replace
from datetime import date

import numpy as np
import pandas as pd

from sir_core import formats
from sir_core.data.outbreak import DAY, Outbreak
from sir_core.engine.plan import Plan
from sir_core.errors import InputError
from sir_core.fitting.shared.plan_error import squared_error_of
from sir_core.fitting.shared.problem import Problem, Series, describe
from sir_core.fitting.shared.result import Fit
from sir_core.fitting.state_space.result import StateSpaceFit
from sir_core.formats import listed
from sir_core.models.model import Model
from sir_core.models.parameters import HORIZON, MAX_DAYS
from sir_core.models.roles import periods, recovery_parameter
from sir_core.observations.window import observe
from sir_ui.settings.fit_settings import LAST_DAY, LEAST_SQUARES, as_on_explore, chosen_fit, fit_key
from sir_ui.settings.model_settings import ModelSettings
from sir_ui.settings.scenario import Scenario
from sir_ui.settings.what_if import Pin
from sir_ui.simulator.fitted_run import FittedRun, fitted_run_of, summary_of

Fitter = Callable[[Scenario, Outbreak], Fit]
_SHORTEST_FUTURE = 90  # days after a fit that is carried on


@dataclass(frozen=True, eq=False)
class FitContext:
    """With no arguments, that of free play."""

    outbreak: Outbreak | None = None
    problem: Problem | None = None
    values: dict[str, float] = field(default_factory=dict)
    reported: float = 1.0
    sse: float | None = None  # of the best fit, if there is one
    days: int = int(HORIZON.default)
    summary: str = ""
    notes: tuple[str, ...] = ()
    failure: str = ""  # why there is no fit
    free: tuple[str, ...] = ()  # the parameters that were fitted
    fitted: FittedRun | None = None  # where transmission follows the data
    fitted_runs: dict[Model, FittedRun] = field(default_factory=dict)  # that one, and those of pinned models
    key: Hashable = None  # for results that rest on it

    def fitted_run_for(self, pin: Pin) -> FittedRun | None:
        return self.fitted_runs.get(pin.model.declared) if pin.fitted else None

    @property
    def origin(self) -> date | None:
        """The date of day 0, where the data have dates."""
        dated = self.problem and self.outbreak and self.outbreak.dated
        return self.problem.origin.date() if dated and self.problem else None


def explored(scenario: Scenario) -> Scenario:
    """The scenario whose fit Explore shows. A last-day estimate draws no curve through the data."""
    scenario = as_on_explore(scenario)
    return scenario.but(fit=scenario.fit.without("method")) if scenario.fit.method == LAST_DAY else scenario


def fit_context_key(scenario: Scenario, outbreak: Outbreak | None) -> Hashable:
    """All that `fit_context_of` depends on."""
    fit = outbreak and fit_key(explored(scenario), outbreak)
    return "context", fit, scenario.what_if.resume, tuple(_pinned_models(scenario))


def fit_context_of(scenario: Scenario, outbreak: Outbreak | None, fitter: Fitter = chosen_fit) -> FitContext:
    """For a whole outbreak, as reported. Data that cannot be fitted give a `failure`, not an error."""
    if outbreak is None:
        return FitContext()
    values = {"N": outbreak.population} if outbreak.population else {}
    bare = FitContext(outbreak, values=values, key=fit_context_key(scenario, outbreak))
    try:
        if scenario.what_if.resume:
            return _resumed(bare, _described(scenario, outbreak), scenario.what_if.resume)
        fit = fitter(explored(scenario), outbreak)
        found = _following(bare, fit) if isinstance(fit, StateSpaceFit) else _constant(bare, fit)
    except InputError as error:
        try:
            problem = _described(scenario, outbreak)
        except InputError:
            return replace(bare, failure=str(error))
        return replace(bare, problem=problem, days=_twice(problem), failure=str(error))
    if found.fitted:
        found.fitted_runs[scenario.model.declared] = found.fitted
        for model, settings in _pinned_models(scenario).items():
            with suppress(InputError):  # the pin is then named as running with constant rates
                if isinstance(other := fitter(scenario.but(model=settings), outbreak), StateSpaceFit):
                    found.fitted_runs[model] = fitted_run_of(other)
    return replace(found, notes=fit.notes, free=fit.free)


def _pinned_models(scenario: Scenario) -> dict[Model, ModelSettings]:
    """Those, other than the one on screen, that need a fit of their own."""
    pins = (pin for pin in scenario.what_if.pins if pin.fitted)
    return {pin.model.declared: pin.model for pin in pins if pin.model.declared != scenario.model.declared}


def _following(bare: FitContext, fit: StateSpaceFit) -> FitContext:
    fitted, problem = fitted_run_of(fit), _fitted_rows(fit.problem)
    return replace(
        bare,
        problem=problem,
        values={name: float(value) for name, value in fit.values.items()},
        reported=min(fit.reported, 1.0),
        sse=fit.sse,
        days=fitted.horizon if fitted.bands else _twice(problem),
        summary=summary_of(fit),
        fitted=fitted,
    )


def _constant(bare: FitContext, fit: Fit) -> FitContext:
    problem, sse = _fitted_rows(fit.problem), fit.sse
    reported = 1.0 if "reported" in fit.values else fit.best.get("reported", 1.0)
    days = _twice(problem)
    if (fit.method, fit.solver) != (LEAST_SQUARES, "adaptive"):
        # The figure on screen is the squared error as Explore's own solver gives it.
        sse = squared_error_of(Plan(fit.model, fit.values, (), problem.initial, days), problem, reported)
    return replace(
        bare, problem=problem, values=fit.values, reported=reported, sse=sse, days=days, summary=_summary(fit)
    )


def _fitted_rows(problem: Problem) -> Problem:
    """Without those that are held out, which are drawn like any later ones."""
    rows = slice(problem.fitted_rows)
    series = tuple(replace(one, observed=one.observed[rows]) for one in problem.series)
    return replace(problem, times=problem.times[rows], series=series)


def _twice(problem: Problem) -> int:
    """The last day of twice as many days as the data cover: day 73 for 37 daily rows."""
    return int(np.clip(np.ceil(2 * problem.times[-1]) + 1, 10, MAX_DAYS))


def _described(scenario: Scenario, outbreak: Outbreak) -> Problem:
    data, model = scenario.data, scenario.model.declared
    rows = observe(outbreak, data.start, data.end, repairs=data.repairs)
    try:
        return describe(rows, model, scenario.fit.series, mapping=scenario.fit.mapping)
    except InputError:
        return describe(rows, model)


def _resumed(bare: FitContext, problem: Problem, when: date) -> FitContext:
    """Day 0 moves to `when`, and each running total goes on from its last count by then."""
    origin = pd.Timestamp(when).as_unit("s")
    times = problem.times - (origin - problem.origin) / DAY

    def continued(series: Series) -> Series:
        known = series.observed[(times < 1) & ~np.isnan(series.observed)]
        if series.direction > 0 and len(known):
            return replace(series, offset=float(known[-1]), anchored=True)
        return series

    moved = Problem(origin, times, tuple(map(continued, problem.series)), {}, len(times))
    return replace(
        bare,
        problem=moved,
        days=int(np.clip(-times[0], _SHORTEST_FUTURE, 365)),
        summary=f"The run carries on from the fitted state on {formats.day(when)}, which is day 0, "
        "so the sliders change only what follows. Running totals are drawn on from the last report; "
        "the figures above are the model's own.",
    )


def _summary(fit: Fit) -> str:
    specs = fit.model.parameters
    held = [
        f"{spec.symbol} at {(formats.people if spec.unit == 'people' else formats.number)(fit.values[name])}"
        for name, spec in specs.items()
        if name not in fit.free
    ]
    freed = [spec.symbol for name, spec in specs.items() if name in fit.free]
    parts = [f"{verb} {listed(names)}" for verb, names in (("holds", held), ("frees", freed)) if names]
    sentences = [f"The best fit {', and '.join(parts)}."]
    if "N" in fit.free:
        sentences.append("N is the outbreak's effective size, at most the population.")
    recovery, days = recovery_parameter(fit.model), periods(fit.model, fit.values).infectious
    if recovery and recovery not in fit.free and np.isfinite(days):
        symbol = specs[recovery].symbol
        sentences.append(
            f"R₀ rests on the assumed {symbol}, which means {formats.number(days)} days to recover."
        )
    return " ".join(sentences)
