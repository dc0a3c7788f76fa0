"""The size of a closed population, from marked fish or from falling catches."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Annotated

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy import special

from analysis.errors import InputError
from analysis.estimators.curves import Array
from analysis.estimators.efficiency import smooth_abundance
from analysis.estimators.key import Index, bin_start
from analysis.estimators.results import LIMITS, Result, listed, numbers, single, wilson_interval

FEWEST_RECAPTURES = 3


@dataclass(frozen=True, eq=False)
class Efficiency:
    """The share of fish that a gear catches, by length group. Call it with lengths in mm.

    Fish shorter or longer than every group take the share of the nearest.
    """

    from_mm: Array
    share: Array

    def group(self, length_mm: ArrayLike) -> Index:
        return np.searchsorted(self.from_mm[1:], np.asarray(length_mm), side="right")

    def __call__(self, length_mm: ArrayLike) -> Array:
        return self.share[self.group(length_mm)]


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Abundance(Result):
    """Estimates for each group, and their `total`, whose standard error takes the groups as independent."""

    group: Annotated[list[str], "Group"]
    n_hat: Annotated[Array, "Abundance"]
    se: Annotated[Array, "SE"]
    ci_low: Annotated[Array, "95% from"]
    ci_high: Annotated[Array, "95% to"]
    total: Annotated[float, "Sum of the groups"]
    se_total: Annotated[float, "SE of the sum"]
    density_per_ha: Annotated[float | None, "Fish per hectare"] = None
    density_per_100_m2: Annotated[float | None, "Fish per 100 m²"] = None

    def conf_int(self) -> pd.DataFrame:
        """Return each group's 95% interval, which never starts below the number of fish seen."""
        return self.table().set_index("group")[["ci_low", "ci_high"]]


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Petersen(Abundance):
    """Abundance from one marking and one recapture pass."""

    title = "Chapman-Petersen abundance"
    marked: Annotated[Array, "Marked"]
    caught: Annotated[Array, "Caught"]
    recaptured: Annotated[Array, "Recaptured"]
    efficiency: Annotated[Array, "Capture efficiency"]


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class MarkRecapture(Petersen):
    """Abundance by length group, and the gear's `efficiency_at_length`.

    The groups' `total` runs low, since each is closed as soon as it has enough recaptures. Prefer
    `smooth_total`, for which efficiency is a smooth curve of length.
    """

    smooth_total: Annotated[float, "Abundance, by a smooth curve (preferred)"]
    smooth_se: Annotated[float, "Its SE"]
    smooth_low: Annotated[float, "Its 95% interval, from"]
    smooth_high: Annotated[float, "Its 95% interval, to"]
    efficiency_at_length: Efficiency


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Removal(Abundance):
    """Abundance from successive passes, and the chance `p` that one pass catches a fish."""

    title = "Carle-Strub removal estimate"
    p: Annotated[Array, "Capture probability"]


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Schnabel(Result):
    """Abundance from repeated marking."""

    title = "Schnabel abundance"
    n_hat: Annotated[float, "Abundance"]
    ci_low: Annotated[float, "95% interval, from"]
    ci_high: Annotated[float, "95% interval, to"]
    recaptured: Annotated[int, "Recaptures"]


def density(fish: float, area_ha: float | None) -> dict[str, float]:
    """Return fish per hectare and per 100 m², or nothing if the area is unknown."""
    if area_ha is None:
        return {}
    if not single("area_ha", area_ha):
        raise InputError("area_ha must be above 0.")
    return {"density_per_ha": fish / area_ha, "density_per_100_m2": fish / area_ha / 100}


def petersen(
    marked: ArrayLike,
    caught: ArrayLike,
    recaptured: ArrayLike,
    group: Sequence[str] | None = None,
    *,
    area_ha: float | None = None,
) -> Petersen:
    """Estimate abundance by Chapman's form of the Petersen estimator, for one group or several.

    Parameters
    ----------
    marked
        Fish marked and released on the first pass.
    caught, recaptured
        Fish caught on the second pass, and how many of them bore a mark.
    group
        A name for each group.
    area_ha
        The area sampled, for the density of all groups together.

    Notes
    -----
    The interval is the number marked over Wilson's limits for the marked share of the catch. It is wider
    than it need be when most of the population was caught.
    """
    m, c, r = numbers(marked=marked, caught=caught, recaptured=recaptured, whole=True)
    names = _names(group, len(m))
    for at in np.flatnonzero(r > np.minimum(m, c)):
        raise InputError(
            f'Group "{names[at]}": {r[at]:g} recaptures from {m[at]:g} marked and {c[at]:g} caught fish is '
            "impossible. Check that the columns are not swapped."
        )
    sampled = np.where(m * c > 0, 1, np.nan)
    n_hat = sampled * (m + 1) * (c + 1) / (r + 1) - 1
    variance = sampled * (m + 1) * (c + 1) * (m - r) * (c - r) / ((r + 1) ** 2 * (r + 2))
    least, most = wilson_interval(r, c.clip(1))
    low, high = sampled * np.maximum([m / most, np.where(r > 0, m / least.clip(1e-300), np.inf)], m + c - r)
    faults = np.select(
        [m * c == 0, r == 0, r < FEWEST_RECAPTURES],
        [
            "no marked fish or no catch, so it has no estimate",
            "no recaptures, so there may be far more fish than its estimate",
            "fewer than three recaptures, so its estimate is biased low",
        ],
        "",
    )
    notes = tuple(f'Group "{name}" has {fault}.' for name, fault in zip(names, faults, strict=True) if fault)
    return Petersen(
        group=names, n_hat=n_hat, se=np.sqrt(variance), marked=m, caught=c, recaptured=r, notes=notes,
        ci_low=low, ci_high=high, efficiency=r / np.where(m > 0, m, np.nan), total=float(n_hat.sum()),
        se_total=float(np.sqrt(variance.sum())), **density(float(n_hat.sum()), area_ha),
    )  # fmt: skip


def mark_recapture(
    marked_mm: ArrayLike,
    caught_mm: ArrayLike,
    recaptured: ArrayLike,
    bin_width_mm: float = 20,
    *,
    area_ha: float | None = None,
) -> MarkRecapture:
    """Estimate capture efficiency and abundance by length, in groups that each have three recaptures.

    Parameters
    ----------
    marked_mm
        The length of each fish marked and released.
    caught_mm, recaptured
        The length of each fish caught on the second pass, and whether it bore a mark.
    bin_width_mm
        Bins of this width are pooled from the shortest up. What is left over joins the last group.
    area_ha
        The area sampled, for the density.

    Notes
    -----
    A fish measured twice can cross into the next bin, so a group is also held open while it has more
    recaptures than marks.
    """
    (marks,) = numbers(marked_mm=marked_mm)
    lengths, bore = numbers(caught_mm=caught_mm, recaptured=recaptured)
    if not FEWEST_RECAPTURES <= np.count_nonzero(bore) <= len(marks):
        raise InputError(
            f"{np.count_nonzero(bore)} of {len(marks)} marked fish were recaptured. An estimate needs "
            "at least three recaptures, and no more than were marked."
        )
    samples = [bin_start(sample, bin_width_mm) for sample in (marks, lengths, lengths[bore > 0])]
    starts = np.unique(np.concatenate(samples))
    counts = np.array([np.bincount(np.searchsorted(starts, s), minlength=len(starts)) for s in samples])

    def enough(bins: Index) -> bool:
        return FEWEST_RECAPTURES <= bins[2].sum() <= bins[0].sum()

    firsts = [0]
    for cut in range(1, len(starts)):
        if enough(counts[:, firsts[-1] : cut]) and enough(counts[:, cut:]):
            firsts.append(cut)
    ends = [*starts[firsts[1:]], starts[-1] + bin_width_mm]
    names = [f"{start:g} to <{end:g} mm" for start, end in zip(starts[firsts], ends, strict=True)]
    m, c, r = np.add.reduceat(counts, firsts, axis=1)
    estimate = petersen(m, c, r, names, area_ha=area_ha)
    if (unmarkable := np.mean(samples[1] < samples[0].min())) > 0.1:
        note = (
            f"Of the catch, {unmarkable:.0%} is shorter than any marked fish, and is assumed to be caught as "
            f"readily as the rest. It is safer to leave out fish under {samples[0].min():g} mm."
        )
        estimate = replace(estimate, notes=(note,))
    smooth = smooth_abundance(marks, lengths, bore)
    return MarkRecapture(**vars(estimate), **smooth, efficiency_at_length=Efficiency(starts[firsts], r / m))


def schnabel(caught: ArrayLike, recaptured: ArrayLike, returned: ArrayLike | None = None) -> Schnabel:
    """Estimate abundance from a series of samples, with Chapman's modification.

    Parameters
    ----------
    caught, recaptured
        Fish in each sample, in order of time, and how many of them bore a mark.
    returned
        Marked fish put back after each sample, recaptures included. By default, all that were caught.

    Notes
    -----
    The interval is exact Poisson below 50 recaptures, and from Student's t otherwise.
    """
    returned = caught if returned is None else returned
    c, r, back = numbers(caught=caught, recaptured=recaptured, returned=returned, whole=True)
    at_large = np.r_[0, np.cumsum(back - r)[:-1]]
    for at in np.flatnonzero((r > np.minimum(c, at_large)) | (back > c)):
        raise InputError(
            f"Sample {at + 1}: {r[at]:g} recaptured and {back[at]:g} returned is impossible with {c[at]:g} "
            f"caught and {at_large[at]:g} marks at large. Check the columns and the order of the samples."
        )
    exposure, total = c @ at_large, r.sum()
    if not total:
        raise InputError("No marked fish was recaptured, so abundance cannot be estimated.")
    if total < 50:
        high, low = exposure / (special.gammaincinv([total, total + 1], LIMITS) + 1)
    else:
        limits = total + 1 + special.stdtrit(len(c) - 1, LIMITS) * np.sqrt(total + 1)
        high, low = (exposure / limit if limit > 0 else np.inf for limit in limits)
    few = ("With fewer than three recaptures the estimate is biased low.",) * int(total < FEWEST_RECAPTURES)
    n_hat = float(exposure / (total + 1))
    return Schnabel(n_hat=n_hat, ci_low=float(low), ci_high=float(high), recaptured=int(total), notes=few)


def removal(
    catches: Sequence[ArrayLike], group: Sequence[str] | None = None, *, area_ha: float | None = None
) -> Removal:
    """Estimate abundance from the fall in catch over passes of equal effort, by Carle and Strub's method.

    Parameters
    ----------
    catches
        The catch of each pass in order, such as [38, 17, 6], or one such list for each group.
    group, area_ha
        As for `petersen`.

    Notes
    -----
    The interval is normal, from Zippin's standard error. It is too narrow when catches are small.
    """
    if isinstance(catches, pd.DataFrame):
        catches = list(catches.to_numpy())
    if not (np.iterable(catches) and np.ndim(next(iter(catches), 0))):
        catches = [np.asarray(catches)]
    names, rows, notes, seen = _names(group, len(catches)), [], [], []
    for name, passes in zip(names, catches, strict=True):
        (catch,) = numbers(catch=passes, whole=True)
        seen.append(catch.sum())
        if len(catch) < 2 or not catch.any():
            rows.append((np.nan,) * 3 if len(catch) < 2 else (0, np.nan, np.nan))
            notes.append(f'Group "{name}" ' + ("needs two passes." if len(catch) < 2 else "had no catch."))
            continue
        rows.append(_carle_strub(catch))
        if catch[-1] >= catch[0] or rows[-1][2] < 0.2:
            notes.append(
                f'Group "{name}": catches did not fall{"" if catch[-1] >= catch[0] else " much"} '
                f"({listed(catch)}), so its estimate is unreliable."
            )
    n_hat, se, p = np.array(rows, dtype=float).T
    low, high = np.maximum(n_hat + np.outer(special.ndtri(LIMITS), se), seen)
    return Removal(
        group=names, n_hat=n_hat, se=se, ci_low=low, ci_high=high, p=p, total=float(n_hat.sum()),
        notes=tuple(notes),
        se_total=float(np.sqrt(np.sum(se[n_hat != 0] ** 2))), **density(float(n_hat.sum()), area_ha),
    )  # fmt: skip


def _carle_strub(catch: Array) -> tuple[float, float, float]:
    """Return the estimate, Zippin's standard error and the capture probability."""
    k, total = len(catch), catch.sum()
    later = np.arange(k)[::-1]
    x = catch @ later

    def still_rising(n: float) -> bool:
        ratios = (k * n - x - total + 1 + later) / (k * n - x + 2 + later)
        return (n + 1) / (n - total + 1) * ratios.prod() >= 1

    # The weighted likelihood has one peak, so doubling and halving find what counting up would.
    low, n = total - 1, total
    while still_rising(n):
        low, n = n, 2 * n
    while n - low > 1:
        middle = (low + n) // 2
        low, n = (middle, n) if still_rising(middle) else (low, middle)
    p = total / (k * n - x)
    missed = (1 - p) ** k
    divisor = (1 - missed) ** 2 - (p * k) ** 2 * (1 - p) ** (k - 1)
    return n, np.sqrt(n * (1 - missed) * missed / divisor) if divisor > 0 else np.nan, p


def _names(group: Sequence[str] | None, count: int) -> list[str]:
    if group is None:
        return ["all"] if count == 1 else [str(number + 1) for number in range(count)]
    names = pd.Index(np.atleast_1d(group)).astype(str)
    if len(names) != count:
        raise InputError(f"Give one name for each group: there are {len(names)} for {count}.")
    if names.has_duplicates:
        raise InputError(f'Group "{names[names.duplicated()][0]}" is repeated. Give each group its own name.')
    return list(names)
