"""The trend of a yearly series, allowing for one year resembling the last."""

from dataclasses import dataclass
from functools import cache
from typing import Annotated

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from analysis.errors import InputError
from analysis.estimators.curves import Array
from analysis.estimators.results import LIMITS, Result, left_out, numbers

FEWEST_YEARS = 5
HORIZONS = (5, 10, 20)
POWER = 0.8
ZERO = "A zero has no logarithm, so it counts as half the least value, and the rate is rough."
# Even steps in arcsine crowd towards 1, where a short series says least and the slope's error grows fastest.
_CORRELATIONS = np.sin(np.linspace(0, np.arcsin(0.9), 16))


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Trend(Result):
    """A steady percentage change. Call it with years for the fitted line."""

    title = "Trend"
    years: Annotated[int, "Years with a value"]
    percent_per_year: Annotated[float, "Change (% a year)"]
    low: Annotated[float, "95% interval, from"]
    high: Annotated[float, "95% interval, to"]
    autocorrelation: Annotated[float, "Likeness of one year to the last"]
    detectable_in_5: Annotated[float, "Decline detectable in 5 years (% a year)"]
    detectable_in_10: Annotated[float, "Decline detectable in 10 years (% a year)"]
    detectable_in_20: Annotated[float, "Decline detectable in 20 years (% a year)"]
    middle_year: float
    middle_value: float

    def __call__(self, year: ArrayLike) -> Array:
        return self.middle_value * (1 + self.percent_per_year / 100) ** (np.asarray(year) - self.middle_year)


def fit_trend(year: ArrayLike, value: ArrayLike) -> Trend:
    """Fit a steady percentage change to a series of abundances or catch rates.

    Parameters
    ----------
    year, value
        At least five years, which may have gaps. The values of one year are averaged, and blanks left out.

    Notes
    -----
    The slope is that of least squares on the log scale. Its variance is averaged over first-order
    autocorrelations from 0 to 0.9, each weighted by its restricted likelihood, since a short series cannot
    say which is true. A detectable decline is one that yearly surveys would find four times in five.
    """
    when, values = numbers(year=year, value=value, blanks=True)
    known = ~np.isnan(when + values)
    notes = left_out(int((~known).sum()), "without a year or a value", "row")
    years, index = np.unique(when[known], return_inverse=True)
    means = np.bincount(index, values[known]) / np.bincount(index)
    if len(years) < known.sum():
        notes += ("The values within each year were averaged.",)
    if len(years) < FEWEST_YEARS or (means > 0).mean() < 0.5:
        raise InputError(
            f"A trend needs {FEWEST_YEARS} years, with fish in at least half of them. There are "
            f"{len(years)}, with fish in {np.count_nonzero(means)}."
        )
    if not means.all():
        notes += (ZERO,)
    logs = np.log(np.maximum(means, means[means > 0].min() / 2))
    slope, reach, weights, variances = (part[..., 0] for part in _slopes(years, logs[:, None]))
    correlation = float(weights @ _CORRELATIONS)
    nearest = int(np.abs(_CORRELATIONS - correlation).argmin())
    declines = [np.sqrt(variances[nearest]) * _detectable(horizon, nearest) for horizon in HORIZONS]
    change, low, high = map(float, 100 * np.expm1([slope, slope - reach, slope + reach]))
    in_5, in_10, in_20 = map(float, -100 * np.expm1(np.negative(declines)))
    return Trend(
        years=len(years), percent_per_year=change, low=low, high=high, autocorrelation=correlation,
        detectable_in_5=in_5, detectable_in_10=in_10, detectable_in_20=in_20, notes=notes,
        middle_year=float(years.mean()), middle_value=float(np.exp(logs.mean())),
    )  # fmt: skip


def _slopes(years: Array, logs: Array) -> tuple[Array, Array, Array, Array]:
    """Return each column's slope and 95% half-width, and its weight and variance under each correlation."""
    x, freedom = years - years.mean(), len(years) - 2
    line, contrast = np.column_stack([np.ones_like(x), x]), x / (x @ x)
    likeness = _CORRELATIONS[:, None, None] ** np.abs(x[:, None] - x)
    inverse = np.linalg.inv(likeness)
    information = line.T @ inverse @ line
    residual = inverse - inverse @ line @ np.linalg.solve(information, line.T @ inverse)
    centred = logs - logs.mean(axis=0)
    variances = ((residual @ centred) * centred).sum(axis=1).clip(1e-20) / freedom
    volume = np.linalg.slogdet(likeness)[1] + np.linalg.slogdet(information)[1]
    weights = special.softmax(-(volume[:, None] + freedom * np.log(variances)) / 2, axis=0)
    error = np.sqrt((contrast @ likeness @ contrast) @ (weights * variances))
    return contrast @ centred, special.stdtrit(freedom, LIMITS[1]) * error, weights, variances


@cache
def _detectable(years: int, correlation: int) -> float:
    """Return the decline that this very test finds, in simulated series whose standard deviation is 1."""
    x = np.arange(years, dtype=float)
    root = np.linalg.cholesky(_CORRELATIONS[correlation] ** np.abs(x[:, None] - x))
    slope, reach, *_ = _slopes(x, root @ np.random.default_rng(1).standard_normal((years, 2000)))
    return float(np.quantile(slope + reach, POWER))
