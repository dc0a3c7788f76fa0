"""Size and plumpness against a species' standards."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Annotated

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from analysis.errors import InputError
from analysis.estimators.results import LIMITS, Result, numbers, wilson_interval


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class SizeDistribution(Result):
    """Percentages of the fish of stock length. Those for lengths that were not given are blank."""

    title = "Proportional size distribution"
    n_stock: Annotated[int, "Fish of stock length"]
    psd: Annotated[float, "Of quality length (%)"]
    psd_low: Annotated[float, "95% interval, from"]
    psd_high: Annotated[float, "95% interval, to"]
    psd_preferred: Annotated[float, "Of preferred length (%)"]
    psd_memorable: Annotated[float, "Of memorable length (%)"]
    psd_trophy: Annotated[float, "Of trophy length (%)"]


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class RelativeWeight(Result):
    """Weight as a percentage of the standard weight for the length."""

    title = "Relative weight"
    n_weighed: Annotated[int, "Fish weighed"]
    median_wr: Annotated[float, "Median relative weight"]
    wr_low: Annotated[float, "95% interval, from"]
    wr_high: Annotated[float, "95% interval, to"]


def proportional_size_distribution(length_mm: ArrayLike, lengths_mm: Sequence[float]) -> SizeDistribution:
    """Give the percentage of stock-length fish that reach quality length, with Wilson's interval.

    Parameters
    ----------
    length_mm
        The total length of each fish.
    lengths_mm
        The species' stock and quality lengths, and if wanted its preferred, memorable and trophy lengths.
    """
    (length,), (limits,) = numbers(length_mm=length_mm, blanks=True), numbers(lengths_mm=lengths_mm)
    if not 2 <= len(limits) <= 5 or (np.diff(limits) <= 0).any():
        raise InputError("lengths_mm must be two to five rising lengths: stock, quality and so on.")
    stock, *longer = (length[:, None] >= limits).sum(axis=0)
    total = stock or np.nan
    psd, preferred, memorable, trophy = [float(100 * n / total) for n in longer] + [np.nan] * (
        4 - len(longer)
    )
    low, high = wilson_interval(longer[0], total)
    return SizeDistribution(
        n_stock=int(stock), psd=psd, psd_low=float(100 * low), psd_high=float(100 * high),
        psd_preferred=preferred, psd_memorable=memorable, psd_trophy=trophy,
    )  # fmt: skip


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
    return RelativeWeight(n_weighed=n, median_wr=median, wr_low=low, wr_high=high)
