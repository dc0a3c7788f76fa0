"""The stochastic life cycle: eggs, emerged fry, late-summer fry and each later age."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from analysis.errors import InputError
from analysis.estimators.curves import Array
from analysis.inputs.parameters import ReadingParameters
from analysis.stocking import equilibrium
from analysis.stocking.fry import checked, hockey_stick, ricker_curve, survive
from analysis.stocking.parameters import RIVER, Parameters


@dataclass(frozen=True)
class Histories:
    """Fish per hectare. Each array has the axes of the scenarios, then years from 1, then replicates.

    Attributes
    ----------
    emerged_fry
        Fry that hatched in the stream that spring. They are resident, whatever their parents were.
    resident_fry, stocked_fry
        Fry alive in late summer.
    older_resident, older_stocked
        Fish of age 1 and above.
    wild_lineage
        Older fish, each counted by the share of its ancestry that comes from the original population.
    """

    emerged_fry: Array
    resident_fry: Array
    stocked_fry: Array
    older_resident: Array
    older_stocked: Array
    wild_lineage: Array

    @property
    def total_fry(self) -> Array:
        return self.resident_fry + self.stocked_fry

    @property
    def older_fish(self) -> Array:
        return self.older_resident + self.older_stocked

    @property
    def hatchery_ancestry(self) -> Array:
        """The share of the older fish's ancestry that comes from the hatchery; 0 where there are none."""
        older = self.older_fish
        return np.divide(older - self.wild_lineage, older, out=np.zeros_like(older), where=older > 0)


def simulate(stocked_per_ha: ArrayLike = 0, mortality_ratio: ArrayLike = 1, **parameters: Any) -> Histories:
    """Run the life cycle under yearly stocking. Scenarios share their random draws.

    Parameters
    ----------
    stocked_per_ha, mortality_ratio
        Fry stocked per hectare each spring, and their first-year mortality over that of residents.
        They broadcast, so a grid of scenarios is one call.
    **parameters
        Any of the habitat, rates, `years`, `replicates` and `seed` that `troutbook params stocking` lists.

    Returns
    -------
    Histories
        Fish per hectare, such as `resident_fry`, `stocked_fry` and `older_fish`, in arrays of scenarios x
        years x replicates. Every year is returned, with no burn-in.
    """
    if unused := parameters.keys() & {"stocked_fry", "mortality_ratios", "reach_length_m", "reach_width_m"}:
        raise InputError(f"simulate takes stocked_per_ha and mortality_ratio, in place of {min(unused)}.")
    idle = {"burn_in", "poor_incubation_share", "wild_threshold_per_ha", *ReadingParameters.model_fields}
    if unused := parameters.keys() & (idle | RIVER):
        raise InputError(f"simulate returns every year of one reach, so {min(unused)} would do nothing.")
    p = Parameters.checked({"burn_in": 0, "mortality_ratios": [1]} | parameters, "simulate")
    stocked, ratio = checked(stocked_per_ha=stocked_per_ha, mortality_ratio=mortality_ratio)
    if fault := p.too_large(np.broadcast(stocked, ratio).size):
        raise InputError(fault)
    return project(p, stocked, ratio)


def project(p: Parameters, stocked_per_ha: ArrayLike, mortality_ratio: ArrayLike) -> Histories:
    record = np.empty((6, *np.broadcast(stocked_per_ha, mortality_ratio).shape, p.years, p.replicates))
    for year, counts in enumerate(each_year(p, stocked_per_ha, mortality_ratio)):
        record[..., year, :] = counts
    return Histories(*record)


def each_year(
    p: Parameters,
    stocked_per_ha: ArrayLike,
    mortality_ratio: ArrayLike,
    between_years: Callable[[int, Array, Array], None] | None = None,
) -> Iterator[tuple[Array, ...]]:
    """Follow each replicate from its own unstocked equilibrium, and yield each year's part of `Histories`.

    A rate may be an array that broadcasts to scenarios x replicates. `between_years` may move or kill fish
    in place. It is given the year, the older fish, and the spawners whose eggs are in the gravel.
    """
    stocked, ratio = (np.asarray(a, float)[..., None] for a in (stocked_per_ha, mortality_ratio))
    shape = np.broadcast_shapes(stocked.shape, ratio.shape, (p.replicates,))
    uncertainty, weather = np.random.default_rng(p.seed).spawn(2)
    summer = _triangular(p, uncertainty)
    typical = _vary(
        [p.incubation_success, p.winter_survival, p.annual_survival], p.parameter_cv, p, uncertainty
    )
    fecundity, age = equilibrium.eggs_per_female(p), equilibrium.ages(p, len(shape))
    mature, lives_on = 1.0 * (age >= p.maturity_age), age[1:] <= p.max_age

    # Each is ages × scenarios × replicates. `wild` is the part of `resident` that is of wild ancestry.
    resident, hatchery, wild = fish = np.zeros((3, len(age), *shape))
    resident[:] = wild[:] = _unstocked_ages(
        p, fecundity, summer, *(np.broadcast_to(a, shape) for a in typical)
    )
    spawners = np.einsum("ka...,a...->k...", fish, mature)

    for year in range(p.years):
        incubation, winter, annual = _vary(typical, p.annual_cv, p, weather)
        parents = spawners[0] + p.stocked_spawning_success * spawners[1]
        wild_share = np.divide(spawners[2], parents, out=np.zeros_like(parents), where=parents > 0)
        eggs = parents * p.female_share * fecundity
        emerged = eggs * incubation
        fry = survive(ricker_curve, emerged, stocked, ratio, summer, p.capacity_per_ha)
        yield emerged, *fry, *fish.sum(axis=1)

        # Spawning in autumn gives next spring's fry. Then winter passes, and every fish is a year older.
        spawners = np.einsum("ka...,a...->k...", fish, mature)
        fish[:, 1:] = fish[:, :-1] * (annual * lives_on)
        resident[0], hatchery[0] = survive(hockey_stick, *fry, ratio, winter, p.winter_capacity_per_ha)
        wild[0] = resident[0] * wild_share
        if between_years:
            between_years(year, fish, spawners)


def _triangular(p: Parameters, rng: np.random.Generator) -> Array:
    """Draw low-density survival. A single value uses up as many draws, so the later ones stay the same."""
    low, spread = p.low_density_survival[0], p.low_density_survival[-1] - p.low_density_survival[0]
    mode = (p.likeliest_survival - low) / spread if spread else 0.5
    return low + spread * rng.triangular(0, mode, 1, p.replicates)


def _vary(survivals: list[Any], cv: float, p: Parameters, rng: np.random.Generator) -> list[Array]:
    """Multiply egg, winter and later mortality by log-normal factors with a median of 1.

    Survival raised to such a power stays between 0 and 1.
    """
    factors = np.exp(np.sqrt(np.log1p(cv**2)) * rng.standard_normal((3, p.replicates)))
    return [survival**factor for survival, factor in zip(survivals, factors, strict=True)]


def _unstocked_ages(
    p: Parameters, fecundity: float, summer: Array, incubation: Array, winter: Array, annual: Array
) -> Array:
    offspring = equilibrium.spawnings(p, annual) * fecundity * incubation
    emerged = equilibrium.unstocked_fry(p, offspring, summer, winter)
    yearlings = np.divide(emerged, offspring, out=np.zeros_like(emerged), where=offspring > 0)
    return yearlings * equilibrium.survivorship(p, annual)
