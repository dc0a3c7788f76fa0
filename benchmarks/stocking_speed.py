"""Speed of the fry submodel against a scalar root finder, and how time grows with years and reaches."""

import math

import numpy as np
import pandas as pd
from measure import peak_mb, seconds, show
from scipy.optimize import brentq

from analysis import stocking

PAIRS = 100_000
SURVIVAL, CAPACITY = 0.1, 1_000


def one_pair(resident: float, stocked: float, ratio: float) -> tuple[float, float]:
    """Solve equations 1 to 5 in plain floats, with brentq at its default tolerance."""
    fry = resident + stocked
    uncrowded = (resident * SURVIVAL + stocked * SURVIVAL**ratio) / fry
    total = uncrowded * fry * math.exp(-uncrowded * fry / (math.e * CAPACITY))
    c = brentq(lambda c: resident * c + stocked * c**ratio - total, 0, 1)
    return resident * c, stocked * c**ratio


def submodel() -> None:
    resident, stocked = np.random.default_rng(1).uniform(1, 100_000, (2, PAIRS))
    mixed = np.random.default_rng(2).uniform(1, 3, PAIRS)
    for name, ratio in {"ratio 1.5": 1.5, "ratio 3": 3.0, "mixed ratios from 1 to 3": mixed}.items():
        cases = np.transpose(np.broadcast_arrays(resident, stocked, ratio)).tolist()
        loop = seconds(lambda cases=cases: [one_pair(*case) for case in cases], repeats=2)
        arrays = seconds(lambda ratio=ratio: stocking.summer_survivors(resident, stocked, ratio), repeats=20)
        show(f"Submodel at {name}, times faster than a brentq loop", loop / arrays, at_least=100)


def river() -> None:
    usual = stocking.compare_stocking()

    def study(size: int) -> None:
        names = [f"Reach {n}" for n in range(size)]
        table = pd.DataFrame({"reach": names, "below": [None, *(names[n // 2] for n in range(size - 1))]})
        reaches = stocking.link_reaches(table.assign(length_m=500, width_m=3, stocked_fry=1_000))
        for question in (stocking.stock_river, stocking.stock_poorest, stocking.fish_kill):
            question(usual, reaches)

    few, many = (seconds(lambda size=size: study(size), repeats=2) / size for size in (25, 100))
    show("River of 100 reaches: time per reach over that with 25", many / few, at_most=1.2)
    show("River of 100 reaches: peak MB", peak_mb(lambda: study(100)), at_most=1_000)


def life_cycle() -> None:
    def timed(replicates: int, years: int) -> float:
        return seconds(lambda: stocking.simulate([0, 7_600], 1.5, replicates=replicates, years=years))

    base = timed(1_000, 100)
    for replicates, years in ((4_000, 100), (1_000, 400), (4_000, 400)):
        work = replicates * years / (1_000 * 100)
        # Exactly linear is 1. The margin is for the noise of timing.
        what = (
            f"Life cycle, {replicates:,} replicates x {years} years: time per step over that at 1,000 x 100"
        )
        show(what, timed(replicates, years) / base / work, at_most=1.2)


if __name__ == "__main__":
    submodel()
    life_cycle()
    river()
