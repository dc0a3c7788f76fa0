"""Where the life cycle settles without variation, found without running it, and the one calibration."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from analysis.estimators.curves import Array
from analysis.stocking.fry import Survivors, hockey_stick, ricker_curve, survive
from analysis.stocking.parameters import Parameters, peak_fry

PAPER_EMERGED_PER_HA = 30_000


class Equilibrium(NamedTuple):
    """Fish per hectare: natural fry in spring, fry in late summer, and fish of age 1 and above."""

    emerged_fry: Array
    resident_fry: Array
    stocked_fry: Array
    older_fish: Array


def first_year(
    p: Parameters, emerged: ArrayLike, stocked: ArrayLike = 0, ratio: ArrayLike = 1
) -> tuple[Survivors, Survivors]:
    """Return late-summer fry and then yearlings, at the likeliest rates."""
    emerged, stocked, ratio = (np.asarray(values, float) for values in (emerged, stocked, ratio))
    fry = survive(ricker_curve, emerged, stocked, ratio, p.likeliest_survival, p.capacity_per_ha)
    return fry, survive(hockey_stick, *fry, ratio, p.winter_survival, p.winter_capacity_per_ha)


def offspring_to_sustain(p: Parameters, emerged: ArrayLike) -> Array:
    """Return the fry per yearling at which the unstocked reach settles at a density of emerged fry."""
    _, yearlings = first_year(p, emerged)
    return np.divide(emerged, yearlings.resident)


def ages(p: Parameters, dimensions: int) -> Array:
    """Return the ages from 1, on an axis in front of so many others."""
    return np.arange(1, np.max(p.max_age) + 1.0).reshape(-1, *[1] * dimensions)


def survivorship(p: Parameters, annual_survival: ArrayLike) -> Array:
    """Return the share of yearlings alive at each age from 1, with age as the first axis."""
    age = ages(p, np.broadcast(annual_survival, p.max_age, p.maturity_age).ndim)
    return np.power(annual_survival, age - 1) * (age <= p.max_age)


def spawnings(p: Parameters, annual_survival: ArrayLike) -> Array:
    """Return the number of times that a yearling can expect to spawn as a female."""
    alive = survivorship(p, annual_survival)
    return p.female_share * (alive * (ages(p, alive.ndim - 1) >= p.maturity_age)).sum(axis=0)


def calibrate(p: Parameters, emerged: float = PAPER_EMERGED_PER_HA) -> float:
    """Return the eggs per female at which the unstocked reach settles at a density of emerged fry."""
    return float(offspring_to_sustain(p, emerged) / (spawnings(p, p.annual_survival) * p.incubation_success))


def eggs_per_female(p: Parameters) -> float:
    """Return the fecundity as given, or fitted to a count of fry, or else calibrated on the paper's reach.

    The paper's count is never applied to `p` itself: that would give a poor reach as many fry as a good one.
    """
    if p.eggs_per_female is not None:
        return p.eggs_per_female
    return calibrate(Parameters()) if p.natural_fry_per_ha is None else calibrate(p, p.natural_fry_per_ha)


def together(variants: Iterable[Parameters]) -> Parameters:
    """Join variants without variation, so that one pass solves them all: each is a replicate.

    A number on which they differ becomes an array.
    """
    rows = [vars(p) | {"eggs_per_female": eggs_per_female(p)} for p in variants]
    differing = [name for name in rows[0] if any(row[name] != rows[0][name] for row in rows)]
    arrays = {name: np.array([row[name] for row in rows]) for name in differing}
    return Parameters().but(**rows[0]).steady().but(replicates=len(rows), **arrays)


def fry_per_yearling(p: Parameters) -> Array:
    """Return the emerged fry that a resident yearling can expect to leave in its life."""
    return spawnings(p, p.annual_survival) * eggs_per_female(p) * p.incubation_success


def unstocked_fry(p: Parameters, offspring: ArrayLike, summer: ArrayLike, winter: ArrayLike) -> Array:
    """Return the emerged fry at which each fry just replaces itself, in closed form.

    `offspring` is fry per yearling, and `summer` and `winter` are survival at low density.
    """
    replacement = np.multiply(offspring, summer) * winter
    set_by_summer = peak_fry(p.capacity_per_ha, np.asarray(summer)) * np.log(np.maximum(replacement, 1))
    return np.minimum(set_by_summer, np.multiply(offspring, p.winter_capacity_per_ha))


def settle(p: Parameters, stocked: ArrayLike, ratio: ArrayLike, offspring: ArrayLike) -> Equilibrium:
    """Return the fixed point under yearly stocking, where the spawners leave as many fry as they came from.

    `offspring` is fry per yearling. Each fry leaves fewer the more there are, so bisection finds the
    one density at which it leaves one.
    """
    low, high = np.zeros(()), np.multiply(offspring, p.winter_capacity_per_ha)
    for _ in range(45):
        middle = (low + high) / 2
        _, (resident, hatchery) = first_year(p, middle, stocked, ratio)
        grows = np.multiply(offspring, resident + p.stocked_spawning_success * hatchery) > middle
        low, high = np.where(grows, middle, low), np.where(grows, high, middle)
    fry, yearlings = first_year(p, low, stocked, ratio)
    return Equilibrium(low, *fry, np.add(*yearlings) * survivorship(p, p.annual_survival).sum(axis=0))
