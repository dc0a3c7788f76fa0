"""A river on the map, and where fixes fall on it."""

import math
from collections.abc import Sequence
from pathlib import Path

import numpy as np
import pandas as pd
import shapely
from numpy.typing import ArrayLike
from pyproj import CRS

from analysis.errors import InputError
from analysis.inputs.gis import read_lines
from analysis.inputs.reading import Paths, as_paths
from analysis.telemetry.joining import join
from analysis.telemetry.network import Spots
from analysis.telemetry.projection import DEGREES, Plane, choose_plane, convert, parse_crs
from analysis.telemetry.segments import Segments

# Farther than these from the river, a coordinate is a mistake and not an imprecise position.
LOST_FIX_M, LOST_STUDY_M, LOST_MOUTH_M = 100_000, 20_000, 2_000
WIDEST_M, MOST_GAPS = 10_000, 30


class River:
    """A centreline or a branching network, along which distances are measured. Use `River.from_file`.

    Attributes
    ----------
    length_m
        Length of all the channels that are connected to the mouth.
    braids
        How many loops those channels form.
    notes
        What was joined, ignored or assumed in reading the river.
    """

    def __init__(
        self,
        lines: np.ndarray,
        plane: Plane,
        mouth: Sequence[float] | None,
        top: Sequence[float] | None = None,
        join_tolerance_m: float = 5.0,
        name: str = "the river",
    ) -> None:
        if not 0 <= join_tolerance_m <= WIDEST_M:
            raise InputError(f"join_tolerance_m is {join_tolerance_m}. Give a width from 0 to 10,000 m.")
        self.plane, self.name = plane, name
        self.channels, bridges = join(lines, join_tolerance_m)
        self.network = self.channels.network
        self.notes: list[str] = []
        if bridges:
            widest = max(bridges, key=shapely.length)
            self.notes.append(
                f"Gaps of up to {join_tolerance_m:g} m between lines were bridged: {len(bridges):,} in all. "
                f"The widest is {widest.length:,.1f} m, at {plane.place(widest.coords[0])}."
            )
        self._segments = Segments(self.channels.lines)
        self._mouth = self._landmark("mouth", mouth)
        self.connected = self.network.piece == self.network.piece[self._mouth.reach]
        self.length_m = float(self.network.length_m[self.connected].sum())
        self.braids = self.network.loops(self._mouth.reach[0])
        if not self.connected.all():
            adrift_m = self.network.length_m[~self.connected].sum()
            self.notes.append(f"{adrift_m:,.0f} m of line is not connected to the mouth, and was not used.")
        self._top = self._farthest() if top is None else self._landmark("top", top)
        if not self.connected[self._top.reach[0]]:
            raise InputError(f"top: {self._gaps(self._top.reach)}")
        self.landmarks = {"mouth": self._mouth, "top": self._top}

    @classmethod
    def from_file(
        cls,
        path: Paths,
        mouth: Sequence[float] | None = None,
        *,
        crs: str | int | None = None,
        top: Sequence[float] | None = None,
        join_tolerance_m: float = 5.0,
        river_layer: str | None = None,
    ) -> "River":
        """Read a river from GeoJSON, a shapefile, a GeoPackage, KML or KMZ, or from a list of such files.

        Lines may run in either direction. They are joined wherever they touch or cross.

        Parameters
        ----------
        mouth
            Longitude and latitude of the point that distances count from, anywhere on the river.
        crs
            Coordinate system to measure in, such as "EPSG:26919". By default, a transverse Mercator map
            centred on the river. It also stands for the file's own system if the file states none.
        top
            Longitude and latitude of the point that `from_top_m` counts from. By default, the end of the
            river that is farthest from the mouth.
        join_tolerance_m
            A loose end this near another line is joined to it, and the gap counts as river.
        river_layer
            The layer to read from a GeoPackage that has several layers of lines.
        """
        paths = as_paths(path)
        name, wanted = paths[0].name, None if crs is None else parse_crs(crs)
        lines, source, degrees, notes = on_the_earth(paths, river_layer, wanted)
        x, y = shapely.get_coordinates(lines).T
        longitude, latitude = degrees[np.argsort(degrees[:, 0])[len(degrees) // 2]]
        plane, remarks = choose_plane(float(longitude), float(latitude), wanted)
        points = plane.metres(x, y, source)
        if (astray := ~np.isfinite(points).all(axis=1)).any():
            raise InputError(f"{name}: the point {degrees[astray][0]} is far from the rest. Delete it.")
        river = cls(shapely.set_coordinates(lines, points), plane, mouth, top, join_tolerance_m, name)
        river.notes[:0] = notes + remarks
        return river

    def locate(
        self,
        longitude: ArrayLike,
        latitude: ArrayLike,
        *,
        crs: str | int | None = None,
        within_m: float = math.inf,
    ) -> pd.DataFrame:
        """Project fixes onto the nearest segment of the river.

        Parameters
        ----------
        longitude, latitude
            In degrees (WGS 84), or as x and y in `crs`. A pandas index is kept, and names rows in messages.
        within_m
            A fix farther than this from the river is given no position on it.

        Returns
        -------
        One row a fix: `from_mouth_m` and `from_top_m` along the river, `off_river_m`, the fix on the
        measuring map (`x_m`, `y_m`), and its place on the network (`reach`, `along_m`).
        """
        try:
            x, y = np.array([np.ravel(longitude), np.ravel(latitude)], dtype=float)
        except (TypeError, ValueError):
            raise InputError(
                "Give longitude and latitude as numbers, as many of one as of the other."
            ) from None
        rows = longitude.index if isinstance(longitude, pd.Series) else pd.RangeIndex(len(x))
        if (blank := ~np.isfinite(x + y)).any():
            raise InputError(f"row {rows[blank][0]}: the fix has no coordinates. Fill them in or delete it.")
        source = DEGREES if crs is None else parse_crs(crs)
        points = self.plane.metres(x, y, source)
        spots, off_m = self._segments.nearest(points)
        placed = off_m <= within_m
        lost = off_m > LOST_FIX_M
        if (off_m > LOST_STUDY_M).sum() > len(x) / 2:
            lost, placed = off_m > LOST_STUDY_M, np.ones(len(x), dtype=bool)
        for i in np.flatnonzero(lost)[np.argsort(~placed[lost], kind="stable")][:20]:
            if (slip := self._slip(x[i], y[i], source)) or placed[i]:
                advice = slip or (
                    f"Check that it is in {source.name} and that the river is the right one. "
                    "To leave out a few stray fixes, set exclude_far_fixes."
                )
                raise InputError(
                    f"row {rows[i]}: ({x[i]:.10g}, {y[i]:.10g}) is {self._away(off_m[i])}. {advice}"
                )
        if (cut_off := placed & ~self.connected[spots.reach]).any():
            raise InputError(f"row {rows[cut_off][0]}: {self._gaps(spots.reach[cut_off])}")
        along = {"from_mouth_m": self._mouth, "from_top_m": self._top}
        columns = {
            name: np.where(placed, self.network.between(end, spots), np.nan) for name, end in along.items()
        }
        columns |= {"off_river_m": off_m, "x_m": points[:, 0], "y_m": points[:, 1], **spots._asdict()}
        return pd.DataFrame(columns, index=rows)

    def distance(self, start: pd.DataFrame | pd.Series, end: pd.DataFrame | pd.Series) -> np.ndarray:
        """Return the metres by river between rows from `locate`, pair by pair or from one to all."""
        start, end = _located(start), _located(end)
        if len(start) != len(end) and 1 not in (len(start), len(end)):
            raise InputError(
                f"{len(start)} starts cannot be paired with {len(end)} ends. Give as many of each."
            )
        unplaced = start["from_mouth_m"].isna().to_numpy() | end["from_mouth_m"].isna().to_numpy()
        return np.where(unplaced, np.nan, self.network.between(spots_of(start), spots_of(end)))

    def mouth_on_map(self) -> np.ndarray:
        """Return the mouth as `locate` gives `x_m` and `y_m`."""
        line = self.channels.lines[self._mouth.reach]
        return shapely.get_coordinates(shapely.line_interpolate_point(line, self._mouth.along_m))[0]

    def _landmark(self, name: str, place: Sequence[float] | None) -> Spots:
        ends = shapely.get_coordinates(self.channels.loose_ends()[1])
        advice = f"Give {name} as [longitude, latitude] of a point on the river."

        def offered(which: str, points: np.ndarray) -> str:
            flags = " or ".join(f'-p {name} "{self.plane.place(point)}"' for point in points)
            return f" For one of its {which}, use {flags}." * bool(flags)

        try:
            longitude, latitude = map(float, () if place is None else place)
        except (TypeError, ValueError):
            raise InputError(f"{self.name} needs a {name}. {advice}{offered('ends', ends[:6])}") from None
        point = self.plane.metres(longitude, latitude)
        spot, (off_m,) = self._segments.nearest(point)
        nearest = offered("nearest ends", ends[np.argsort(np.hypot(*(ends - point).T))[:3]])
        if off_m > LOST_MOUTH_M:
            slip = self._slip(longitude, latitude, DEGREES)
            advice = (
                f"{slip} If the {name} is right, the slip is in {self.name}." if slip else advice + nearest
            )
            raise InputError(f"{name}: [{longitude}, {latitude}] is {self._away(off_m)}. {advice}")
        if off_m > 100:
            self.notes.append(
                f"The {name} was moved {off_m:,.0f} m, to the nearest point on the river.{nearest}"
            )
        return spot

    def _farthest(self) -> Spots:
        reach = np.flatnonzero(self.connected)
        ends = Spots(np.r_[reach, reach], np.r_[np.zeros(len(reach)), self.network.length_m[reach]])
        return ends.take([int(self.network.between(self._mouth, ends).argmax())])

    def _away(self, off_m: float) -> str:
        # The measuring map does not hold true over a continent.
        return f"{f'{off_m / 1000:.0f}' if off_m < 1e6 else 'over 1,000'} km from {self.name}"

    def _slip(self, x: float, y: float, source: CRS) -> str:
        """Name the common slip, if there is one, that would explain a point far from the river."""
        pair = "Longitude and latitude" if source.is_geographic else "x and y"
        slips = {
            f"{pair} look swapped. Exchange them.": (y, x),
            "A minus sign looks lost. Longitudes west of Greenwich are negative.": (-x, y),
            "A minus sign looks lost. Latitudes south of the equator are negative.": (x, -y),
        }
        xs, ys = np.array(list(slips.values())).T
        off_m = self._segments.nearest(self.plane.metres(xs, ys, source))[1]
        return list(slips)[off_m.argmin()] if off_m.min() < LOST_STUDY_M else ""

    def _gaps(self, reaches: np.ndarray) -> str:
        gaps, needed_m = self.channels.gaps(self._mouth.reach[0], reaches)
        places = [
            f"a gap of {gap.length:,.0f} m from {' to '.join(map(self.plane.place, gap.coords))}"
            for gap in gaps[:MOST_GAPS]
        ]
        places += [f"{len(gaps) - MOST_GAPS:,} narrower ones"] * (len(gaps) > MOST_GAPS)
        enough, every = int(needed_m) + 1, int(gaps[0].length) + 1
        remedy = f", or bridge what the fixes need with -p join_tolerance_m {enough}" * (enough <= WIDEST_M)
        if enough < every <= WIDEST_M:
            remedy += f" or every gap with -p join_tolerance_m {every}"
        listing = f"{self.name} has {'; '.join(places)}"
        return f"this place is cut off from the mouth. {listing}. Mend the line{remedy}."


def on_the_earth(
    paths: list[Path], layer: str | None, wanted: CRS | None
) -> tuple[np.ndarray, CRS, np.ndarray, list[str]]:
    """Return a river's lines, their coordinate system, their vertices in degrees, and notes."""
    lines, stated, notes = read_lines(paths, layer)
    x, y = shapely.get_coordinates(lines).T
    source = parse_crs(stated) if stated else DEGREES
    if not stated and np.abs(x).max() > 360 and wanted:
        source = wanted
        notes.append(f"{paths[0].name} states no coordinate system, so it was read as {wanted.name}.")
    degrees = convert(x, y, source, DEGREES)
    if (impossible := ~(np.abs(degrees) <= [360, 90]).all(axis=1)).any():
        raise InputError(
            f"{paths[0].name}: the point ({x[impossible][0]:,.10g}, {y[impossible][0]:,.10g}) is not on the "
            f"Earth in {source.name}. Check that longitude comes first. If the file states no coordinate "
            "system, set crs to the one it was drawn in."
        )
    return lines, source, degrees, notes


def _located(fixes: pd.DataFrame | pd.Series) -> pd.DataFrame:
    table = fixes.to_frame().T if isinstance(fixes, pd.Series) else fixes
    if not isinstance(table, pd.DataFrame) or not {"from_mouth_m", *Spots._fields} <= set(table):
        raise InputError("Give rows from locate, as in river.distance(river.locate(...), river.locate(...)).")
    return table.astype({"reach": int, "along_m": float})


def spots_of(fixes: pd.DataFrame) -> Spots:
    """Return the places on the network of fixes that have been located."""
    return Spots(fixes["reach"].to_numpy(), fixes["along_m"].to_numpy())
