"""How badly many parameter sets fit, with the slope and curvature that the search needs."""

from dataclasses import KW_ONLY, dataclass
from functools import cache, cached_property
from typing import Any, ClassVar

import numpy as np

from sir_core.fitting.constant.curvature import gauss_newton
from sir_core.fitting.shared.counts import FittedCounts, as_given
from sir_core.fitting.shared.levenberg_marquardt import Quadratic
from sir_core.fitting.shared.space import TOLERANCE, Space
from sir_core.types import Floats

# Small, since on a ridge β and γ nearly cancel. The solver's steps vary smoothly, so its error cancels too.
NUDGE = 3e-8
_ROUNDING = 1e-18  # of the data's squared range: the solver's own error, which is all that exact data leave
_CENTRAL_NUDGES = 30  # each way: central differences are of second order, so can keep further from rounding


@cache
def _nudges(size: int, central: bool) -> Floats:
    """A row of zeros, then a row for each coordinate; if central, one upwards and then one downwards."""
    upwards = NUDGE * np.eye(size + 1)[:, 1:]
    return _CENTRAL_NUDGES * np.vstack([upwards, -upwards[1:]]) if central else upwards


@dataclass(frozen=True, eq=False)
class LeastSquares:
    """The sum of squared errors. A point has a coordinate for each free parameter."""

    space: Space
    counts: FittedCounts
    _: KW_ONLY
    tolerance: float = TOLERANCE
    central: bool = False  # central differences: twice the runs, for the last digits of an optimum on a ridge
    precision: ClassVar[float] = 1e-11  # of the unit, to which the optimum is sought

    @cached_property
    def bounds(self) -> tuple[Floats, Floats]:
        return self.space.bounds

    @property
    def times(self) -> Floats:
        return self.space.problem.solved_times

    def nudged(self, points: Floats, central: bool = False) -> Floats:
        """The inputs at each point, each followed by those with one free parameter nudged."""
        size = len(self.space.free)
        around = points[:, None, :size] + _nudges(size, central)
        return self.space.inputs(around.reshape(len(points) * around.shape[1], size))

    def expected(self, inputs: Floats) -> Floats:
        return self.counts.predicted(self.space.levels(inputs, self.times, self.tolerance))

    def slopes(self, points: Floats) -> tuple[Floats, Floats]:
        """The predictions at each point, and their derivatives [point, coordinate, observation]."""
        size, (runs, divisor) = len(self.space.free), self._around(points)
        below = runs[:, size + 1 :] if self.central else runs[:, :1]
        return runs[:, 0], (runs[:, 1 : size + 1] - below) / divisor

    def _around(self, points: Floats) -> tuple[Floats, float]:
        """The predictions [point, nudge, observation], and the distance between two nudges."""
        runs = self.expected(self.nudged(points, self.central))
        divisor = 2 * _CENTRAL_NUDGES * NUDGE if self.central else NUDGE
        return runs.reshape(len(points), -1, runs.shape[1]), divisor

    def completed(self, points: Floats) -> Floats:
        """Points of the space, with a start for any coordinates of the method's own."""
        return points

    def cost(self, points: Floats) -> Floats:
        errors = self.expected(self.space.inputs(points)) - self.counts.observed
        return np.asarray(np.fmin((errors**2).sum(axis=1), np.inf))

    def quadratic(self, points: Floats) -> Quadratic:
        (count, size), (runs, divisor) = points.shape, self._around(points)
        found = np.empty(count), np.empty((count, size)), np.empty((count, size, size))
        gauss_newton(runs, self.counts.observed, divisor, *found)
        return found

    def noise_estimates(self, point: Floats, cost: float) -> dict[str, Any]:
        """Those fields of a fit that describe its noise. Least squares has none."""
        return {}

    def unit(self, cost: Floats) -> Floats:
        """The change in cost that one observation's noise makes."""
        rounding = _ROUNDING * (self.counts.spread + 1) ** 2
        return cost / len(self.counts.observed) + rounding


def squared_error(space: Space, inputs: Floats) -> float:
    """Of the fitted series as they are, for one row of inputs."""
    squares = LeastSquares(space, as_given(space.problem))
    return float(((squares.expected(inputs) - squares.counts.observed) ** 2).sum())
