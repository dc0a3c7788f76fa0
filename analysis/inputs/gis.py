"""The lines in a GIS file.

GDAL chooses its driver by a file's content, and several drivers follow links to other files or to the web.
So the two text formats are parsed here, and GDAL sees only a private copy of a file whose first bytes
show it to be a shapefile or a GeoPackage.
"""

import json
import re
import shutil
import sqlite3
import tempfile
import warnings
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import closing
from pathlib import Path
from typing import Any

import numpy as np
import pyogrio
import shapely
from defusedxml import ElementTree
from pyogrio.errors import DataLayerError, DataSourceError
from shapely.errors import ShapelyError

from analysis.errors import InputError, suggest

Drawing = tuple[list[shapely.Geometry], str | None]
FORMATS = "GeoJSON (.geojson), a shapefile (.shp), a GeoPackage (.gpkg) or KML (.kml or .kmz)"
MOST_UNZIPPED_BYTES = 100_000_000
NOT_A_LINE = shapely.Point()
UNREADABLE = (
    *(ValueError, LookupError, TypeError, AttributeError, SyntaxError, RuntimeError, OSError, EOFError),
    *(ShapelyError, sqlite3.Error, DataSourceError, DataLayerError, zipfile.BadZipFile, zlib.error),
)


def read_lines(path: Path, layer: str | None = None) -> tuple[np.ndarray, str | None, list[str]]:
    """Return the file's lines, its coordinate system if it states one, and notes on what was passed over."""
    readers = {".geojson": _geojson, ".json": _geojson, ".kml": _kml, ".kmz": _kml, ".shp": _shapefile}
    suffix = path.suffix.lower()
    if not path.is_file():
        raise InputError(f"{path}: there is no such file. Give the river as a file on this computer.")
    if suffix not in (*readers, ".gpkg"):
        raise InputError(f"{path.name}: a river must be {FORMATS}. Unzip a .zip file first.")
    try:
        with warnings.catch_warnings():
            # National hydrography carries route measures, which are not needed.
            warnings.filterwarnings("ignore", r"Measured \(M\)")
            shapes, crs = _geopackage(path, layer) if suffix == ".gpkg" else readers[suffix](path)
    except InputError:
        raise
    except UNREADABLE as error:
        raise InputError(
            f"{path.name} cannot be read as a {suffix} file. Export it again from your GIS as {FORMATS}."
        ) from error
    parts = shapely.get_parts(shapely.get_parts(np.array(shapes, dtype=object)))
    is_line = (shapely.get_type_id(parts) == shapely.GeometryType.LINESTRING) & (shapely.length(parts) != 0)
    if not is_line.any():
        raise InputError(
            f"{path.name} holds no lines. Draw the river as a centreline, not as points or areas."
        )
    notes = (
        [] if is_line.all() else [f"Shapes in {path.name} that are not lines were ignored: {sum(~is_line)}."]
    )
    return shapely.force_2d(parts[is_line]), crs, notes


def _geojson(path: Path) -> Drawing:
    # Only numbers and keywords are used, so the encoding of a place name does not matter.
    content = path.read_bytes()
    document = json.loads(content.decode(json.detect_encoding(content), errors="replace"))
    if not document.get("crs"):
        return list(_geometries(document)), None
    name = str(document["crs"].get("properties", {}).get("name"))
    # A system with heights has two codes, and the first is the map's.
    code = re.search(r"(EPSG|ESRI|OGC)[:/](?:[\d.]*[:/])?((?:CRS)?\d+)", name, flags=re.IGNORECASE)
    if not code:
        raise InputError(
            f"{path.name} does not name its coordinate system by a code. Export it as EPSG:4326."
        )
    return list(_geometries(document)), f"{code[1]}:{code[2]}"


def _geometries(item: dict[str, Any]) -> Iterator[shapely.Geometry]:
    match item["type"]:
        case "FeatureCollection" | "GeometryCollection":
            for member in item["features" if "features" in item else "geometries"]:
                yield from _geometries(member)
        case "Feature":
            yield from _geometries(item["geometry"]) if item.get("geometry") else ()
        case "MultiLineString":
            yield from map(_line, item["coordinates"])
        case "LineString":
            yield _line(item["coordinates"])
        case _:
            yield NOT_A_LINE


def _line(points: list[list[Any]]) -> shapely.Geometry:
    """Return a line without its heights and measures, which may be blank. A stray click is no line."""
    flat = [(float(x), float(y)) for x, y, *_ in points]
    return shapely.LineString(flat) if len(flat) > 1 else NOT_A_LINE


def _kml(path: Path) -> Drawing:
    content = _unzipped(path) if path.suffix.lower() == ".kmz" else path.read_bytes()
    # Some exports use this prefix without declaring it, which no XML parser accepts.
    document = ElementTree.fromstring(content.replace(b" xsi:schemaLocation=", b" schemaLocation="))
    shapes = [NOT_A_LINE for tag in ("Point", "Polygon") for _ in document.iterfind(f".//{{*}}{tag}")]
    for element in document.iterfind(".//{*}LineString/{*}coordinates"):
        points = re.sub(r"\s*,\s*", ",", element.text or "").split()
        shapes.append(_line([point.split(",") for point in points]))
    return shapes, "EPSG:4326"


def _unzipped(path: Path) -> bytes:
    with zipfile.ZipFile(path) as archive:
        names = [name for name in archive.namelist() if name.lower().endswith(".kml")]
        with archive.open(names[0]) as file:
            content = file.read(MOST_UNZIPPED_BYTES + 1)
    if len(content) > MOST_UNZIPPED_BYTES:
        raise InputError(f"{path.name} unzips to over {MOST_UNZIPPED_BYTES:,} bytes. Save the river alone.")
    return content


def _shapefile(path: Path) -> Drawing:
    beside = {file.suffix.lower(): file for file in path.parent.iterdir() if file.stem == path.stem}
    if ".shx" not in beside:
        raise InputError(f"{path.name} needs {path.stem}.shx beside it. Copy all of the shapefile's parts.")
    with tempfile.TemporaryDirectory() as folder:
        copy = _copy(path, Path(folder, "river.shp"), begins=b"\x00\x00\x27\x0a")
        for suffix in {".shx", ".prj"} & set(beside):
            shutil.copyfile(beside[suffix], copy.with_suffix(suffix))
        return _layer(copy, None)


def _geopackage(path: Path, layer: str | None) -> Drawing:
    with tempfile.TemporaryDirectory() as folder:
        copy = _copy(path, Path(folder, "river.gpkg"), begins=b"SQLite format 3\x00")
        # While a GIS has the file open, its latest edits are in this companion.
        if (edits := path.with_name(f"{path.name}-wal")).is_file():
            shutil.copyfile(edits, f"{copy}-wal")
        # Views, triggers and virtual tables can call on other files. None has a page of its own.
        with closing(sqlite3.connect(copy)) as database, database:
            database.execute("PRAGMA writable_schema = ON")
            database.execute("DELETE FROM sqlite_master WHERE type NOT IN ('table', 'index') OR rootpage = 0")
            database.execute(
                "DELETE FROM gpkg_contents WHERE table_name COLLATE NOCASE "
                "NOT IN (SELECT name FROM sqlite_master)"
            )
        layers = [
            name for name, kind in pyogrio.list_layers(copy) if re.search("Line|Curve|Unknown", str(kind))
        ]
        if not layers:
            return [], None
        if layer not in layers and (layer or len(layers) > 1):
            raise InputError(f"{path.name}: set river_layer to the river's layer. {suggest(layer, layers)}")
        return _layer(copy, layer or layers[0])


def _copy(path: Path, copy: Path, begins: bytes) -> Path:
    shutil.copyfile(path, copy)
    with copy.open("rb") as file:
        if file.read(len(begins)) != begins:
            raise ValueError("The content does not match the file's extension.")
    return copy


def _layer(path: Path, layer: str | None) -> Drawing:
    about, _, shapes, _ = pyogrio.raw.read(path, layer=layer, columns=[], force_2d=True)
    return list(shapely.from_wkb(shapes)), about["crs"]
