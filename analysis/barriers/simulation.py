"""Made-up lakes with a known change in availability, for the example files and for testing the fits.

The equations are stepped through year by year here, apart from `cohorts`, so that each checks the other.
"""

import math

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from analysis.barriers.parameters import TrapEquation
from analysis.barriers.records import AGES, TRAP_COLUMNS
from analysis.estimators.curves import Array


def yearly_catches(
    stocked: ArrayLike,
    f_trap: ArrayLike,
    f_creel: ArrayLike,
    natural_mortality: float = 0.7,
    trap_equation: TrapEquation = "printed",
    leaving: ArrayLike = 0,
) -> Array:
    """Return expected catches as years x (four ages in the nets, then the creel).

    `leaving` is the share of fish aged 1 or more that emigrate after each year's netting.
    """
    alive = [0.0] * len(AGES)
    catches = []
    years = np.broadcast_arrays(stocked, f_trap, f_creel, leaving)
    for fingerlings, trap, creel, lost in zip(*years, strict=True):
        z = natural_mortality + creel
        exponent = trap + (z if trap_equation == "baranov" else creel)
        netted, survival = trap / (trap + z) * (1 - math.exp(-exponent)), math.exp(-z)
        catches.append([*(netted * fish for fish in alive), creel / z * (1 - survival) * sum(alive)])
        older = [fish * survival * (1 - lost) for fish in alive[:-1]]
        alive = [fingerlings * math.exp(-natural_mortality), *older]
    return np.array(catches)


def simulated_lake(
    rng: np.random.Generator,
    name: str = "Simulated Lake",
    *,
    ratio: float = 1.0,
    emigration_rate: float = 0.0,
    years: int = 20,
    stocked: float = 2000,
    catch_sd: float = 0.3,
    year_sd: float = 0.0,
    year_class_sd: float = 0.0,
    trap_equation: TrapEquation = "printed",
    leaving: Array | float = 0,
    wild: Array | None = None,
) -> pd.DataFrame:
    """Draw a lake's records. Availability to both gears is multiplied by `ratio` in the later half.

    Fish emigrate at `emigration_rate` in the earlier half, and `leaving` adds to that in any year. `wild` is
    each year's wild trout. Catches are Poisson counts, and anglers keep half their fish.
    The three SDs are of logs: scatter in each catch, in how well each gear fishes in a year, and in how well
    each year's fingerlings survive.
    """
    after = np.arange(years) >= years // 2
    fingerlings = np.round(stocked * rng.uniform(0.5, 1.5, years))
    nights, trips = rng.integers(6, 13, years), rng.integers(20, 60, years)
    trap, creel = np.where(after, ratio, 1) * rng.lognormal(0, year_sd, (2, years))
    survivors = fingerlings * rng.lognormal(0, year_class_sd, years)
    rates = 0.02 * trap * nights, 0.001 * creel * trips
    mean = yearly_catches(survivors, *rates, 0.7, trap_equation, emigration_rate * ~after + leaving)
    counts = rng.poisson(mean * rng.lognormal(0, catch_sd, mean.shape))
    wild_catch = {}
    if wild is not None:
        # Wild fish are caught as so many yearlings would be.
        as_yearlings = zip(wild * math.exp(0.7), *rates, strict=True)
        mean = np.array(
            [yearly_catches([n, 0], g, f, 0.7, trap_equation)[1, [0, -1]] for n, g, f in as_yearlings]
        )
        wild_catch["trap_wild"], kept = rng.poisson(mean * rng.lognormal(0, catch_sd, mean.shape)).T
        counts[:, -1] += kept
    return pd.DataFrame(
        {"lake": name, "year": 2001 + np.arange(years), "period": np.where(after, "after", "before")}
        | {"stocked": fingerlings.astype(int)}
        | dict(zip(TRAP_COLUMNS, counts.T, strict=False))
        | wild_catch
        | {"trap_nights": nights, "creeled": counts[:, -1], "released": counts[:, -1], "trips": trips}
    )
