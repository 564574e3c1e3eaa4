"""The quadratic model of a sum of squares. Compiled, since on arrays this small NumPy's calls take longer."""

import numpy as np

from sir_core.jit import kernel
from sir_core.types import Floats

# A secant is trusted over a short step, and where its curvature is of about the size that was predicted.
_SECANT_STEP, _LEAST_RATIO, _MOST_RATIO = 0.05, 0.05, 1e3


@kernel
def gauss_newton(
    runs: Floats, observed: Floats, divisor: float, cost: Floats, gradient: Floats, hessian: Floats
) -> None:
    """Fill in each point's squared error, and half its gradient and Hessian, by finite differences.

    `runs[point]` has the predictions at the point, then with each coordinate nudged up, and for central
    differences then with each nudged down. It is overwritten. `divisor` is the distance between two nudges.
    """
    size = gradient.shape[1]
    for point in range(len(runs)):
        rows = runs[point]
        for i in range(1, size + 1):
            below = i + size if len(rows) > size + 1 else 0
            for row in range(len(observed)):
                rows[i, row] = (rows[i, row] - rows[below, row]) / divisor
        for row in range(len(observed)):
            rows[0, row] -= observed[row]
        for i in range(size + 1):
            for j in range(i + 1):
                total = 0.0
                for row in range(len(observed)):
                    total += rows[i, row] * rows[j, row]
                if j:
                    hessian[point, i - 1, j - 1] = hessian[point, j - 1, i - 1] = total
                elif i:
                    gradient[point, i - 1] = total
                else:
                    cost[point] = total


@kernel
def bfgs_update(point: Floats, gradient: Floats, hessian: Floats, last: Floats) -> None:
    """Correct the Hessian to the curvature seen since the last point.

    `last` holds that point, its gradient and a spare row, and is NaN at first. It is given this point's.
    """
    step, change, predicted = last[0], last[1], last[2]
    secant = modelled = longest = 0.0  # yᵀs, sᵀHs and the largest part of the step s
    for i in range(len(point)):
        step[i], change[i] = point[i] - step[i], gradient[i] - change[i]
    for i in range(len(point)):
        predicted[i] = 0.0
        for j in range(len(point)):
            predicted[i] += hessian[i, j] * step[j]
        secant, modelled = secant + change[i] * step[i], modelled + predicted[i] * step[i]
        longest = max(longest, np.abs(step[i]))
    if _LEAST_RATIO < secant / modelled < _MOST_RATIO and longest < _SECANT_STEP:
        for i in range(len(point)):
            for j in range(len(point)):
                hessian[i, j] += change[i] * change[j] / secant - predicted[i] * predicted[j] / modelled
    for i in range(len(point)):
        last[0, i], last[1, i] = point[i], gradient[i]
