"""Levenberg-Marquardt least squares for many small problems at once.

SciPy solves one problem a call, and its overhead would make the thousands of refits behind a power curve
too slow for every run.
"""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from analysis.estimators.curves import Array

MOST_STEPS = 500


def minimise(
    predict: Callable[[Array], tuple[Array, Array]], targets: Array, starts: Array, tolerance: float
) -> tuple[Array, Array, NDArray[np.bool_]]:
    """Fit each row of `targets`, and return the parameters, sums of squares and whether each converged.

    `predict` takes rows of parameters and returns their predictions and Jacobians. The parameters should
    share a scale, as logs do, because one damping serves them all. A fit stops when a step gains less than
    `tolerance` of its sum of squares.
    """
    count, size = starts.shape
    values, trial = starts.astype(float), starts
    sse, damping = np.full(count, np.inf), np.full(count, 3.0)
    curvature, gradient = np.zeros((count, size, size)), np.zeros((count, size, 1))
    active, identity = np.arange(count), np.eye(size)
    for _ in range(MOST_STEPS):
        predicted, slopes = predict(trial)
        residuals = targets[active] - predicted
        trial_sse = (residuals**2).sum(axis=1)
        gain = sse[active] - trial_sse
        better = gain > 0
        moved, slopes = active[better], slopes if better.all() else slopes[better]
        values[moved], sse[moved] = trial[better], trial_sse[better]
        curvature[moved], gradient[moved] = slopes.mT @ slopes, slopes.mT @ residuals[better, :, None]
        damping[active] = np.maximum(damping[active] * np.where(better, 1 / 3, 5), 1e-9)
        active = active[np.abs(gain) > tolerance * (sse[active] + 1e-3)]
        if not len(active):
            break
        damped = curvature[active] + damping[active, None, None] * identity
        trial = values[active] + np.linalg.solve(damped, gradient[active])[..., 0]
    return values, sse, np.bincount(active, minlength=count) == 0
