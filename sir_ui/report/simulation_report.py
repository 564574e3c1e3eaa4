"""The report of a run on Explore or in a lesson."""

import numpy as np
import pandas as pd

from sir_core import formats
from sir_core.charts.style import DASHES, NEUTRAL, colour
from sir_core.engine.plan import Plan
from sir_core.engine.simulation import day_grid
from sir_core.engine.vaccination import DOSES
from sir_core.export import to_csv
from sir_core.fitting.shared.problem import SERIES_LABELS, predict
from sir_core.observations.window import observe
from sir_ui.report.age_section import age_section
from sir_ui.report.blocks import Block, Report, bullets, heading, paragraph, table
from sir_ui.report.checks import checks_table, solution_checks
from sir_ui.report.data_section import data_section
from sir_ui.report.model_section import model_section
from sir_ui.report.plot import Layer, plot
from sir_ui.report.scenario_section import CAVEATS, ScenarioSection
from sir_ui.settings.scenario import Scenario
from sir_ui.settings.what_if import PIN_NAMES, WhatIf
from sir_ui.simulator.age_groups import age_notes, measures_in_words
from sir_ui.simulator.fit_context import FitContext
from sir_ui.simulator.measure_words import in_words
from sir_ui.simulator.outcomes import RunOutcome, comparison, outcome
from sir_ui.simulator.plan import plan, plan_of, resolved_pin, with_additions

MAX_MEASURES_LISTED, _MEASURES_IN_QUESTION = 12, 3


def simulation_report(scenario: Scenario, context: FitContext) -> Report:
    planned, found, what_if = plan(scenario, context), outcome(scenario, context), scenario.what_if
    model, size = planned.model, planned.values["N"]
    origin = pd.Timestamp(context.origin) if context.origin else None
    name = "the author's model" if model.name == "own" else f"the {model.title} model"
    peak = formats.day(found.peak_date) if found.peak_date else f"day {found.peak.day:.0f}"
    pin, problems = resolved_pin(scenario, context)
    section = ScenarioSection(planned, context.fitted, context) if context.fitted else None
    measures = measures_in_words(pin.ages, pin.vaccination is not None)
    measures += in_words(what_if, section.day) if section else in_words(what_if)
    notes = [
        *problems,
        *found.run.notes,
        *found.run.r0_notes,
        *age_notes(pin.ages, model, context.outbreak is not None),
    ]
    if (more := len(measures) - MAX_MEASURES_LISTED) > 0:
        measures[MAX_MEASURES_LISTED:] = [f"{more} more measures are in the link."]
    blocks = [
        *(section.curves() if section else [_curves(planned, found, what_if, origin)]),
        *age_section(found.run, origin),
        *_observed(scenario, context, planned, found, origin),
        *model_section(with_additions(scenario.model.declared, pin), planned.groups is not None),
        *([paragraph(context.fitted.beyond_the_equations)] if context.fitted else []),
        heading("Parameters"),
        _parameters(scenario, context, planned),
        bullets(measures),
        heading("Method and checks"),
        paragraph(f"An adaptive Runge–Kutta method solves the equations for {planned.days:,} days."),
        checks_table(list(solution_checks(found.run, planned.changes))),
        *_hospital(found, what_if, origin),
        *(section.pins(what_if.pins) if section else _pins(scenario, context, found, origin)),
        heading("Caveats"),
        bullets([*notes, *(CAVEATS if section else _caveats(planned))]),
    ]
    files = {"run.csv": to_csv(found.to_frame())}
    if planned.groups:
        files["groups.csv"] = to_csv(found.run.group_table().reset_index())
    if section and context.outbreak:
        title = f"{context.outbreak.name}: a scenario on the fit of {name}"
        question = "What would the data have shown with these settings, all else being as fitted?"
        if len(measures) <= _MEASURES_IN_QUESTION:
            question = " ".join([*measures, question])
        return Report(title, question, section.answer, section.figures, blocks, files)
    figures = [
        ("R₀", formats.number(found.r0), "with no measures"),
        ("Infectious at the peak", formats.people(found.peak.infectious), f"on {peak}"),
        ("Infected", formats.people(found.infected), f"by day {planned.days:,}"),
    ]
    if found.sse is not None:
        figures.append(("Squared error", formats.people(found.sse), "against the data"))
    elif found.deaths is not None:
        figures.append(("Deaths", formats.people(found.deaths), f"by day {planned.days:,}"))
    change = "fewer" if found.averted >= 0 else "more"
    return Report(
        f"{context.outbreak.name}: a run of {name}" if context.outbreak else f"A run of {name}",
        f"What course does an outbreak take among {formats.people(size)} people in {name}"
        f"{', under the measures below' if planned.changes else ''}?",
        f"The number infectious is highest on {peak}, at {formats.people(found.peak.infectious)}. By day "
        f"{planned.days:,} there are {formats.people(found.infected)} infections"
        + (
            f", {formats.people(abs(found.averted))} {change} than with no measures"
            if planned.changes
            else ""
        )
        + ".",
        figures,
        blocks,
        files,
    )


def _caveats(planned: Plan) -> list[str]:
    return [
        "This is what the equations give for these values. It is not a forecast, and it has no intervals.",
        "The model follows averages in groups that each mix evenly. Households and chance are left out."
        if planned.groups
        else "The model follows averages in one well-mixed population. "
        "Households, ages and chance are left out.",
        "People here change their behaviour only as the stated measures say.",
    ]


def _curves(planned: Plan, found: RunOutcome, what_if: WhatIf, origin: pd.Timestamp | None) -> Block:
    days, model = found.run.days, planned.model
    spans = [
        Layer(
            "span", "" if index else "Contact cut", NEUTRAL, [one.start, min(one.end or days[-1], days[-1])]
        )
        for index, one in enumerate(one for one in what_if.interventions if one.cut and one.start < days[-1])
    ]
    lines = [
        Layer(
            "line", model.label(name), colour(name), days, found.run[name], dash=DASHES[index % len(DASHES)]
        )
        for index, name in enumerate(sorted(model.compartments, key=lambda name: name != model.seeded))
    ]
    return plot("The number of people in each compartment.", [*lines, *spans], "People", origin)


def _observed(
    scenario: Scenario, context: FitContext, planned: Plan, found: RunOutcome, origin: pd.Timestamp | None
) -> list[Block]:
    whole, problem, choice = context.outbreak, context.problem, scenario.data
    if whole is None:
        return []
    if context.fitted:
        return data_section(whole, context.summary, list(context.notes))
    repairs = observe(whole, choice.start, choice.end, repairs=choice.repairs).repairs if problem else ()
    used = f"{context.summary or context.failure} {'These repairs were made first:' if repairs else ''}"
    blocks = data_section(whole, used, [repair.sentence for repair in repairs])
    if problem is not None and found.sse is not None:
        reported = scenario.what_if.reported or context.reported
        times = np.concatenate([[0.0], problem.times])
        solved = planned.solve(times)
        for series in problem.series:
            states = np.column_stack([solved[column] for column in series.columns])
            level = predict(series, {column: i for i, column in enumerate(series.columns)}, states, reported)
            predicted = np.diff(level) if series.per_period else level[1:]
            name, hue = SERIES_LABELS.get(series.name, series.name), colour(series.name)
            layers = [
                Layer("points", "Data", hue, problem.times, series.observed),
                Layer("line", "Model", hue, problem.times, predicted),
            ]
            blocks.append(plot(f"{name}: actual against predicted.", layers, name, origin, height=4))
    return blocks


def _parameters(scenario: Scenario, context: FitContext, planned: Plan) -> Block:
    rows = []
    for name, spec in planned.model.parameters.items():
        value = planned.values[name]
        basis = (
            "best fit" if name in context.free else "default" if context.sse is None else "held in the fit"
        )
        if name in scenario.model.values:
            basis = "chosen"
        if name not in scenario.model.declared.parameters:
            basis = "a measure below"
        if change := next((c for c in planned.changes if c.parameter == name == DOSES and c.value), None):
            groups = planned.groups
            share = groups.shares[groups.index(change.where)] if groups and change.where else 1.0
            value = (change.value or 0.0) * share
        written = formats.people(value) if spec.unit == "people" else formats.number(value, 4)
        rows.append((spec.symbol, spec.label, written, spec.unit, basis))
    return table("The values of this run.", ("", "Meaning", "Value", "Unit", "From"), rows, "lwrll")


def _hospital(found: RunOutcome, what_if: WhatIf, origin: pd.Timestamp | None) -> list[Block]:
    if found.beds is None or (ward := what_if.hospital) is None:
        return []
    layers = [
        Layer("line", "Beds needed", colour("I"), found.run.days, found.beds),
        Layer("line", "Capacity", NEUTRAL, found.run.days[[0, -1]], [ward.beds] * 2, dash="dash"),
    ]
    groups = found.run.groups
    who = "Each group's own share" if groups and groups.hospital is not None else formats.percent(ward.share)
    return [
        heading("Hospital demand"),
        paragraph(
            f"{who} of cases need a bed, for {ward.stay:g} days on average.",
            f"Demand peaks at {formats.people(found.beds.max())} beds, and is over the capacity of",
            f"{formats.people(ward.beds)} on {found.days_over:,} days.",
        ),
        plot("Beds needed against the capacity.", layers, "Beds", origin, height=4),
    ]


def _pins(
    scenario: Scenario, context: FitContext, found: RunOutcome, origin: pd.Timestamp | None
) -> list[Block]:
    if not scenario.what_if.pins:
        return []
    days, layers = found.run.days, []
    for name, dash, pin in zip(PIN_NAMES, DASHES[1:], scenario.what_if.pins, strict=False):
        one = plan_of(pin, int(days[-1]), context)
        solved = one.solve(day_grid(one.days))
        layers.append(Layer("line", name, NEUTRAL, days, solved["infectious"], dash=dash))
    layers.append(Layer("line", "Now", colour("I"), days, found.run["infectious"]))
    counts = ("peak_infectious", "peak_day", "infected", "cases_averted")
    rows = [
        (row["scenario"], formats.number(row["r0"]), *(formats.people(row[column]) for column in counts))
        for _, row in comparison(scenario, context).iterrows()
    ]
    header = ("Scenario", "R₀", "Peak", "Peak's day", "Infected", "Averted")
    return [
        heading("Scenarios compared"),
        plot("The number infectious in each pinned scenario.", layers, "Infectious", origin, height=4),
        table("Infections are averted against the first scenario.", header, rows, "wrrrrr"),
    ]
