"""Abundance from marks, when the chance of capture is a smooth function of length."""

from typing import Any

import numpy as np
from scipy import special

from analysis.estimators.curves import Array
from analysis.estimators.results import NORMAL_95

# Of the logit's level, slope and bend, for each SD of log length. They steady a curve with few recaptures.
PRIOR_SD = np.array([10, 1, 0.5])


def smooth_abundance(marked_mm: Array, caught_mm: Array, bore_mark: Array) -> dict[str, Any]:
    """Return the number of fish, its standard error and its 95% limits.

    The logit of a marked fish's chance p of recapture is quadratic in log length. Each unmarked fish in the
    catch then stands for 1 / p, and the marked fish are added. The likelihood needs only the lengths of the
    marked and of the recaptured, so no fish has to be known again.
    """
    logs = np.log(marked_mm.clip(1))

    def terms(length_mm: Array) -> Array:
        """Beyond the lengths of the marked fish, the curve is held level."""
        x = (np.log(length_mm.clip(1)).clip(logs.min(), logs.max()) - logs.mean()) / max(logs.std(), 0.1)
        return np.c_[np.ones(len(x)), x, x**2 - 1]

    marked, again, fresh = terms(marked_mm), terms(caught_mm[bore_mark > 0]), terms(caught_mm[bore_mark == 0])
    beta = np.zeros(3)
    for _ in range(100):
        p = special.expit(marked @ beta)
        covariance = np.linalg.inv((marked.T * p * (1 - p)) @ marked + np.diag(PRIOR_SD**-2.0))
        step = covariance @ (again.sum(axis=0) - p @ marked - beta / PRIOR_SD**2)
        beta += step / max(1, np.abs(step).max())
        if np.abs(step).max() < 1e-9:
            break
    # The odds of escape. The exponential of an uncertain logit is right in the median and high in the mean.
    # Taking off a quarter of its variance shares the error between them.
    odds = np.exp(-fresh @ beta - ((fresh @ covariance) * fresh).sum(axis=1) / 4)
    seen, unseen, slope = len(marked) + len(fresh), odds.sum(), odds @ fresh
    se = np.sqrt(odds @ (1 + odds) + slope @ covariance @ slope)
    factor = np.exp(NORMAL_95 * np.sqrt(np.log1p((se / unseen) ** 2))) if unseen else 1
    found = {"total": seen + unseen, "se": se, "low": seen + unseen / factor, "high": seen + unseen * factor}
    return {f"smooth_{name}": float(value) for name, value in found.items()}
