"""Wild trout by year, on the assumption that nets catch them as readily as stocked ones."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.special import gammaincinv, stdtrit

from analysis.barriers.estimates import LARGEST_LOG_SE
from analysis.barriers.log_fit import AvailabilityTest
from analysis.estimators.curves import Array

FEWEST_YEARS = 4


@dataclass(frozen=True, eq=False)
class WildTrout:
    """A lake's wild trout of age 1 and above.

    Attributes
    ----------
    by_year
        For each netting ``year`` with a count: the wild fish ``caught``, and their ``abundance`` with the
        ``low`` and ``high`` ends of a 95% interval. It is empty if the records allow no estimate.
    trend
        The ``percent_per_year`` by which abundance changed, with its own ``low`` and ``high``. They are NaN
        with under four years, or no wild fish.
    """

    by_year: pd.DataFrame
    trend: dict[str, float]


def wild_trout(test: AvailabilityTest, *, changed: bool = False) -> WildTrout:
    """Divide each year's net catch of wild trout by the share of a stocked year class that the nets catch.

    Parameters
    ----------
    test
        The fitted lake, from `compare_availability`.
    changed
        Whether the nets have one availability before the barrier and another after, or one throughout.

    Notes
    -----
    An interval joins the error in availability, the counting error of the catch, and how far the same nets
    misjudged the stocked fish from year to year. The trend is a line through the logs of abundance, with
    half a fish added to each catch. Its interval allows for each year's resembling the last.
    """
    lake, layout, fit = test.lake, test.problem.layout, test.full if changed else test.reduced
    period = lake.after.astype(int)
    log_rates = layout.offset + np.nan_to_num(fit.availability.log_estimate[:, period])
    share = layout.model.netted_share(log_rates)
    # In the printed equation, catch can rise nearly as the square of availability.
    elasticity = np.log(layout.model.netted_share(log_rates + np.c_[[1e-4, 0]]) / share) / 1e-4
    log_se = fit.availability.log_se[0]

    expected = np.where(np.isnan(lake.trap_catch), 0, layout.model.catches(log_rates).expected[:, :-1]).sum(
        axis=1
    )
    misses = np.log((np.nansum(lake.trap_catch, axis=1) + 0.5) / (expected + 0.5))[expected > 0]
    df = len(misses) - 1 - changed
    margin = stdtrit(df, 0.975) * np.sqrt(misses @ misses / df + (elasticity * log_se[period]) ** 2)

    used = lake.netted & lake.records["trap_wild"].notna().to_numpy() & (log_se[:2].max() < LARGEST_LOG_SE)
    years, caught = lake.records.index[used].to_numpy(), lake.records["trap_wild"].to_numpy()[used]
    share, margin, centre = share[used], margin[used], np.maximum(caught, 0.5)
    below, above = np.log([gammaincinv(centre, 0.025), gammaincinv(caught + 1, 0.975)] / centre)
    by_year = pd.DataFrame({"year": years, "caught": caught, "abundance": caught / share}).assign(
        low=caught / share * np.exp(-np.hypot(below, margin)),
        high=centre / share * np.exp(np.hypot(above, margin)),
    )
    step = (elasticity * period * log_se[2])[used]
    trend = _trend(years, np.log((caught + 0.5) / share), step) if caught.any() else np.full(3, np.nan)
    return WildTrout(by_year, dict(zip(("percent_per_year", "low", "high"), trend.tolist(), strict=True)))


def _trend(years: Array, logs: Array, step: Array) -> Array:
    """Return percent a year with its limits. One standard error of the change shifts `logs` by `step`."""
    if (n := len(years)) < FEWEST_YEARS:
        return np.full(3, np.nan)
    time = years - years.mean()
    weights = time / (time @ time)
    slope = weights @ logs
    residuals = logs - logs.mean() - slope * time
    # Residuals from a short line understate their own correlation, by about 2 / n.
    resemblance = np.clip(residuals[1:] @ residuals[:-1] / (residuals @ residuals + 1e-12) + 2 / n, 0, 0.8)
    correlation = resemblance ** np.abs(years[:, None] - years)
    variance = residuals @ residuals / (n - 2) * (weights @ correlation @ weights) + (weights @ step) ** 2
    return 100 * np.expm1(slope + np.array([0, -1, 1]) * stdtrit(n - 2, 0.975) * np.sqrt(variance))
