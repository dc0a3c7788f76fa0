"""A starting point for a user's own lakes."""

import numpy as np
import pandas as pd

from analysis.barriers.simulation import simulated_lake
from analysis.chapters import Example


def example() -> Example:
    rng = np.random.default_rng(1)
    lakes = []
    for name, blocked, ratio in [("Simulated Pond", "yes", 2.5), ("Simulated Control", "no", 1.0)]:
        lake = simulated_lake(rng, name, ratio=ratio, years=18, stocked=1000)
        trophies = rng.poisson(np.where(lake["period"] == "after", 2 * ratio - 1, 1))
        lake = lake.assign(trap_wild=0, blocked=blocked, trophies=trophies).convert_dtypes()
        # No nets are set until every age has been stocked.
        lake.loc[:3, lake.columns.str.startswith("trap_")] = pd.NA
        lakes.append(lake)
    about = (
        "Two simulated lakes. In one, a barrier made fish 2.5 times as available. Replace the rows of "
        "lakes.csv with your own: a blank means not measured, and 0 means none."
    )
    return Example(about, {"lakes": "lakes.csv", "natural_mortality": 0.7}, {"lakes.csv": pd.concat(lakes)})
