"""What each slider stands for, which values it allows, and how far it reaches at first."""

import math
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from sir_core.models.groups import HOME, Groups
from sir_core.models.model import Model
from sir_core.models.notation import per_person
from sir_core.models.parameters import HORIZON, Parameter
from sir_core.models.roles import transmission_parameter
from sir_ui.settings.ages import Ages
from sir_ui.settings.section import Section
from sir_ui.settings.what_if import Hospital, Intervention, Season, Vaccination, WhatIf
from sir_ui.simulator.age_groups import ORDER_LABELS, SETTINGS, shielded
from sir_ui.simulator.fit_context import FitContext

Slider = dict[str, Any]
_RECORDS: dict[str, type[Section]] = {
    "interventions.*": Intervention,
    "vaccination": Vaccination,
    "season": Season,
    "hospital": Hospital,
    "ages": Ages,
    "": WhatIf,
}
# Name, label, unit, reach and help. A reach of None is the horizon; "%" shows a fraction as a percentage.
_WHAT_IF: tuple[tuple[str, str, str, tuple[float, float] | None, str], ...] = (
    ("interventions.*.start", "Start", "day", None, "The day on which contact is cut."),
    ("interventions.*.end", "End", "day", None, "The day on which contact returns to normal."),
    ("interventions.*.cut", "Cut in contact", "%", (0, 1), "The share of contacts that it prevents."),
    ("vaccination.start", "First dose", "day", None, "The day on which the campaign starts."),
    ("vaccination.doses", "Doses a day", "doses", (1, 1e6), "One dose a person, whatever their past."),
    ("vaccination.coverage", "Coverage", "%", (0, 1), "The campaign ends when this share has had a dose."),
    ("vaccination.efficacy", "Efficacy", "%", (0, 1), "The share of doses that protect fully."),
    ("immunity", "Immunity lasts", "days", (10, 3650), "The mean time until immunity is lost."),
    ("season.swing", "Seasonal swing", "%", (0, 1), "How far contact rises and falls about its yearly mean."),
    ("season.peak", "Season's peak", "day", (0, 365), "The day of most contact, repeated each year."),
    ("lifespan", "Life expectancy", "years", (1, 100), "Births, all susceptible, balance deaths."),
    ("hospital.share", "Cases needing a bed", "%", (0, 0.3), "The share of new cases who are admitted."),
    ("hospital.stay", "Length of stay", "days", (1, 30), "The mean time in hospital."),
    ("hospital.beds", "Capacity", "beds", (1, 1e6), "The beds that there are for these patients."),
)  # fmt: skip
_LOGARITHMIC = ("N", "I0", "vaccination.doses", "immunity", "hospital.beds")
_LEAST_REACH = {"beta": 1.0, "gamma": 0.5, "sigma": 1.0, "alpha": 0.05, "omega": 0.05}
_SHIFT_REACH = 21  # days
_SHIFT = "Moves the whole fitted change in transmission sooner (below 0) or later. All else stays as it was."
_AT_THE_START = "The fitted change, in the strip under the chart, multiplies it."
_EFFECTIVE_SIZE = "The people within the outbreak's reach, as fitted. It is at most the population."
_ORDER = "Each group is served in full in turn. The main spreaders are those in whom a dose lowers R₀ most."
_PERIODS = {"gamma": "infectious for", "sigma": "latent for", "omega": "immune for"}


def sliders_of(
    model: Model, usual: Mapping[str, float], context: FitContext, groups: Groups | None = None
) -> list[Slider]:
    """Every slider that the model could have. `usual` holds the values that unset parameters take."""
    days, fitted = context.days, context.fitted
    most = max((context.outbreak and context.outbreak.population) or 1e8, usual["N"])
    reach = {
        name: (0.0, _round_up(max(_LEAST_REACH.get(name, 0), 2.5 * usual[name]) or 1)) for name in model.rates
    }
    reach |= {
        "N": (min(100, _round_up(usual["N"]) / 10), most),
        "I0": (1, max(10, _round_up(usual["N"] / 100))),
    }
    reach |= {name: (low, high) for name, low, high in model.bounds}
    specs = dict(model.parameters)
    if "N" in context.free:
        specs["N"] = replace(specs["N"], label="Effective size", meaning=_EFFECTIVE_SIZE)
    if fitted:
        # N is the real population, and the fit's I0 may be a fraction of a person.
        size, first = _round_up(usual["N"]), _round_up(max(usual["I0"], 1e-3))
        reach |= {"N": (size / 1000, 10 * size), "I0": (first / 100, min(100 * first, size))}
        if name := transmission_parameter(model):
            specs[name] = replace(specs[name], meaning=f"{specs[name].meaning} {_AT_THE_START}")
    found = [
        _slider(spec, f"values.{name}", reach[name])
        | {"period": _period(model, name)}
        | ({"hint": "per day, at the start"} if fitted and name == transmission_parameter(model) else {})
        for name, spec in specs.items()
    ]
    horizon = _slider(HORIZON, "days", (min(10, days), max(_round_up(3 * days), 100)))
    found.append(horizon | {"label": "Time horizon", "symbol": "", "whole": True})
    if fitted and fitted.changing:
        shift = Parameter("shift", "", "Timing", _SHIFT, 0, "days", *_limits("shift"))
        found.append(_slider(shift, "what_if.shift", (-_SHIFT_REACH, _SHIFT_REACH)) | {"whole": True})
    for name, label, unit, ends, meaning in _WHAT_IF:
        spec = Parameter(name, "", label, meaning, 0, unit, *_limits(name))
        shown = (1, _round_up(usual["N"] / 10)) if unit in ("doses", "beds") else ends
        found.append(_slider(spec, f"what_if.{name}", shown and (shown[0], max(shown[1], 10 * shown[0]))))
    if groups is None:
        return found
    if groups.hospital is not None:
        found = [slider for slider in found if slider["name"] != "hospital.share"]
    return found + _age_sliders(groups)


def _age_sliders(groups: Groups) -> list[Slider]:
    cuts = {
        setting: (f"Cut {place}", f"The share of contacts {place} that an intervention prevents.")
        for setting, place in SETTINGS.items()
        if setting in groups.settings
    }
    old, outside = shielded(groups), " outside the home" if HOME in groups.settings else ""
    who = old[0] if len(old) == 1 else f"{old[0].partition('-')[0]}+"
    cuts["shield"] = (f"Shield {who}", f"The share of their contacts{outside} that an intervention prevents.")
    found = [
        _slider(
            Parameter(f"ages.{name}", "", *words, 0, "%", *_limits(f"ages.{name}")),
            f"what_if.ages.{name}",
            (0, 1),
        )
        for name, words in cuts.items()
    ]
    order = Parameter("ages.order", "", "Vaccinate first", _ORDER, 0)
    return [*found, _slider(order, "what_if.ages.order", None) | {"choices": list(ORDER_LABELS.items())}]


def _slider(spec: Parameter, path: str, reach: tuple[float, float] | None) -> Slider:
    own = path.startswith("values.")
    return {
        "name": spec.name,
        "path": path,
        "label": "" if spec.label == spec.name else spec.label,
        "symbol": spec.symbol,
        "help": spec.meaning,
        "unit": spec.unit,
        "low": spec.low,
        "high": spec.high,
        "reach": reach and [max(reach[0], spec.low), min(reach[1], spec.high)],
        "log": spec.name in _LOGARITHMIC and own == (spec.name in ("N", "I0")),
        "whole": False,
        "period": "",
        "hint": "",
    }


def _period(model: Model, name: str) -> str:
    """Words for one over the rate, where that is the time spent in a compartment: it is the only way out."""
    sources = {flow.source for flow in model.flows if per_person(flow) == name}
    only = len(sources) == 1 and all(
        per_person(flow) == name for flow in model.flows if flow.source in sources
    )
    return _PERIODS.get(name, "") if only else ""


def _limits(name: str) -> tuple[float, float]:
    """Those of the link's field, so that the browser refuses exactly what the server would."""
    record, _, field = name.rpartition(".")
    low, high = _RECORDS[record].model_fields[field].metadata
    return low.ge, high.le


def _round_up(value: float) -> float:
    power = 10.0 ** math.floor(math.log10(value))
    return float(f"{next(step for step in (1, 2, 5, 10) if step * power >= value) * power:.3g}")
