"""Age-length keys: the ages of a whole catch, from the part of it that was aged."""

from dataclasses import dataclass
from typing import Annotated

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

from analysis.errors import InputError
from analysis.estimators.curves import Array
from analysis.estimators.results import Result, left_out, listed, numbers, single, tally

Index = NDArray[np.intp]
OLDEST = 200


def bin_start(length_mm: ArrayLike, width_mm: float) -> Array:
    """Return the lower bound of each length's bin. Bins are left-closed, from multiples of the width."""
    if not 1 <= single("bin_width_mm", width_mm) <= 1000:
        raise InputError(f"bin_width_mm must be from 1 to 1,000, not {width_mm}.")
    # A length converted from inches can fall a rounding error short of its bin.
    return np.floor(np.round(np.divide(length_mm, width_mm), 9)) * width_mm


def credible(age: Array) -> Array:
    if (age > OLDEST).any():
        raise InputError(
            f"An age of {np.nanmax(age):g} is not credible. Give ages, not lengths or years of birth."
        )
    return age


def whole_years(age: Array) -> Index:
    return credible(age).astype(np.intp)


@dataclass(frozen=True)
class AgedFish:
    """The aged fish in order of length, and the length bins that they speak for."""

    age: Array
    length_mm: Array
    bin: Index  # of each fish, as a position among the occupied bins
    donor: Index  # for each bin, the nearest that has an aged fish

    def stands_for(self, fish_by_bin: Array) -> Array:
        """Return how many fish of its own bin each aged fish represents."""
        return fish_by_bin[..., self.bin] / np.bincount(self.bin)[self.bin]

    def redraw(self, size: int, rng: np.random.Generator) -> Index:
        """Return resamples in which each aged fish is replaced by one from its own bin."""
        first = np.searchsorted(self.bin, self.bin)
        return first + (rng.random((size, len(first))) * np.bincount(self.bin)[self.bin]).astype(np.intp)

    def catch_at_age(self, fish_by_bin: Array, drawn: Index | slice = slice(None)) -> Array:
        """Share each bin's fish among the ages from 0 up: a row for each row of `fish_by_bin`."""
        years = whole_years(self.age)
        lent = tally(self.donor, len(self.donor), fish_by_bin)
        return tally(years[drawn], years.max() + 1, self.stands_for(lent))


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class AgeLengthKey(Result):
    """The age composition of a catch. `shares` is the key itself: a row a length bin, a column an age."""

    title = "Age-length key"
    n: Annotated[int, "Fish measured"]
    n_aged: Annotated[int, "Fish aged"]
    age: Annotated[Index, "Age"]
    catch: Annotated[Array, "Fish"]
    proportion: Annotated[Array, "Proportion"]
    mean_length_mm: Annotated[Array, "Mean length (mm)"]
    shares: pd.DataFrame
    fish_by_bin: Array
    aged: AgedFish


def age_length_key(age: ArrayLike, length_mm: ArrayLike, bin_width_mm: float = 20) -> AgeLengthKey:
    """Estimate the number and mean length of fish of each age, when only some of each length were aged.

    Parameters
    ----------
    age, length_mm
        Age in years and length of every fish caught. Leave the age of an unaged fish blank (NaN).
    bin_width_mm
        Width of the length bins.

    Notes
    -----
    A bin with no aged fish takes the ages of the nearest bin that has some (the shorter, on a tie), and
    keeps its own lengths. Mean lengths are those of the aged fish, weighted by the number they stand for.
    """
    age, length = numbers(age=age, length_mm=length_mm, blanks=True)
    notes = left_out(int(np.isnan(length).sum()), "with no length")
    order = np.lexsort((age, length))[: np.count_nonzero(~np.isnan(length))]
    age, length = age[order], length[order]
    read = ~np.isnan(age)
    if not read.any():
        raise InputError("No fish has both an age and a length, so there is no age-length key.")
    starts, bins, fish = np.unique(bin_start(length, bin_width_mm), return_inverse=True, return_counts=True)
    keyed = np.unique(bins[read])
    donor = keyed[np.searchsorted((starts[keyed][1:] + starts[keyed][:-1]) / 2, starts)]
    ages, column = np.unique(whole_years(age[read]), return_inverse=True)
    if (age[read] % 1).any():
        notes += ("Ages were rounded down to whole years for the age-length key.",)

    counts, lengths = np.zeros((2, len(starts), len(ages)))
    np.add.at(counts, (bins[read], column), 1)
    np.add.at(lengths, (bins[read], column), length[read])
    shares = counts[donor] / counts[donor].sum(axis=1, keepdims=True)
    cell_mm = lengths / np.maximum(counts, 1)
    borrowed = donor != np.arange(len(starts))
    if borrowed.any():
        named, lenders = (
            listed([f"{start:g} mm" for start in np.unique(starts[at])]) for at in (borrowed, donor[borrowed])
        )
        cell_mm[borrowed] = (np.bincount(bins, length) / fish)[borrowed, None]
        subject, its = ("bin has", "Its") if borrowed.sum() == 1 else ("bins have", "Their")
        notes += (
            f"The {named} {subject} no aged fish. {its} {fish[borrowed].sum():,} fish took the ages of the "
            f"nearest bin that has some ({lenders}).",
        )
    expanded = shares * fish[:, None]
    catch = expanded.sum(axis=0)
    return AgeLengthKey(
        n=len(length),
        n_aged=int(read.sum()),
        age=ages,
        catch=catch,
        proportion=catch / len(length),
        mean_length_mm=(expanded * cell_mm).sum(axis=0) / catch,
        shares=pd.DataFrame(shares, pd.Index(starts, name="from_mm"), pd.Index(ages, name="age")),
        fish_by_bin=fish.astype(float),
        aged=AgedFish(age[read], length[read], bins[read], donor),
        notes=notes,
    )
