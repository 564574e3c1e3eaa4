"""Where β changes: a stepwise search among the columns of a linearised model.

Column j is the effect of raising β from period j onwards. Choosing change points is then choosing
columns for a linear regression, and one QR factorisation prices every addition and every swap.
"""

import math
from dataclasses import dataclass

import numpy as np

from sir_core.types import Bools, Floats

PENALTY = 4.0  # for each change's rate; its date costs more, by the number of places that it could have had
_PATIENCE = 5  # additions with no gain, after which the search ends
_SWAPS = 4  # after each addition


def criterion(squares: float, periods: int, changes: int) -> float:
    """A penalised deviance, for errors whose scale is unknown but at least that of chance, 1."""
    mean = squares / periods
    misfit = periods * (1 + math.log(mean)) if mean > 1 else squares
    spare = max(periods - 2 * changes - 2, 1)
    return misfit + changes * (PENALTY + 2 * math.log(periods / max(changes, 1))) + 2 * changes**2 / spare


@dataclass(frozen=True, eq=False)
class Regression:
    target: Floats
    always: Floats  # the columns of the first cases and of the first β
    steps: Floats  # a column for each period's start
    starts: Floats  # in days
    end: float
    shortest: float  # phase, in days

    def best(self, most: int, exactly: bool, first: tuple[int, ...] = ()) -> tuple[int, ...]:
        """The periods at which β changes, going on from `first`: `most`, or as many as earn a place."""
        chosen = list(first)
        found: list[tuple[float, tuple[int, ...]]] = []
        while True:
            squares, addition = self._swap(chosen, _SWAPS if found else _SWAPS + len(first))
            found.append((criterion(squares, len(self.target), len(chosen)), tuple(sorted(chosen))))
            stale = not exactly and found.index(min(found)) < len(found) - _PATIENCE
            if addition is None or len(chosen) >= most or stale:
                return (found[-1] if exactly else min(found))[1]
            chosen.append(addition)

    def _swap(self, chosen: list[int], swaps: int) -> tuple[float, int | None]:
        """Moves changes while that helps. Returns the squared error, and the best change to add."""
        for left in range(swaps, -1, -1):
            basis, triangle = np.linalg.qr(np.hstack([self.always, self.steps[:, chosen]]))
            along, fitted = basis.T @ self.steps, basis.T @ self.target
            rest, residual = self.steps - basis @ along, self.target - basis @ fitted
            overlap, size = residual @ rest, np.vecdot(rest.T, rest.T) + 1e-9
            squares, blocks = float(residual @ residual), self._blocks(chosen)
            blocked = blocks.sum(axis=0) + self._near_an_end()
            if not chosen or not left:
                break
            # Row i: the direction that the span loses without change i.
            lost = np.linalg.inv(triangle + 1e-12 * np.eye(len(triangle)))[self.always.shape[1] :]
            lost /= np.linalg.norm(lost, axis=1, keepdims=True)
            freed, back = (lost @ fitted)[:, None], lost @ along
            gains = (overlap + freed * back) ** 2 / (size + back**2) - freed**2
            gains[blocked > blocks] = -np.inf
            old, new = np.unravel_index(np.argmax(gains), gains.shape)
            if not gains[old, new] > 1e-4 * squares + 1e-6:
                break
            chosen[old] = int(new)
        gain = np.where(blocked, -1, overlap**2 / size)
        return squares, int(np.argmax(gain)) if gain.max() >= 0 else None

    def _blocks(self, chosen: list[int]) -> Bools:
        return np.asarray(np.abs(self.starts - self.starts[chosen, None]) < self.shortest)

    def _near_an_end(self) -> Bools:
        return (self.starts < self.shortest) | (self.starts > self.end - self.shortest)
