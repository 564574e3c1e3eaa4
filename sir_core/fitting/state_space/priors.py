"""From reports and what is known of an outbreak to its state-space model, and a first guess at the path."""

import math
from dataclasses import dataclass

import numpy as np
from scipy.ndimage import gaussian_filter1d
from scipy.special import logit

from sir_core.errors import InputError
from sir_core.fitting.shared.assumptions import FULLEST
from sir_core.fitting.state_space.dynamics import DEATHS, ILL, INFECTIONS, Dynamics
from sir_core.fitting.state_space.onset import first_of_chain
from sir_core.fitting.state_space.system import Path, Prior, Reports, System
from sir_core.models.generation_time import TimedModel
from sir_core.models.next_generation import ENDLESS
from sir_core.models.parameters import MAX_PEOPLE
from sir_core.models.reproduction import reproduction_number
from sir_core.models.roles import transmission_parameter
from sir_core.types import Floats

# Priors. Each is for a logarithm or a logit.
USUAL_R0, CONTACT_SD = 2.0, 1.0
USUAL_SHARE = Prior(-0.5, 2.0)  # 95% between 1% and 97% of infections are reported
ADMITTED_SHARE = Prior(-4.6, 1.0)  # where the counts are hospital admissions: 0.1% to 7%
FATALITY_SD = 0.5  # where deaths alone are fitted
RATIO_SD = 1.5  # where deaths are fitted beside cases
START_SD = 1.5  # of the first infections, about the first reports
USUAL_POOL, POOL_SD = 6.0, 2.0  # with no population: the people within reach, as a multiple of those counted
ASSUMED_FATALITY = 0.01
ALL_SEEN = Prior(12.0, 0.0)
R0_GENERATIONS = 2.5  # over which R0 is the mean, from the take-off
_TAKE_OFF_CASES = 10  # a generation
_NOMINAL_POOL = 1e4  # stands in for an unknown population, as a multiple of those counted
_HELD_SD = 1e-4
_MASS_ACTION_R0 = 1e3  # at a rate of 1; above it, the rate is for each pair of people, as in beta*S*I


@dataclass(frozen=True)
class Knowns:
    """What is taken as known."""

    timed: TimedModel
    population: float | None
    fatality: float | None = None
    death_delay: float = 1.0  # mean days from a case
    earlier: float = 0.0  # the first series' total before day 0
    under_way: bool = False  # day 0 is in mid-outbreak
    reported: float | None = None  # a share that is held
    contact: float | None = None  # a factor on the model's infections that is held on day 0
    first_ill: float | None = None  # I0, if held
    last_day: int = 0  # to which the path runs, if that is after the last report
    admissions: bool = False  # the cases are hospital admissions


def system_of(reports: Reports, kinds: tuple[str, ...], knowns: Knowns) -> tuple[System, Path]:
    """The first of `kinds` leads: the guess follows it, and it is seen at the reported share."""
    model, periods = knowns.timed.model, knowns.timed.periods
    generation, delay = periods.generation_mean, knowns.death_delay
    ill_for = periods.latent + periods.infectious
    lag = {DEATHS: delay, INFECTIONS: 0.0, ILL: ill_for / 2}.get(kinds[0], ill_for)
    seen = _first_guess(reports, kinds[0], lag, max(knowns.last_day, int(reports.day[-1])))
    seen /= ill_for if kinds[0] == ILL else 1
    # Where immunity wanes, the counts set no limit on the population, and earlier cases say nothing of S.
    lasting = all(flow.target not in model.susceptibles for flow in model.flows)
    earlier = knowns.earlier * lasting
    counted = earlier + float(seen[1:].sum()) if lasting else float(seen.max()) * ill_for

    size = knowns.population or min(_NOMINAL_POOL * (counted + 1), MAX_PEOPLE)
    most = (knowns.reported or 1.0) * size
    if counted > most * (1.1 if size < 1e4 else FULLEST):
        size *= counted / most / FULLEST
    values = knowns.timed.rates | {"N": size, "I0": 0.0}
    r0 = reproduction_number(model, values)
    if not 0 < r0 < ENDLESS or not math.isfinite(generation):
        raise InputError(
            f"{model.title} has no finite R0 above 0 at these rates, so its transmission cannot be followed; "
            "let the infected recover, or fit constant rates."
        )
    unit = 1.0
    if r0 > _MASS_ACTION_R0 and (name := transmission_parameter(model)):
        # The factor on infections is bounded, and could not reach so small a rate from 1.
        values[name] = unit = 1 / r0
        r0 = reproduction_number(model, values)
    dynamics = Dynamics(model, values, kinds, delay)
    span = min(max(round(generation), 4), len(seen) - 1)
    growth = float(np.clip(np.log(seen[span] / seen[0]) / span, -0.5, 0.7))
    share = _share(knowns, kinds[0], counted / size)
    start = Prior(math.log(seen[0]), START_SD)
    if knowns.first_ill is not None:
        seeded = dynamics.infected_by(growth)[dynamics.entries[model.seeded]]
        start = Prior(math.log(knowns.first_ill / seeded), _HELD_SD)
    contact = Prior(math.log(USUAL_R0 / r0), CONTACT_SD)
    if knowns.contact is not None:
        contact = Prior(math.log(knowns.contact / unit), 0.0)
    ratio = Prior(math.log(knowns.fatality or ASSUMED_FATALITY), RATIO_SD)
    if knowns.population is None:
        ratio = Prior(ratio.mean + math.log(counted / size), 3 * RATIO_SD)
    early = _early_days(seen, generation, knowns.under_way)
    system = System(
        dynamics,
        reports,
        generation,
        earlier,
        counted,
        early,
        growth,
        start,
        contact,
        share,
        ratio,
        start_in_people=knowns.first_ill is not None and knowns.population is not None,
    )
    flat = np.zeros(len(seen))
    return system, Path(np.log(seen), flat + contact.mean - 0.4, flat, flat, flat + ratio.mean, share.mean)


def _first_guess(reports: Reports, kind: str, delay: float, last_day: int) -> Floats:
    """The first series by day, smoothed, and moved back by its delay from infection."""
    lead = reports.series == 0
    ends, lengths, rates = reports.day[lead], (reports.day - reports.since)[lead], reports.observed[lead]
    if kind != ILL:
        ends, rates = ends - (lengths - 1) / 2, rates / lengths
    days = np.arange(last_day + 1)
    smooth = gaussian_filter1d(np.interp(days, ends, rates), max(1.5, np.median(lengths) / 3), mode="nearest")
    return np.asarray(np.interp(days + delay, days, smooth) + 0.05)


def _share(knowns: Knowns, kind: str, least: float) -> Prior:
    if knowns.population is None:
        return Prior(float(logit(min(USUAL_POOL * least, 0.9))), POOL_SD)
    if knowns.reported is not None:
        return Prior(min(float(logit(knowns.reported)), ALL_SEEN.mean), 0.0)
    if kind == DEATHS:
        known = knowns.fatality is not None
        return Prior(
            float(logit(knowns.fatality or ASSUMED_FATALITY)), FATALITY_SD if known else USUAL_SHARE.sd
        )
    return ADMITTED_SHARE if knowns.admissions else USUAL_SHARE


def _early_days(seen: Floats, generation: float, under_way: bool) -> Floats:
    """Weights for the days whose transmission is R0: from the take-off, and not past the first peak."""
    weights = np.zeros(len(seen))
    if under_way:
        weights[1] = 1
        return weights
    first = max(first_of_chain(seen - 0.05, generation), 1)
    first += int(np.argmax(seen[first:] >= min(_TAKE_OFF_CASES / generation, seen[first:].max() / 10)))
    rise = seen[first : first + math.ceil(R0_GENERATIONS * generation)]
    weights[first : first + max(int(np.argmax(rise)) + 1, math.ceil(generation))] = 1
    return np.asarray(weights / weights.sum())
