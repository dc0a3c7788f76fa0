"""A population under removal and YY stocking, in whole fish, with all its replicates stepped at once."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy.special import ndtri

from analysis.errors import InputError
from analysis.estimators.curves import Array, beverton_holt, ricker, von_bertalanffy
from analysis.management.parameters import Parameters
from analysis.management.vital_rates import VitalRates

FEMALE, MALE, YY = range(3)
MAX_FRY = 1e14  # well inside what a 64-bit count can hold, even in a strong year
_SPREAD = ndtri((np.arange(21) + 0.5) / 21)  # equally likely lengths within an age, in standard deviations

Fish = NDArray[np.int64]


@dataclass(frozen=True, eq=False)
class Population:
    """The rates of every replicate, in balance at the survey's abundance.

    Arrays by age are ages x replicates, from age 0. `counted` is the share long enough for the survey, and
    `eggs` is scaled so that a fry leaves 1 in its life; so `fry`, the yearly recruits, is also the eggs laid.
    """

    survival: Array
    selectivity: Array
    counted: Array
    eggs: Array
    fry: Array
    start: Array
    crowding: Array
    curve: Callable[..., Array]
    surveyed: float
    spare_yy: bool
    p: Parameters

    @classmethod
    def of(cls, rates: VitalRates, p: Parameters) -> "Population":
        linf, k, t0, z, abundance = rates.draws[["linf", "k", "t0", "z", "abundance"]].to_numpy().T
        ages = np.arange(rates.max_age + 1)[:, None]
        length = von_bertalanffy(np.maximum(ages, t0), linf, k, t0)
        counted, caught = np.zeros((2, *length.shape))
        for spread in _SPREAD:
            lengths = length * (1 + p.length_cv * spread)
            seen = ((lengths >= rates.minimum_length_mm) & (ages >= rates.youngest_counted)) / len(_SPREAD)
            counted += seen
            caught += seen * (rates.selectivity(lengths) if rates.selectivity else 1)
        if p.gear == "unselective":
            caught[:] = 1
        alive = np.exp(-z * ages)
        eggs = (ages >= p.maturity_age) * length**p.fecundity_exponent
        per_fry, lifetime_eggs = (alive * counted).sum(axis=0), (alive * eggs).sum(axis=0) / 2
        if np.any(abundance > MAX_FRY * per_fry) or not lifetime_eggs.all():
            raise InputError(
                f"{rates.name}: in some draws, hardly a fish lives to spawn or to reach the "
                f"{rates.minimum_length_mm:g} mm that the survey counts. Check linf (mm), k, z and "
                "minimum_length_mm, or lower assumed_cv."
            )
        fry = abundance / per_fry
        # Each curve's b puts its balance at `fry`, given that its a is the compensation ratio.
        curve, b = (
            (ricker, np.log(p.compensation))
            if p.recruitment == "ricker"
            else (beverton_holt, p.compensation - 1)
        )
        return cls(
            survival=np.exp(-z),
            selectivity=caught / np.maximum(caught.max(axis=0), 1e-300),
            counted=counted,
            eggs=eggs / lifetime_eggs,
            fry=fry,
            start=fry * alive,
            crowding=b / fry,
            curve=curve,
            surveyed=rates.estimates["abundance"],
            spare_yy=rates.spare_yy,
            p=p,
        )

    def fingerlings(self, yy_stocking_rate: float) -> int:
        """A hatchery order follows the survey's estimate, whatever a replicate's true abundance is."""
        return round(yy_stocking_rate * self.surveyed)

    def share_removed(self, removal_rate: float) -> float:
        """Return the share of the counted fish that the first year's removal takes."""
        removed = (self.start * self.counted * self.selectivity).sum()
        return float(removal_rate * removed / (self.start * self.counted).sum())

    def lifetime_eggs(self, survival_factor: float) -> float:
        """Return a fry's lifetime eggs if its yearly survival were multiplied, as a share of now."""
        alive = (survival_factor * self.survival) ** np.arange(len(self.eggs))[:, None]
        return float(np.median((alive * self.eggs).sum(axis=0)) / 2)

    def expected_fry(self, fish: Fish) -> tuple[Array, Array]:
        """Return the daughters and the sons that these spawners leave in an average year."""
        p = self.p
        fry = self.curve((self.eggs * fish[FEMALE]).sum(axis=0), p.compensation, self.crowding)
        wild, yy = fish[MALE:, p.maturity_age :].sum(axis=1)
        fathers = wild + p.yy_mating_success * yy
        daughters = fry * wild / (2 * np.where(fathers > 0, fathers, 1))
        return daughters, np.where(fathers > 0, fry - daughters, 0)


@dataclass(frozen=True, eq=False)
class Projection:
    """One plan's runs. Numbers are those expected each summer before removal, given last autumn's fish.

    Attributes
    ----------
    years_to_eradication
        For each run, the first year whose removal leaves no female. Infinite if some outlast the horizon.
    wild
        Wild fish long enough for the survey: years x runs.
    mean_fish
        The mean over runs: years x (females, wild males, YY males) x ages.
    mean_counted
        The same for fish long enough for the survey, summed over ages.
    """

    years_to_eradication: Array
    wild: Array
    mean_fish: Array
    mean_counted: Array

    def summary(self) -> dict[str, float]:
        """Return the chance of eradication and the years it takes, blank where beyond the horizon."""
        years = np.quantile(self.years_to_eradication, [0.5, 0.025, 0.975], method="inverted_cdf")
        median, low, high = np.where(np.isfinite(years), years, np.nan)
        return {
            "median_years": median,
            "eradication_probability": np.isfinite(self.years_to_eradication).mean(),
            "years_low": low,
            "years_high": high,
            "median_wild_fish_left": np.median(self.wild[-1]),
        }


def project(population: Population, removal_rate: float, yy_stocking_rate: float) -> Projection:
    """Run one plan. Every plan meets the same strong and weak years, so that comparisons are fair."""
    p, runs = population.p, len(population.fry)
    rng = np.random.default_rng([p.seed, 1])
    year_effects = rng.lognormal(-(p.recruitment_sd**2) / 2, p.recruitment_sd, (p.years, runs))
    escape = np.ones((3, *population.start.shape))
    escape[: YY if population.spare_yy else None] -= removal_rate * population.selectivity
    survival = np.minimum(np.multiply.outer([1, 1, p.yy_survival_ratio], population.survival), 1)[:, None]
    # Surviving the winter and escaping the next removal is one draw, which halves the work.
    onward = survival * escape[:, 1:]

    fish = np.zeros(escape.shape, np.int64)
    summer = np.multiply.outer([0.5, 0.5, 0], population.start)
    fish[:YY] = rng.poisson(summer[:YY] * escape[:YY])
    ended = np.full(runs, np.inf)
    wild = np.zeros((p.years + 1, runs))
    mean_fish, mean_counted = np.zeros((p.years + 1, *fish.shape[:2])), np.zeros((p.years + 1, 3))
    for year in range(p.years + 1):
        counted = np.einsum("car,ar->cr", summer, population.counted)
        wild[year] = counted[FEMALE] + counted[MALE]
        mean_fish[year], mean_counted[year] = summer.mean(axis=2), counted.mean(axis=1)
        if year == p.years:
            break
        ended[np.isinf(ended) & ~fish[FEMALE].any(axis=0)] = year + 1
        fish[YY, 0] = population.fingerlings(yy_stocking_rate) * np.isinf(ended)
        if not fish.any():
            break
        summer[:YY, 0] = np.multiply(population.expected_fry(fish), year_effects[year])
        summer[:, 1:] = fish[:, :-1] * survival
        fish[:, 1:] = rng.binomial(fish[:, :-1], onward)
        fish[:YY, 0] = rng.poisson(summer[:YY, 0] * escape[:YY, 0])
    return Projection(ended, wild, mean_fish, mean_counted)
