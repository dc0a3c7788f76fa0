"""Locating fixes against shapely's bare query, a very large study, and five million detections."""

import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Callable
from pathlib import Path

import numpy as np
import pandas as pd
import psutil
import shapely
from measure import seconds, show

from analysis.inputs import read
from analysis.telemetry import River, summarise_stations, track
from analysis.telemetry.page.schematic import PLANE

STATIONS = pd.DataFrame({"station": [f"VR2W-{100 + n}" for n in range(20)], "river_km": range(0, 40, 2)})


def branching(reaches: int, vertices: int, rng: np.random.Generator) -> np.ndarray:
    """Return a winding stem with a tributary every 200 m, on alternate sides."""
    along = np.linspace(0, 200, vertices)
    lines = []
    for n in range(reaches // 2):
        bend = 20 * np.sin(along * np.pi / 100) * rng.random()
        lines += [np.c_[200 * n + along, bend], np.c_[200 * (n + 1) + bend, along * (-1) ** n * 4]]
    return shapely.linestrings(lines)


def scattered(lines: np.ndarray, n: int, rng: np.random.Generator) -> np.ndarray:
    return rng.choice(shapely.get_coordinates(lines), n) + rng.normal(0, 30, (n, 2))


def locating(rng: np.random.Generator) -> None:
    lines = branching(60, 100, rng)
    river, points = River(lines, PLANE, PLANE.degrees([0, 0])[0]), scattered(lines, 100_000, rng)
    corners = shapely.get_coordinates(lines).reshape(60, 100, 2)
    tree = shapely.STRtree(shapely.linestrings(np.stack([corners[:, :-1], corners[:, 1:]], axis=2)).ravel())
    # The baseline is handed its points ready made and already projected.
    ready, degrees = shapely.points(points), PLANE.degrees(points).T
    ratio = seconds(lambda: river.locate(*degrees)) / seconds(lambda: tree.nearest(ready))
    show("100,000 fixes on 6,000 vertices, times shapely's nearest-segment query", ratio, at_most=2)


def large_study(rng: np.random.Generator) -> None:
    lines = branching(5002, 10, rng)
    fixes = pd.DataFrame(PLANE.degrees(scattered(lines, 1_000_000, rng)), columns=["longitude", "latitude"])
    fixes["fish_id"] = fixes.index % 1000
    fixes["time"] = pd.Timestamp("2020-01-01") + pd.to_timedelta(fixes.index // 1000, "D")
    peak_gb = resident_gb(lambda: track(fixes, River(lines, PLANE, PLANE.degrees([0, 0])[0])))[0]
    show(
        "1,000,000 fixes on 5,002 reaches, from lines to home ranges, peak GB of the process",
        peak_gb,
        at_most=2,
    )


def resident_gb(work: Callable[[], object]) -> tuple[float, float]:
    """Return the peak memory of the process, since GEOS allocates outside Python's sight, and the seconds."""
    peak, done = [0], threading.Event()

    def watch() -> None:
        while not done.wait(0.02):
            peak.append(psutil.Process().memory_info().rss)

    threading.Thread(target=watch, daemon=True).start()
    start = time.process_time()
    work()
    done.set()
    return max(peak) / 1e9, time.process_time() - start


def write_detections(folder: Path, rng: np.random.Generator) -> None:
    """Write 1,000 fish that wander among 20 receivers, making 200 visits each of 25 detections."""
    station = np.abs(rng.choice([-1, 0, 1], (1000, 200)).cumsum(axis=1) % 38 - 19).ravel()
    arrived = rng.integers(7200, 200_000, (1000, 200)).cumsum(axis=1).ravel()
    second = (arrived[:, None] + rng.integers(30, 120, (200_000, 25)).cumsum(axis=1)).ravel()
    columns = {
        "Date and Time (UTC)": pd.Timestamp("2023-01-01") + pd.to_timedelta(second, "s"),
        "Receiver": pd.Categorical.from_codes(station.repeat(25), STATIONS["station"]),
        "Transmitter": pd.Categorical.from_codes(
            np.arange(1000).repeat(5000), [f"A69-1602-{n}" for n in range(1000)]
        ),
    }
    table = pd.DataFrame(columns).iloc[np.argsort(second)]
    table.to_csv(folder / "three columns.csv", index=False)
    blank = ["Transmitter Name", "Transmitter Serial", "Sensor Value", "Sensor Unit", "Station Name"]
    table = table.assign(**dict.fromkeys(blank, ""), Latitude="+0", Longitude="+0")
    table.to_csv(folder / "the columns of VUE.csv", index=False)


def detections(path: Path) -> None:
    def tables() -> None:
        heard = summarise_stations(track(read("fixes", path).table, stations=STATIONS))
        assert heard.stations["detections"].sum() == 5_000_000

    peak_gb, taken = resident_gb(tables)
    baseline = resident_gb(lambda: pd.read_csv(path, parse_dates=[0]))[1]
    show(
        f"5,000,000 detections in {path.stem}, from file to tables, times pandas.read_csv with dates",
        taken / baseline,
        at_most=5,
    )
    show("The same, peak GB of the process", peak_gb, at_most=2)


if __name__ == "__main__" and sys.argv[1:]:
    detections(Path(sys.argv[1]))
elif __name__ == "__main__":
    locating(np.random.default_rng(1))
    large_study(np.random.default_rng(2))
    with tempfile.TemporaryDirectory() as folder:
        write_detections(Path(folder), np.random.default_rng(3))
        # Each in a process of its own, which holds none of the memory used so far.
        for file in sorted(Path(folder).iterdir()):
            subprocess.run([sys.executable, __file__, file], check=True)
