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
from collections.abc import Iterator, Sequence
from contextlib import closing, suppress
from pathlib import Path
from typing import Any

import numpy as np
import pyogrio
import shapely
from defusedxml import ElementTree
from pyogrio.errors import DataLayerError, DataSourceError
from pyproj import Transformer
from pyproj.exceptions import ProjError
from shapely.errors import ShapelyError

from analysis.errors import InputError, suggest

from . import archives
from .file_parameters import as_flag, typable

Drawing = tuple[list[shapely.Geometry], str | None]
FORMATS = "GeoJSON (.geojson), a shapefile (.shp), a GeoPackage (.gpkg) or KML (.kml or .kmz)"
SUFFIXES = (".geojson", ".json", ".kml", ".kmz", ".shp", ".gpkg")
PACKED = (".zip", ".gz")
COMPANIONS = (".shx", ".dbf", ".prj", ".cpg")
MOST_UNZIPPED_BYTES = 100_000_000
NOT_A_LINE = shapely.Point()
UNREADABLE = (
    *(ValueError, LookupError, TypeError, AttributeError, SyntaxError, RuntimeError, OSError, EOFError),
    *(ShapelyError, sqlite3.Error, DataSourceError, DataLayerError),
)


def read_lines(
    path: Path | Sequence[Path], layer: str | None = None
) -> tuple[np.ndarray, str | None, list[str]]:
    """Return the lines of a file or several, their coordinate system if stated, and what was passed over."""
    paths = [Path(path)] if isinstance(path, str | Path) else list(map(Path, path))
    paths = [path for path in paths if path.suffix.lower() not in COMPANIONS] or paths[:1]
    if not paths:
        raise InputError(f"Give the river as {FORMATS}.")
    drawn, notes = [], []
    for file in paths:
        shapes, crs = _drawing(file, layer)
        parts = _split(shapes)
        if not (is_line := _is_line(parts)).any():
            raise InputError(f"{file.name} holds no lines. Draw the river's centreline, not points or areas.")
        if not is_line.all():
            notes.append(f"Shapes in {file.name} that are not lines were ignored: {sum(~is_line)}.")
        drawn.append((shapely.force_2d(parts[is_line]), crs))
    if len({crs for _, crs in drawn}) == 1:
        return np.concatenate([lines for lines, _ in drawn]), drawn[0][1], notes
    moved = [_in_degrees(lines, crs, file) for (lines, crs), file in zip(drawn, paths, strict=True)]
    return np.concatenate(moved), "EPSG:4326", notes


def _split(shapes: list[shapely.Geometry]) -> np.ndarray:
    return shapely.get_parts(shapely.get_parts(np.array(shapes, dtype=object)))


def _is_line(parts: np.ndarray) -> np.ndarray:
    return (shapely.get_type_id(parts) == shapely.GeometryType.LINESTRING) & (shapely.length(parts) != 0)


def _in_degrees(lines: np.ndarray, crs: str | None, path: Path) -> np.ndarray:
    points = shapely.get_coordinates(lines)
    with suppress(ProjError):
        if crs or np.abs(points).max() <= 360:
            change = Transformer.from_crs(crs or "EPSG:4326", "EPSG:4326", always_xy=True)
            return shapely.set_coordinates(lines, np.column_stack(change.transform(*points.T)))
    raise InputError(f"{path.name} states no known coordinate system, unlike the others. Export all in one.")


def _drawing(path: Path, layer: str | None) -> Drawing:
    suffix = path.suffix.lower()
    if not path.is_file():
        raise InputError(f"{path}: there is no such file. Give the river as a file on this computer.")
    if suffix not in (*SUFFIXES, *PACKED):
        raise InputError(f"{path.name}: a river must be {FORMATS}, which may be zipped.")
    try:
        with warnings.catch_warnings():
            # National hydrography carries route measures, which are not needed.
            warnings.filterwarnings("ignore", r"Measured \(M\)")
            if suffix in (".gpkg", *PACKED):
                return (_geopackage if suffix == ".gpkg" else _packed)(path, layer)
            return {".kml": _kml, ".kmz": _kml, ".shp": _shapefile}.get(suffix, _geojson)(path)
    except InputError:
        raise
    except UNREADABLE as error:
        raise InputError(
            f"{path.name} cannot be read as a {suffix} file. Export it again from your GIS as {FORMATS}."
        ) from error


def _packed(path: Path, layer: str | None) -> Drawing:
    """Return the one drawing of lines in an archive, or the one that `layer` names."""
    with tempfile.TemporaryDirectory() as folder:
        found, folders = {}, dict[str, Path]()
        for name, content in archives.unpack(path.read_bytes(), path.name, MOST_UNZIPPED_BYTES).items():
            within, _, own = name.replace("\\", "/").rpartition("/")
            # The archive's names are never used as paths.
            copy = folders.setdefault(within, Path(folder, str(len(folders)))) / re.sub(r"[^\w. -]", "_", own)
            if copy.suffix.lower() in (*SUFFIXES, *COMPANIONS):
                copy.parent.mkdir(exist_ok=True)
                copy.write_bytes(content)
            if copy.suffix.lower() in SUFFIXES:
                found[typable(name if copy.stem in found else copy.stem)] = copy
        if not found:
            raise InputError(f"{path.name} holds no river, which must be {FORMATS}.")
        drawings = {
            name: _drawing(file, layer) for name, file in found.items() if layer not in found or name == layer
        }
    lines = [name for name, (shapes, _) in drawings.items() if _is_line(_split(shapes)).any()]
    if len(lines) > 1:
        raise _which_layer(path, layer, lines)
    return drawings[lines[0]] if lines else ([], None)


def _which_layer(path: Path, layer: str | None, layers: list[str]) -> InputError:
    hints = " or ".join(as_flag("river_layer", typable(name)) for name in layers[:20])
    return InputError(
        f"{path.name}: set river_layer to the river's layer. {suggest(layer, layers)} Use {hints}."
    )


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
        raise InputError(f"{path.name} gives no code for its coordinate system. Export it as EPSG:4326.")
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
    files = {".kml": path.read_bytes()}
    if path.suffix.lower() == ".kmz":
        files = archives.unpack(files[".kml"], path.name, MOST_UNZIPPED_BYTES)
    shapes = []
    for content in (content for name, content in files.items() if name.lower().endswith(".kml")):
        # Some exports use this prefix without declaring it, which no XML parser accepts.
        document = ElementTree.fromstring(content.replace(b" xsi:schemaLocation=", b" schemaLocation="))
        shapes += [NOT_A_LINE for tag in ("Point", "Polygon") for _ in document.iterfind(f".//{{*}}{tag}")]
        for element in document.iterfind(".//{*}LineString/{*}coordinates"):
            points = re.sub(r"\s*,\s*", ",", element.text or "").split()
            shapes.append(_line([point.split(",") for point in points]))
        for track in document.iterfind(".//{*}Track"):
            places = [(point.text or "").split() for point in track.iterfind("{*}coord")]
            shapes.append(_line(list(filter(None, places))))
    return shapes, "EPSG:4326"


def _parts(path: Path) -> dict[str, Path]:
    """Return the files that go with a shapefile, by suffix. Windows lets their names differ in case."""
    alike = [file for file in path.parent.iterdir() if file.stem.casefold() == path.stem.casefold()]
    alike.sort(key=lambda file: file.stem == path.stem)
    return {file.suffix.lower(): file for file in alike if file.suffix.lower() in COMPANIONS}


def _shapefile(path: Path) -> Drawing:
    beside = _parts(path)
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
            raise _which_layer(path, layer, layers)
        return _layer(copy, layer or layers[0])


def _copy(path: Path, copy: Path, begins: bytes) -> Path:
    shutil.copyfile(path, copy)
    with copy.open("rb") as file:
        if file.read(len(begins)) != begins:
            raise ValueError("The content does not match the file's extension.")
    return copy


def _layer(path: Path, layer: str | None) -> Drawing:
    about, _, shapes, _ = pyogrio.raw.read(path, layer=layer, columns=[], force_2d=True)
    # A GeoPackage that states no system has one by that name.
    stated = about["crs"] and not re.match(r'\w+\["Undefined', about["crs"])
    return list(shapely.from_wkb(shapes)), about["crs"] if stated else None
