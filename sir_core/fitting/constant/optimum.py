"""The best fit with no starting values: many guesses read off the data, then descents from the best."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from sir_core.errors import InputError
from sir_core.fitting.constant.curvature import bfgs_update
from sir_core.fitting.constant.least_squares import LeastSquares
from sir_core.fitting.constant.starting_values import GUESS_TOLERANCE, starting_values
from sir_core.fitting.shared.levenberg_marquardt import Quadratic, levenberg_marquardt
from sir_core.types import Floats, Ints

DESCENTS = 4  # with three free parameters; two more for each further one
# Enough to rank the descents; only the winner is taken to the last digit.
_RANKING_TOLERANCE, _RANKING_STEPS, _RANKING_PRECISION = 1e-7, 30, 1e-2
_UNTRIED_GAIN = 1e-9  # of the unit: a run could hardly tell a smaller fall in cost from its own rounding
_SAME_BASIN = 0.05  # in logarithms: a descent that comes this near a better one would only follow it


def optimum(objective: LeastSquares) -> tuple[Floats, float]:
    """The best point and its cost."""
    space = objective.space
    with np.errstate(all="ignore"):
        guesses = objective.completed(space.points(starting_values(objective)))
        ranked = np.argsort(replace(objective, tolerance=GUESS_TOLERANCE).cost(guesses))
        points = guesses[ranked[: max(1, DESCENTS + 2 * (len(space.free) - 3))]]
        rough = replace(objective, tolerance=_RANKING_TOLERANCE)
        points, costs = levenberg_marquardt(
            lambda trial, _: rough.quadratic(trial), points, objective.bounds, objective.unit,
            steps=_RANKING_STEPS, precision=_RANKING_PRECISION, move=space.along_ridge, merge=_SAME_BASIN,
            last_step=not space.ridged,
        )  # fmt: skip
        precision = objective.precision if space.ridged else max(objective.precision, _UNTRIED_GAIN)
        exact = replace(objective, central=True) if space.ridged else objective
        points, costs = levenberg_marquardt(
            _with_bfgs_update(exact), points[[np.argmin(costs)]], objective.bounds, objective.unit,
            precision=precision, move=space.along_ridge, last_step=not space.ridged,
        )  # fmt: skip
    if not np.isfinite(costs[0]):
        advice = "lower the fastest fixed rate" if space.solver == "adaptive" else "use the adaptive solver"
        raise InputError(f"The model cannot be solved over this window with any values tried; {advice}.")
    return points[0], float(costs[0])


def _with_bfgs_update(objective: LeastSquares) -> Callable[[Floats, Ints], Quadratic]:
    """For one descent near its end: the curvature along each step is corrected to that seen (BFGS).

    Gauss–Newton leaves out a term that grows with the residuals, and so zigzags where a model fits badly.
    """
    last = np.full((3, len(objective.bounds[0])), np.nan)

    def quadratic(points: Floats, _: Ints) -> Quadratic:
        cost, gradient, hessian = objective.quadratic(points)
        bfgs_update(points[0], gradient[0], hessian[0], last)
        return cost, gradient, hessian

    return quadratic
