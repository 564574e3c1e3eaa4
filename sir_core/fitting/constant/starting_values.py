"""Starting values read off the data, so that nobody has to give any."""

from functools import cache, reduce

import numpy as np

from sir_core.fitting.constant.least_squares import LeastSquares
from sir_core.fitting.shared.space import Space
from sir_core.models.next_generation import next_generation, reproduction_numbers
from sir_core.models.parameters import MAX_RATE
from sir_core.types import Floats

GUESSES = 48  # and as many again for each free rate beyond the first, up to four times as many
GUESS_TOLERANCE = 1e-4  # of the solver: enough to rank guesses
_PROBE = 1e-13  # of N: so few first cases that growth stays exponential
_RATE_FACTOR = 12  # either side of a rate's typical value
_DECLINING = 0.15  # the share of guesses that shrink from day 0, for a window that opens after the peak
_SLOWEST_GROWTH, _GROWTH_FACTOR = 0.3, 80  # e-folds until half-way: from 0.3, to the 24 of one in 10 billion
_SIZE_FACTOR = 30  # N runs from the least that holds the data to this many times more, for an early window
_EARLY_RISE = 0.3  # a guess meets the data between this share of their rise and a tenth of that
_STAND_IN_RATE = 0.01  # a day, for a rate whose typical value is 0
_SHORTEST_SPAN, _SHORTEST_RISE = 1e-3, 1 / 50  # days, and of the span: a window may peak on its first row
_FASTEST_DECLINE = 0.9  # of the slowest exit from illness, which bounds any decline
_DECLINE_E_FOLDS = 5  # until half-way, at most
_LEAST_R0 = 1.05  # in sizing N, since the final size vanishes at 1
_FEWEST_PEOPLE, _MOST_SEEDED = 2, 0.5  # N, and the share of it that is ill at first
_WHOLE_COURSE, _LEAST_FATALITY = 100.0, 1e-6  # days in which the first cases die or recover


@cache
def _low_discrepancy(count: int, dimensions: int) -> Floats:
    """Points that fill the unit cube evenly: multiples of the powers of the generalised golden ratio."""
    ratio = 2.0
    for _ in range(20):
        ratio = (1 + ratio) ** (1 / (dimensions + 1))
    return np.asarray((0.5 + np.outer(np.arange(count), ratio ** -np.arange(1.0, dimensions + 1))) % 1)


def starting_values(objective: LeastSquares) -> Floats:
    """Rows of inputs that differ in growth, size and other rates, each timed to meet the data's rise."""
    space, place = objective.space, objective.space.place
    contact = space.contact
    others = [name for name in space.free if name not in (contact, "N", "I0")]
    cube = _low_discrepancy(GUESSES * min(4, 1 + len(others)), 3 + len(others))
    inputs = space.typical[None].repeat(len(cube), axis=0)
    for name, share in zip(others, cube[:, 3:].T, strict=True):
        inputs[:, place[name]] = np.minimum(
            (inputs[0, place[name]] or _STAND_IN_RATE) * _RATE_FACTOR ** (2 * share - 1), MAX_RATE
        )
    inputs[:, -1] = np.minimum(inputs[:, -1], 1)
    part, level, head_count = _leading(objective)
    times, rise = objective.times, level if head_count else level - level[0]
    span = max(times[-1], _SHORTEST_SPAN)
    # The seed is timed to a point on the rise; the time until half-way says how fast growth can be.
    heights = rise.max() * _EARLY_RISE * 0.1 ** cube[:, 2]
    early = np.maximum(np.searchsorted(np.maximum.accumulate(rise), heights), 1)
    half_time = max(times[np.argmax(rise >= rise.max() / 2)], span * _SHORTEST_RISE)
    F, V = next_generation(space.model, inputs, days=0.0)
    slowest = np.diagonal(V, axis1=1, axis2=2).min(axis=1)
    growth = np.where(
        cube[:, 0] < _DECLINING,
        -np.minimum(_FASTEST_DECLINE * slowest, _DECLINE_E_FOLDS / half_time) * cube[:, 0] / _DECLINING,
        _SLOWEST_GROWTH * _GROWTH_FACTOR ** cube[:, 0] / half_time,
    )
    r0 = reproduction_numbers(F, V) / (reproduction_numbers(F, V, growth) if contact else 1)
    if "N" in space.free:
        r0 = np.fmax(r0, _LEAST_R0)
        # The share of N that SIR has infectious at its peak, or about the share that it infects in all.
        share_of_n = 1 - (1 + np.log(r0)) / r0 if head_count else 1 - r0**-2.0
        size = (
            rise.max() / share_of_n * _SIZE_FACTOR ** (cube[:, 1] ** 3) / _share_counted(space, inputs, part)
        )
        inputs[:, place["N"]] = np.minimum(np.maximum(size, _FEWEST_PEOPLE), space.assumed.largest)
        F, V = next_generation(space.model, inputs, days=0.0)
    if contact is not None:
        inputs[:, place[contact]] /= reproduction_numbers(F, V, growth)
    if "I0" in space.free:
        inputs[:, place["I0"]] = _PROBE * inputs[:, place["N"]]
        probe = space.inputs(space.points(inputs))
        first = early.min()  # only the rows on which some guess meets the data are solved for
        levels = _without_offset(space, probe, np.concatenate([[0.0], times[first : early.max() + 1]]), part)
        grown = np.abs(levels[np.arange(len(cube)), early - first + 1] - (0 if head_count else levels[:, 0]))
        inputs[:, place["I0"]] = np.fmin(
            probe[:, place["I0"]] * rise[early] / grown, _MOST_SEEDED * probe[:, place["N"]]
        )
    return inputs


def _leading(objective: LeastSquares) -> tuple[int, Floats, bool]:
    """The series that guesses follow, its level on day 0 and each row, and whether it is a head count."""
    problem = objective.space.problem
    part = 1 if problem.whole_state else 0
    series, times = problem.series[part], objective.times
    observed = series.observed[: problem.fitted_rows]
    known = ~np.isnan(observed)
    values = np.cumsum(observed[known]) if series.per_period else observed[known] * (series.direction or 1)
    level = np.interp(times, times[1:][known], values, left=0 if series.per_period else None)
    return part, level, not (series.direction or series.per_period)


def _without_offset(space: Space, inputs: Floats, times: Floats, part: int) -> Floats:
    """A series without its offset, which would swamp a probe's few cases."""
    series, columns = space.problem.series[part], space.program.columns
    states, _ = space.run(inputs, times, tolerance=GUESS_TOLERANCE)
    names = ("infections",) if series.direction < 0 else series.columns
    level: Floats = reduce(np.add, (states[..., columns[name]] for name in names))
    return level * inputs[:, -1:] if series.detected else level


def _share_counted(space: Space, inputs: Floats, part: int) -> Floats:
    """The share of all cases that a series ends up counting."""
    series = space.problem.series[part]
    if series.columns != ("D",):
        return inputs[:, -1]
    alone = inputs.copy()
    alone[:, -2] = 0  # no contact, so that the first cases just run their course
    dead = _without_offset(space, alone, np.array([0.0, _WHOLE_COURSE]), part)[:, 1]
    return np.fmax(dead / alone[:, space.place["I0"]], _LEAST_FATALITY)
