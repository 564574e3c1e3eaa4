"""95% bands for the curve and for new observations, and ranges for the peak and the final size.

A band is the envelope of the curves of plausible parameter sets: those on the profiles, and a seeded
sample of the edge of the region that the intervals bound.
"""

import math

import numpy as np
from scipy.special import nbdtrik, pdtrik

from sir_core.engine.simulation import days_through
from sir_core.fitting.constant.noise import NoiseEstimate
from sir_core.fitting.constant.profiles import Profiler, Profiles
from sir_core.fitting.shared.deterministic import DeterministicFit
from sir_core.fitting.shared.estimates import BAND_COLUMNS, NORMAL_95, Bands
from sir_core.fitting.shared.prediction import long_frame, periods
from sir_core.types import Floats

DIRECTIONS = 240
SEED = 1927
_ROUNDS = 5
_EDGE = 1.015  # a sample counts up to this share of the distance to the edge


def plausible_inputs(profiles: Profiles) -> Floats:
    """Rows of inputs that the data do not reject, the best fit first."""
    profiler, space = profiles.profiler, profiles.profiler.objective.space
    points = [profiler.best]
    points += [one.point for profile in profiles.points.values() for one in profile if one.distance <= _EDGE]
    if space.free:
        with np.errstate(all="ignore"):
            points += list(_edge(profiler))
    return space.inputs(np.array(points))


def _edge(profiler: Profiler) -> Floats:
    noise, bounds = profiler.noise, profiler.bounds
    size = len(profiler.objective.space.free)
    directions = np.random.default_rng(SEED).normal(size=(DIRECTIONS // 2, size))
    directions = np.vstack([directions, -directions]) if size > 1 else np.array([[-1.0], [1.0]])
    values, vectors = np.linalg.eigh(noise.covariance)
    w = (
        noise.quantile
        * (directions / np.linalg.norm(directions, axis=1, keepdims=True))
        @ (vectors * np.sqrt(values)).T
    )
    # Far along a flat axis a straight line leaves the ridge, so the samples go there by various amounts.
    lengths = np.linalg.norm(noise.axes, axis=0) * np.linalg.norm(w, axis=0) / math.sqrt(len(w))
    reach = np.geomspace(0.1, 3, len(w))[:, None]
    steps = np.zeros((len(w), len(profiler.best)))
    w *= np.minimum(1, reach / lengths)
    steps[:, :size] = w @ noise.axes.T
    allowed = noise.quantile**2 * np.vecdot(w, w) / ((w @ vectors) ** 2 / values).sum(axis=1)
    scale, kept = np.ones(len(w)), np.zeros(len(w))
    for _ in range(_ROUNDS):
        cost = profiler.objective.cost(np.clip(profiler.best + scale[:, None] * steps, *bounds))
        distance = np.sqrt(np.maximum(cost - profiler.cost, 0) / allowed)
        kept = np.where(distance <= _EDGE, np.maximum(kept, scale), kept)
        scale = scale * np.clip(distance ** np.where(distance > 1.5, -0.7, -1), 0.2, 2)
    return np.asarray(np.clip(profiler.best + kept[:, None] * steps, *bounds))


def envelope_bands(
    fit: DeterministicFit, noise: NoiseEstimate, inputs: Floats, days: float, restarted: bool
) -> Bands:
    """Bands on each day up to `days`, around the runs of these inputs."""
    problem, grid, step, parts = fit.problem, days_through(days), fit.outbreak.step, []
    restarted &= problem.fitted_rows < len(problem.times)
    if restarted:
        grid = grid[grid >= problem.times[problem.fitted_rows]]
    for part, (levels, new) in enumerate(periods(fit.space, inputs, grid, grid - step, restarted)):
        series, level, rise = problem.series[part], _envelope(levels), _envelope(new)
        counted = rise if series.summed else level
        low, high, variance = _noise(fit, noise, part, np.maximum(counted[0], 0))
        observed = _widened(counted, low, high)
        if series.summed or noise.scatter[part].accumulates:
            # A total's errors add up.
            margin = NORMAL_95 * np.sqrt(np.nancumsum(variance) / step)
            level += _widened(level, np.maximum(level[0] - margin, 0), level[0] + margin)
        else:
            level += observed
        if series.direction and not series.summed:
            # A change between two measured totals has the errors of both.
            margin = NORMAL_95 * np.sqrt(2 * variance)
            observed = _widened(rise, rise[0] - margin, rise[0] + margin)
        rise += observed if series.direction or series.per_period else rise[1:]
        parts.append(dict(zip(BAND_COLUMNS, level + rise, strict=True)))
    day, size, final, horizon = fit.outcomes(inputs)
    if fit.best["r0"] > 1 and fit.parameters["N"].high is None and not fit.outbreak.population:
        # These would only mirror the limit of the search.
        day, size, final = (one._replace(high=None) for one in (day, size, final))
    return Bands(long_frame(problem, grid, parts), day, size, final, horizon)


def _envelope(runs: Floats) -> list[Floats]:
    return [runs[0], np.fmin.reduce(runs), np.fmax.reduce(runs)]


def _noise(
    fit: DeterministicFit, noise: NoiseEstimate, part: int, mean: Floats
) -> tuple[Floats, Floats, Floats]:
    """The 95% range of an observation about a known mean, and its variance."""
    if fit.loglik is None:
        scatter = noise.scatter[part]
        variance = scatter.scale * (mean + 1) ** scatter.power
        # On the scale of roots, as the errors of counts are skewed.
        root, margin = np.sqrt(mean + 0.25), noise.quantile * np.sqrt(variance)
        # Where the noise dwarfs the mean, that scale would square the margin.
        half = np.minimum(margin / (2 * root), np.sqrt(margin))
        return np.maximum(root - half, 0) ** 2, (root + half) ** 2, variance
    k, tails = fit.dispersion.get(fit.problem.names[part], math.inf), np.array([[0.025], [0.975]])
    overdispersion = (1 + 1 / k) * (1 + np.var(fit.weekday or 0)) - 1
    overdispersion *= noise.covariance[0, 0] if fit.free else 1
    mean = np.maximum(mean, 1e-9)
    ends = (
        nbdtrik(tails, 1 / overdispersion, 1 / (1 + overdispersion * mean))
        if overdispersion > 1e-6
        else pdtrik(tails, mean)
    )
    return np.minimum(ends[0], mean), np.maximum(ends[1] + 0.5, mean), mean * (1 + overdispersion * mean)


def _widened(curve: list[Floats], low: Floats, high: Floats) -> list[Floats]:
    """The curve's band and the noise's range as independent errors, added on the scale of roots."""
    mean, least, most, low, high = (np.sqrt(np.maximum(values, 0)) for values in (*curve[:3], low, high))
    return [
        np.maximum(mean - np.hypot(mean - least, mean - low), 0) ** 2,
        (mean + np.hypot(most - mean, high - mean)) ** 2,
    ]
