"""The results of a run, and of a batch of runs."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from sir_core.display import Result
from sir_core.engine.basic_reproduction import BasicReproduction, basic_reproduction
from sir_core.engine.program import Program
from sir_core.errors import InputError, unknown
from sir_core.models.groups import Groups
from sir_core.models.model import DEAD, Model
from sir_core.types import Floats

if TYPE_CHECKING:
    import pandas as pd
    from plotly.graph_objects import Figure


class Peak(NamedTuple):
    """The most people infectious at once.

    Attributes
    ----------
    day : float
        When, between whole days. It is the last day where the run ends before the peak.
    infectious : float
        How many.

    Examples
    --------
    >>> round(sir.simulate("sir", beta=0.3, gamma=0.1, N=1000).peak.infectious)
    301
    """

    day: float
    infectious: float


@dataclass(frozen=True, eq=False)
class Runs:
    _program: Program = field(repr=False)
    _states: Floats = field(repr=False)
    days: Floats = field(repr=False)
    notes: tuple[str, ...]
    groups: Groups | None = field(default=None, kw_only=True)

    @property
    def model(self) -> Model:
        return self._program.model

    def __getitem__(self, name: str) -> Floats:
        """A compartment or a stage; "infectious", their sum; or a running total, "cases" or "infections"."""
        return self._quantity(name) if self.groups is None else self._quantity(name).sum(axis=-1)

    def by_group(self, name: str) -> Floats:
        """As `run[name]`, with a last axis for the groups.

        Raises
        ------
        InputError
            If the run has no groups.

        Examples
        --------
        >>> ages = sir.Groups(["young", "old"], sizes=[700, 300], contacts=[[9, 3], [7, 4]])
        >>> sir.simulate("sir", groups=ages, days=100).by_group("I").shape
        (101, 2)
        """
        if self.groups is None:
            raise InputError("This run has no groups; give simulate a Groups value.")
        return self._quantity(name)

    def _quantity(self, name: str) -> Floats:
        columns, states = self._program.columns, self._states
        if self.groups is not None:
            states = states.reshape(*states.shape[:-1], -1, len(self.groups)).swapaxes(-1, -2)
        sums = {**dict(self.model.stages), "infectious": self.model.among_people(self.model.infectious)}
        if (parts := sums.get(name)) is not None:
            return states[..., [columns[c] for c in parts]].sum(axis=-1)  # type: ignore[no-any-return]
        if name not in columns:
            raise unknown("quantity", name, (*columns, "infectious"))
        return states[..., columns[name]]


@dataclass(frozen=True, eq=False)
class Simulation(Runs, Result):
    """One run of a model, as `simulate` returns it.

    `run["I"]` is a compartment on each of `run.days`. The name may also be "infectious", for all who are, or
    one of the running totals "cases" and "infections".

    Attributes
    ----------
    model : Model
        As it was run, with any stages and vaccination.
    days : numpy.ndarray
        From 0 to the last.
    parameters : dict
        The value of each, given or not.
    peak : Peak
        Its `day`, and the people `infectious` then.
    final : dict
        The people in each compartment on the last day.
    groups : Groups or None
        As given.
    notes : tuple of str
        Warnings from the solver.

    Examples
    --------
    >>> run = sir.simulate("sir", beta=0.2, gamma=0.1, N=1e6, days=600)
    >>> round(run.r0, 2), round(run.final["R"] / 1e6, 3)
    (2.0, 0.797)
    """

    parameters: dict[str, float]
    peak: Peak
    _initial: Mapping[str, Any] | None = field(default=None, repr=False)

    @cached_property
    def _basic(self) -> BasicReproduction:
        initial = {name: float(np.sum(count)) for name, count in (self._initial or {}).items()}
        return basic_reproduction(self.model, self.parameters, initial, self.groups)

    @property
    def r0(self) -> float:
        """At the disease-free state, with no measures. NaN or infinite where it is not defined."""
        return self._basic.value

    @property
    def r0_notes(self) -> tuple[str, ...]:
        """How R0 was taken, where that is not plain, or why it is not defined."""
        return self._basic.notes

    @property
    def final(self) -> dict[str, float]:
        return {name: float(self[name][-1]) for name in self.model.declared}

    @property
    def attack_rates(self) -> pd.Series[float]:
        """Each group's infections up to the last day, as a share of its people. A plain run is "all"."""
        if self.groups is None:
            import pandas as pd

            return pd.Series(
                {"all": float(self["infections"][-1] / self.parameters["N"])}, name="attack_rate"
            )
        return self.group_table()["attack_rate"]

    def deaths_by_group(self) -> Floats | None:
        """By [day, group]: the model's D, or else the fatality times the infections that are over.

        It is None where the model has no D and the groups have no fatality.

        Examples
        --------
        >>> ages = sir.Groups(["young", "old"], [700, 300], [[9, 3], [7, 4]], fatality=[0, 0.05])
        >>> sir.simulate("sir", groups=ages).deaths_by_group()[-1].round().tolist()
        [0.0, 13.0]
        """
        if DEAD in self.model.declared:
            return self.by_group(DEAD)
        infected = self.model.among_people(self.model.infected)
        ended = self.by_group("infections") - sum(map(self.by_group, infected))
        fatality = self.groups.fatality if self.groups else None
        return None if fatality is None else fatality * np.maximum(ended, 0)

    def group_table(self) -> pd.DataFrame:
        """A row a group on the last day: its people, the infected and, where known, the admitted and dead.

        Examples
        --------
        >>> ages = sir.Groups(["young", "old"], sizes=[700, 300], contacts=[[9, 3], [7, 4]])
        >>> list(sir.simulate("sir", groups=ages).group_table())
        ['people', 'infected', 'attack_rate']
        """
        import pandas as pd

        infected, deaths = self.by_group("infections")[-1], self.deaths_by_group()
        assert self.groups is not None
        people = self.groups.shares * self.parameters["N"]
        columns = {"people": people, "infected": infected, "attack_rate": infected / people}
        if self.groups.hospital is not None:
            columns["admitted"] = self.groups.hospital * self.by_group("cases")[-1]
        if deaths is not None:
            columns["deaths"] = deaths[-1]
        return pd.DataFrame(columns, index=pd.Index(self.groups.names, name="group"))

    def to_frame(self) -> pd.DataFrame:
        """`day`, then a column a compartment; with groups, then one for each in each group, as in "I 65+".

        Examples
        --------
        >>> sir.simulate("sir", N=1000, I0=10).to_frame().head(1)
           day      S     I    R
        0    0  990.0  10.0  0.0
        """
        import pandas as pd

        whole = self.days.astype(np.int64)
        days = whole if (whole == self.days).all() else self.days
        columns = {name: self[name] for name in self.model.declared}
        if self.groups is not None:
            for name in self.model.declared:
                parts = zip(self.groups.names, self.by_group(name).T, strict=True)
                columns |= {f"{name} {group}": part for group, part in parts}
        return pd.DataFrame({"day": days} | columns)

    def plot(self, *names: str, log: bool = False) -> Figure:
        """The compartments through time. With groups, one quantity as a share of each group.

        Parameters
        ----------
        *names
            What to draw, as `run[name]` takes them. By default every compartment; with groups, the
            infectious. With groups and several names, each is summed over the groups.
        log
            Whether the vertical axis is logarithmic.

        Returns
        -------
        plotly.graph_objects.Figure

        Examples
        --------
        >>> [line.name for line in sir.simulate("seir").plot("E", "I").data]
        ['Exposed', 'Infectious']
        """
        return self._plot(names=names, log=log)


@dataclass(frozen=True, eq=False)
class Batch(Runs, Result):
    """Many runs of one model, as `simulate_batch` returns them.

    `batch["I"]` has a row a run and a column a day. It takes the names that a `Simulation` takes.

    Attributes
    ----------
    model : Model
        As it was run.
    days : numpy.ndarray
        From 0 to the last.
    peak_day, peak_infectious : numpy.ndarray
        For each run: when the most people are infectious at once, and how many.
    notes : tuple of str
        Warnings from the solver.

    Examples
    --------
    >>> sir.simulate_batch("sir", beta=[0.2, 0.3], days=100)["I"].shape
    (2, 101)
    """

    peak_day: Floats = field(repr=False)
    peak_infectious: Floats = field(repr=False)
    _inputs: Floats = field(repr=False)  # a row a run, starting with the model's parameters

    def __repr__(self) -> str:
        return f"<Batch: {self.summary().title}>"

    def to_frame(self) -> pd.DataFrame:
        """A row a run: its parameters, its peak, and each compartment on the last day.

        Examples
        --------
        >>> list(sir.simulate_batch("sis", beta=[0.2, 0.3]).to_frame())
        ['beta', 'gamma', 'N', 'I0', 'peak_day', 'peak_infectious', 'final_S', 'final_I']
        """
        import pandas as pd

        columns = dict(zip(self.model.parameters, self._inputs.T, strict=False))
        columns |= {"peak_day": self.peak_day, "peak_infectious": self.peak_infectious}
        columns |= {f"final_{name}": self[name][:, -1] for name in self.model.declared}
        return pd.DataFrame(columns).rename_axis("run")

    def plot(self, name: str = "infectious", *, log: bool = False) -> Figure:
        """One quantity in every run: a line each for up to eight, or else their median and spread each day.

        Parameters
        ----------
        name
            What to draw, as `batch[name]` takes it.
        log
            Whether the vertical axis is logarithmic.

        Returns
        -------
        plotly.graph_objects.Figure

        Examples
        --------
        >>> [line.name for line in sir.simulate_batch("sir", beta=[0.2, 0.3]).plot().data]
        ['beta 0.2', 'beta 0.3']
        """
        return self._plot(name=name, log=log)
