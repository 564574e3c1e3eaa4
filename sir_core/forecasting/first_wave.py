"""The forecast of an outbreak that has not yet shown that it comes back.

Such an outbreak mostly bends over and ends, whether it runs out of people or they change their ways. One
member lets β give way; the other is the fitted SIR model with constant β. Every function takes one origin's
values, or arrays with one for each of many, so that `benchmarks/tune_forecast.py` runs this very code.
"""

import contextlib
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy.special import expit

from sir_core.errors import InputError
from sir_core.forecasting import quantiles
from sir_core.forecasting.fitted_model import FEWEST_FOR_MODEL, fitted
from sir_core.forecasting.smoothing import SmoothedRate
from sir_core.observations.causal import Cleaned
from sir_core.observations.daily import WEEK, DailyCounts
from sir_core.types import Floats

YOUNG_WEEKS = 40  # an older outbreak that has fallen and risen again is taken to come in waves
_COMEBACK = 0.7  # the least such fall and rise, in the logarithm of weekly counts
# Weekly counts are steady if their variance is within this many times Poisson's, plus this SD of their mean.
_CHANCE_VARIANCE, _STEADY = 2.0, 0.15
_USUAL_GENERATION = 5.0  # days
_LARGEST = 2e6  # cases: about the most in any outbreak that the constants were chosen on
_FASTEST_GROWTH = 0.5  # a day
SKEW = 0.25


@dataclass(frozen=True)
class Constants:
    """Chosen by `benchmarks/tune_forecast.py`, because they forecast well. They are no disease's biology."""

    # Today's growth, and its own movement.
    fitted_share: float = 0.212  # from the state-space fit; the rest is from the smoother
    growth_gain: float = 1.24
    growth_doubt: float = 0.529  # shrinks growth where the level is uncertain
    movement_share: float = 0.857
    movement_days: float = 7.4
    # What slows growth, and what ends a fall.
    response: float = 1.05  # of people to a high R
    response_power: float = 2.76  # of the generation time: a fast, mild disease meets little response
    saturation: float = 1.42  # by each day's share of all cases so far
    hidden: float = 14.5  # infections for each reported case, which use up the population
    recovery_days: float = 32.9
    final_fall: float = 0.00907  # a day, to which growth returns
    # The log odds of the constant-β member.
    odds: float = 0.91
    odds_record: float = 0.306  # by the log odds from how well it has predicted each report
    odds_pool: float = 1.5  # by how well the data show the pool that it would use up
    odds_young: float = 1.1  # against, in the first generations
    odds_large: float = 0.696  # against, by the logarithm of the count: large outbreaks meet a response
    odds_attack: float = 1.93  # for, where the count is a fair share of the population
    odds_unknown: float = 1.7  # for, where no population says that the pool is too small
    # Scales of the error in a weekly count's logarithm.
    floor: float = 0.102
    floor_power: float = 1.2
    volatility: float = 0.381
    rise: float = 0.21
    fall: float = 0.233
    level_sd: float = 0.666
    growth_sd: float = 0.826
    young: float = 0.388
    crowded: float = 0.196  # narrows the band where a week's count is a fair share of the population
    constant_sd: float = 0.812
    constant_floor: float = 0.121
    disagreement: float = 0.336
    counting: float = 1.28


TUNED = Constants()


class Situation(NamedTuple):
    """All that is known at the last report."""

    generation: Floats
    population: Floats  # infinite where unknown
    age: Floats  # days since the first case
    total: Floats
    last_week: Floats
    volatility: Floats
    smoothed_level_sd: Floats
    smoothed_growth: Floats
    smoothed_movement: Floats
    fitted_level: Floats  # logarithm of the day's count
    fitted_growth: Floats
    fitted_growth_sd: Floats
    log_odds: Floats
    pool_sd: Floats
    constant_path: Floats  # by day along the last axis
    constant_path_sd: Floats


def is_first_wave(counts: DailyCounts) -> bool:
    """Whether the counts have risen or fallen beyond chance, and have not been seen to come back."""
    weekly = counts.weekly()
    weekly = np.maximum(weekly[np.isfinite(weekly)], 0)
    if len(weekly) < 2:
        return True
    if weekly.var(ddof=1) <= _CHANCE_VARIANCE * weekly.mean() + (_STEADY * weekly.mean()) ** 2:
        return False
    level = np.convolve(np.log(weekly + 5), [0.5, 0.5], "valid")
    fall, rise = np.maximum.accumulate(level) - level, np.maximum.accumulate(level[::-1])[::-1] - level
    return _age(counts) < YOUNG_WEEKS * WEEK or bool(np.minimum(fall, rise).max() < _COMEBACK)


def _age(counts: DailyCounts) -> int:
    return len(counts.values) - int(np.argmax(counts.values > 0))


def situation_of(
    counts: DailyCounts,
    cleaned: Cleaned,
    smoothed: SmoothedRate,
    generation: float,
    population: float | None,
    days: int,
) -> Situation:
    """Where the model cannot be fitted, the smoother stands in for it and its member has no weight."""
    history, total = counts.weekly(), max(float(np.nansum(counts.values)), 0)
    logs = np.log(smoothed.rate)
    growth = np.diff(logs)
    model: tuple[Floats | float, ...] = (
        logs[-1],
        growth[-1],
        0.03,
        -np.inf,
        3.0,
        np.zeros(days),
        np.zeros(days),
    )
    if len(cleaned.ends) >= FEWEST_FOR_MODEL and cleaned.daily.any():
        with contextlib.suppress(InputError):
            model = fitted(cleaned, max(total - cleaned.daily.sum(), 0), generation, population, days)
    values = (
        generation,
        population or np.inf,
        _age(counts),
        total,
        cleaned.daily[-WEEK:].mean() * WEEK,
        quantiles.excess_volatility(quantiles.volatility_of(history), history),
        smoothed.level_sd,
        growth[-1],
        (growth[-1] - growth[-1 - WEEK]) / WEEK,
        *model,
    )
    return Situation(*(np.asarray(value, dtype=float) for value in values))


def yielding_sir(now: Situation, days: int, k: Constants = TUNED) -> Floats:
    """SIR in daily steps, written in its growth rate r = (R − 1)/generation. Days run along the last axis."""
    new = np.exp(now.fitted_level)
    growth = k.fitted_share * now.fitted_growth + (1 - k.fitted_share) * now.smoothed_growth
    growth = growth * k.growth_gain * np.exp(-k.growth_doubt * now.smoothed_level_sd)
    # Only a slowing carries on. A quickening has mostly been noise in the last few days.
    movement, total, path = k.movement_share * np.minimum(now.smoothed_movement, 0), now.total + 1, []
    response = k.response * (now.generation / _USUAL_GENERATION) ** (1 + k.response_power)
    used_up, fading = k.hidden / now.population, np.exp(-1 / k.movement_days)
    for _ in range(days):
        total = total + new
        rise = np.maximum(growth, 0)
        growth = (
            growth
            + movement
            - rise * (response * rise + k.saturation * new / total)
            - (growth - rise + k.final_fall * (growth < 0)) / k.recovery_days
            - used_up * new * (growth + 1 / now.generation)
        )
        growth = np.minimum(np.maximum(growth, -1 / now.generation), _FASTEST_GROWTH)
        new, movement = new * np.exp(growth), movement * fading
        path.append(new)
    return np.stack(path, axis=-1)


def constant_weight(now: Situation, k: Constants = TUNED) -> Floats:
    """The share of the constant-β member."""
    log_odds = (
        k.odds
        + k.odds_record * now.log_odds
        - k.odds_pool * np.log(now.pool_sd / 0.3 + 0.01)
        - k.odds_young * np.exp(-now.age / (8 * now.generation))
        - k.odds_large * np.log(np.minimum(now.total + 1, _LARGEST) / 300)
        + k.odds_attack * np.tanh(30 * now.total / now.population)
        + k.odds_unknown * np.isinf(now.population)
    )
    return np.asarray(expit(log_odds))


def error_scale(
    now: Situation, weeks: Floats, median: Floats, apart: Floats, weight: Floats, k: Constants = TUNED
) -> Floats:
    """For each of the `weeks` ahead, along the last axis. `apart` is the log ratio of the two members."""

    def each(values: Floats) -> Floats:
        return values[..., None]

    change = np.log((median + 1) / (each(now.last_week) + 1))
    parts = (
        k.floor * weeks**k.floor_power,
        k.volatility * each(now.volatility) * weeks**0.55,
        np.where(change > 0, k.rise, k.fall) * change,
        k.level_sd * each(now.smoothed_level_sd),
        k.growth_sd * each(now.fitted_growth_sd) * WEEK * weeks**0.7,
    )
    factor = 1 + k.young * np.maximum(1 - now.age / (8 * WEEK), 0)
    factor = factor * np.exp(-k.crowded * np.tanh(300 * now.last_week / now.population))
    yielding = sum(part**2 for part in parts) * each(factor) ** 2
    middles = np.minimum(WEEK * weeks - 4, now.constant_path_sd.shape[-1] - 1).astype(int)
    own = np.minimum(np.take_along_axis(now.constant_path_sd, middles, axis=-1), 1.5)
    constant, share = (k.constant_sd * own) ** 2 + (k.constant_floor * weeks) ** 2, each(weight)
    between = share * (1 - share) * (k.disagreement * np.minimum(np.abs(apart), 4)) ** 2
    return np.asarray(np.sqrt((1 - share) * yielding + share * constant + between))
