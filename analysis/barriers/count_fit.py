"""The cohort model fitted to the catches as negative-binomial counts, which needs no zero constant."""

from dataclasses import dataclass

import numpy as np
from scipy.optimize import minimize
from scipy.special import chdtrc, digamma, fdtrc, gammaln

from analysis.barriers.cohorts import CohortModel
from analysis.barriers.estimates import Availability, Layout, inverse, require_fit
from analysis.barriers.parameters import Parameters, TrapEquation
from analysis.barriers.records import AGES, Lake
from analysis.estimators.curves import Array

# From wildly clumped catches to ones that cannot be told from Poisson counts.
LOG_SHAPE_LIMITS = (-4, 10)


@dataclass(frozen=True, eq=False)
class CountFit:
    """One fit. A catch with mean m has variance m + m² / shape, with a shape for each gear.

    ``design_effect`` is how far the estimates' variance grows once a year's catches may err together.
    """

    availability: Availability
    values: Array
    log_shapes: Array
    log_likelihood: float
    design_effect: float


@dataclass(frozen=True, eq=False)
class CountTest:
    """Whether availability changed: the count fits with no change (``reduced``) and with one (``full``)."""

    reduced: CountFit
    full: CountFit

    def summary(self) -> dict[str, float]:
        """Return the likelihood-ratio test, and the ratio of availability after to before for each gear."""
        statistic = max(2 * (self.full.log_likelihood - self.reduced.log_likelihood), 0)
        added = len(self.full.values) - len(self.reduced.values)
        return {
            "likelihood_ratio": statistic,
            "design_effect": self.full.design_effect,
            # Referred to F, not chi-squared, since the design effect is estimated from few years.
            "p": float(fdtrc(added, self.full.availability.df, statistic / added / self.full.design_effect)),
            "trap_ratio": self.full.availability.ratio("trap"),
            "creel_ratio": self.full.availability.ratio("creel"),
            "p_unadjusted": float(chdtrc(added, statistic)),
        }


def compare_counts(
    lake: Lake, *, natural_mortality: float = 0.7, trap_equation: TrapEquation = "printed"
) -> CountTest:
    """Test for a change in availability, treating catches as negative-binomial counts.

    The arguments are those of `compare_availability`. Efforts are taken as recorded. The creel need not
    be a whole number once wild fish are taken out, which the likelihood's gamma functions allow.

    A good year for netting lifts every age at once, and a plain likelihood ratio mistakes that for evidence.
    So the ratio is divided by a design effect: the sandwich variance of the estimates, with the year as the
    cluster, over their variance in the model. It is never taken as less than 1.
    """
    require_fit(lake)
    p = Parameters.checked(
        {"natural_mortality": natural_mortality, "trap_equation": trap_equation}, "compare_counts"
    )
    model = CohortModel(lake, p.natural_mortality, p.trap_equation)
    one, two = Layout(model, 1), Layout(model, 2)
    reduced = _maximise(one, np.pad(one.starts(), [(0, 0), (0, 2)]))
    unchanged = np.r_[two.without_change(reduced.values), reduced.log_shapes]
    return CountTest(reduced, _maximise(two, np.vstack([unchanged, np.pad(two.starts(), [(0, 0), (0, 2)])])))


def _maximise(layout: Layout, starts: Array) -> CountFit:
    """Search from each row of log availabilities and two log shapes, and keep the best."""
    model = layout.model
    # A catch that cannot be anything but zero says nothing.
    used = ~np.isnan(layout.observed) & (model.catches(np.full_like(layout.offset, -5)).expected > 0)
    counts = layout.observed[used]
    year, column = np.nonzero(used)
    gear = (column == len(AGES)).astype(int)

    def means_and_slopes(values: Array) -> tuple[Array, Array]:
        catches = model.catches(layout.offset + layout.by_year @ values)
        mean = np.maximum(catches.expected[used], 1e-100)
        return mean, np.tensordot(model.slopes(catches)[used], layout.by_year) / mean[:, None]

    def loss(values: Array) -> tuple[float, Array]:
        (mean, log_slopes), shape = means_and_slopes(values[:-2]), np.exp(values[-2:])[gear]
        log_zero = -np.log1p(mean / shape)
        ways = gammaln(counts + shape) - gammaln(shape) - gammaln(counts + 1)
        log_likelihood = ways + shape * log_zero + counts * np.log(mean / (mean + shape))
        excess = shape * (counts - mean) / (mean + shape)
        by_shape = shape * (digamma(counts + shape) - digamma(shape) + log_zero) - excess
        return -log_likelihood.sum(), -np.r_[excess @ log_slopes, np.bincount(gear, by_shape, minlength=2)]

    search = {"method": "L-BFGS-B", "bounds": [(-35, 5)] * layout.size + [LOG_SHAPE_LIMITS] * 2, "tol": 1e-12}
    best = min((minimize(loss, start, jac=True, **search) for start in starts), key=lambda found: found.fun)
    values, log_shapes = best.x[:-2], best.x[-2:]
    (mean, log_slopes), shape = means_and_slopes(values), np.exp(log_shapes)[gear]
    covariance = inverse(log_slopes.T * (mean * shape / (mean + shape)) @ log_slopes)
    # Each row is how far one year's catches pull on the estimates.
    excess = shape * (counts - mean) / (mean + shape)
    pulls = (year == np.unique(year)[:, None]) * excess @ log_slopes @ covariance
    df = len(pulls) - layout.periods
    inflation = np.maximum((pulls**2).sum(axis=0) * len(pulls) / df / covariance.diagonal(), 1)
    availability = layout.estimates(values, covariance * np.sqrt(np.outer(inflation, inflation)), df)
    return CountFit(availability, values, log_shapes, -float(best.fun), float(inflation.mean()))
