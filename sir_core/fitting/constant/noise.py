"""How noisy the data are, and so how much worse than the best a fit may be and still be plausible.

A likelihood knows its own noise. Least squares does not, and the errors of a running total are not
independent; its profiles are scaled to the sandwich variance (Chandler and Bate, Biometrika 2007).
"""

import math
from dataclasses import dataclass, replace

import numpy as np
from scipy.special import stdtrit

from sir_core.fitting.constant.least_squares import LeastSquares
from sir_core.fitting.constant.likelihood import Likelihood
from sir_core.fitting.shared.estimates import NORMAL_95
from sir_core.types import Floats, Ints

CUT = NORMAL_95**2
_POWERS = np.linspace(0, 2, 9)[:, None]  # of the mean, to which a variance may be proportional


@dataclass(frozen=True, eq=False)
class Scatter:
    """One series' independent errors. The variance of a count is scale · (mean + 1)^power."""

    rows: Ints
    standardised: Floats
    variances: Floats
    accumulates: bool  # the errors are those of its changes, and add up
    scale: float = 0.0
    power: float = 0.0


@dataclass(frozen=True, eq=False)
class NoiseEstimate:
    """The step `axes @ w` raises the cost by about |w|²; the best fit's error w has this `covariance`."""

    axes: Floats
    covariance: Floats
    quantile: float  # of Student's t, or the normal
    shrink: float  # a profile's rise is flatter than this quadratic one, where it refits the dispersion
    scatter: tuple[Scatter, ...]

    def allowance(self, slopes: Floats) -> Floats:
        """For quantities with these gradients, the rise in cost at the ends of their 95% intervals."""
        w = slopes @ self.axes + 1e-100
        return np.asarray(
            self.shrink * self.quantile**2 * np.vecdot(w @ self.covariance, w) / np.vecdot(w, w)
        )


def noise_of(objective: LeastSquares, point: Floats, cost: float, derived_active: bool) -> NoiseEstimate:
    """The noise at the best point. Active cases derived from totals accumulate errors as totals do."""
    counts, problem, size = objective.counts, objective.space.problem, len(objective.space.free)
    expected, slopes = (array[0] for array in objective.slopes(point[None]))
    count = len(counts.observed)
    degrees_of_freedom = max(1, count - size)
    if isinstance(objective, Likelihood):
        mean = objective.means(point[None])[0]
        variances = mean * (1 + mean * objective.overdispersions(point[None])[0, counts.part])
        errors = (counts.observed - mean) / np.sqrt(variances)
        parts = [counts.part == part for part in range(len(problem.series))]
        scatter = tuple(Scatter(counts.row[at], errors[at], variances[at], False) for at in parts)
        axes, _ = _axes(slopes / np.sqrt(variances), 1.0)
        if not objective.dispersed:
            return NoiseEstimate(axes, np.eye(size), NORMAL_95, 1.0, scatter)
        # With the noise itself estimated, these are the exact small-sample cuts for normal errors.
        degrees_of_freedom = max(1, degrees_of_freedom - 6 * objective.weekday)
        t = float(stdtrit(degrees_of_freedom, 0.975))
        return NoiseEstimate(
            axes,
            np.eye(size) * count / degrees_of_freedom,
            t,
            math.log1p(t * t / degrees_of_freedom) / (t * t / degrees_of_freedom),
            scatter,
        )
    axes, basis = _axes(slopes, float(objective.unit(np.array([cost]))[0]))
    shape = (len(problem.series), problem.fitted_rows)
    influences, errors, scatters = np.zeros((*shape, size)), np.zeros(shape), []
    for part, series in enumerate(problem.series):
        at = counts.part == part
        accumulates = series.summed or series.name == "I" or (series.name == "active" and derived_active)
        error, mean, influence, rows = (
            (counts.observed - expected)[at],
            expected[at],
            basis[at],
            counts.row[at],
        )
        if accumulates:
            error, influence, rows = np.diff(error), np.cumsum(influence[::-1], axis=0)[::-1][1:], rows[1:]
            mean = np.abs(np.diff(mean)) if series.direction else mean[1:]
        scatters.append(one := _scatter(rows, error, np.abs(mean), accumulates, count / degrees_of_freedom))
        influences[part, rows], errors[part, rows] = (
            influence * np.sqrt(one.variances)[:, None],
            one.standardised,
        )
        if series.direction and not accumulates:
            scatters[-1] = _beyond_refitting(one, influence)
    errors /= np.linalg.norm(errors, axis=1, keepdims=True) + 1e-100
    covariance = np.einsum("ab,ati,btj->ij", errors @ errors.T, influences, influences)
    # Never surer than independent errors of one size would be, in any direction.
    values, vectors = np.linalg.eigh(covariance)
    accumulates = any(one.accumulates for one in scatters)
    least = objective.unit(np.array([cost * count / degrees_of_freedom if accumulates else 0.0]))
    covariance = (vectors * np.maximum(values, least)) @ vectors.T
    degrees_of_freedom = max(1, max(len(one.rows) for one in scatters) - size)
    return NoiseEstimate(axes, covariance, float(stdtrit(degrees_of_freedom, 0.975)), 1.0, tuple(scatters))


def _beyond_refitting(scatter: Scatter, patterns: Floats) -> Scatter:
    """Least squares neglects small totals. What a weighted fit would take up is no sign of a wrong model."""
    weighted = patterns / np.sqrt(scatter.variances)[:, None]
    taken = weighted @ np.linalg.lstsq(weighted, scatter.standardised)[0]
    return replace(scatter, standardised=scatter.standardised - taken)


def _axes(slopes: Floats, unit: float) -> tuple[Floats, Floats]:
    """Steps that each raise the cost by 1, and the patterns of error that they make."""
    basis, sizes, directions = np.linalg.svd(np.nan_to_num(slopes.T), full_matrices=False)
    return directions.T / np.maximum(sizes, 1e-3 * math.sqrt(unit)), basis


def _scatter(rows: Ints, errors: Floats, means: Floats, accumulates: bool, inflation: float) -> Scatter:
    """The power law of variance under which the errors are likeliest."""
    if not len(rows):
        return Scatter(rows, errors, errors, accumulates)
    shapes = (means + 1) ** _POWERS
    scales = (errors**2 / shapes).mean(axis=1) + 1e-100
    best = int(np.argmin(np.log(scales) + np.log(shapes).mean(axis=1)))
    scale = float(scales[best] * inflation)
    variances = scale * shapes[best]
    return Scatter(rows, errors / np.sqrt(variances), variances, accumulates, scale, float(_POWERS[best, 0]))
