"""Plumpness against a species' standard weight."""

from dataclasses import dataclass
from typing import Annotated

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from analysis.estimators.results import LIMITS, Result, left_out, numbers


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class RelativeWeight(Result):
    """Weight as a percentage of the standard weight for the length."""

    title = "Relative weight"
    n_weighed: Annotated[int, "Fish weighed"]
    median_wr: Annotated[float, "Median relative weight"]
    wr_low: Annotated[float, "95% interval, from"]
    wr_high: Annotated[float, "95% interval, to"]


def relative_weight(
    length_mm: ArrayLike, weight_g: ArrayLike, a: float, b: float, least_length_mm: float = 0
) -> RelativeWeight:
    """Give the median of 100 × weight / standard weight.

    Parameters
    ----------
    length_mm, weight_g
        The total length and the weight of each fish. Fish that lack either are left out.
    a, b, least_length_mm
        log10 standard weight = a + b log10 length, for fish of at least this length.

    Notes
    -----
    The interval is from order statistics, so it needs six fish. A few mistyped weights move neither.
    """
    length, weight = numbers(length_mm=length_mm, weight_g=weight_g, blanks=True)
    used = (length >= least_length_mm) & (length * weight > 0)
    ratios, n = np.sort(100 * weight[used] / (10.0**a * length[used] ** b)), int(used.sum())
    beyond = int((special.bdtr(np.arange(n // 2), n, 0.5) <= LIMITS[0]).sum())
    low, high = map(float, ratios[[beyond - 1, -beyond]] if beyond else (np.nan, np.nan))
    median = float(np.median(ratios)) if n else np.nan
    notes = left_out(len(length) - n, "without a weight or too short for the standard")
    return RelativeWeight(n_weighed=n, median_wr=median, wr_low=low, wr_high=high, notes=notes)
