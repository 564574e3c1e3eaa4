"""A fit as one run of the ordinary solver, so that sliders and what-if measures can act on it."""

import math
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy.special import gammainc

from sir_core.engine.program import CONTACT, compiled
from sir_core.engine.results import Simulation
from sir_core.engine.schedule import Change, checked_schedule
from sir_core.engine.simulation import days_through, run
from sir_core.engine.solver import solve
from sir_core.fitting.state_space.curves import CHANCE_DAYS, Curve, smooth_infections, through_weeks
from sir_core.fitting.state_space.dynamics import DEATHS, DELAY_STAGES, ILL, INFECTIONS
from sir_core.fitting.state_space.estimates import Start
from sir_core.models.expression import names_in
from sir_core.models.groups import Groups
from sir_core.models.model import TIME, Flow, Model
from sir_core.models.notation import written
from sir_core.models.roles import periods
from sir_core.types import Floats

_FACTORS = (1e-6, 100.0)  # the least and the most by which a day's infections are scaled
# Of the factor past the data. A forecast of more cases than there are people left would otherwise empty S.
_MOST_RISE = 2.0
_PROBE = np.array([1.0, 1.001])
_CLOSE, _ATTEMPTS = 1e-3, 8  # of a day's infections; `SeriesReading.share` makes up the rest
_TODAY = "today_of_the_run"


@dataclass(frozen=True, eq=False)
class SeriesReading:
    """How a run is read as one series. Entry t of an array is for day t, and the last one holds after it.

    A head count is share[t] times the infected. A day's count is share[t] times the run's infections on
    that day and before, weighted by `delay`; a total adds those up from its series' offset.
    """

    name: str
    share: Floats
    delay: Floats  # the chance of each lag, from 0 days; empty for a head count

    def of(self, solved: Simulation) -> Floats:
        """For a run on whole days from 0: each day's count, or level."""
        share = self.share[np.minimum(np.arange(len(solved.days)), len(self.share) - 1)]
        return np.asarray(share * _unscaled(solved, self.delay))


def _unscaled(solved: Simulation, delay: Floats) -> Floats:
    if not len(delay):
        return np.asarray(sum(solved[name] for name in solved.model.infected))
    infections = np.diff(solved["infections"], prepend=solved["infections"][0])
    return np.convolve(infections, delay)[: len(infections)]


def _delay_weights(mean: float) -> Floats:
    """The chance that a delay of this mean, Erlang as in the fit, spans each whole number of days."""
    edges = np.maximum(np.arange(np.ceil(4 * mean) + 2) - 0.5, 0)
    weights = np.diff(gammainc(DELAY_STAGES, edges * DELAY_STAGES / mean))
    return np.asarray(weights / weights.sum())


@dataclass(frozen=True, eq=False)
class Rerun:
    """A state-space fit as one run of the model, to ask what if. It is the fit's `rerun`.

    On the day that ends at time t, every infection is multiplied by contact[t − 1] · chance[t − 1]. After
    the arrays end, contact keeps its last value and chance is 1.

    Examples
    --------
    >>> rerun = sir.fit(sir.load("new-york"), method="state-space").rerun
    >>> sooner, as_it_was = (rerun.read(rerun.simulate(36, shift=days))["cases"].sum() for days in (-7, 0))
    >>> bool(sooner < as_it_was / 4)
    True
    """

    model: Model  # with its stages
    values: dict[str, float]
    initial: dict[str, float]
    contact: Floats  # transmission as a multiple of that at the start
    chance: Floats  # luck, and cases from outside
    fitted_days: int  # the entries after these follow the forecast
    readings: tuple[SeriesReading, ...] = ()

    def shifted(self, shift: float) -> Floats:
        """`contact` with its change moved `shift` days later, or if that is negative sooner."""
        days = np.arange(len(self.contact) + max(math.ceil(shift), 0))
        return np.asarray(np.interp(days - shift, np.arange(len(self.contact)), self.contact))

    def changes(self, shift: float = 0.0) -> list[Change]:
        factors = self.shifted(shift)
        factors[: len(self.chance)] *= self.chance
        daily = [Change(CONTACT, day, day + 1, factor=factor) for day, factor in enumerate(factors.tolist())]
        return [*daily, Change(CONTACT, len(factors), factor=float(self.contact[-1]))]

    def start(self, values: Mapping[str, float]) -> dict[str, float]:
        """`initial` at other values: the infected scale with I0, and all shrink if N cannot hold them."""
        scale = values["I0"] / self.values["I0"] if self.values["I0"] else 1.0
        people = {
            name: count * (scale if name in self.model.infected else 1)
            for name, count in self.initial.items()
        }
        room = min((values["N"] - values["I0"]) / (sum(people.values()) or 1), 1.0)
        return {name: count * room for name, count in people.items()}

    def simulate(
        self,
        days: float,
        values: Mapping[str, float] | None = None,
        *,
        shift: float = 0.0,
        model: Model | None = None,
        interventions: Sequence[Sequence[float]] = (),
        changes: Sequence[tuple[str, float, float, float]] = (),
        initial: Mapping[str, float] | None = None,
        groups: Groups | None = None,
    ) -> Simulation:
        """The run, on whole days from 0. With no more than `days`, it is the fit's own.

        Parameters
        ----------
        days
            The last day, counted from the fit's day 0.
        values
            Parameters that take the place of the fit's.
        shift
            Days by which the change in contact comes later; negative is sooner. Chance stays put.
        model
            The fit's model with further flows, such as vaccination.
        interventions, changes, initial, groups
            As for `sir_core.simulate`. They act on top of the fitted change.

        Examples
        --------
        >>> rerun = sir.fit(sir.load("new-york"), method="state-space").rerun
        >>> len(rerun.simulate(60, interventions=[(40, 60, 0.2)]).days)
        61
        """
        model = model or self.model
        values = model.values(self.values | dict(values or {}))
        schedule = [*self.changes(shift), *checked_schedule(model, changes, interventions)]
        return run(model, values, days_through(days), schedule, initial or self.start(values), groups=groups)

    def read(self, solved: Simulation) -> dict[str, Floats]:
        """Each series on each day of a run, as it would be reported. Deaths scale with the fatality ratio.

        Parameters
        ----------
        solved
            A run from `simulate`.

        Examples
        --------
        >>> rerun = sir.fit(sir.load("new-york"), method="state-space").rerun
        >>> list(rerun.read(rerun.simulate(36)))
        ['cases']
        """
        series = {reading.name: reading.of(solved) for reading in self.readings}
        if "deaths" in series and self.fatality:
            values = {name: solved.parameters[name] for name in self.values}
            series["deaths"] *= periods(self.model, values).fatality / self.fatality
        return series

    @cached_property
    def fatality(self) -> float:
        """The share of infections that end in D, at the fit's values."""
        return periods(self.model, self.values).fatality


def rerun_of(
    start: Start, names: Sequence[str], curves: Sequence[Curve], medians: Mapping[str, Floats]
) -> Rerun:
    """`medians` are the weekly forecasts of those series that have one."""
    found, dynamics = start.posterior, start.posterior.system.dynamics
    wanted = {name: curve.mean for name, curve in zip(names, curves, strict=True)}
    for name, weekly in medians.items():
        wanted[name] = np.concatenate([wanted[name], through_weeks(wanted[name][-1], weekly)])
    fitted_days = found.system.days - 1
    infections = smooth_infections(found)[1:] * start.people
    if "cases" in medians:
        infections = np.concatenate([infections, wanted["cases"][fitted_days + 1 :] / start.reported])
    factors = _steered(dynamics.model, start.values, start.initial, infections, fitted_days)

    contact = np.exp(found.path.contact[1:]) / start.contact
    if not found.noise.drift:
        contact = np.ones(fitted_days)
    luck = factors[:fitted_days] / contact
    fading = luck[-1] ** np.exp(-np.arange(1, len(factors) - fitted_days + 1) / CHANCE_DAYS)
    contact = np.concatenate([contact, factors[fitted_days:] / fading])
    rerun = Rerun(
        dynamics.model, start.values, start.initial, contact, np.concatenate([luck, fading]), fitted_days
    )

    solved, readings = rerun.simulate(max(map(len, wanted.values())) - 1), []
    for name, kind in zip(names, dynamics.kinds, strict=True):
        if kind in (ILL, INFECTIONS):
            delay = np.ones(int(kind == INFECTIONS))
        else:
            delay = _delay_weights(dynamics.death_delay if kind == DEATHS else found.system.generation)
        model_gives = _unscaled(solved, delay)[: len(wanted[name])]
        share = np.where(model_gives > 0, wanted[name] / np.maximum(model_gives, 1e-300), 0)
        readings.append(SeriesReading(name, share, delay))
    return replace(rerun, readings=tuple(readings))


def _steered(
    model: Model,
    values: Mapping[str, float],
    initial: Mapping[str, float],
    infections: Floats,
    fitted_days: int,
) -> Floats:
    """For each day in turn, the factor on infections with which the solver gives that day's count."""
    program = compiled(_with_today(model))
    counter, column = program.columns["infections"], program.inputs.index(CONTACT)
    state = np.repeat(program.start(values["N"], values["I0"], initial), 2, axis=0)
    inputs = np.tile([values.get(name, 0.0) for name in program.inputs], (2, 1, 1))
    today = np.array([name == _TODAY for name in program.inputs])
    factors, factor, start, day = np.empty(len(infections)), 1.0, np.zeros(1), np.ones(1)
    for t, wanted in enumerate(np.maximum(infections, 1e-12).tolist()):
        state[:, counter], inputs[..., today] = 0, t
        most = _FACTORS[1] if t < fitted_days else _MOST_RISE * factors[fitted_days - 1]
        for attempts_left in range(_ATTEMPTS - 1, -1, -1):
            inputs[:, 0, column] = factor * _PROBE
            after = solve(program, state, start, inputs, day)[0][:, 0]
            got, nudged = (max(count, 1e-300) for count in after[:, counter].tolist())
            if not (abs(got / wanted - 1) > _CLOSE and attempts_left):
                break
            power = max(math.log(nudged / got) / math.log(_PROBE[1]), 0.5)
            factor = min(max(factor * min(min(wanted / got, 1e9) ** (1 / power), 3.0), _FACTORS[0]), most)
        factors[t], state[:] = factor, after[0]
    return factors


def _with_today(model: Model) -> Model:
    """The solver's clock starts at 0, so a model that reads the time is told the day as a parameter."""
    if not any(TIME in names_in(flow.size) for flow in model.flows):
        return model
    texts = (
        re.sub(rf"\b{TIME}\b", f"({TIME} + {_TODAY})", written(flow.size, "code")) for flow in model.flows
    )
    return replace(
        model,
        flows=[
            Flow(one.source, one.target, total=text) for one, text in zip(model.flows, texts, strict=True)
        ],
    )
