"""A population under removal and YY stocking, in whole fish, with all its replicates stepped at once."""

import os
from collections.abc import Callable, Iterable, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from itertools import product

import numpy as np
from numpy.typing import NDArray
from scipy.special import ndtri

from analysis.errors import InputError
from analysis.estimators.curves import Array, beverton_holt, ricker, von_bertalanffy
from analysis.management.parameters import Parameters
from analysis.management.vital_rates import VitalRates
from analysis.parameters.arguments import as_array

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
    water: VitalRates
    p: Parameters
    _runs: "dict[tuple[float, float], Projection]" = field(default_factory=dict, repr=False)

    def project_plans(
        self, removal_rates: Sequence[float], yy_stocking_rates: Sequence[float]
    ) -> "dict[tuple[float, float], Projection]":
        """Run every pair of a removal rate and a stocking rate, in rising order."""
        for name, rates in (("removal_rates", removal_rates), ("yy_stocking_rates", yy_stocking_rates)):
            as_array(name, Parameters.model_fields[name], rates)
        plans = list(product(sorted(set(removal_rates)), sorted(set(yy_stocking_rates))))
        return dict(zip(plans, project_all((self, *plan) for plan in plans), strict=True))

    def fingerlings(self, yy_stocking_rate: float) -> int:
        """A hatchery order follows the survey's estimate, whatever a replicate's true abundance is."""
        return round(yy_stocking_rate * self.water.estimates["abundance"])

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


def balanced_population(water: VitalRates) -> Population:
    """Return the population that would hold a water's abundance if it were left alone, for every draw."""
    p = water.parameters
    linf, k, t0, z, abundance = water.draws[["linf", "k", "t0", "z", "abundance"]].to_numpy().T
    ages = np.arange(water.max_age + 1)[:, None]
    length = von_bertalanffy(np.maximum(ages, t0), linf, k, t0)
    counted, caught = np.zeros((2, *length.shape))
    for spread in _SPREAD:
        lengths = length * (1 + p.length_cv * spread)
        seen = ((lengths >= water.minimum_length_mm) & (ages >= water.youngest_counted)) / len(_SPREAD)
        counted += seen
        caught += seen * (water.selectivity(lengths) if water.selectivity else 1)
    if p.gear == "unselective":
        caught[:] = 1
    alive = np.exp(-z * ages)
    eggs = (ages >= p.maturity_age) * length**p.fecundity_exponent
    per_fry, lifetime_eggs = (alive * counted).sum(axis=0), (alive * eggs).sum(axis=0) / 2
    if np.any(abundance > MAX_FRY * per_fry) or not lifetime_eggs.all():
        raise InputError(
            f"{water.name}: in some draws, hardly a fish lives to spawn or to reach the "
            f"{water.minimum_length_mm:g} mm that the survey counts. Check linf (mm), k, z and "
            "minimum_length_mm, or lower assumed_cv."
        )
    fry = abundance / per_fry
    # Each curve's b puts its balance at `fry`, given that its a is the compensation ratio.
    curve, b = (
        (ricker, np.log(p.compensation)) if p.recruitment == "ricker" else (beverton_holt, p.compensation - 1)
    )
    return Population(
        survival=np.exp(-z),
        selectivity=caught / np.maximum(caught.max(axis=0), 1e-300),
        counted=counted,
        eggs=eggs / lifetime_eggs,
        fry=fry,
        start=fry * alive,
        crowding=b / fry,
        curve=curve,
        water=water,
        p=p,
    )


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


def project_all(plans: Iterable[tuple[Population, float, float]]) -> list[Projection]:
    """Run plans side by side, since numpy draws in parallel. A population runs no plan twice."""

    def once(plan: tuple[Population, float, float]) -> Projection:
        runs, rates = plan[0]._runs, plan[1:]
        return runs.get(rates) or runs.setdefault(rates, project(*plan))

    with ThreadPoolExecutor(min(4, os.cpu_count() or 1)) as threads:
        return list(threads.map(once, plans))


def project(population: Population, removal_rate: float, yy_stocking_rate: float) -> Projection:
    """Run one plan. Every plan meets the same strong and weak years, so that comparisons are fair."""
    p, runs = population.p, len(population.fry)
    rng = np.random.default_rng([p.seed, 1])
    year_effects = rng.lognormal(-(p.recruitment_sd**2) / 2, p.recruitment_sd, (p.years, runs))
    escape = np.ones((3, *population.start.shape))
    escape[: YY if population.water.spare_yy else None] -= removal_rate * population.selectivity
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
