"""The coordinates in which the search moves, and the model's runs at many points at once.

Each free parameter is searched as its logarithm, and I0 as the logarithm of its share of N. Every
limit is then a box, and I0 can never exceed N.
"""

from dataclasses import dataclass, replace
from functools import cached_property, lru_cache

import numpy as np

from sir_core.engine.machine import CAPPED
from sir_core.engine.program import Program, compiled
from sir_core.engine.solver import solve
from sir_core.fitting.shared.assumptions import REPORTED, Assumptions, fit_parameters
from sir_core.fitting.shared.problem import Problem, above_offset
from sir_core.models.model import Model
from sir_core.models.next_generation import growth_rates, next_generation, reproduction_numbers
from sir_core.models.roles import transmission_parameter
from sir_core.types import Floats, Ints

SLOWEST_RATE = 1e-7  # per day
_SLOWEST_CONTACT = 1e-14  # an own model may give it for each pair of people
SHARES = (1e-16, 0.999)  # the least and most of N that I0 may be
TOLERANCE = 1e-9  # of the solver: its error must stay far below the last digit of an optimum
# A fit solves thousands of times, so values that are slower to solve than this count as failures.
SOLVER_STEPS, SOLVER_STEPS_A_DAY = 2000, 3
_FROM_THE_START = np.zeros(1)


@lru_cache(maxsize=256)
def _with_step_limit(model: Model, steps: int) -> Program:
    program = compiled(model)
    sizes = program.sizes.copy()
    sizes[2] = min(sizes[2], steps)
    return replace(program, sizes=sizes)


@dataclass(frozen=True, eq=False)
class Space:
    """Rows of `inputs` hold the engine's inputs, then the reported fraction."""

    model: Model
    problem: Problem
    assumed: Assumptions
    solver: str

    @cached_property
    def program(self) -> Program:
        return compiled(self.model)

    @cached_property
    def free(self) -> tuple[str, ...]:
        return self.assumed.free

    @cached_property
    def place(self) -> dict[str, int]:
        """Each parameter's column in a row of inputs."""
        places = {name: index for index, name in enumerate(self.model.parameters)}
        return places | {REPORTED.name: places.get(REPORTED.name, len(places) + 1)}

    @cached_property
    def typical(self) -> Floats:
        row = np.ones(len(self.model.parameters) + 2)
        row[list(self.place.values())] = [self.assumed.values[name] for name in self.place]
        return row

    @cached_property
    def placed(self) -> float:
        return sum(self.problem.initial.values())

    @cached_property
    def bounds(self) -> tuple[Floats, Floats]:
        specs, values = fit_parameters(self.model), self.assumed.values
        limits = {
            name: (max(spec.low, _SLOWEST_CONTACT if name == self.contact else SLOWEST_RATE), spec.high)
            for name, spec in specs.items()
        }
        fewest = max(1.0, (0.0 if "I0" in self.free else values["I0"]) / SHARES[1])
        limits |= {"I0": SHARES, "N": (min(fewest, self.assumed.largest), self.assumed.largest)}
        low, high = np.log(np.array([limits[name] for name in self.free]).reshape(-1, 2)).T
        return low, high

    @cached_property
    def _free_places(self) -> Ints:
        return np.array([self.place[name] for name in self.free], dtype=np.int64)

    def inputs(self, points: Floats) -> Floats:
        rows = np.empty((len(points), len(self.typical)))
        rows[:] = self.typical
        rows[:, self._free_places] = np.exp(points[:, : len(self.free)])
        if "I0" in self.free:
            rows[:, self.place["I0"]] *= rows[:, self.place["N"]] - self.placed
        return rows

    def points(self, inputs: Floats) -> Floats:
        """The nearest allowed points to rows of inputs."""
        rows = inputs.copy()
        size = self.place["N"]
        if "N" in self.free:
            rows[:, size] = np.minimum(rows[:, size], self.assumed.largest)
        rows[:, self.place["I0"]] /= rows[:, size] - self.placed
        low, high = self.bounds
        return np.minimum(np.maximum(np.log(np.fmax(rows[:, self._free_places], 1e-300)), low), high)

    @cached_property
    def contact(self) -> str | None:
        """The free parameter that scales infection, if there is one."""
        return transmission_parameter(self.model, self.free)

    @cached_property
    def ridged(self) -> bool:
        """Whether contact can trade against another free rate."""
        return self.contact is not None and len(set(self.free) & set(self.model.rates)) > 1

    def along_ridge(self, points: Floats, steps: Floats) -> Floats:
        """Points after steps that are bent so that the growth rate changes at a steady pace.

        Data fix the growth rate best, and a ridge of equal growth is curved in the logarithms of rates.
        """
        ends = points + steps
        if not self.ridged or np.abs(steps).max() < 1e-3:
            return ends
        count, column = len(points), self.free.index(str(self.contact))
        rows = self.inputs(np.vstack([ends, points, points + 1e-6 * steps]))
        F, V = next_generation(self.model, rows, days=0.0)
        before, after = growth_rates(F[count:], V[count:]).reshape(2, count)
        bend = -np.log(reproduction_numbers(F[:count], V[:count], before + (after - before) / 1e-6))
        # A true bend is of second order; a larger one means that the model is not linear in contact.
        usable = np.abs(bend) < np.minimum(np.vecdot(steps, steps), 1)
        ends[:, column] += np.where(usable, bend, 0)
        return ends

    def first(self, inputs: Floats) -> Floats:
        return self.program.start(
            inputs[:, self.place["N"]], inputs[:, self.place["I0"]], self.problem.initial
        )

    def run(
        self, inputs: Floats, times: Floats, first: Floats | None = None, tolerance: float = TOLERANCE
    ) -> tuple[Floats, Floats]:
        """States and summaries. A run that failed, or emptied a compartment in one step, is NaN."""
        given = np.ascontiguousarray(inputs[:, None, :-1])
        first = self.first(inputs) if first is None else first
        program = _with_step_limit(self.model, SOLVER_STEPS + SOLVER_STEPS_A_DAY * int(times[-1]))
        states, summary = solve(program, first, _FROM_THE_START, given, times, self.solver, tolerance)
        if np.count_nonzero(summary[:, 0]):
            states[summary[:, 0] >= CAPPED] = np.nan
        return states, summary

    def levels(self, inputs: Floats, times: Floats, tolerance: float = TOLERANCE) -> list[Floats]:
        """For each series, its level less its offset, in each run at each time. The times start at day 0."""
        states, _ = self.run(inputs, times, tolerance=tolerance)
        columns = self.program.columns
        return [above_offset(series, columns, states, inputs[:, -1:]) for series in self.problem.series]
