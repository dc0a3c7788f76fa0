"""A starting point for a user's own reach and river."""

import pandas as pd

from analysis.chapters import Example

HEADWATER = "Alder Brook"


def invented_river() -> pd.DataFrame:
    """Return five made-up reaches. One is silted and stocked, and one lies above a waterfall."""
    rows = [
        ("Above the falls", "Meadow", 500, 2.5, 0, 0, 0.8),
        (HEADWATER, "Meadow", 600, 2.0, 0, 1, 0.8),
        ("Meadow", "Mill", 700, 3.5, 0, 1, 0.8),
        ("Mill", "Mouth", 600, 4.0, 2000, 1, 0.3),
        ("Mouth", None, 500, 4.5, 0, 1, 0.8),
    ]
    columns = ["reach", "below", "length_m", "width_m", "stocked_fry", "passage", "incubation_success"]
    return pd.DataFrame(rows, columns=columns)


def example() -> Example:
    values = {"stocked_fry": 4000, "mortality_ratios": [1.2, 1.5, 2], "years": 50}
    values |= {"reach_length_m": 800, "reach_width_m": 4, "capacity_per_ha": 1500, "incubation_success": 0.45}
    about = (
        "A made-up reach with silted gravel, and in reaches.csv a made-up river. Replace each value with "
        "your own. For one reach alone, delete the lines for reaches and migration_rate."
    )
    return Example(
        about, values | {"reaches": "reaches.csv", "migration_rate": 0.1}, {"reaches.csv": invented_river()}
    )
