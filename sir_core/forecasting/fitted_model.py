"""What the state-space fit of SIR says about the days ahead."""

from typing import NamedTuple

import numpy as np

from sir_core.engine.program import compiled
from sir_core.engine.solver import solve
from sir_core.fitting.state_space.curves import smooth_infections
from sir_core.fitting.state_space.dynamics import INFECTIONS
from sir_core.fitting.state_space.hypotheses import weigh
from sir_core.fitting.state_space.inference import Posterior
from sir_core.fitting.state_space.priors import Knowns
from sir_core.fitting.state_space.system import Reports, Slot
from sir_core.models.generation_time import with_generation_time
from sir_core.models.library import SIR
from sir_core.observations.causal import Cleaned
from sir_core.types import Floats

FEWEST_FOR_MODEL = 3
_NEGLIGIBLE = 1e-9
_LEAST_CHANCE = 1e-40


class ModelProjection(NamedTuple):
    """As of the last report. The first three let transmission change; the rest hold it constant."""

    level: float  # log of the day's count
    growth: float  # a day
    growth_sd: float
    log_odds: float  # that β is constant, from how well each account predicted each report from those before
    pool_sd: float  # of the logarithm of the susceptible people, as the reports count them
    path: Floats  # each day's count ahead
    path_sd: Floats  # of its logarithm


def fitted(
    cleaned: Cleaned, earlier: float, generation: float, population: float | None, days: int
) -> ModelProjection:
    """`earlier` is the total before the cleaned days begin."""
    ends = cleaned.ends + 1
    since = np.concatenate([[0], ends[:-1]])
    reports = Reports(0 * ends, since, ends, np.add.reduceat(cleaned.daily, since))
    timed = with_generation_time(SIR, generation, generation, fixed={"beta": 1.0})
    weighed = weigh(reports, (INFECTIONS,), Knowns(timed, population, earlier=earlier))

    changing, _, changing_chance = next(one for one in weighed.accounts if not one.constant)
    S = changing.course.state[-1, 0]
    r = np.exp(changing.path.contact[-1]) * generation * S / changing.system.dynamics.values["N"]
    slopes = np.zeros(changing.covariance.shape[1])
    slopes[0], slopes[Slot.CONTACT] = 1 / S, 1
    level = float(np.log(smooth_infections(changing)[-1] * changing.path.reported))
    growth = float(r - 1) / generation
    growth_sd = float(np.sqrt(max(slopes @ changing.covariance[-1] @ slopes, 0))) / generation
    chance = weighed.chance_constant
    if chance < _NEGLIGIBLE:
        return ModelProjection(level, growth, growth_sd, -np.inf, 3.0, np.zeros(days), np.zeros(days))
    accounts = weighed.given(constant=True)
    chances = np.array([one.chance for one in accounts])
    means, variances = map(np.array, zip(*(_ahead(one.posterior, days) for one in accounts), strict=True))
    mean = chances @ means
    sd = np.sqrt(chances @ (variances + (means - mean) ** 2))
    if accounts[0].posterior.noise.is_quietened:
        changing_chance = 0.0  # only a simulation lies so near a constant curve
    log_odds = float(np.log(chance / max(changing_chance, _LEAST_CHANCE)))
    return ModelProjection(level, growth, growth_sd, log_odds, float(sd[0]), np.exp(mean[1:]), sd[1:])


def _ahead(found: Posterior, days: int) -> tuple[Floats, Floats]:
    """The mean and variance of the logarithms of the pool and of each day's count, by sigma points."""
    dynamics, state, share = found.system.dynamics, found.course.state[-1], found.path.reported
    slots = [0, 1, Slot.CONTACT, Slot.SHARE]
    scale = np.array([1 / state[0], 1 / max(state[1], 1e-9), 1, 1 - share])
    sizes, directions = np.linalg.eigh(found.covariance[-1][np.ix_(slots, slots)] * np.outer(scale, scale))
    steps = np.clip(directions * np.sqrt(np.maximum(sizes, 0)), -3, 3).T
    points = np.array([state[0], state[1], np.exp(found.path.contact[-1]), share])
    S, I, contact, shares = (points * np.exp(np.vstack([np.zeros(4), steps, -steps]))).T

    program = compiled(dynamics.model)
    first = np.zeros((len(S), len(program.roles)))
    first[:, 0], first[:, 1] = S, I
    inputs = np.tile([dynamics.values.get(name, 1.0) for name in program.inputs], (len(S), 1, 1))
    inputs[:, 0, -1] = contact
    states = solve(program, first, np.zeros(1), inputs, np.arange(days + 1.0))[0]
    daily = np.diff(states[..., program.columns["infections"]]) * shares[:, None]
    logs = np.log(np.column_stack([S * shares, np.maximum(np.nan_to_num(daily), 0)]) + 0.01)
    return logs[0], ((logs[1:] - logs[0]) ** 2).sum(axis=0) / 2
