"""Catch per unit of effort."""

from dataclasses import dataclass
from typing import Annotated

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from analysis.errors import InputError
from analysis.estimators.results import LIMITS, Result, numbers


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class CatchRate(Result):
    """The mean catch per effort of a gear's samples."""

    title = "Catch per effort"
    samples: Annotated[int, "Samples"]
    catch: Annotated[float, "Catch"]
    effort: Annotated[float, "Effort"]
    cpue: Annotated[float, "Mean catch per effort"]
    se: Annotated[float, "SE"]
    low: Annotated[float, "95% interval, from"]
    high: Annotated[float, "95% interval, to"]


def catch_rate(catch: ArrayLike, effort: ArrayLike) -> CatchRate:
    """Estimate the mean of catch over effort.

    Parameters
    ----------
    catch, effort
        One value for each net or haul of one gear, including those that caught nothing.

    Notes
    -----
    Catches are skewed, so the interval is Student's on the cube-root scale, and never narrower than chance
    alone would make it. One sample has none, and nor has a catch of 0.
    """
    fish, spent = numbers(catch=catch, effort=effort)
    if not spent.all():
        raise InputError(f"effort must be above 0, but entry {spent.argmin() + 1} is 0.")
    rates, n = fish / spent, len(fish)
    mean, se = rates.mean(), rates.std(ddof=1) / np.sqrt(n) if n > 1 else np.nan
    spread = np.maximum(se / mean, fish.sum() ** -0.5) if mean else np.nan
    low, high = mean * np.maximum(1 + special.stdtrit(n - 1, LIMITS) * spread / 3, 0) ** 3
    return CatchRate(
        samples=n, catch=float(fish.sum()), effort=float(spent.sum()), cpue=float(mean), se=float(se),
        low=float(low), high=float(high),
    )  # fmt: skip
