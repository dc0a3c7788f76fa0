"""Locating fixes against shapely's bare query, and the memory of a very large study."""

import threading
import time

import numpy as np
import pandas as pd
import psutil
import shapely
from measure import seconds, show

from analysis.telemetry import River, track
from analysis.telemetry.page.schematic import PLANE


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
    # Resident memory, since GEOS allocates outside Python's sight.
    work = threading.Thread(
        target=lambda: tracks.append(track(fixes, River(lines, PLANE, PLANE.degrees([0, 0])[0])))
    )
    tracks, peak = [], 0
    work.start()
    while work.is_alive():
        peak = max(peak, psutil.Process().memory_info().rss)
        time.sleep(0.005)
    size = f"{len(tracks[0].path):,} fixes on {len(tracks[0].network.ends):,} reaches"
    show(f"{size}, from lines to home ranges, peak GB of the process", peak / 1e9, at_most=2)


if __name__ == "__main__":
    locating(np.random.default_rng(1))
    large_study(np.random.default_rng(2))
