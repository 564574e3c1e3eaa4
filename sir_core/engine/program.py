"""A model compiled to small arrays, which the kernels and the browser's solver both run.

Values live in one array of registers: the state (compartments, then counters), the time, the parameters,
the contact factor, then constants and intermediate results. Each flow is the product of three registers.
The instructions that depend on parameters alone run once for each stretch of time; for the built-in
models that is all of them.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from sir_core.errors import InputError, quoted, unknown
from sir_core.models.expression import Expression, Operation, factors, names_in, product, walk
from sir_core.models.model import CONSTANTS, TIME, Model
from sir_core.models.notation import per_person
from sir_core.models.roles import fatal_fork
from sir_core.models.starting_sizes import starting_sizes
from sir_core.models.timing import jumps_with_time
from sir_core.types import Floats

Indices = NDArray[np.uint32]

# "floor" is max(x, 0).
OPERATIONS = (
    "+", "-", "*", "/", "^", "neg", "exp", "log", "sqrt", "sin", "cos", "min", "max", "floor", "step", "mod",
)  # fmt: skip
# Multiplies every infection; interventions lower it. No model can use the name: it starts with "_".
CONTACT = "_contact"
# Further inputs of a program for groups: the group's share of N, and the share of its infections that kill.
SHARE, FATALITY = "_share", "_fatality"
# Bits of `roles`. INFECTIOUS marks those who count towards the peak, which an OUTSIDER does not.
READ, INFECTED, INFECTIOUS, OUTSIDER = 1, 2, 4, 8
# Per person and day. An abrupt stop at zero would make the solver chatter while the source is refilled.
_FASTEST_DRAIN = 1000.0
_ANY_LENGTH = 10**9  # days
MAX_STEPS = 1_000_000
_MAX_WORK = 6_000_000  # steps times the flows and instructions in each: a second or two


class Mixing(NamedTuple):
    """Where `machine.mix` finds things among the registers, counted in rows of one entry a group."""

    groups: int
    clock: int
    share: int
    first_met: int
    matrix: int  # its row j holds what each group meets of group j
    read: Indices  # the compartments that flows read
    met: Floats  # as in Program


@dataclass(frozen=True, eq=False)
class Program:
    model: Model
    columns: dict[str, int]  # place in the state of each compartment, of "cases" and of "infections"
    inputs: tuple[str, ...]  # the parameters and CONTACT, in the order of their registers
    code: Indices  # rows of operation, result, left, right; the once-a-stretch rows come first
    flows: Indices  # rows of three factors, source, target and two counters; "none" is the state's size
    registers: Floats
    roles: Indices  # for each entry of the state
    sizes: NDArray[np.int64]  # compartments, once-a-stretch rows, most steps, the longest step in days
    starts: dict[str, int]  # the register that holds each starting size that the model gives
    met: Floats  # for groups: each sum of compartments that is met; its register follows the inputs
    mixing: Mixing | None = None  # set by `grouped`

    def start(
        self,
        N: Floats | float,
        I0: Floats | float,
        initial: Mapping[str, float] | None = None,
        values: Mapping[str, Floats | float] | None = None,
    ) -> Floats:
        """The state on day 0, a row for each N. Those whom I0 and `initial` do not place are susceptible.

        The counters start at the number infected, unless `initial` gives "cases". The model's own starting
        sizes are worked out from `values`.
        """
        model, columns = self.model, self.columns
        state = np.zeros((np.asarray(N).size, len(self.roles)))
        first = columns[model.seeded]
        state[:, first] = state[:, columns["cases"]] = state[:, columns["infections"]] = I0
        if not (initial or model.starts):
            state[:, columns[model.susceptible]] = N - I0
            return state
        initial = initial or {}
        if not isinstance(initial, Mapping):
            raise InputError(
                f"initial must pair names with people, as in {{'R': 1000}}, not {quoted(initial)}."
            )
        placeable = [name for name in (*model.compartments, "cases") if name != model.susceptible]
        for name, count in initial.items():
            if model.first_stage(name) not in placeable:
                raise unknown("starting count", name, placeable)
            if not (isinstance(count, int | float | np.number) and 0 <= count < np.inf):
                raise InputError(
                    f"The starting count of {name} must be 0 or more people, not {quoted(count)}."
                )
        given = {**(values or model.values({})), "N": N, "I0": I0}
        for name, size in starting_sizes(model, given, initial).items():
            state[:, columns[name]] = size
        ill, infected = (
            state[:, [columns[c] for c in model.among_people(group)]].sum(axis=1)
            for group in (model.infectious, model.infected)
        )
        cases = initial.get("cases", ill)
        state[:, columns["infections"]] = cases + infected - ill
        state[:, columns["cases"]] = cases
        return state


@lru_cache(maxsize=256)
def compiled(model: Model) -> Program:
    return _compiled(model, [flow.size for flow in model.flows])


@lru_cache(maxsize=64)
def compiled_for_groups(model: Model, with_fatality: bool) -> Program:
    """The program that each group runs."""
    return _compiled(model, *sizes_in_groups(model, with_fatality))


def sizes_in_groups(model: Model, with_fatality: bool) -> tuple[list[Expression], dict[Expression, str]]:
    """A group's flows, and the name that they give to each sum of the infectious whom it meets.

    With a fatality, that shares out the way out of illness between D and the rest.
    """
    sizes, met = [flow.size for flow in model.flows], dict[Expression, str]()
    for index in model.infections:
        sizes[index] = _with_those_met(sizes[index], model, met)
    if with_fatality and (fork := fatal_fork(model)):
        source = str(model.flows[fork[0]].source)
        both: Expression = Operation("+", tuple(sizes[index] for index in fork))
        if all(source in factors(sizes[index])[0] for index in fork):
            both = product([Operation("+", tuple(per_person(model.flows[i]) for i in fork)), source], [])
        sizes[fork[0]] = product([FATALITY, both], [])
        sizes[fork[1]] = product([Operation("-", (1.0, FATALITY)), both], [])
    return sizes, met


def _with_those_met(tree: Expression, model: Model, met: dict[Expression, str]) -> Expression:
    """An infection with a new name for each sum of the infectious. A divisor stays the group's own."""
    if all(
        node in model.infectious or (isinstance(node, Operation) and node.name == "+") for node in walk(tree)
    ):
        return met.setdefault(tree, f"_met{len(met)}")
    if not isinstance(tree, Operation):
        return tree
    count = 1 if tree.name == "/" else len(tree.arguments)
    changed = (_with_those_met(argument, model, met) for argument in tree.arguments[:count])
    return Operation(tree.name, (*changed, *tree.arguments[count:]))


def _compiled(model: Model, sizes: list[Expression], met: dict[Expression, str] | None = None) -> Program:
    for_groups, met = met is not None, met or {}
    columns = {name: index for index, name in enumerate(model.compartments)}
    columns["cases"] = len(columns)
    # Where infection and onset are the same flows, one counter serves both.
    columns["infections"] = columns["cases"] + (model.onsets != model.infections)
    size = columns["infections"] + 1
    inputs = (*model.parameters, CONTACT, *((SHARE, FATALITY) if for_groups else ()))
    slots: dict[Expression, int] = {name: columns[name] for name in model.compartments}
    slots |= {name: size + offset for offset, name in enumerate((TIME, *inputs, *met.values()))}
    registers = [0.0] * (size + 1 + len(inputs) + len(met))
    builder = _Builder(slots, registers, {*model.compartments, TIME, *met.values()})
    flows = []
    for index, flow in enumerate(model.flows):
        infects = index in model.infections
        scales: list[Expression] = [CONTACT] if infects else []
        if for_groups:
            scales.append(SHARE)
        three = builder.three_factors(_guarded(sizes[index], flow.source), scales)
        ends = [columns[end] if end else size for end in (flow.source, flow.target)]
        onset = columns["cases"] if index in model.onsets else size
        infection = columns["infections"] if infects and columns["infections"] != onset else size
        if flow.target in model.outsiders:
            onset = infection = size
        flows.append([*three, *ends, onset, infection])
    read = {name for flow in model.flows for name in (*names_in(flow.size), flow.source)}
    infectious = model.among_people(model.infectious)
    roles = [
        READ * (name in read)
        + INFECTED * (name in model.infected)
        + INFECTIOUS * (name in infectious)
        + OUTSIDER * (name in model.outsiders)
        for name in model.compartments
    ]
    starts = {name: builder.slot(size) for name, size in model.sizes.items()}
    longest = 1 if jumps_with_time(model) else _ANY_LENGTH
    most_steps = min(MAX_STEPS, _MAX_WORK // (len(flows) + len(builder.moving)))
    return Program(
        model,
        columns,
        inputs,
        np.array(builder.steady + builder.moving, dtype=np.uint32).reshape(-1, 4),
        np.array(flows, dtype=np.uint32),
        np.array(builder.registers),
        np.array(roles + [0] * (size - len(roles)), dtype=np.uint32),
        np.array([len(roles), len(builder.steady), most_steps, longest], dtype=np.int64),
        starts,
        np.array(
            [[list(walk(tree)).count(name) for name in model.compartments] for tree in met], dtype=float
        ),
    )


def _guarded(size: Expression, source: str | None) -> Expression:
    """The flow, kept from running backwards and from drawing on an empty compartment."""
    drains = source is not None and source not in factors(size)[0]
    if any(
        isinstance(node, Operation) and node.name in ("-", "neg", "log", "sin", "cos") for node in walk(size)
    ):
        size = Operation("floor", (size,))
    return Operation("min", (size, Operation("*", (_FASTEST_DRAIN, str(source))))) if drains else size


@dataclass
class _Builder:
    slots: dict[Expression, int]
    registers: list[float]
    variables: set[str]
    steady: list[list[int]] = field(default_factory=list)
    moving: list[list[int]] = field(default_factory=list)

    def moves(self, tree: Expression) -> bool:
        return not self.variables.isdisjoint(names_in(tree))

    def three_factors(self, tree: Expression, scales: list[Expression]) -> list[int]:
        above, below = factors(tree)
        above += scales
        up, down = ([f for f in side if self.moves(f)] for side in (above, below))
        steady = product([f for f in above if f not in up], [f for f in below if f not in down])
        return [self.slot(part) for part in (steady, product(up[:1], []), product(up[1:], down))]

    def slot(self, tree: Expression) -> int:
        if tree not in self.slots:
            if isinstance(tree, Operation):
                operands = [self.slot(argument) for argument in tree.arguments]
                row = [OPERATIONS.index(tree.name), len(self.registers), operands[0], operands[-1]]
                (self.moving if self.moves(tree) else self.steady).append(row)
                self.registers.append(0.0)
            else:
                self.registers.append(CONSTANTS[tree] if isinstance(tree, str) else tree)
            self.slots[tree] = len(self.registers) - 1
        return self.slots[tree]
