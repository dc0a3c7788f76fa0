"""A starting point for a user's own lakes."""

import numpy as np
import pandas as pd

from analysis.barriers.simulation import simulated_lake
from analysis.chapters import Example


def example() -> Example:
    rng = np.random.default_rng(1)
    lakes = []
    for name, blocked in [("Simulated Pond", True), ("Simulated Control", False)]:
        wild = 600 * (0.9 if blocked else 1.0) ** np.arange(18)
        stopped = 0.4 * blocked
        lake = simulated_lake(rng, name, years=18, emigration_rate=stopped, leaving=0.4 - stopped, wild=wild)
        trophies = rng.poisson(np.where((lake["period"] == "after") & blocked, 4, 1))
        lake = lake.assign(blocked="yes" if blocked else "no", trophies=trophies).convert_dtypes()
        # No nets are set until every age has been stocked.
        lake.loc[:3, lake.columns.str.startswith("trap_")] = pd.NA
        lakes.append(lake)
    about = (
        "Two simulated lakes that lost 40% of their fish each autumn, until a barrier stopped that in one. "
        "Replace the rows of lakes.csv with your own: a blank means not measured, and 0 means none."
    )
    return Example(about, {"lakes": "lakes.csv", "natural_mortality": 0.7}, {"lakes.csv": pd.concat(lakes)})
