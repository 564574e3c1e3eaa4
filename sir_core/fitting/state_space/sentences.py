"""What a state-space fit found, assumed and cannot tell, in plain words."""

import math
from collections.abc import Iterator, Sequence

import numpy as np

from sir_core import formats
from sir_core.data.outbreak import Outbreak
from sir_core.fitting.shared.assumptions import REPORTED, fit_parameters
from sir_core.fitting.shared.checks import FEWEST_CASES, HIGHEST_R0, final_size
from sir_core.fitting.shared.problem import Problem
from sir_core.fitting.shared.result import Fit
from sir_core.fitting.shared.verdict import Finding, Verdict
from sir_core.fitting.state_space.estimates import Start
from sir_core.fitting.state_space.hypotheses import SMALL_SHARE
from sir_core.fitting.state_space.inputs import Inputs
from sir_core.fitting.state_space.transmission import Shift
from sir_core.formats import listed
from sir_core.models.roles import transmission_parameter

_VAGUE_R = 3.0  # the factor between the ends of an interval that is too wide to quote
_POOR = 0.3  # of all counts, by which the curve misses them week by week, beyond chance


def change_sentence(constant: bool, shifts: Sequence[Shift], problem: Problem, outbreak: Outbreak) -> str:
    if constant:
        return "The data show no clear change in transmission, so β is constant."
    if not shifts:
        return "Transmission drifted, with no clear rise or fall at any one time."

    def words(shift: Shift) -> str:
        first, last = (
            outbreak.say(when.date()) for when in problem.dates(np.array([shift.first, shift.last]))
        )
        if outbreak.dated:
            shared = 2 if first.split()[1:] == last.split()[1:] else first.split()[2] == last.split()[2]
            first = " ".join(first.split()[: 3 - shared])
        if shift.factor >= 1.95:
            return f"rose about {formats.number(shift.factor, 2)}-fold between {first} and {last}"
        percent = min(5 * round(20 * abs(shift.factor - 1)), 95)
        return f"{'rose' if shift.factor > 1 else 'fell'} by about {percent}% between {first} and {last}"

    # A small change before a large one is left to the chart. The latest matters, however small.
    largest = max(abs(np.log(one.factor)) for one in shifts)
    if len(shifts) == 2 and abs(np.log(shifts[0].factor)) < largest / 3:
        shifts = shifts[1:]
    if len(shifts) <= 2:
        return f"Transmission {', then '.join(map(words, shifts))}."
    steepest = min(shifts, key=lambda one: one.factor)
    return f"Transmission {words(steepest)}, its deepest fall among {len(shifts)} clear changes."


def notes_on(inputs: Inputs, start: Start, constant: bool, outbreak: Outbreak) -> Iterator[str]:
    knowns, names, model = inputs.knowns, inputs.problem.names, inputs.knowns.timed.model
    yield inputs.generation.sentence
    yield from knowns.timed.notes
    if inputs.held:
        specs = fit_parameters(model)
        pairs = [f"{specs[name].symbol} at {formats.number(value, 6)}" for name, value in inputs.held.items()]
        yield f"You hold {listed(pairs)}."
        yield from _on_held(inputs, start, constant)
    yield _on_size(inputs, start, constant)
    if knowns.under_way:
        yield "The window opens in mid-outbreak, so the first R is that of its date, and not R0."
    elif names[0] == "cases" and not outbreak.closed:
        yield "R0 comes from the early growth of reports, which can include growth in testing."
    if "deaths" in names:
        assumed = "" if outbreak.disease.death_delay else "an assumed "
        yield f"Deaths follow cases by {assumed}{knowns.death_delay:.3g} days on average."
    if names[0] == "deaths":
        yield _on_fatality(inputs, start)
    elif not constant:
        yield "Dates are those of the reports. A change in behaviour came earlier, by the delay in reporting."
    if inputs.unfinished:
        days = "day is" if inputs.unfinished == 1 else f"{inputs.unfinished} days are"
        yield f"The last {days} taken as not yet fully reported, and left out of the fit."
    if outliers := int((start.posterior.noise.inflation > 2).sum()):
        reports = "report that lies" if outliers == 1 else "reports that lie"
        yield f"Less weight is given to {outliers} {reports} far from the others."


def _on_held(inputs: Inputs, start: Start, constant: bool) -> Iterator[str]:
    """Where a held value means less than it does with constant rates."""
    model = inputs.knowns.timed.model
    if not constant and (name := transmission_parameter(model)) and name in inputs.held:
        yield f"{model.parameters[name].symbol} is held on the first day alone, and then follows the data."
    if "I0" in inputs.held and not math.isclose(start.values["I0"], inputs.held["I0"], rel_tol=0.01):
        yield f"The held I₀ only guides this fit, which starts from {formats.number(start.values['I0'])}."


def _on_size(inputs: Inputs, start: Start, constant: bool) -> str:
    population, size = inputs.knowns.population, formats.people(start.values["N"])
    if population is None and constant:
        return (
            f"No population is used, so N, {size}, is the outbreak's effective size: the people "
            "within its reach. A gradual fall in contact would look the same."
        )
    if population is None:
        return f"No population is used, so N is set at {size}, too many for immunity to slow the spread."
    if start.values["N"] > population:
        return (
            f"The counts come near the population or pass it, so N is raised to {size}; "
            "a model in which immunity wanes suits them better."
        )
    if REPORTED.name in inputs.held or inputs.problem.names[0] == "deaths":
        return f"N is the population, {size}."
    if REPORTED.name in start.undetermined:
        return (
            f"N is the population, {size}. The data cannot tell what share of infections is reported; "
            f"sizes take it as {formats.percent(start.reported)}."
        )
    return (
        f"N is the population, {size}; the data count about {formats.percent(start.reported)} of infections."
    )


def _on_fatality(inputs: Inputs, start: Start) -> str:
    if inputs.knowns.population is None and inputs.knowns.fatality is None:
        return "With deaths alone and no fatality ratio, sizes count only the infections that end in death."
    fatality = formats.percent(start.reported)
    return f"With deaths alone, all sizes rest on the fatality ratio, taken as {fatality}."


def verdict_on(fit: Fit, inputs: Inputs, constant: bool, change: str) -> Verdict:
    verdict = Verdict.of(list(_findings(fit, inputs, constant)), change)
    text = f"{change} {verdict.text}" if verdict.findings else change
    return Verdict(verdict.level, text, verdict.findings)


def _findings(fit: Fit, inputs: Inputs, constant: bool) -> Iterator[Finding]:
    r0, label = fit.r0, "The first R" if inputs.knowns.under_way else "R0"
    if r0.value > HIGHEST_R0:
        yield Finding(
            "absurd",
            f"An R of {formats.number(r0.value)} is beyond that of measles.",
            "Check the disease, and whether testing grew in this window.",
        )
    if fit.values["N"] > (inputs.knowns.population or math.inf):
        yield Finding(
            "bound",
            "The counts come near the population or pass it, so a late rise in β may be false.",
            "Check the population, or choose a model in which immunity wanes.",
        )
    if _missed(fit) > _POOR:
        yield Finding(
            "misfit",
            "The curve misses many reports, which jump about or change too fast, so read each R as rough.",
            "Check the disease, or fit a larger region.",
        )
    lead = inputs.reports.observed[inputs.reports.series == 0]
    if lead.sum() < FEWEST_CASES:
        yield Finding(
            "few",
            f"With only {formats.people(lead.sum())} counted in all, chance rules this outbreak "
            "and the intervals are rough.",
            "Fit a longer window or a larger region.",
        )
    if (r0.high or 0) > _VAGUE_R * (r0.low or 0):
        yield Finding(
            "vague",
            f"{label} could be anywhere from {formats.number(r0.low, 2)} to {formats.number(r0.high, 2)}.",
            "Quote the interval, not the value.",
        )
    if inputs.generation.assumed:
        yield Finding(
            "no-disease",
            f"{label} rests on an assumed generation time of {inputs.generation.mean:g} days.",
            "Name the disease.",
        )
    share = fit.best.get(REPORTED.name, 1.0)
    yield from final_size(fit, "infections")
    if constant and share < SMALL_SHARE and inputs.problem.names[0] != "deaths":
        yield Finding(
            "small-n",
            f"That needs only {formats.percent(share)} of infections to be reported; "
            "a gradual fall in contact would look the same.",
            "Do not read this wave as herd immunity.",
        )


def _missed(fit: Fit) -> float:
    table = fit.table()
    rows = table[(table["series"] == fit.problem.names[0]) & ~table["held_out"]]
    columns = ["new_actual", "new_predicted"] if fit.problem.series[0].direction else ["actual", "predicted"]
    rows = rows.dropna(subset=columns)
    actual, predicted = rows.groupby(rows["day"] // 7)[columns].sum().to_numpy().T
    return float((np.abs(actual - predicted) - np.sqrt(predicted)).sum() / max(actual.sum(), 1))
