"""The recommended test of a barrier: did more of each year class stay from one autumn to the next?"""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.special import stdtr, stdtrit

from analysis.barriers.estimates import require_fit
from analysis.barriers.mixed import fit_counts
from analysis.barriers.parameters import Parameters
from analysis.barriers.records import AGES, Lake
from analysis.estimators.curves import Array

# How the test's false alarms are shared between its two signs. Retention is the mark of a barrier itself.
SHARES = np.array([0.8, 0.2])
MOST_HARVEST = 0.8


@dataclass(frozen=True, eq=False)
class BarrierEffect:
    """The two signs that a barrier works, each as a ratio of after to before.

    ``retention`` is the share of mature fish that are still in the lake a year later. ``level`` is the net
    catch of yearlings, for each fingerling stocked and each net-night.

    Attributes
    ----------
    log_ratio, log_se, df
        For each sign: its log, the standard error of that, and Satterthwaite's degrees of freedom.
        They are NaN for a sign that the records cannot show.
    """

    log_ratio: Array
    log_se: Array
    df: Array

    def conf_int(self) -> pd.DataFrame:
        """Return each sign's ratio, its two-sided 95% interval, and the one-sided ``p`` of a rise."""
        margin = stdtrit(self.df, 0.975) * self.log_se
        ratios = np.exp(self.log_ratio + np.array([0 * margin, -margin, margin]))
        table = pd.DataFrame(ratios.T, ["retention", "level"], ["estimate", "low", "high"])
        return table.assign(p=stdtr(self.df, -self.log_ratio / self.log_se))

    def summary(self) -> dict[str, float]:
        """Return the test's ``p``, then each sign with its limits and the p-value that it gives the test."""
        signs = self.conf_int()
        signs["p"] = (signs["p"] / SHARES).clip(upper=1)
        found = {"p": signs["p"].min()}
        for sign, (estimate, low, high, p) in signs.iterrows():
            found |= {f"{sign}": estimate, f"{sign}_low": low, f"{sign}_high": high, f"{sign}_p": p}
        return found


def barrier_effect(lake: Lake, *, natural_mortality: float = 0.7, emigration_age: int = 1) -> BarrierEffect:
    """Test whether a barrier kept more stocked fish in a lake. This is the test that we recommend.

    Parameters
    ----------
    lake
        One lake from `split_lakes`.
    natural_mortality
        The instantaneous yearly rate M. It serves only to judge what share of the fish anglers took.
    emigration_age
        The age at which fish first mature and leave, after that autumn's netting.

    Returns
    -------
    BarrierEffect
        Its `summary()` gives the p-value, and the size of each sign with its interval.

    Notes
    -----
    A Poisson mixed model of the net catch at age. Each age has its own catch rate, and each autumn that a
    mature year class spends behind the barrier multiplies its later catches by the retention. Year classes,
    netting years, each year's survival and single catches all vary at random. The test is one-sided, and
    joins the two signs by a weighted Bonferroni rule.
    """
    given = {"natural_mortality": natural_mortality, "emigration_age": emigration_age}
    p = Parameters.checked(given, "barrier_effect")
    require_fit(lake)
    alive = _alive(lake, p.natural_mortality)
    used = (alive > 0) & ~np.isnan(lake.trap_catch)
    used &= np.where(used, lake.trap_catch, 0).any(axis=0)
    year, column = np.nonzero(used)
    age, years_ago = AGES[column, None], year[:, None] - np.arange(len(alive))
    lived = (years_ago > 0) & (years_ago < age)
    held = lived & (age - years_ago >= p.emigration_age) & lake.after
    fixed = np.column_stack([held.sum(axis=1), lake.after[year], age == np.unique(age)]).astype(float)
    born = year[:, None] - age
    random = [born == np.unique(born), years_ago == 0, lived, np.eye(len(year))]
    offset = np.log(alive[used] * lake.trap_nights[year])
    signs = np.array(fit_counts(lake.trap_catch[used], offset, fixed, random))[:, :2]
    # With one age only, or none old enough to have left, a sign cannot be told from the other terms.
    rank = np.linalg.matrix_rank
    told = [rank(np.delete(fixed, sign, axis=1)) < rank(fixed) for sign in (0, 1)]
    told[0] &= len(np.unique(age)) > 1
    return BarrierEffect(*np.where(told, signs, np.nan))


def _alive(lake: Lake, natural_mortality: float) -> Array:
    """Return years x ages: the fish that stocking, natural deaths and the recorded creel would leave.

    The paper's fit is not used for the harvest, since it can blame anglers for old fish that emigrated.
    """
    alive = lake.cohorts * np.exp(-natural_mortality * AGES)
    creel = pd.Series(lake.stocked_creel).where(alive.any(axis=1))
    for year, kept in enumerate(creel.fillna(creel.mean()).fillna(0)):
        at_risk = alive[year].sum() * np.exp(-natural_mortality / 2)
        for later in range(1, min(len(AGES), len(alive) - year)):
            alive[year + later, later:] *= 1 - min(kept / (at_risk or np.inf), MOST_HARVEST)
    return alive
