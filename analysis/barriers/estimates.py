"""Which availabilities a lake's records can estimate, and their intervals once they are fitted."""

from dataclasses import dataclass
from itertools import product

import numpy as np
import pandas as pd
from scipy.special import stdtrit

from analysis.barriers.cohorts import GEARS, CohortModel
from analysis.barriers.records import PERIODS, Lake
from analysis.errors import InputError
from analysis.estimators.curves import Array

FEWEST_YEARS = 2
# A standard error of 5 in logs spans a factor of 20,000 each way: the records set no limit.
LARGEST_LOG_SE = 5


def why_unfit(lake: Lake) -> str | None:
    """Say why a lake's records cannot show a change in availability, or return None if they can."""
    usable = ((lake.cohorts > 0) & ~np.isnan(lake.trap_catch)).any(axis=1)
    for period, years in zip(PERIODS, (~lake.after, lake.after), strict=True):
        if not years.any():
            return f'it has no "{period}" period'
        if (count := (usable & years).sum()) < FEWEST_YEARS:
            return (
                f'it has too few years of netting on stocked fish in the "{period}" period '
                f"({count}; the fit needs {FEWEST_YEARS})"
            )
    return None if np.nansum(lake.trap_catch) > 0 else "its nets never caught a stocked fish"


def require_fit(lake: Lake) -> None:
    if not isinstance(lake, Lake):
        raise InputError('Give one lake, such as split_lakes(table)["Rock Lake"].')
    if reason := why_unfit(lake):
        raise InputError(f"{lake.name} cannot be fitted, because {reason}.")


class Layout:
    """How the fitted log availabilities map on to gears and years, with one period or two.

    Anglers get no availability if they never kept a fish, and only one if either period has no creel
    to estimate it from.
    """

    def __init__(self, model: CohortModel, periods: int) -> None:
        lake = model.lake
        telling = lake.creel_fitted & (lake.kept_share > 0) & (lake.cohorts > 0).any(axis=1)
        self.has_creel = bool(lake.stocked_creel[telling].sum() > 0)
        self.creel_changes = periods == 2 and self.has_creel and len(set(lake.after[telling])) == 2
        blocks = [np.eye(2) if periods == 2 else np.ones((2, 1))]
        blocks.append(np.eye(2) if self.creel_changes else np.ones((2, int(self.has_creel))))
        self.by_period = np.zeros((2, 2, sum(block.shape[1] for block in blocks)))  # gear x period x estimate
        self.by_period[0, :, :periods], self.by_period[1, :, periods:] = blocks
        self.by_year = self.by_period[:, lake.after.astype(int)]
        self.size = self.by_period.shape[-1]
        self.offset = model.log_efforts + np.array([[0], [0 if self.has_creel else -np.inf]])
        self.model, self.periods = model, periods
        creel = np.where(lake.creel_fitted & self.has_creel, lake.stocked_creel, np.nan)
        self.observed = np.column_stack([lake.trap_catch, creel])

    def starts(self) -> Array:
        """Return rows of log availabilities from which to search for the best fit.

        The first is the catch per unit of effort and of fish alive. When old fish are scarce there can be a
        second optimum, at which anglers take most of them, so the others try heavy angling in each period.
        """
        lake, alive = self.model.lake, self.model.unfished.sum(axis=1)
        trap = np.nansum(lake.trap_catch) / (alive @ lake.trap_nights)
        years = lake.creel_fitted
        exposed = alive * lake.trips * lake.kept_share
        creel = (lake.stocked_creel[years].sum() + 1) / (exposed[years].sum() + 1)
        heavy = 1 / np.exp(self.model.log_efforts).mean(axis=1)
        choices = [[min(trap, heavy[0])]] * self.periods
        choices += [[min(creel, heavy[1]), 2 * heavy[1]]] * (self.size - self.periods)
        return np.log(list(product(*choices)))

    def without_change(self, reduced: Array) -> Array:
        """Repeat one-period values for both periods, so that a fit which starts there is never the worse."""
        return reduced[..., [0] * self.periods + [1] * (self.size - self.periods)]

    def estimates(self, values: Array, covariance: Array, df: int) -> "Availability":
        """Label the fitted values and their covariance by gear and period."""
        known = np.array([1, 1 if self.creel_changes else np.nan])
        change = (self.by_period[:, 1] - self.by_period[:, 0]) * known[:, None]
        contrasts = np.concatenate([self.by_period, change[:, None]], axis=1)
        if not self.has_creel:
            contrasts[1] = np.nan
        variance = np.einsum("gpi,ij,gpj->gp", contrasts, covariance, contrasts)
        return Availability(contrasts @ values, np.sqrt(np.abs(variance)), df)


@dataclass(frozen=True, eq=False)
class Availability:
    """Log availability and its standard error, as gear x (before, after, and the change between them)."""

    log_estimate: Array
    log_se: Array
    df: int

    def conf_int(self) -> pd.DataFrame:
        """Return estimates with 95% Wald intervals, by gear and by ``before``, ``after`` or ``ratio``.

        Availability is a rate per net-night or per angler trip. A value is NaN if the records set no
        limit to it, as when a gear caught nothing in a whole period.
        """
        centre = np.where(self.log_se < LARGEST_LOG_SE, self.log_estimate, np.nan).ravel()
        margin = stdtrit(self.df, 0.975) * self.log_se.ravel()
        return pd.DataFrame(
            np.exp(np.column_stack([centre, centre - margin, centre + margin])),
            index=pd.MultiIndex.from_product([GEARS, [*PERIODS, "ratio"]], names=["gear", "period"]),
            columns=["estimate", "low", "high"],
        )

    def ratio(self, gear: str) -> float:
        """Return the availability to "trap" or "creel" after the barrier, divided by that before."""
        row = GEARS.index(gear)
        return float(np.exp(self.log_estimate[row, -1])) if self.log_se[row, -1] < LARGEST_LOG_SE else np.nan


def inverse(information: Array) -> Array:
    """Invert an information matrix so that a parameter the data ignore gets a huge variance, not an error."""
    return np.linalg.inv(information + 1e-9 * np.eye(len(information))).astype(float)
