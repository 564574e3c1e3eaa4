"""What each result's `summary()` says."""

import math
from collections.abc import Callable
from functools import singledispatch
from typing import TYPE_CHECKING

import pandas as pd

from sir_core.data.outbreak import Outbreak
from sir_core.data.trends import headlines
from sir_core.display import Summary
from sir_core.engine.results import Batch, Simulation
from sir_core.fitting.api import METHODS, is_state_space
from sir_core.fitting.comparison import Comparison
from sir_core.fitting.phases import Phases
from sir_core.fitting.rt.cori import Rt, latest
from sir_core.fitting.shared.assumptions import fit_parameters
from sir_core.fitting.shared.estimates import Estimate, interval
from sir_core.fitting.shared.result import Fit
from sir_core.forecasting.backtest import Backtest
from sir_core.forecasting.result import Forecast
from sir_core.formats import counted, listed, number, people, percent, roughly, two_places

if TYPE_CHECKING:
    from sir_core.fitting.state_space.result import StateSpaceFit

_RT_ROWS = 6
Row = tuple[str, ...]
Writer = Callable[[float], str]


@singledispatch
def summary_of(result: object) -> Summary:
    raise NotImplementedError(f"A {type(result).__name__} has no summary.")


def _rows(table: pd.DataFrame, first: str, columns: dict[str, tuple[str, Writer]]) -> list[Row]:
    """The index under the heading `first`, then each of the columns that the table has, under its own."""
    shown = {name: column for name, column in columns.items() if name in table}
    body = [
        (str(label), *(write(row[name]) for name, (_, write) in shown.items()))
        for label, row in table.iterrows()
    ]
    return [(first, *(heading for heading, _ in shown.values())), *body]


@summary_of.register
def _outbreak(outbreak: Outbreak) -> Summary:
    span = " to ".join(map(outbreak.say, outbreak.dates[[0, -1]]))
    figures = [
        (label, people(value), "" if label == "Population" else meaning)
        for label, value, meaning in headlines(outbreak)
    ]
    remarks = [f"Reported: {listed(sorted(outbreak.reported)) or 'nothing'}."]
    remarks.append(f"Disease: {outbreak.disease.name or 'not named'}.")
    if outbreak.population is None:
        remarks.append("The population is not known.")
    if outbreak.source.credit:
        remarks.append(f"Source: {outbreak.source.credit}")
    return Summary(
        f"{outbreak.name}: {counted(len(outbreak.dates), 'row')}, {span}",
        [("", "People", ""), *figures],
        remarks=tuple(remarks),
        notes=outbreak.notes,
    )


@summary_of.register
def _simulation(run: Simulation) -> Summary:
    title, infected = f"{run.model.title}, days 0 to {run.days[-1]:,g}", float(run["infections"][-1])
    peak = f"{people(run.peak.infectious)} on day {run.peak.day:,.0f}"
    if run.peak.day >= run.days[-1]:
        peak += ", and still rising"
    notes = (*run.r0_notes, *run.notes)
    if run.groups is None:
        rows: list[Row] = [("", "Value"), ("R0", number(run.r0)), ("Most infectious at once", peak)]
        rows.append(("Infections", f"{people(infected)} ({percent(infected / run.parameters['N'])} of N)"))
        rows += [(f"{run.model.label(name)} at the end", people(count)) for name, count in run.final.items()]
        return Summary(title, rows, notes=notes)
    columns: dict[str, tuple[str, Writer]] = {
        name: (name.replace("_", " ").capitalize(), percent if name == "attack_rate" else people)
        for name in ("people", "infected", "attack_rate", "admitted", "deaths")
    }
    return Summary(
        f"{title}, in {counted(len(run.groups), 'group')}",
        _rows(run.group_table(), "Group", columns),
        remarks=(f"R0 is {number(run.r0)}. The most infectious at once are {peak}.",),
        notes=(*notes, *filter(None, [run.groups.source])),
    )


@summary_of.register
def _batch(batch: Batch) -> Summary:
    rows: list[Row] = [("", "Least", "Median", "Most")]
    for name, values in batch.to_frame().items():
        spec = batch.model.parameters.get(str(name))
        write = number if spec and spec.unit != "people" else people
        rows.append((str(name), *map(write, values.quantile([0, 0.5, 1]))))
    runs = counted(len(batch.peak_day), "run")
    return Summary(f"{runs} of {batch.model.title}, days 0 to {batch.days[-1]:,g}", rows, notes=batch.notes)


@summary_of.register
def _fit(fit: Fit) -> Summary:
    def row(label: str, estimate: Estimate, write: Writer = number) -> Row:
        ends = interval(estimate, write) if fit.interval_method or estimate.fixed else "none"
        return label, write(estimate.value), ends

    rows: list[Row] = [("", "Estimate", "95% interval")]
    remarks: list[str] = []
    if is_state_space(fit):
        rows += [row(label, estimate, write) for label, estimate, write in _course(fit)]
        remarks.append(fit.change)
    else:
        rows.append(row("R0", fit.r0))
    rows.append(row("Early growth (per day)", fit.growth_rate))
    specs = fit_parameters(fit.model)
    for name, estimate in fit.parameters.items():
        unit = specs[name].unit
        label, value, ends = row(
            f"{name} ({unit})" if unit else name, estimate, people if unit == "people" else number
        )
        rows.append((label, value, f"{ends}, undetermined" if name in fit.undetermined else ends))
    # The sentences after the notes are those on what R0 rests on, and on the held-out rows.
    sentences, findings = fit.sentences(), max(len(fit.verdict.findings), 1)
    remarks += sentences[findings + len(fit.notes) :]
    remarks = [one.sentence for one in fit.verdict.findings[1:]] + remarks
    remarks = [one for one in dict.fromkeys(remarks) if one not in fit.verdict.text]
    span = " to ".join(map(fit.observations.whole.say, fit.window))
    method = METHODS[fit.method].lower().replace("poisson", "Poisson")
    return Summary(
        f"{fit.model.title} fitted to {fit.outbreak.name}, {span} ({method})",
        rows,
        verdict=f"{fit.verdict.level.capitalize()}: {fit.verdict.text}",
        remarks=tuple(remarks),
        notes=tuple(note for note in fit.notes if note not in remarks),
    )


def _course(fit: "StateSpaceFit") -> list[tuple[str, Estimate, Writer]]:
    """R at the start and at the end, and the week that follows."""
    when, *last = fit.rt.iloc[-1]
    found: list[tuple[str, Estimate, Writer]] = [
        (fit.r0_label, fit.r0, two_places),
        (f"R on {fit.observations.whole.say(when)}", Estimate(*last), two_places),
    ]
    for made in fit.forecasts.values():
        week = Estimate(*made.quantiles[[0.5, 0.025, 0.975]].iloc[0])
        found.append((f"{made.target.capitalize()} next week", week, roughly))
    return found


@summary_of.register
def _comparison(comparison: Comparison) -> Summary:
    columns: dict[str, tuple[str, Writer]] = {
        "parameters": ("Fitted", number),
        "r0": ("R0", number),
        "r0_low": ("from", number),
        "r0_high": ("to", number),
        "transmission": ("Transmission", str),
        "delta_aicc": ("AICc above best", lambda value: number(round(value, 1))),
        "held_out_rmse": ("Held-out error", roughly),
    }
    table = comparison.table.set_index("model").dropna(axis="columns", how="all")
    title = f"Models fitted to {comparison.fits[0].outbreak.name}"
    return Summary(title, _rows(table, "Model", columns), remarks=comparison.notes)


@summary_of.register
def _phases(found: Phases) -> Summary:
    say = found._outbreak.say
    rows = [
        (say(one.start), say(one.end), number(one.beta), two_places(one.r0), two_places(one.r))
        for one in found.phases
    ]
    return Summary(
        f"{found.model.title} fitted to {found._outbreak.name} in {counted(len(rows), 'phase')}",
        [("From", "To", "beta", "R0", "R"), *rows],
        verdict=f"R is {two_places(found.phases[-1].r)} in the last phase. "
        f"The curve misses the counts by {percent(found.error)} of their sum.",
        # The first note says what is held, on which each R rests.
        remarks=("R0 is with everyone susceptible; R with those still so in mid-phase.", found.notes[0]),
        notes=found.notes[1:],
    )


@summary_of.register
def _rt(rt: Rt) -> Summary:
    known, say = rt.to_frame(), rt._outbreak.say
    shown = known.iloc[:: -max(math.ceil(len(known) / _RT_ROWS), 1)].iloc[::-1]
    rows = [
        (say(when), two_places(mean), interval(Estimate(mean, low, high), two_places))
        for when, mean, low, high in shown.itertuples(index=False)
    ]
    return Summary(
        f"Rt in {rt._outbreak.name}: {len(rows)} of {counted(len(known), 'estimate')}",
        [("Window ending", "Rt", "95% interval"), *rows],
        verdict=latest(rt, say).replace(" it was ", " Rt was ", 1),
        notes=rt.notes,
    )


@summary_of.register
def _forecast(made: Forecast) -> Summary:
    say = made._outbreak.say
    rows = [
        (
            say(when),
            roughly(median),
            *(interval(Estimate(median, *ends), roughly) for ends in ((lower, upper), (low, high))),
        )
        for when, median, low, lower, upper, high in made.to_frame().itertuples(index=False)
    ]
    return Summary(
        f"Forecast of new {made.target} in {made.region}, from {say(made.origin)}",
        [("Week ending", "Median", "50% interval", "95% interval"), *rows],
        remarks=made.notes,
    )


@summary_of.register
def _backtest(record: Backtest) -> Summary:
    columns: dict[str, tuple[str, Writer]] = {
        "wis": ("Mean WIS", roughly),
        "relative_wis": ("To baseline", number),
        "coverage50": ("In 50% band", percent),
        "coverage95": ("In 95% band", percent),
    }
    return Summary(
        f"Backtest of {record.target} in {record.region}",
        _rows(record.summary, "Method", columns),
        verdict=record.sentence,
        remarks=("WIS is the weighted interval score: lower is better. The baseline assumes no change.",),
    )
