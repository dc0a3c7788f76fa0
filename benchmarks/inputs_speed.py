"""Reading a large CSV, against pandas.read_csv told which column holds the dates.

The baseline checks nothing, and knows the separator, the header row and the decimal mark.
"""

import tempfile
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd
from measure import peak_mb, seconds, show

from analysis import inputs

ROWS = 1_000_000


def tables(n: int) -> dict[str, tuple[str, pd.DataFrame]]:
    """Return simulated files with their date columns. Fish repeat their values, and fixes hardly do."""
    random = np.random.default_rng(1)
    times = np.datetime_as_string(np.datetime64("2015-01-01T00:00:00") + 300 * np.arange(n))
    length = random.integers(80, 500, n)
    fish = {
        "waterbody": random.choice([f"Lake {number}" for number in range(200)], n),
        "date": np.datetime_as_string(np.datetime64("2020-01-01") + random.integers(0, 1500, n)),
        "length_mm": length,
        "weight_g": (1e-5 * length**3).round(1),
        "age": random.integers(0, 12, n),
    }
    fixes = {
        "fish_id": 230_000_000_000 + random.integers(0, 1000, n),
        "time": times,
        "longitude": random.uniform(-71, -70, n).round(6),
        "latitude": random.uniform(44, 45, n).round(6),
    }
    days, clocks = np.array([time.split("T") for time in times]).T
    logger = {"date": days, "time": clocks, "temperature_c": random.uniform(0, 25, n).round(3)}
    return {
        "fish": ("date", pd.DataFrame(fish)),
        "fixes": ("time", pd.DataFrame(fixes)),
        "fixes, date and time apart": ("date", pd.DataFrame(fixes | {"date": days, "time": clocks})),
        "temperature, date and time apart": ("date", pd.DataFrame(logger)),
    }


with tempfile.TemporaryDirectory() as folder:
    for kind, (dates, table) in tables(ROWS).items():
        large, small = Path(folder, "large.csv"), Path(folder, "small.csv")
        table.to_csv(large, index=False)
        table[: ROWS // 10].to_csv(small, index=False)
        read_large, read_small = (partial(inputs.read, kind.split(",")[0], path) for path in (large, small))
        assert len(read_small().table) == ROWS // 10
        ours, baseline = seconds(read_large), seconds(partial(pd.read_csv, large, parse_dates=[dates]))
        show(f"{kind}: time for a million rows, over that of pandas", ours / baseline, at_most=4)
        show(f"{kind}: time for ten times the rows", ours / seconds(read_small), at_most=12)
        if kind == "fish":
            show(
                f"{kind}: memory for ten times the rows",
                peak_mb(read_large) / peak_mb(read_small),
                at_most=12,
            )
