"""The next-generation matrix (van den Driessche and Watmough, 2002), for many parameter sets or states."""

from collections.abc import Mapping
from functools import cache, lru_cache

import numpy as np

from sir_core.models.expression import evaluate_arrays
from sir_core.models.model import CONSTANTS, TIME, Model
from sir_core.models.starting_sizes import disease_free_state
from sir_core.models.timing import MEAN_DAYS, MEAN_WEIGHTS, timing
from sir_core.types import Floats

_NUDGE = 1e-12  # of N: small enough that saturating terms are still linear
# A vanishing exit from every stage keeps V regular where a stage is a dead end.
_LEAK = 1e-100
ENDLESS = 1e50  # a reproduction number or a period beyond this comes from the leak alone


def next_generation(
    model: Model, inputs: Floats, states: Floats | None = None, days: Floats | float | None = None
) -> tuple[Floats, Floats]:
    """F and V: new infections, and all other moves, for each person added to an infected compartment.

    Parameters
    ----------
    model
    inputs
        A row a parameter set, whose columns start with `model.parameters`.
    states
        A row a state, whose columns start with `model.compartments`; the infected in it are ignored.
        Without it, the state before the disease came.
    days
        The time of each row, for rates that vary with `t`. Without it, a rate that repeats is taken at its
        mean, and any other on day 0. One row of any argument serves for all.

    Returns
    -------
    F, V
        Indexed by [row, to, from] in the order of `model.infected`. An undefined flow counts as none.
    """
    slopes = flow_slopes(model, inputs, states, days)
    if not np.isfinite(slopes).all():
        slopes = np.nan_to_num(slopes, posinf=0, neginf=0)
    return matrices(model, slopes)


def flow_slopes(
    model: Model, inputs: Floats, states: Floats | None = None, days: Floats | float | None = None
) -> Floats:
    """What one more infected person adds to each of `infected_flows`: [row, flow, infected compartment]."""
    if states is None and model.starts:
        before = [disease_free_state(model, dict(zip(model.parameters, row, strict=False))) for row in inputs]
        states = np.array([[state.get(name, 0.0) for name in model.compartments] for state in before])
    if days is None:
        if timing(model) == "repeating" and len(inputs):
            return _mean_slopes(model, inputs, states)
        days = 0.0
    values: dict[str, Floats | float] = {**CONSTANTS, **dict.fromkeys(model.compartments, 0.0)}
    values |= {name: inputs[:, index, None] for index, name in enumerate(model.parameters)}
    values[TIME] = days[:, None] if isinstance(days, np.ndarray) else days
    if states is None:
        values[model.susceptible] = values["N"]
    else:
        values |= {name: states[:, index, None] for index, name in enumerate(model.compartments)}
    nudge = _NUDGE * np.asarray(values["N"])
    # Column 0 is the state with nobody infected; each further column adds a few to one compartment.
    added = _one_added(len(model.infected))
    values |= {name: nudge * row for name, row in zip(model.infected, added, strict=True)}
    flows = infected_flows(model)
    rows = max(len(inputs), 0 if states is None else len(states), np.size(values[TIME]) if len(inputs) else 0)
    sizes = np.empty((rows, len(flows), len(model.infected) + 1))
    with np.errstate(all="ignore"):
        for place, index in enumerate(flows):
            sizes[:, place] = evaluate_arrays(model.flows[index].size, values)
        np.maximum(sizes, 0.0, out=sizes)  # as in the solver, no flow runs backwards
        return np.asarray((sizes[..., 1:] - sizes[..., :1]) / nudge[..., None])


@cache
def _one_added(compartments: int) -> Floats:
    return np.eye(compartments + 1)[1:]


def _mean_slopes(model: Model, inputs: Floats, states: Floats | None) -> Floats:
    means = []
    for row in range(max(len(inputs), 0 if states is None else len(states))):
        state = None if states is None else states[[row % len(states)]]
        slopes = flow_slopes(model, inputs[[row % len(inputs)]], state, MEAN_DAYS)
        means.append(np.tensordot(MEAN_WEIGHTS, slopes, axes=1))
    return np.array(means)


@lru_cache(maxsize=256)
def infected_flows(model: Model) -> tuple[int, ...]:
    """Positions of the flows that enter or leave an infected compartment."""
    inside = set(model.infected)
    return tuple(i for i, flow in enumerate(model.flows) if flow.source in inside or flow.target in inside)


def matrices(model: Model, slopes: Floats) -> tuple[Floats, Floats]:
    """F and V from `flow_slopes`."""
    infects, moves = _incidence(model)
    return infects @ slopes, moves @ slopes


@lru_cache(maxsize=256)
def _incidence(model: Model) -> tuple[Floats, Floats]:
    """The sign with which each flow counts in each infected compartment's row of F, and of V."""
    place = {name: row for row, name in enumerate(model.infected)}
    infects, moves = np.zeros((2, len(place), len(infected_flows(model))))
    for column, index in enumerate(infected_flows(model)):
        flow = model.flows[index]
        if flow.source in place:
            moves[place[flow.source], column] = 1
        if flow.target in place and index in model.infections:
            infects[place[flow.target], column] = 1
        elif flow.target in place:
            moves[place[flow.target], column] = -1
    return infects, moves


def reproduction_numbers(F: Floats, V: Floats, growth: Floats | float = 0.0) -> Floats:
    """The spectral radius of F·V⁻¹ in each row: R0, or the effective R where a state was given.

    With `growth`, each infection is discounted at that rate, so that the true growth rate gives 1.
    """
    if F.shape[1] == 1:
        return np.asarray(F[:, 0, 0] / (V[:, 0, 0] + (growth + _LEAK)))
    # Only the compartments in which infections start have a row in F·V⁻¹, and mostly there is one.
    entries = np.flatnonzero(F.any(axis=(0, 2)))
    if not len(entries):
        return np.zeros(len(F))
    generation = np.nan_to_num(F[:, entries] @ residence_times(V, growth)[:, :, entries])
    if len(entries) == 1:
        return np.asarray(np.abs(generation[:, 0, 0]))
    return np.asarray(np.abs(np.linalg.eigvals(generation)).max(axis=1))


def reproduction_in_groups(F: Floats, V: Floats, transmission: Floats) -> float:
    """The effective R of groups, from a row of F and V for each, taken as a whole population like it."""
    entries = np.flatnonzero(F.any(axis=(0, 2)))
    generation = np.nan_to_num(F[:, entries] @ residence_times(V)[:, :, entries])
    blocks = np.einsum("gh,gab->gahb", transmission, generation).reshape(2 * [len(F) * len(entries)])
    return spectral_radius(blocks) if len(entries) else 0.0


def residence_times(V: Floats, growth: Floats | float = 0.0) -> Floats:
    """V⁻¹: the days spent in each infected compartment, by [row, compartment, where the person starts]."""
    identity = np.eye(V.shape[1])
    exits = V + np.multiply.outer(growth + _LEAK, identity)
    try:
        return np.asarray(np.linalg.inv(exits), dtype=float)
    except np.linalg.LinAlgError:
        exits[~(np.abs(np.linalg.det(exits)) > 0)] = _LEAK * identity
        return np.asarray(np.linalg.inv(exits), dtype=float)


def growth_rates(F: Floats, V: Floats) -> Floats:
    """The exponential growth of infections per day in each row: the leading eigenvalue of F − V."""
    net = F - V
    return net[:, 0, 0] if net.shape[1] == 1 else np.asarray(np.linalg.eigvals(net).real.max(axis=1))


def input_row(model: Model, values: Mapping[str, float]) -> Floats:
    """One parameter set as `inputs`."""
    return np.array([[values[name] for name in model.parameters]], dtype=float)


def spectral_radius(matrix: Floats) -> float:
    return float(np.abs(np.linalg.eigvals(matrix)).max())


def leading_vector(matrix: Floats) -> Floats:
    """The non-negative eigenvector of a non-negative matrix's largest eigenvalue, with a sum of 1."""
    roots, vectors = np.linalg.eig(matrix)
    vector = np.abs(vectors[:, np.argmax(roots.real)])
    return np.asarray(vector / vector.sum())
