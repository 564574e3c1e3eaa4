"""The ways in which kernels are compiled."""

import hashlib
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

from numba import njit

# Machine code holds the helpers and constants of other files, but Numba watches only the kernel's own file.
SOURCES = (
    "jit.py",
    "engine/adaptive.py",
    "engine/daily.py",
    "engine/dop853.json",
    "engine/machine.py",
    "engine/poisson.py",
    "engine/program.py",
    "engine/stochastic.py",
    "fitting/constant/curvature.py",
    "fitting/shared/levenberg_marquardt.py",
    "fitting/state_space/dynamics.py",
    "fitting/state_space/kalman.py",
)

F = TypeVar("F", bound=Callable[..., object])


def kernel(function: F) -> F:
    """Compile on first call, keep the machine code on disk, and run without the interpreter's lock."""
    return _cached(function, nogil=True)


def leaf(function: F) -> F:
    """A kernel's helper that makes no arrays, and so need not count references to those it is passed."""
    return _cached(function, _nrt=False, fastmath={"contract"})


def inlined(function: F) -> F:
    """A helper of a line or two, pasted into its callers."""
    return cast(F, njit(inline="always", error_model="numpy")(function))


def _cached(function: F, **options: Any) -> F:
    try:
        compiled = njit(cache=True, error_model="numpy", **options)(function)
        # Numba drops a kernel's cache when this stamp changes, and has no public way to add to it.
        index = compiled._cache._cache_file
        index._source_stamp = index._source_stamp, _digest_of_sources()
    except (RuntimeError, AttributeError):
        # No folder is writable, or Numba has moved the stamp. Each start then compiles afresh.
        compiled = njit(error_model="numpy", **options)(function)
    return cast(F, compiled)


@cache
def _digest_of_sources() -> str:
    folder = Path(__file__).parent
    return hashlib.sha256(b"".join((folder / name).read_bytes() for name in SOURCES)).hexdigest()
