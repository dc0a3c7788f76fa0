"""Speed and memory of a grid of removal plans, against the same model stepped one replicate at a time."""

import math
from itertools import product

import numpy as np
from measure import peak_mb, seconds, show

from analysis.management.projection import Population, balanced_population, project
from analysis.management.vital_rates import water_rates

PLANS = list(product(np.linspace(0, 0.9, 10), np.linspace(0, 0.9, 10)))
REPLICATES, YEARS = 500, 50
SAMPLED = 25  # replicates of each plan that the loop runs; its time is in proportion to their number


def one_run(water: Population, run: int, removal: float, stocking: float, rng: np.random.Generator) -> float:
    """Return one replicate's years to eradication. It keeps no history, and stops with the last female."""
    p, fingerlings = water.p, water.fingerlings(stocking)
    eggs, crowding = water.eggs[:, run].copy(), float(water.crowding[run])
    escape = 1 - removal * np.outer([1, 1, 0], water.selectivity[:, run])
    onward = escape[:, 1:] * water.survival[run] * np.array([[1], [1], [p.yy_survival_ratio]])
    fish = rng.poisson(np.outer([0.5, 0.5, 0], water.start[:, run]) * escape)
    for year, effect in enumerate(rng.lognormal(-(p.recruitment_sd**2) / 2, p.recruitment_sd, p.years), 1):
        if not fish[0].any():
            return year
        fish[2, 0] = fingerlings
        laid = float(eggs @ fish[0])
        wild, yy = fish[1:, p.maturity_age :].sum(axis=1).tolist()
        fathers = wild + p.yy_mating_success * yy
        fry = effect * escape[0, 0] * p.compensation * laid * math.exp(-crowding * laid) if fathers else 0
        daughters = fry * wild / (2 * fathers) if fathers else 0
        fish[:, 1:] = rng.binomial(fish[:, :-1], onward)
        fish[0, 0], fish[1, 0] = rng.poisson(daughters), rng.poisson(fry - daughters)
    return math.inf


if __name__ == "__main__":
    water, rng = (
        balanced_population(water_rates(replicates=REPLICATES, years=YEARS)),
        np.random.default_rng(1),
    )
    ends: dict[str, list] = {}

    def grid() -> None:
        runs = [project(water, *plan) for plan in PLANS]
        ends["grid"] = [run.years_to_eradication for run in runs]

    def loop() -> None:
        ends["loop"] = [[one_run(water, run, *plan, rng) for run in range(SAMPLED)] for plan in PLANS]

    ratio = seconds(loop, repeats=1) * REPLICATES / SAMPLED / seconds(grid, repeats=1)
    show(
        "10 x 10 plans, 500 replicates, 50 years: times faster than one replicate at a time "
        f"(timed on {SAMPLED} replicates of each plan)",
        ratio,
        at_least=10,
    )
    show("Peak memory (MB)", peak_mb(grid), at_most=1000)
    for name, years in ends.items():
        show(f"Share of runs eradicated, {name}", np.isfinite(years).mean())
