"""R0, the growth rate and the chance of extinction for one set of values, and R0 in symbols."""

import math
from collections.abc import Mapping

import numpy as np

from sir_core.models.expression import Expression, Operation, factors, names_in, product
from sir_core.models.model import TIME, Model
from sir_core.models.next_generation import (
    ENDLESS,
    flow_slopes,
    growth_rates,
    input_row,
    matrices,
    reproduction_numbers,
    spectral_radius,
)
from sir_core.types import Floats


def reproduction_number(
    model: Model,
    values: Mapping[str, float],
    state: Mapping[str, float] | None = None,
    day: float | None = None,
) -> float:
    """R0; or, given a state, the effective R there. Infinite where cases never stop being infectious.

    With no day, a rate that repeats is taken at its mean, and any other on day 0.
    """
    if (found := _linearised(model, values, state, day)) is None:
        return math.nan
    number = float(reproduction_numbers(*found)[0])
    return abs(number) if 0 <= number < ENDLESS else math.inf


def growth_rate(model: Model, values: Mapping[str, float], state: Mapping[str, float] | None = None) -> float:
    """The exponential growth of cases per day, at the start or in a state: β − γ for SIR."""
    found = _linearised(model, values, state, None)
    return math.nan if found is None else float(growth_rates(*found)[0])


def whole_cases(I0: float) -> int:
    """The first cases as whole people. A fraction of one becomes one."""
    return max(round(I0), int(I0 > 0))


def extinction_probability(
    model: Model,
    values: Mapping[str, float],
    state: Mapping[str, float] | None = None,
    offspring: Floats | None = None,
    first_cases: Floats | None = None,
) -> float:
    """The chance that the first cases' chains all die out in a large population: (1/R0)^I0 for SIR.

    It is the smallest fixed point of the branching process, which Newton's method reaches from zero.
    With groups, `offspring[i, j]` multiplies the infections that a case of group j causes in group i, and
    `first_cases` has a number for each.
    """
    offspring = np.ones((1, 1)) if offspring is None else offspring
    cases = np.array([whole_cases(values["I0"])]) if first_cases is None else first_cases
    r0 = reproduction_number(model, values, state) * spectral_radius(offspring)
    if not 1 < r0 < math.inf or (found := _linearised(model, values, state, None)) is None:
        return float(r0 <= 1 or not cases.any())
    F, V = np.kron(found[0][0], offspring), np.kron(found[1][0], np.eye(len(offspring)))
    chance = np.zeros(len(F))
    for _ in range(60):
        spared = F.T @ (chance - 1)
        excess = V.T @ (1 - chance) + chance * spared
        step = np.linalg.lstsq(np.diag(spared) + chance[:, np.newaxis] * F.T - V.T, excess)[0]
        chance -= step
        if np.abs(step).max() < 1e-14:
            break
    of_one = chance.reshape(-1, len(offspring))[model.infected.index(model.seeded)]
    return float(np.prod(np.clip(of_one, 0, 1) ** cases))


def _linearised(
    model: Model, values: Mapping[str, float], state: Mapping[str, float] | None, day: float | None
) -> tuple[Floats, Floats] | None:
    """F and V as a batch of one, or None where a flow is undefined."""
    row = None if state is None else np.array([[state.get(name, 0.0) for name in model.compartments]])
    slopes = flow_slopes(model, input_row(model, values), row, day)
    return matrices(model, slopes) if np.isfinite(slopes).all() else None


def r0_formula(model: Model) -> Expression | None:
    """R0 in symbols, such as β/(γ + α), where one infection leads down one chain of linear stages."""
    if model.susceptible in model.sizes or len(model.infections) != 1 or len(model.infectious) != 1:
        return None
    infection = model.flows[model.infections[0]]
    above, below = factors(infection.size)
    if model.susceptible not in above or model.seeded not in above:
        return None
    above.remove(model.seeded)
    above[above.index(model.susceptible)] = "N"
    stage, passed = infection.target, []
    while stage not in passed:
        passed.append(stage)
        exits = [(flow.target, factors(flow.size)) for flow in model.flows if flow.source == stage]
        if not exits or any(up.count(str(stage)) != 1 for _, (up, _) in exits):
            return None
        rates = [(to, product([f for f in up if f != stage], down)) for to, (up, down) in exits]
        to_infected = [(to, rate) for to, rate in rates if to in model.infected]
        total = rates[0][1]
        for _, rate in rates[1:]:
            total = Operation("+", (total, rate))
        below.append(total)
        if stage == model.seeded and not to_infected:
            return _cancelled(above, below, model)
        if len(to_infected) != 1 or stage == model.seeded:
            return None
        stage = to_infected[0][0]
        above.append(to_infected[0][1])
    return None


def _cancelled(above: list[Expression], below: list[Expression], model: Model) -> Expression | None:
    for factor in list(above):
        if factor in below:
            above.remove(factor)
            below.remove(factor)
    formula = product(above, [product(below, [])] if below else [])
    return None if {*model.compartments, TIME} & set(names_in(formula)) else formula
