"""What a sample of fish shows directly: sex ratio, weight, size, longevity and how well it was aged."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Annotated

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy import special

from analysis.errors import InputError
from analysis.estimators.curves import Array, weight_at_length
from analysis.estimators.key import credible
from analysis.estimators.results import (
    NORMAL_95,
    Result,
    left_out,
    numbers,
    single,
    straight_line,
    wilson_interval,
)


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class SexRatio(Result):
    """The proportion of males. Wilson's 95% interval is the safer one for a small sample."""

    title = "Sex ratio"
    n: Annotated[int, "Fish sexed"]
    proportion_male: Annotated[float, "Proportion male"]
    wald_low: Annotated[float, "Wald interval, from"]
    wald_high: Annotated[float, "Wald interval, to"]
    wilson_low: Annotated[float, "Wilson interval, from"]
    wilson_high: Annotated[float, "Wilson interval, to"]


def sex_ratio(males: int, females: int) -> SexRatio:
    """Estimate the proportion of males from the number of each sex, with Wald and Wilson intervals."""
    n = int(single("males", males, whole=True) + single("females", females, whole=True))
    if not n:
        raise InputError("No fish was sexed as male or female, so there is no sex ratio.")
    reach = NORMAL_95 * np.sqrt(males * females / n**3)
    wald, wilson = np.clip([males / n - reach, males / n + reach], 0, 1), wilson_interval(males, n)
    return SexRatio(
        n=n, proportion_male=males / n, wald_low=float(wald[0]), wald_high=float(wald[1]),
        wilson_low=float(wilson[0]), wilson_high=float(wilson[1]),
    )  # fmt: skip


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class AgePrecision(Result):
    """Agreement between two readers, in percent as is the custom, and the table of an age-bias plot."""

    title = "Agreement between age readers"
    n: Annotated[int, "Fish read twice"]
    percent_agreement: Annotated[float, "Exact agreement (%)"]
    acv: Annotated[float, "Average coefficient of variation (%)"]
    ape: Annotated[float, "Average percent error"]
    age: Annotated[Array, "First reader's age"]
    fish: Annotated[Array, "Fish"]
    mean_second: Annotated[Array, "Second reader's mean"]
    ci_low: Annotated[Array, "95% from"]
    ci_high: Annotated[Array, "95% to"]


def age_precision(reader_1: ArrayLike, reader_2: ArrayLike) -> AgePrecision:
    """Compare two readings of each fish's age. A fish that lacks either reading is left out."""
    first, second = numbers(reader_1=reader_1, reader_2=reader_2, blanks=True)
    both = ~np.isnan(first + second)
    if not both.any():
        raise InputError("No fish was aged by both readers, so they cannot be compared.")
    first, second = first[both], second[both]
    error = 100 * np.mean(np.abs(first - second) / np.where(first + second > 0, first + second, 1))
    by_age = pd.Series(second).groupby(first).agg(["size", "mean", "sem"])
    fish, mean, se = by_age.to_numpy().T
    reach = se * special.stdtrit(fish - 1, 0.975)
    return AgePrecision(
        n=len(first),
        percent_agreement=100 * float(np.mean(first == second)),
        acv=float(error * np.sqrt(2)),  # the SD of two readings is √2 times their mean deviation
        ape=float(error),
        age=by_age.index.to_numpy(),
        fish=fish,
        mean_second=mean,
        ci_low=mean - reach,
        ci_high=mean + reach,
        notes=left_out(int((~both).sum()), "without both readings"),
    )


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class WeightLength(Result):
    """log10 W = log10 a + b log10 L, in grams and mm.

    `relative_condition` is each weighed fish's weight over that predicted for its length.
    """

    title = "Weight, length and condition"
    log10_a: Annotated[float, "log10 a"]
    b: Annotated[float, "b"]
    se_b: Annotated[float, "SE of b"]
    r2: Annotated[float, "r²"]
    fulton_k: Annotated[float, "Mean Fulton condition"]
    n: Annotated[int, "Fish weighed"]
    relative_condition: Array

    def predict(self, length_mm: ArrayLike) -> Array:
        """Return the median weight in grams."""
        return weight_at_length(length_mm, self.log10_a, self.b)


def fit_weight_length(length_mm: ArrayLike, weight_g: ArrayLike) -> WeightLength:
    """Regress log weight on log length, and give condition. Fulton's is 100,000 W / L³."""
    length, weight = numbers(length_mm=length_mm, weight_g=weight_g, blanks=True)
    used = length * weight > 0
    notes = left_out(int((~used).sum()), "without a weight or a length")
    length, weight = length[used], weight[used]
    if min(len(np.unique(length)), len(np.unique(weight))) < 3:
        raise InputError("Weight against length needs fish of at least three lengths and three weights.")
    (log10_a, b), se_b, r2 = straight_line(np.log10(length), np.log10(weight))
    condition = weight / weight_at_length(length, log10_a, b)
    if odd := int((np.abs(np.log2(condition)) > 1).sum()):
        notes += (
            f"The fit includes {odd:,} fish of over twice or under half the usual weight for the length.",
        )
    if not 2.5 <= b <= 3.5:
        notes += (
            "The weight exponent b is far from 3. Check the weights, and that the lengths range widely.",
        )
    return WeightLength(
        log10_a=float(log10_a), b=float(b), se_b=se_b, r2=r2,
        fulton_k=float(np.mean(1e5 * weight / length**3)), n=len(length), relative_condition=condition,
        notes=notes,
    )  # fmt: skip


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class SizeStructure(Result):
    """Of the fish that reach the first threshold, the proportion that reach each, with Wilson's interval."""

    title = "Size structure"
    n: Annotated[int, "Fish measured"]
    mean_length_mm: Annotated[float, "Mean length (mm)"]
    threshold_mm: Annotated[Array, "At least (mm)"]
    fish: Annotated[Array, "Fish"]
    proportion: Annotated[Array, "Proportion"]
    ci_low: Annotated[Array, "95% from"]
    ci_high: Annotated[Array, "95% to"]


def size_structure(length_mm: ArrayLike, thresholds_mm: Sequence[float]) -> SizeStructure:
    """Count the fish at or above each length.

    With a species' stock and quality lengths as the thresholds, the second proportion is its proportional
    size distribution (PSD) over 100.
    """
    (length,), thresholds = (
        numbers(length_mm=length_mm, blanks=True),
        np.unique(numbers(thresholds_mm=thresholds_mm)),
    )
    fish = (length[:, None] >= thresholds).sum(axis=0)
    if not fish[0]:
        raise InputError(
            f"No fish reaches the first size threshold, {thresholds[0]:g} mm. Lower thresholds_mm."
        )
    low, high = wilson_interval(fish, fish[0])
    low[0] = high[0] = np.nan  # the first proportion is 1 by definition
    return SizeStructure(
        n=int(np.isfinite(length).sum()), mean_length_mm=float(np.nanmean(length)), threshold_mm=thresholds,
        fish=fish, proportion=fish / fish[0], ci_low=low, ci_high=high,
        notes=left_out(int(np.isnan(length).sum()), "without a length"),
    )  # fmt: skip


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Longevity(Result):
    """How old the oldest fish were. The oldest age rises with the number aged, so compare like samples."""

    title = "Longevity"
    oldest_age: Annotated[float, "Oldest age"]
    mean_of_oldest_five: Annotated[float, "Mean age of the oldest five"]
    n: Annotated[int, "Aged fish"]


def longevity(age: ArrayLike) -> Longevity:
    """Give the greatest age, and the mean of the five greatest, which one misreading moves less."""
    (age,) = numbers(age=age, blanks=True)
    ages = np.sort(credible(age)[~np.isnan(age)])
    if not len(ages):
        raise InputError("No fish has an age.")
    return Longevity(
        oldest_age=float(ages[-1]),
        mean_of_oldest_five=float(ages[-5:].mean()) if len(ages) >= 5 else np.nan,
        n=len(ages),
        notes=left_out(len(age) - len(ages), "without an age"),
    )
