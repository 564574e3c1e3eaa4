"""The New York fit beside SciPy's `least_squares` over `odeint`, as an expert would write it."""

import time

import numpy as np
from scipy.integrate import odeint
from scipy.optimize import least_squares

import sir_core
from benchmarks.timing import duration, median_seconds, print_table
from sir_core.fitting.constant.optimum import optimum
from sir_core.fitting.phases import fit_phases

GAMMA = 0.1


def scipy_fit(cases: np.ndarray) -> float:
    """The least squared error, searched in logarithms from one good guess, which favours the peer."""
    days = np.arange(len(cases), dtype=float)

    def slope(state: np.ndarray, _: float, beta: float, N: float) -> tuple[float, float]:
        infected = beta * state[0] * state[1] / N
        return -infected, infected - GAMMA * state[1]

    def errors(point: np.ndarray) -> np.ndarray:
        beta, N, I0 = np.exp(point)
        return N - odeint(slope, [N - I0, I0], days, args=(beta, N))[:, 0] - cases

    return 2 * least_squares(errors, np.log([0.3, 2 * cases[-1], 10])).cost


def main() -> None:
    new_york = sir_core.load("new-york")
    cases = new_york.values("cases")
    # The peer is handed its counts. The whole call also chooses the window, repairs it and words its notes.
    prepared = sir_core.fit(new_york, method="least-squares").objective
    same_work = {
        "least_squares over odeint": lambda: scipy_fit(cases),
        "SIR Lab, the whole call": lambda: sir_core.fit(new_york, method="least-squares").sse,
        "SIR Lab, the search alone": lambda: optimum(prepared)[1],
    }
    times = median_seconds(*same_work.values(), rounds=75, calls=5, clock=time.process_time)
    print_table(
        ["New York by least squares", "CPU time", "times faster", "squared error"],
        [
            (name, duration(t), f"{times[0] / t:.3g}", f"{call():.7g}")
            for (name, call), t in zip(same_work.items(), times, strict=True)
        ],
    )
    without_peer = {
        "New York by least squares, with all intervals": lambda: sir_core.fit(
            new_york, method="least-squares"
        ).to_dict(),
        "New York by negative binomial, with all intervals": lambda: sir_core.fit(new_york).to_dict(),
        "The same with γ free": lambda: sir_core.fit(new_york, free=["gamma"]).to_dict(),
    }
    try:
        italy = sir_core.load("jhu", "Italy")
        without_peer["Three years of Italy in phases"] = lambda: fit_phases(italy)
    except sir_core.InputError as error:
        print(f"Phases are left out: {error}\n")
    times = median_seconds(*without_peer.values(), rounds=7, clock=time.process_time)
    print_table(["With no peer", "CPU time"], zip(without_peer, map(duration, times), strict=True))


if __name__ == "__main__":
    main()
