"""The checks behind the verdict on a fit with constant rates."""

import math
from collections.abc import Iterator

import numpy as np

from sir_core import formats
from sir_core.fitting.constant.noise import Scatter
from sir_core.fitting.constant.profiles import Profiler, is_vague, rests_on_fatality
from sir_core.fitting.shared.assumptions import REPORTED, fatality_rates, fit_parameters
from sir_core.fitting.shared.checks import absurd_values, few_cases, final_size
from sir_core.fitting.shared.counts import independent
from sir_core.fitting.shared.result import Fit
from sir_core.fitting.shared.verdict import Finding, Verdict
from sir_core.formats import listed

_SMALL_SHARE = 0.05  # of the population
_UNDER_WAY = 0.05  # of N, infectious on day 0
_PAST_PEAK = 0.85  # of the highest week
_AUTOCORRELATION_LIMIT = 3.0  # standard errors of autocorrelation, beyond which residuals are no chance


def constant_verdict(fit: Fit, profiler: Profiler) -> Verdict:
    findings = [
        *absurd_values(fit, "Hold {symbol} at a known value, and do not quote this R0."),
        *_undetermined(fit, profiler),
        *_misfit(fit, profiler),
        *few_cases(fit),
        *_no_peak(fit),
        *_under_way(fit),
        *_at_bounds(fit, profiler),
        *_sizes(fit),
    ]
    text = "The data determine every fitted value, and the residuals show no pattern."
    if not fit.free:
        text = "Nothing is fitted, and the residuals of these values show no pattern."
    elif "gamma" in fit.values and "gamma" not in fit.free:
        text += " R0 rests on the assumed infectious period, so see how it moves with that."
    return Verdict.of(findings, text)


def _undetermined(fit: Fit, profiler: Profiler) -> Iterator[Finding]:
    if not (names := fit.undetermined):
        return
    specs = fit_parameters(fit.model)
    sentence = f"These data do not determine {listed([specs[name].symbol for name in names])}"
    if is_vague(fit.r0) or ("gamma" in names and (fit.r0.high or math.inf) > 1.5 * (fit.r0.low or 0)):
        sentence += ", and so not R0"
    if rests_on_fatality(fit) and not set(names) & set(fit.model.rates):
        symbols = listed([specs[name].symbol for name in fatality_rates(fit.model, fit.problem)])
        yield Finding(
            "undetermined",
            "Deaths alone do not determine N: it is the deaths divided by a fatality that is assumed.",
            f"Trust the growth rate, not the number infected; hold {symbols} or N if you know it.",
        )
        return
    if "gamma" in names:
        advice = "Hold γ at a known infectious period, or fit active cases or recoveries too."
    elif REPORTED.name in names:
        advice = "Hold the reported fraction or N: counts alone cannot tell one from the other."
    elif "N" in names and profiler.objective.space.contact not in names:
        if names[-1] == "N":
            sentence += ", the size of the outbreak"
        advice = "Trust the growth rate, not the final size; add later data, or hold N if you know it."
    elif is_vague(fit.r0) and "N" not in names:
        advice = "Fit a longer window or a larger region."
    else:
        advice = f"Hold {specs[names[-1]].symbol} at a known value, or fit a longer window."
    yield Finding("undetermined", f"{sentence}: very different values fit about as well.", advice)


def _misfit(fit: Fit, profiler: Profiler) -> Iterator[Finding]:
    scatter = profiler.noise.scatter
    if any(_autocorrelated(one, fit) for one in scatter):
        yield Finding(
            "misfit",
            "The data run above the curve and then below it for long stretches, so one constant β "
            "is wrong and the intervals are too narrow.",
            "Let transmission follow the data, with the state-space method.",
        )
    errors = np.concatenate([one.standardised for one in scatter])
    excess = float(errors @ errors) / max(1, len(errors) - len(fit.free))
    if fit.method == "poisson" and excess > 1.5 + 6 / math.sqrt(len(errors)):
        yield Finding(
            "overdispersed",
            f"The counts scatter {formats.number(math.sqrt(excess), 2)} times as widely as Poisson "
            "counts would, so the intervals are too narrow.",
            "Use the negative binomial likelihood.",
        )


def _autocorrelated(scatter: Scatter, fit: Fit) -> bool:
    """Whether neighbouring residuals agree more than chance allows, apart from any weekly rhythm."""
    errors, count = np.clip(scatter.standardised, -3, 3), len(scatter.rows)
    # Rounding and the solver leave smooth errors in data that have no noise.
    exact = np.abs(scatter.standardised * np.sqrt(scatter.variances)).max(initial=0) < 1.5
    if count < 8 or exact:
        return False
    if fit.observations.training.step == 1 and count >= 21:
        weekday = fit.problem.times[scatter.rows].astype(int) % 7
        errors = (
            errors - (np.bincount(weekday, errors, 7) / np.maximum(np.bincount(weekday, None, 7), 1))[weekday]
        )
    lagged = np.array([errors[lag:] @ errors[:-lag] for lag in range(1, min(7, count // 4) + 1)])
    scores = np.cumsum(lagged) / (errors @ errors + 1e-100) * np.sqrt(count / np.arange(1, len(lagged) + 1))
    return bool(scores.max() > _AUTOCORRELATION_LIMIT)


def _no_peak(fit: Fit) -> Iterator[Finding]:
    last = math.ceil(fit.last_day)
    if fit.simulate(max(last, 1)).peak.day >= last - 1e-6 or _still_high(fit):
        yield Finding(
            "no-peak",
            "There is no clear peak in the data yet, so the final size is a guess.",
            "Trust the growth rate, and fit again when more data are in.",
        )


def _still_high(fit: Fit) -> bool:
    """Whether the last week of the leading series is about as high as any."""
    counts, times = independent(fit.problem), fit.problem.times
    at = counts.part == fit.problem.whole_state
    rates = (counts.observed / np.where(counts.since >= 0, times[counts.row] - times[counts.since], 1))[at]
    width = max(1, min(round(7 / fit.observations.training.step), len(rates) // 4))
    smooth = np.convolve(rates, np.ones(width), "valid")
    return bool(smooth[-1] > _PAST_PEAK * smooth.max())


def _under_way(fit: Fit) -> Iterator[Finding]:
    best = fit.best
    if "I0" in fit.free and (best["I0"] > _UNDER_WAY * best["N"] or best["r0"] < 1):
        yield Finding(
            "under-way",
            "The outbreak does not begin in this window, so this R0 is the reproduction number on day 0, "
            "lowered by any immunity and control.",
            "For the disease's own R0, fit a window that starts with the first cases.",
        )


def _at_bounds(fit: Fit, profiler: Profiler) -> Iterator[Finding]:
    specs, best, (low, high) = fit_parameters(fit.model), fit.best, profiler.objective.space.bounds
    for index, name in enumerate(fit.free):
        symbol = specs[name].symbol
        if name == "N" and profiler.best[index] > high[index] - 1e-6:
            limit = "the whole population" if fit.outbreak.population else "10 billion"
            yield Finding(
                "bound",
                f"N is at its bound, {limit}.",
                "Hold N if everyone is at risk, or else add later data.",
            )
        elif not low[index] + 1e-6 < profiler.best[index] < high[index] - 1e-6:
            yield Finding(
                "bound",
                f"{symbol} is at a bound of the search, {formats.number(best[name])}.",
                f"Hold {symbol}, or choose another model or window.",
            )
        elif name == "I0" and best[name] < 0.01:
            yield Finding(
                "bound",
                "I₀ is a tiny fraction of a person, so the outbreak took off well after day 0.",
                "Start the window later.",
            )


def _sizes(fit: Fit) -> Iterator[Finding]:
    outbreak, size = fit.outbreak, fit.values["N"]
    yield from final_size(fit, "cases")
    if "N" in fit.free and outbreak.population and size < _SMALL_SHARE * outbreak.population:
        yield Finding(
            "small-n",
            f"The model ends the wave by running out of susceptible people among only "
            f"{formats.percent(size / outbreak.population)} of the population; more likely contact fell, "
            "or most cases went unreported.",
            "Read the curve as a description of this wave, not as herd immunity.",
        )
