"""The nearest point on a river's lines, for many fixes at once."""

import numpy as np
import shapely
from scipy.spatial import KDTree

from analysis.telemetry.network import Spots

CANDIDATES = 12
BATCH = 50_000


class Segments:
    """The straight pieces of each reach's line, indexed for search."""

    def __init__(self, lines: np.ndarray) -> None:
        points, reach = shapely.get_coordinates(lines, return_index=True)
        inside = np.diff(reach) == 0
        self.reach, self.start, end = reach[1:][inside], points[:-1][inside], points[1:][inside]
        self.vector = end - self.start
        self.length_m = np.hypot(*self.vector.T)
        before_m = np.cumsum(self.length_m) - self.length_m
        self.before_m = before_m - before_m[np.searchsorted(self.reach, self.reach)]
        self.reach_m = shapely.length(lines)
        self.shapes = shapely.STRtree(shapely.linestrings(np.stack([self.start, end], axis=1)))
        # Markers are spread so that every point of a segment is within half the spacing of one of its own.
        self.spacing_m = self.length_m.mean()
        count = np.ceil(self.length_m / self.spacing_m).astype(int)
        self.owner = np.repeat(np.arange(len(count)), count)
        share = (np.arange(count.sum()) - (np.cumsum(count) - count)[self.owner] + 0.5) / count[self.owner]
        self.markers = KDTree(self.start[self.owner] + share[:, None] * self.vector[self.owner])

    def nearest(self, points: np.ndarray) -> tuple[Spots, np.ndarray]:
        """Return the nearest spot to each point on the map, and how far off it is."""
        real = (np.abs(points) < 1e12).all(axis=1)
        points = np.where(real[:, None], points, self.start[0])
        segment = np.concatenate(
            [self._search(part) for part in np.array_split(points, len(points) // BATCH + 1)]
        )
        share, off_m = self._project(points, segment)
        reach, along_m = self.reach[segment], self.before_m[segment] + share * self.length_m[segment]
        return Spots(reach, np.minimum(along_m, self.reach_m[reach])), np.where(real, off_m, np.inf)

    def _search(self, points: np.ndarray) -> np.ndarray:
        """Try the segments of the nearest markers, and use shapely's slower search where in doubt."""
        away_m, marker = self.markers.query(points, range(1, min(CANDIDATES, len(self.owner)) + 1))
        off_m = self._project(points[:, None], self.owner[marker])[1]
        segment = self.owner[marker[np.arange(len(points)), off_m.argmin(axis=1)]]
        in_doubt = away_m[:, -1] - self.spacing_m / 2 < off_m.min(axis=1)
        segment[in_doubt] = self.shapes.nearest(shapely.points(points[in_doubt]))
        return segment

    def _project(self, points: np.ndarray, segment: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        offset, vector = points - self.start[segment], self.vector[segment]
        share = np.clip(np.einsum("...i,...i", offset, vector) / self.length_m[segment] ** 2, 0, 1)
        offset -= share[..., None] * vector
        return share, np.sqrt(np.einsum("...i,...i", offset, offset))
