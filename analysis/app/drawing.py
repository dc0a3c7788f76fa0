"""A river's lines as a drawing, on which to click its mouth."""

from pathlib import Path
from typing import NamedTuple

import numpy as np
import shapely

from analysis.telemetry.projection import parse_crs
from analysis.telemetry.river import on_the_earth

WIDTH, HEIGHT, MARGIN = 700, 380, 14
_MOST_ENDS = 200


class Drawing(NamedTuple):
    """Points are [x, y, longitude, latitude]. `ends` are those where a line stops and no other begins."""

    lines: list[list[list[float]]]
    ends: list[list[float]]
    size: tuple[int, int] = (WIDTH, HEIGHT)


def draw(paths: list[Path], layer: str | None, crs: str | None) -> Drawing:
    lines, _, degrees, _ = on_the_earth(paths, layer or None, parse_crs(crs) if crs else None)
    lines = shapely.set_coordinates(lines, degrees)
    west, south, east, north = shapely.total_bounds(lines)
    stretch = np.array([np.cos(np.radians((south + north) / 2)), -1])
    span = np.abs(stretch) * [east - west, north - south]
    per_degree = 1 / max(span / (np.array([WIDTH, HEIGHT]) - 2 * MARGIN))
    middle = [(west + east) / 2, (south + north) / 2]
    drawn = []
    # Simplifying keeps only true vertices, so a click lands on the river however long it is.
    for line in shapely.simplify(lines, 0.3 / per_degree):
        degrees = shapely.get_coordinates(line)
        pixels = (degrees - middle) * stretch * per_degree + [WIDTH / 2, HEIGHT / 2]
        drawn.append(np.c_[pixels.round(1), degrees.round(6)].tolist())
    ends, times = np.unique([line[at] for line in drawn for at in (0, -1)], axis=0, return_counts=True)
    return Drawing(drawn, ends[times == 1][:_MOST_ENDS].tolist())
