"""The paper's fit: least squares on logged catches and efforts, and its F-test of a change."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from scipy.special import fdtrc

from analysis.barriers.cohorts import Catches, CohortModel
from analysis.barriers.estimates import Availability, Layout, inverse, require_fit
from analysis.barriers.marquardt import minimise
from analysis.barriers.parameters import Parameters, TrapEquation
from analysis.barriers.records import Lake
from analysis.estimators.curves import Array

LEVEL = 0.05
LEAST_VARIANCE = 1e-6


@dataclass(frozen=True, eq=False)
class LogFit:
    """The cohort model fitted with one availability a gear, or with one for each period.

    Attributes
    ----------
    sse, df
        The sum of squared residuals in natural logs, and observations less parameters.
    values
        Every fitted parameter, in the order of `LogProblem`.
    log_efforts
        Estimated net-nights and angler trips, 2 x years.
    """

    availability: Availability
    sse: float
    df: int
    values: Array
    catches: Catches
    log_efforts: Array
    converged: bool


@dataclass(frozen=True, eq=False)
class AvailabilityTest:
    """Whether availability changed: the fits with no change (``reduced``) and with one (``full``)."""

    lake: Lake
    reduced: LogFit
    full: LogFit
    problem: "LogProblem"

    def summary(self) -> dict[str, float]:
        """Return the test, and the ratio of availability after to before for each gear."""
        f, p = f_test(self.reduced.sse, self.full.sse, self.reduced.df - self.full.df, self.full.df)
        return {
            "f": float(f),
            "p": float(p),
            "df_full": self.full.df,
            "trap_ratio": self.full.availability.ratio("trap"),
            "creel_ratio": self.full.availability.ratio("creel"),
            "df_reduced": self.reduced.df,
            "sse_reduced": self.reduced.sse,
            "sse_full": self.full.sse,
        }

    def sensitivity(self, **choices: Sequence[Any]) -> pd.DataFrame:
        """Repeat the test with one argument of `compare_availability` at a time set to each given value."""
        model, rows = self.problem.model, []
        own: dict[str, Any] = {
            "natural_mortality": model.natural_mortality,
            "trap_equation": model.trap_equation,
        }
        own["zero_constant"] = self.problem.zero_constant
        for name, values in choices.items():
            for value in sorted({*values, own[name]}):
                test = self if value == own[name] else compare_availability(self.lake, **own | {name: value})
                row = {"lake": self.lake.name, "setting": name, "value": value, "this_run": test is self}
                rows.append(row | test.summary())
        return pd.DataFrame(rows)

    def misfit_by_age(self) -> Array:
        """Return observed over fitted net catch at ages 1 to 4, as geometric means. A good fit gives ones."""
        constant = self.problem.zero_constant
        stocked = np.where(self.lake.cohorts > 0, self.lake.trap_catch, np.nan)
        ratio = (stocked + constant) / (self.full.catches.expected[:, :-1] + constant)
        return np.exp(pd.DataFrame(np.log(ratio)).mean().to_numpy())

    def catch_rates(self) -> pd.DataFrame:
        """Return observed and fitted catch rates by gear and year.

        For nets the rate is age-2 fish a night. For anglers it is stocked fish a trip, kept or released.
        """
        lake, records = self.lake, self.lake.records
        angled = (records["creeled"] + records["released"].fillna(0)) * lake.stocked_share
        netted = np.where(lake.netted, 1, np.nan)
        trap = {"observed": lake.trap_catch[:, 1] / (lake.trap_nights * netted)}
        creel = {"observed": (angled / records["trips"].where(records["trips"] > 0)).to_numpy()}
        for name, fit in [("reduced", self.reduced), ("full", self.full)]:
            trap[name] = netted * fit.catches.expected[:, 1] / np.exp(fit.log_efforts[0])
            per_trip = np.exp(fit.availability.log_estimate[1, lake.after.astype(int)])
            creel[name] = per_trip * fit.catches.at_risk.sum(axis=1)
        rates = {"trap": pd.DataFrame(trap, records.index), "creel": pd.DataFrame(creel, records.index)}
        return pd.concat(rates, names=["gear"]).dropna(how="all").reset_index()


def compare_availability(
    lake: Lake,
    *,
    natural_mortality: float = 0.7,
    zero_constant: float = 1.0,
    trap_equation: TrapEquation = "printed",
) -> AvailabilityTest:
    """Test whether a lake's stocked fish became more or less available to nets and anglers.

    Parameters
    ----------
    lake
        One lake from `split_lakes`.
    natural_mortality
        The instantaneous yearly rate M, the same at every age.
    zero_constant
        Fish added to every observed and predicted catch before taking logs, so that a zero can be used.
    trap_equation
        "printed" is the paper's, which has no M in its exponent. "baranov" is the usual one, which has.

    Returns
    -------
    AvailabilityTest
        Its `summary()` gives F, p and the ratios, and `full.availability.conf_int()` their intervals.

    Notes
    -----
    The method of Josephson, Krueger and Sullivan (2001). Only netting years are fitted, and each of
    their two efforts is estimated with the recorded effort as one more observation.
    """
    require_fit(lake)
    settings = {"natural_mortality": natural_mortality, "zero_constant": zero_constant}
    p = Parameters.checked(settings | {"trap_equation": trap_equation}, "compare_availability")
    model = CohortModel(lake, p.natural_mortality, p.trap_equation)
    one, two = (LogProblem(Layout(model, periods), p.zero_constant) for periods in (1, 2))
    reduced = one.fit(one.with_recorded_efforts(one.layout.starts()))
    starts = two.with_recorded_efforts(two.layout.starts())
    full = two.fit(np.vstack([two.without_change(reduced.values), starts]))
    return AvailabilityTest(lake, reduced, full, two)


def f_test(sse_reduced: Array | float, sse_full: Array | float, added: int, df: int) -> tuple[Array, Array]:
    """Return F and its p-value, for `added` more parameters that leave `df` degrees of freedom."""
    # Below the floor, both sums of squares are the optimiser's rounding.
    f = np.maximum(sse_reduced - sse_full, 0) / added / np.maximum(sse_full / df, LEAST_VARIANCE)
    return f, fdtrc(added, df, f)


class LogProblem:
    """The least-squares problem. Its parameters are the log availabilities, then each log of estimated over
    recorded effort. Every method takes rows of parameters, so that many fits run at once."""

    def __init__(self, layout: Layout, zero_constant: float) -> None:
        self.layout, self.model, self.zero_constant = layout, layout.model, zero_constant
        self.used = ~np.isnan(layout.observed)
        self.df = int(self.used.sum()) - layout.size
        self.estimated = np.array([self.model.lake.netted, self.used[:, -1]])
        by_effort = np.eye(self.estimated.size)[:, self.estimated.ravel()]
        self.design = np.hstack([layout.by_year.reshape(-1, layout.size), by_effort])
        self.effort_slopes = np.eye(self.design.shape[1])[layout.size :]

    def with_recorded_efforts(self, log_availability: Array) -> Array:
        return np.pad(log_availability, [(0, 0), (0, self.estimated.sum())])

    def without_change(self, reduced: Array) -> Array:
        shared, efforts = np.split(reduced, [-self.estimated.sum()], axis=-1)
        return np.concatenate([self.layout.without_change(shared), efforts], axis=-1)

    def catches(self, values: Array) -> Catches:
        shift = (values @ self.design.T).reshape(*values.shape[:-1], *self.estimated.shape)
        return self.model.catches(self.layout.offset + shift)

    def predict(self, values: Array) -> tuple[Array, Array]:
        """Return the logged catches followed by the effort errors, and their Jacobian."""
        catches, size = self.catches(values), self.layout.size
        expected = catches.expected[:, self.used] + self.zero_constant
        by_rate = self.model.slopes(catches).reshape(len(values), self.used.size, -1)
        # Written in place, since copying these arrays would take longer than the arithmetic.
        jacobian = np.empty((len(values), expected.shape[1] + len(self.effort_slopes), len(self.design.T)))
        of_catches, of_efforts = np.split(jacobian, [expected.shape[1]], axis=1)
        np.matmul(by_rate.compress(self.used.ravel(), axis=1), self.design, out=of_catches)
        of_catches /= expected[..., None]
        of_efforts[:] = self.effort_slopes
        return np.concatenate([np.log(expected), values[:, size:]], axis=1), jacobian

    def solve(
        self, observed: Array, starts: Array, tolerance: float
    ) -> tuple[Array, Array, NDArray[np.bool_]]:
        """Fit a stack of catch tables, each from its own row of `starts`."""
        targets = self.with_recorded_efforts(np.log(observed[:, self.used] + self.zero_constant))
        return minimise(self.predict, targets, starts, tolerance)

    def fit(self, starts: Array) -> LogFit:
        """Fit the lake's own catches from every start, and keep the best."""
        found, sse, converged = self.solve(self.layout.observed[None].repeat(len(starts), 0), starts, 1e-10)
        best, size = np.argmin(sse), self.layout.size
        values, jacobian = found[best], self.predict(found[[best]])[1][0]
        covariance = max(sse[best] / self.df, LEAST_VARIANCE) * inverse(jacobian.T @ jacobian)[:size, :size]
        log_efforts = self.model.log_efforts.copy()
        log_efforts[self.estimated] += values[size:]
        availability = self.layout.estimates(values[:size], covariance, self.df)
        catches = self.catches(values)
        return LogFit(availability, sse[best], self.df, values, catches, log_efforts, converged[best])
