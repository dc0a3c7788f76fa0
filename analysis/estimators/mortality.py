"""Total mortality from the fall in catch with age: Chapman-Robson and the catch curve."""

from dataclasses import dataclass
from typing import Annotated

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy import special

from analysis.errors import InputError
from analysis.estimators.curves import Array
from analysis.estimators.key import Index, whole_years
from analysis.estimators.results import LIMITS, NORMAL_95, Result, listed, numbers, single, straight_line

YEAR_CLASS_SDS = np.linspace(0, 1.5, 61)  # those tried, on the log scale
NO_FALL = "Catches do not fall with age, so this estimate of mortality is unreliable."


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class ChapmanRobson(Result):
    """Mortality and survival. Each has its own unbiased estimator, so `s` is not exactly exp(−`z`)."""

    title = "Chapman-Robson mortality"
    z: Annotated[float, "Z (per year)"]
    se_z: Annotated[float, "SE of Z"]
    s: Annotated[float, "Annual survival"]
    se_s: Annotated[float, "SE of survival"]
    first_age: Annotated[int, "First age"]
    last_age: Annotated[int, "Last age"]
    n: Annotated[float, "Fish of those ages"]
    z_low: Annotated[float, "Z if year classes vary, 95% from"]
    z_high: Annotated[float, "Z if year classes vary, 95% to"]

    def conf_int(self) -> pd.DataFrame:
        """Return normal 95% intervals. If year classes vary, `z_low` and `z_high` hold better."""
        limits = np.c_[[self.z, self.s]] + np.outer([self.se_z, self.se_s], special.ndtri(LIMITS))
        return pd.DataFrame(limits.clip(0, np.c_[[np.inf, 1]]), ["z", "s"], ["ci_low", "ci_high"])


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class CatchCurve(Result):
    """A line through log catch. `rcd`, the recruitment coefficient of determination, is its unweighted r²."""

    title = "Catch curve"
    z: Annotated[float, "Z (per year)"]
    se_z: Annotated[float, "SE of Z"]
    s: Annotated[float, "Annual survival"]
    r2: Annotated[float, "r²"]
    rcd: Annotated[float, "Recruitment coefficient of determination"]
    first_age: Annotated[int, "First age"]
    last_age: Annotated[int, "Last age"]
    df: Annotated[int, "Degrees of freedom"]

    def conf_int(self) -> pd.DataFrame:
        """Return 95% intervals from Student's t."""
        z = self.z + self.se_z * special.stdtrit(self.df, LIMITS)
        return pd.DataFrame([z, np.exp(-z[::-1])], ["z", "s"], ["ci_low", "ci_high"])


def chapman_robson(
    age: ArrayLike,
    catch: ArrayLike,
    first_age: int | None = None,
    last_age: int | None = None,
    *,
    caught: ArrayLike | None = None,
) -> ChapmanRobson:
    """Estimate mortality from the mean age of the fully recruited fish.

    Parameters
    ----------
    age, catch
        Whole years, and the number of fish of each.
    first_age, last_age
        The ages to use, both included. By default, from one year past the largest catch ("peak plus
        one") to the oldest.
    caught
        If `catch` is corrected for selectivity or expanded by a key, the fish really caught at each age.
        The catch is rescaled to their number, so that a correction cannot shrink the standard errors.

    Notes
    -----
    Z has Hoenig's bias correction. Its standard error is scaled by the scatter of the catches about a
    steady decline, as Smith et al. (2012) advise.
    """
    ages, counts, notes = _descending_limb(age, catch, first_age, last_age)
    if caught is not None:
        really = _descending_limb(age, caught, ages[0], ages[-1])[1]
        counts = counts * really.sum() / counts.sum()
    elif (counts % 1).any():
        raise InputError(
            f"Chapman-Robson needs counts of fish, and {counts[counts % 1 > 0][0]:g} is not a whole number. "
            "For catch per effort or corrected catches, use catch-curve."
        )
    years = ages - ages[0]
    n, total = counts.sum(), counts @ years
    if n < 3 or total == 0:
        raise InputError(f"Mortality needs three fish of age {ages[0]} or more, and one of them older.")
    s, z = total / (n + total - 1), float(chapman_robson_z(n, total))
    # A first age with no catch cannot anchor the expected catches, so the fitted number does.
    expected = ((counts[0] or n * (1 - s)) * s**years).clip(1e-100)
    scatter = ((counts - expected) ** 2 / expected).sum() / (len(ages) - 1)
    if total / n >= years[-1] / 2 * (1 - 1e-9):  # the mean age of a level catch
        notes += (NO_FALL,)
    if np.asarray(catch, float)[np.asarray(age, float) > ages[-1]].any():
        notes += (
            f"Fish older than {ages[-1]} were left out. The method takes them as dead, so Z runs high.",
        )
    counting = (1 - np.exp(-z)) / np.sqrt(n * np.exp(-z))
    year_classes, df = year_class_error(counts, z)
    reach = (
        np.hypot(NORMAL_95 * counting, special.stdtrit(df, LIMITS[1]) * year_classes) / z if df else np.nan
    )
    return ChapmanRobson(
        z=z,
        se_z=float(counting * np.sqrt(scatter)),
        s=float(s),
        se_s=float(np.sqrt(s * (s - (total - 1) / (n + total - 2)))),
        first_age=int(ages[0]),
        last_age=int(ages[-1]),
        n=float(n),
        z_low=float(z * np.exp(-reach)),
        z_high=float(z * np.exp(np.minimum(reach, 700))),
        notes=notes,
    )


def chapman_robson_z(n: Array, total: Array) -> Array:
    """Return Z from the number of recruited fish and the total of their years past the first age."""
    return -np.log(total / (n + total - 1)) - (n - 1) * (n - 2) / (n * (total + 1) * (n + total - 1))


def year_class_error(counts: Array, z: float, inflation: ArrayLike = 1.0) -> tuple[float, int]:
    """Return the standard error that unequal year classes add to Z, and its degrees of freedom.

    `counts` run from the first age used, and their sampling variances are `inflation` times a Poisson's.
    Log catch is a line plus a random effect for each age, whose SD is found by restricted likelihood.
    With two ages the line leaves no scatter, and both results are 0.
    """
    if len(counts) < 3 or not z > 0:
        return 0.0, 0
    years = np.arange(len(counts))
    expected = (counts.sum() * -np.expm1(-z) * np.exp(-z * years)).clip(1e-9)
    used = (expected >= 1) | (years < 3)
    years, counts, expected, inflation = (
        a[used] for a in np.broadcast_arrays(years, counts, expected, inflation)
    )
    # Half a fish gives an empty age a logarithm, and the last factor undoes the shrinkage that it causes.
    padded = expected + inflation / 2
    excess = np.log((counts + inflation / 2) / padded) * padded / expected
    weight = 1 / (YEAR_CLASS_SDS[:, None] ** 2 + inflation / expected)
    total = weight.sum(axis=1)
    x, y = (values - (weight @ values / total)[:, None] for values in (years, excess))
    xx, xy, yy = ((weight * product).sum(axis=1) for product in (x * x, x * y, y * y))
    deviance = yy - xy**2 / xx + np.log(total * xx) - np.log(weight).sum(axis=1)
    # The root sum of squares of Z's slope on each age's log catch, when the decline is geometric.
    leverage = np.sqrt(2 * np.tanh(z / 2) ** 3)
    return float(YEAR_CLASS_SDS[deviance.argmin()] * leverage), len(years) - 2


def catch_curve(
    age: ArrayLike,
    catch: ArrayLike,
    first_age: int | None = None,
    last_age: int | None = None,
    *,
    weighted: bool = False,
) -> CatchCurve:
    """Estimate mortality as minus the slope of log catch on age.

    Parameters
    ----------
    age, catch
        Whole years, and the catch of each in any unit.
    first_age, last_age
        As for `chapman_robson`.
    weighted
        Refit with the first fit's predicted log catches as weights, so that sparse old ages count less.
    """
    ages, counts, notes = _descending_limb(age, catch, first_age, last_age)
    if (counts == 0).any():
        notes += (f"{_ages_were(ages[counts == 0])} left out, because a catch of 0 has no logarithm.",)
    used, logs = ages[counts > 0].astype(float), np.log(counts[counts > 0])
    if len(logs) < 3:
        raise InputError(f"A catch curve needs fish of three ages from age {ages[0]}, and has {len(logs)}.")
    line, se_z, rcd = straight_line(used, logs)
    r2, df = rcd, len(logs) - 2
    if weighted:
        predicted = line[0] + line[1] * used
        kept = predicted > 0
        if kept.sum() < 3:
            raise InputError(
                "A weighted catch curve needs three ages with a predicted catch above 1. "
                "Give counts of fish, or set weighted to false."
            )
        if not kept.all():
            notes += (f"{_ages_were(used[~kept])} given no weight: the predicted catch is below 1.",)
        line, se_z, r2 = straight_line(used[kept], logs[kept], predicted[kept])
        df = int(kept.sum()) - 2
    z = -float(line[1])
    if z < 1e-9:
        notes += ("Catches do not fall with age, so the slope of the catch curve is not a mortality.",)
    return CatchCurve(
        z=z,
        se_z=se_z,
        s=float(np.exp(-z)) if z >= 1e-9 else np.nan,
        r2=r2,
        rcd=rcd,
        first_age=int(ages[0]),
        last_age=int(ages[-1]),
        df=df,
        notes=notes,
    )


def peak_plus_one(catch_at_age: Array) -> Array:
    """Return the age after the youngest with the largest catch, given catches from age 0 up."""
    return catch_at_age.round(9).argmax(axis=-1) + 1


def _descending_limb(
    age: ArrayLike, catch: ArrayLike, first_age: int | None, last_age: int | None
) -> tuple[Index, Array, tuple[str, ...]]:
    """Return every age from the first to the last, and its catch."""
    years = whole_years(numbers(age=age, whole=True)[0])
    catch = numbers(age=age, catch=catch)[1]
    rows = np.bincount(years)
    if rows.max() > 1:
        raise InputError(f"Age {rows.argmax()} appears {rows.max()} times. Give one total for each age.")
    counts = np.bincount(years, catch).astype(float)
    if not counts.any():
        raise InputError("Every catch is 0, so there is no mortality to estimate.")
    last = int(
        years.max() if last_age is None else min(single("last_age", last_age, whole=True), years.max())
    )
    peak = int(peak_plus_one(counts[: last + 1])) - 1
    first = peak + 1 if first_age is None else int(single("first_age", first_age, whole=True))
    if first < years.min():
        raise InputError(f"first_age is {first}, but the youngest age is {years.min()}.")
    if last <= first or not counts[first : last + 1].any():
        rule = " (one year past the largest catch)" if first_age is None else ""
        raise InputError(
            f"Mortality needs a catch over at least two ages, but the first age is {first}{rule} and the "
            f"last is {last}. Set a lower first_age if younger fish are fully caught."
        )
    ages = np.arange(first, last + 1)
    absent = ages[rows[ages] == 0]
    notes: tuple[str, ...] = ()
    if len(absent):
        notes += (f"{_ages_were(absent)} not listed, and taken as a catch of 0.",)
    if first < peak:
        notes += (f"The catch peaks at age {peak}, after first_age. If the young were missed, Z runs low.",)
    return ages, counts[ages], notes


def _ages_were(ages: Array | Index) -> str:
    return f"Age {listed(ages)} was" if len(ages) == 1 else f"Ages {listed(ages)} were"
