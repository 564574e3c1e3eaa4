"""Levenberg–Marquardt descent within a box, from many points at once.

All points share each call to the engine, so a dozen descents cost little more than one. The gain is the
fall in cost that a step achieves, over the fall that the quadratic model predicted. The bookkeeping is
compiled: on arrays this small, NumPy's calls took as long as solving the model.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from sir_core.jit import kernel, leaf
from sir_core.types import Bools, Floats, Ints

Quadratic = tuple[Floats, Floats, Floats]  # for each point: the cost, half its gradient, half its Hessian

MAX_STEPS = 200
_ROUNDING = 1e-9  # of the unit: a step that predicts less and fails has met rounding error
_LONGEST_STEP = 2.0  # in logarithms; the quadratic model means little beyond a factor of seven
_TRUSTED_STEP = 0.01  # within which the quadratic model holds, away from a ridge
_POOR_GAIN, _GOOD_GAIN = 0.25, 0.6  # damping rises below the first, and falls above the second
_AFTER_FAILURE, _AFTER_POOR, _AFTER_GOOD = 6, 2, 0.2  # factors on the damping
_AFTER_CORRECTION = 0.7  # a step that needed correcting earns only a little more trust
_CORRECTION_DAMPING = 30  # times the usual, so that a correction crosses the ridge and does not run along it
_CURVATURE_SHARE = 0.3  # damping far below the curvature along a step would not shorten it at all
_MAX_DAMPING = 1e12  # steps are then too short to matter
_JITTER = 1e-14  # on the diagonal, so that a flat ridge leaves the system regular however small the damping
_WALL_ROUNDS = 3  # of solving again without the coordinates that met a wall; more seldom meet one


class _Descents(NamedTuple):
    """A row a descent.

    A step along a curved ridge leaves it. A correction, from where it landed, may come back further on. So
    `point`, `gradient` and `hessian` have two sides: the best so far, and the base of the next step.
    """

    point: Floats  # [descent, side, coordinate]
    gradient: Floats
    hessian: Floats
    cost: Floats  # of the best point
    damping: Floats
    step: Floats
    predicted: Floats  # the step's fall in cost
    active: Bools
    correcting: Bools


_BEST, _BASE = 0, 1


def levenberg_marquardt(
    quadratic: Callable[[Floats, Ints], Quadratic],
    points: Floats,
    bounds: tuple[Floats, Floats],
    unit: Callable[[Floats], Floats],
    *,
    steps: int = MAX_STEPS,
    precision: float = 1e-4,
    move: Callable[[Floats, Floats], Floats] = np.add,
    merge: float = 0.0,
    last_step: bool = False,
) -> tuple[Floats, Floats]:
    """The lowest point that each descent finds, and its cost.

    `quadratic(points, which)` describes the cost near the given descents' points. A descent stops once
    a step predicts a fall of less than `precision` times `unit(cost)`. `move(points, steps)` may bend steps.
    It also stops if its next step ends within `merge` of a better descent, in every coordinate. With
    `last_step`, a short step that is too small a gain to try is taken on trust; the cost is that before it.
    """
    (count, size), (low, high) = points.shape, (np.array(wall, dtype=float) for wall in bounds)
    start = np.minimum(np.maximum(points, low), high)
    cost, gradient, hessian = quadratic(start, np.arange(count))
    usable = np.isfinite(cost + hessian.sum(axis=(1, 2)) + gradient.sum(axis=1))
    now = _Descents(
        start[:, None].repeat(2, axis=1),
        gradient[:, None].repeat(2, axis=1),
        hessian[:, None].repeat(2, axis=1),
        cost=np.where(usable, cost, np.inf),
        damping=np.ones(count),
        step=np.zeros((count, size)),
        predicted=np.zeros(count),
        active=usable,
        correcting=np.zeros(count, dtype=bool),
    )
    system, stopped = np.empty((size, size)), np.empty(size, dtype=bool)
    bases = now.point[:, _BASE]
    for _ in range(steps if size else 0):
        scale = unit(now.cost)
        _propose(*now, scale, float(precision), float(merge), low, high, system, stopped)
        rows = now.active.nonzero()[0]
        if not len(rows):
            break
        ends = move(bases.take(rows, axis=0), now.step.take(rows, axis=0))
        trial = np.minimum(np.maximum(ends, low), high)
        _judge(*now, scale, rows, *map(np.ascontiguousarray, (trial, *quadratic(trial, rows))))
    if last_step and size:
        is_trusted = (now.predicted <= precision * scale) & (np.abs(now.step).max(axis=1) < _TRUSTED_STEP)
        return now.point[:, _BEST] + np.where(is_trusted[:, None], now.step, 0), now.cost
    return now.point[:, _BEST].copy(), now.cost


@kernel
def _propose(
    point: Floats, gradient: Floats, hessian: Floats, cost: Floats, damping: Floats, step: Floats,
    predicted: Floats, active: Bools, correcting: Bools,
    scale: Floats, precision: float, merge: float, low: Floats, high: Floats, system: Floats, stopped: Bools,
) -> None:  # fmt: skip
    """Work out each active descent's next step, and end those that have nothing left to gain."""
    size = len(low)
    for row in range(len(cost)):
        if active[row]:
            penalty = damping[row] * scale[row] * (_CORRECTION_DAMPING if correcting[row] else 1)
            slope, curve, along = gradient[row, _BASE], hessian[row, _BASE], step[row]
            _step(point[row, _BASE], slope, curve, penalty, low, high, system, stopped, along)
            change = 0.0
            for i in range(size):
                bend = 0.0
                for j in range(size):
                    bend += curve[i, j] * along[j]
                change += along[i] * (2 * slope[i] + bend)
            predicted[row] = abs(change)
            if not correcting[row]:
                active[row] = abs(change) > precision * scale[row] and damping[row] < _MAX_DAMPING
            for other in range(len(cost) if merge else 0):
                apart = 0.0
                for i in range(size):
                    apart = max(apart, abs(point[row, _BASE, i] + along[i] - point[other, _BEST, i]))
                if apart < merge and cost[other] < cost[row]:
                    active[row] = False


@kernel
def _judge(
    point: Floats, gradient: Floats, hessian: Floats, cost: Floats, damping: Floats, step: Floats,
    predicted: Floats, active: Bools, correcting: Bools,
    scale: Floats, rows: Ints, trial: Floats, new_cost: Floats, new_gradient: Floats, new_hessian: Floats,
) -> None:  # fmt: skip
    """Take or refuse the trial points of these rows, and set the damping of their next steps."""
    size = trial.shape[1]
    for k in range(len(rows)):
        row, total, length = rows[k], new_cost[k], 0.0
        for i in range(size):
            total += new_gradient[k, i]
            length += step[row, i] * step[row, i]
            for j in range(size):
                total += new_hessian[k, i, j]
        usable, was_correcting = abs(total) < np.inf, correcting[row]
        gain = (cost[row] - new_cost[k]) / predicted[row] if usable else -np.inf
        better = gain > 0
        correcting[row] = usable and not better and not was_correcting
        at, slope, curve = point[row], gradient[row], hessian[row]
        if better:
            cost[row] = new_cost[k]
        for side in (_BEST, _BASE):
            if better or (side == _BASE and correcting[row]):
                _copy(trial, new_gradient, new_hessian, k, at, slope, curve, side)
            elif side == _BASE:
                _copy(at, slope, curve, side - 1, at, slope, curve, side)  # back to the best
        if not correcting[row]:
            curvature = predicted[row] / (length * scale[row] + 1e-300)
            damping[row] = _damping(damping[row], gain, curvature, was_correcting)
        active[row] = better or was_correcting or predicted[row] > _ROUNDING * scale[row]


@leaf
def _copy(
    point: Floats, gradient: Floats, hessian: Floats, source: int,
    to_point: Floats, to_gradient: Floats, to_hessian: Floats, target: int,
) -> None:  # fmt: skip
    for i in range(point.shape[1]):
        to_point[target, i], to_gradient[target, i] = point[source, i], gradient[source, i]
        for j in range(point.shape[1]):
            to_hessian[target, i, j] = hessian[source, i, j]


@leaf
def _damping(damping: float, gain: float, curvature: float, correcting: bool) -> float:
    """The damping for the next step."""
    if correcting:
        return damping * (_AFTER_CORRECTION if gain > 0 else _AFTER_FAILURE)
    if gain > _POOR_GAIN:
        return damping * _AFTER_GOOD if gain > _GOOD_GAIN else damping
    return max(damping * (_AFTER_POOR if gain > 0 else _AFTER_FAILURE), _CURVATURE_SHARE * curvature)


@leaf
def _step(
    point: Floats, gradient: Floats, hessian: Floats, damping: float, low: Floats, high: Floats,
    system: Floats, stopped: Bools, step: Floats,
) -> None:  # fmt: skip
    """The damped Gauss–Newton step. A coordinate that would leave the box stops at its wall."""
    size = len(point)
    for i in range(size):
        stopped[i] = False
    for attempt in range(_WALL_ROUNDS + 1):
        for i in range(size):
            for j in range(size):
                system[i, j] = 0.0 if stopped[i] else hessian[i, j]
            system[i, i] = 1.0 if stopped[i] else hessian[i, i] * (1 + _JITTER) + damping
            if not stopped[i]:
                step[i] = -gradient[i]
        _solve(system, step)
        longest, met_wall = _LONGEST_STEP, False
        for i in range(size if attempt < _WALL_ROUNDS else 0):
            longest = max(longest, abs(step[i]))
        for i in range(size):
            step[i] *= _LONGEST_STEP / longest
            below, above = low[i] - point[i], high[i] - point[i]
            if step[i] < below or step[i] > above:
                step[i] = below if step[i] < below else above
                met_wall |= not stopped[i]
                stopped[i] = True
        if not met_wall:
            break


@leaf
def _solve(system: Floats, values: Floats) -> None:
    """Gaussian elimination with partial pivoting, in place. LAPACK's would take seconds to compile."""
    size = np.uint32(len(values))  # unsigned, so that no index is checked for wrapping round
    for k in range(size):
        pivot, after = k, np.uint32(k + 1)
        for i in range(after, size):
            if abs(system[i, k]) > abs(system[pivot, k]):
                pivot = i
        for j in range(size):
            system[k, j], system[pivot, j] = system[pivot, j], system[k, j]
        values[k], values[pivot] = values[pivot], values[k]
        for i in range(after, size):
            factor = system[i, k] / system[k, k]
            if factor != 0.0:
                values[i] -= factor * values[k]
                for j in range(after, size):
                    system[i, j] -= factor * system[k, j]
    for row in range(len(values) - 1, -1, -1):
        for column in range(row + 1, len(values)):
            values[row] -= system[row, column] * values[column]
        values[row] /= system[row, row]
