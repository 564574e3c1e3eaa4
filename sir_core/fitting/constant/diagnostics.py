"""Pictures of what the data determine: profiles, the β–γ error surface, and R0 against the assumed γ.

`excess` is how much worse than the best a fit is, scaled so that the 95% cut is CUT for every method.
"""

import math
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from sir_core.errors import InputError, unknown
from sir_core.fitting.constant.least_squares import LeastSquares, squared_error
from sir_core.fitting.constant.noise import CUT
from sir_core.fitting.constant.profiles import Profiler, Profiles
from sir_core.fitting.shared.deterministic import DeterministicFit
from sir_core.fitting.shared.levenberg_marquardt import Quadratic, levenberg_marquardt
from sir_core.models.next_generation import growth_rates, next_generation, reproduction_numbers
from sir_core.models.roles import periods
from sir_core.types import Floats, Ints

PROFILE_POINTS = 25
SURFACE_POINTS = 31  # along each side
GAMMA_POINTS = 13
GAMMA_FACTOR = 4.0  # either side of the assumed value


@dataclass(frozen=True, eq=False)
class Surface:
    beta: Floats
    gamma: Floats
    excess: Floats  # a row for each γ, with the other free parameters refitted


def profile(profiles: Profiles, name: str) -> pd.DataFrame:
    """The least excess with a free parameter, "r0" or "growth_rate" held at each of a range of values."""
    profiler, known = profiles.profiler, profiles.points
    if name not in known:
        raise unknown("fitted quantity", name, known)
    points = [one for one in known[name] if one.distance <= 1.5]
    values, centre = np.array([one.value for one in points]), profiler.centre[0][profiler.names.index(name)]
    inside = [one.value for one in points if one.distance <= 1.02]
    sides = [
        centre + 1.4 * (end - centre) * np.linspace(0, 1, PROFILE_POINTS // 2 + 1)
        for end in (inside[0], inside[-1])
    ]
    targets = np.unique(np.concatenate(sides))
    starts = np.column_stack(
        [np.interp(targets, values, column) for column in np.array([s.point for s in points]).T]
    )
    slack = np.full(len(targets), 0.02 * np.ptp(targets) + 1e-12)
    with np.errstate(all="ignore"):
        found = profiler.constrained(
            np.full(len(targets), profiler.names.index(name)), targets, slack, starts
        )
    rows = [(s.value if name == "growth_rate" else math.exp(s.value), CUT * s.distance**2) for s in found]
    frame = pd.DataFrame(rows, columns=["value", "excess"]).drop_duplicates("value")
    return frame[frame["excess"] < 25 * CUT].sort_values("value", ignore_index=True)


def _freeing(
    fit: DeterministicFit, profiler: Profiler, names: tuple[str, ...]
) -> tuple[LeastSquares, Floats]:
    """The fit's objective with these parameters free too, as its first coordinates; and its best point."""
    for name in names:
        if name not in fit.values:
            raise InputError(f"{fit.model.title} has no parameter {name}, so this cannot be drawn.")
    free = (*names, *(name for name in fit.free if name not in names))
    space = replace(fit.space, assumed=replace(fit.space.assumed, free=free))
    point = np.concatenate([space.points(fit.inputs)[0], profiler.best[len(fit.free) :]])
    return replace(profiler.objective, space=space), point


def _refitted(
    objective: LeastSquares, points: Floats, held: int, steps: int, precision: float
) -> tuple[Floats, Floats]:
    """Descend from each point, leaving its first `held` coordinates as they are."""

    def quadratic(trial: Floats, rows: Ints) -> Quadratic:
        cost, gradient, hessian = objective.quadratic(np.hstack([points[rows, :held], trial]))
        return cost, gradient[:, held:], hessian[:, held:, held:]

    low, high = objective.bounds
    with np.errstate(all="ignore"):
        best, costs = levenberg_marquardt(
            quadratic,
            points[:, held:],
            (low[held:], high[held:]),
            objective.unit,
            steps=steps,
            precision=precision,
        )
    return np.hstack([points[:, :held], best]), costs


def _excess(fit: DeterministicFit, profiler: Profiler, costs: Floats) -> Floats:
    """Rises above the lowest cost seen, since a held γ need not be the best one."""
    allowance = float(profiler.allowances[profiler.names.index("r0")]) if fit.free else 0.0
    least = min(profiler.cost, float(costs.min()))
    return np.asarray(
        CUT * (costs - least) / (allowance or CUT * profiler.objective.unit(np.array([least]))[0])
    )


def _along_gamma(
    fit: DeterministicFit, profiler: Profiler, gammas: Floats
) -> tuple[LeastSquares, Floats, Floats]:
    """The best fit at each γ, started at the same growth rate."""
    objective, point = _freeing(fit, profiler, ("gamma",))
    space = objective.space
    inputs = np.repeat(fit.inputs, len(gammas), axis=0)
    inputs[:, space.place["gamma"]] = gammas
    if (contact := fit.space.contact) not in (None, "gamma"):
        growth = np.maximum(fit.best["growth_rate"], -0.9 * gammas)
        with np.errstate(all="ignore"):
            inputs[:, space.place[str(contact)]] /= reproduction_numbers(
                *next_generation(fit.model, inputs), growth
            )
    points = np.tile(point, (len(gammas), 1))
    points[:, : len(space.free)] = space.points(inputs)
    return objective, *_refitted(objective, points, held=1, steps=60, precision=1e-5)


def _gammas(fit: DeterministicFit, count: int) -> Floats:
    middle = min(max(fit.values.get("gamma", 1.0), 1e-4), 100 / GAMMA_FACTOR)
    return np.asarray(middle * np.geomspace(1 / GAMMA_FACTOR, GAMMA_FACTOR, count))


def r0_against_gamma(fit: DeterministicFit, profiler: Profiler, gammas: Floats | None = None) -> pd.DataFrame:
    """R0, and how well the model fits, with γ held at other values: by default, around the fit's own."""
    gammas = _gammas(fit, GAMMA_POINTS) if gammas is None else np.asarray(gammas, dtype=float)
    objective, points, costs = _along_gamma(fit, profiler, gammas)
    inputs = objective.space.inputs(points)
    return pd.DataFrame(
        {
            "gamma": gammas,
            "infectious_days": [
                periods(fit.model, fit.values | {"gamma": gamma}).infectious for gamma in gammas
            ],
            "r0": reproduction_numbers(*next_generation(fit.model, inputs)),
            "sse": [squared_error(objective.space, row[None]) for row in inputs],
            "excess": _excess(fit, profiler, costs),
        }
    )


def error_surface(fit: DeterministicFit, profiler: Profiler) -> Surface:
    """The excess over a grid of β and γ. A long valley shows that the data fix only their difference."""
    objective, _ = _freeing(fit, profiler, ("beta", "gamma"))
    beta, gamma, found = fit.values["beta"], fit.values["gamma"], fit.parameters["gamma"]
    low, high = _gammas(fit, 2)
    if found.low and found.high and not found.fixed:
        low = max(low, gamma * min(0.98, (found.low / gamma) ** 3))
        high = min(high, gamma * max(1.02, (found.high / gamma) ** 3))
    else:
        high = min(high, 2.5 * math.sqrt(low * high))
    gammas = np.linspace(low, high, SURFACE_POINTS)
    along, valley, _ = _along_gamma(fit, profiler, gammas)
    inputs = along.space.inputs(valley)
    floor, own = inputs[:, along.space.place["beta"]], fit.parameters["beta"]
    margin = max(
        0.15 * np.ptp(floor), 0.02 * beta, 0 if fit.undetermined else (own.high or 0) - (own.low or 0)
    )
    least, most = max(floor.min() - margin, floor.min() / 4, 1e-14), min(floor.max() + margin + 1e-12, 100)
    betas = np.linspace(least, most, SURFACE_POINTS)
    points = np.hstack([objective.space.points(inputs), valley[:, len(along.space.free) :]]).repeat(
        len(betas), axis=0
    )
    points[:, 0] = np.log(np.tile(betas, len(gammas)))
    rough = replace(objective, tolerance=1e-6)
    growth = growth_rates(*next_generation(fit.model, rough.space.inputs(points)))
    # Where growth is wrong by many e-folds over the window, no refit can help.
    near = np.abs(growth - fit.best["growth_rate"]) * fit.last_day < 12
    costs = np.empty(len(points))
    with np.errstate(all="ignore"):
        costs[~near] = rough.cost(points[~near]) if not near.all() else 0
    costs[near] = _refitted(rough, points[near], held=2, steps=6, precision=1e-2)[1] if near.any() else 0
    return Surface(betas, gammas, _excess(fit, profiler, costs).reshape(len(gammas), len(betas)))
