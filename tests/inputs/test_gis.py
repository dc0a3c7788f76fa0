"""One line, 0.02° of longitude at 44.7° N, which is 1,585.1 m on the ellipsoid, in each format."""

import json
import random
import sqlite3
import struct
import zipfile
from contextlib import closing, suppress

import numpy as np
import pyogrio
import pytest
import shapely
from pyproj import CRS

from analysis.errors import InputError
from analysis.inputs import gis
from analysis.telemetry import River
from analysis.telemetry.projection import DEGREES, convert

MOUTH = (-71, 44.7)
LENGTH_M = pytest.approx(1585.1, abs=0.1)


def write(path, crs="EPSG:4326", **options):
    line = shapely.MultiLineString([convert([-71, -70.98], [44.7, 44.7], DEGREES, CRS(crs))])
    shapes = np.array([shapely.force_3d(line, 380).wkb], dtype=object)
    pyogrio.raw.write(path, shapes, [], [], geometry_type="MultiLineString Z", crs=crs, **options)
    return path


@pytest.mark.parametrize("crs", ["EPSG:4326", "EPSG:26919", "EPSG:26848", "EPSG:3857"])
@pytest.mark.parametrize("suffix", ["geojson", "shp", "gpkg", "kml"])
def test_every_format_in_any_coordinate_system(tmp_path, suffix, crs):
    write(tmp_path / f"river.{suffix}", crs, driver="KML" if suffix == "kml" else None)
    for file in list(tmp_path.iterdir()):
        file.rename(file.with_stem("Rivière! 2"))
    assert River.from_file(tmp_path / f"Rivière! 2.{suffix}", MOUTH).length_m == LENGTH_M


def test_a_shapefile_without_its_coordinate_system_needs_crs(tmp_path):
    path = write(tmp_path / "river.shp", "EPSG:26919")
    path.with_suffix(".prj").unlink()
    with pytest.raises(InputError, match="set crs"):
        River.from_file(path, MOUTH)
    river = River.from_file(path, MOUTH, crs="EPSG:26919")
    assert river.length_m == pytest.approx(1585.1, abs=0.5)
    assert "states no coordinate system" in river.notes[0]


def test_a_geopackage_of_several_layers_needs_one_named(tmp_path):
    path = write(write(tmp_path / "map.gpkg", layer="roads"), layer="streams")
    with pytest.raises(InputError, match=r"river_layer.*roads, streams"):
        River.from_file(path, MOUTH)
    assert River.from_file(path, MOUTH, river_layer="streams").length_m == LENGTH_M


@pytest.mark.parametrize("suffix", ["geojson", "shp", "gpkg", "kml", "vrt"])
def test_a_file_that_points_to_another_is_not_followed(tmp_path, suffix):
    other = write(tmp_path / "other.geojson")
    (tmp_path / "river.shx").touch()
    path = tmp_path / f"river.{suffix}"
    layer = f'<OGRVRTLayer name="other"><SrcDataSource>{other}</SrcDataSource></OGRVRTLayer>'
    path.write_text(f"<OGRVRTDataSource>{layer}</OGRVRTDataSource>", encoding="utf-8")
    with pytest.raises(InputError, match=f"river.{suffix}"):
        River.from_file(path, MOUTH)


def test_a_virtual_file_system_is_not_opened(tmp_path):
    other = write(tmp_path / "other.geojson")
    with pytest.raises(InputError, match="no such file"):
        River.from_file(f"/vsisubfile/0,{other}", MOUTH)


def test_gdal_never_sees_the_views_of_a_geopackage(tmp_path):
    path = write(tmp_path / "river.gpkg", layer="streams")
    with closing(sqlite3.connect(path)) as database:
        database.executescript(
            "CREATE VIEW seen AS SELECT * FROM streams;"
            "INSERT INTO gpkg_contents (table_name, data_type, srs_id) VALUES ('seen', 'features', 4326);"
            "INSERT INTO gpkg_geometry_columns VALUES ('seen', 'geom', 'MULTILINESTRING', 4326, 1, 0);"
        )
    assert len(pyogrio.list_layers(path)) == 2
    assert River.from_file(path, MOUTH).length_m == LENGTH_M


LINE = {"type": "LineString", "coordinates": [[-71, 44.7], [-70.98, 44.7]]}


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (LINE | {"crs": {"type": "link", "properties": {"href": "other.prj"}}}, "no code"),
        ({"type": "Point", "coordinates": MOUTH}, "no lines"),
        ({"type": "FeatureCollection", "features": []}, "no lines"),
        ({"type": "LineString", "coordinates": [[40.1, -106], [40.2, -106]]}, "longitude comes first"),
        (
            {"type": "LineString", "coordinates": [[44.7, -71], [44.7, -70.98]]},
            r"swapped.*slip is in river\.geojson",
        ),
        ([1, 2], "cannot be read"),
    ],
)
def test_unusable_geojson_is_refused(tmp_path, content, message):
    path = tmp_path / "river.geojson"
    path.write_text(json.dumps(content), encoding="utf-8")
    with pytest.raises(InputError, match=message):
        River.from_file(path, MOUTH)


@pytest.mark.parametrize(
    "content",
    [
        {"type": "LineString", "coordinates": [[-71, 44.7, 380, None], [-70.98, 44.7, 379, None]]},
        {"type": "MultiLineString", "coordinates": [LINE["coordinates"], [MOUTH]]},
        {"type": "GeometryCollection", "geometries": [LINE, {"type": "Point", "coordinates": MOUTH}]},
        LINE | {"crs": {"properties": {"name": "urn:ogc:def:crs,crs:EPSG::4269,crs:EPSG::5703"}}},
        LINE | {"crs": {"properties": {"name": "urn:ogc:def:crs:OGC:1.3:CRS84"}}},
    ],
    ids=["blank measures", "stray click", "collection", "heights", "CRS84"],
)
def test_geojson_as_it_is_exported(tmp_path, content):
    path = tmp_path / "river.geojson"
    path.write_text(json.dumps(content), encoding="utf-8")
    assert River.from_file(path, MOUTH).length_m == LENGTH_M


@pytest.mark.filterwarnings("error")
def test_a_shapefile_with_route_measures_is_read_without_a_warning(tmp_path):
    line_zm = struct.pack("<BII8d", 1, 3002, 2, -71, 44.7, 380, 0, -70.98, 44.7, 379, 100)
    path = tmp_path / "flowline.shp"
    pyogrio.raw.write(
        path, np.array([line_zm], dtype=object), [], [], geometry_type="Unknown", crs="EPSG:4269"
    )
    assert River.from_file(path, MOUTH).length_m == LENGTH_M


def test_a_kmz_with_a_pin_and_an_undeclared_prefix(tmp_path, monkeypatch):
    path = tmp_path / "river.kmz"
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr(
            "doc.kml",
            '<kml><Document xsi:schemaLocation="kml22.xsd"><Point><coordinates>-71,44.7</coordinates></Point>'
            "<LineString><coordinates>-71,44.7,0 -70.98,44.7,0</coordinates></LineString></Document></kml>",
        )
    river = River.from_file(path, MOUTH)
    assert river.length_m == LENGTH_M
    assert river.notes == ["Shapes in river.kmz that are not lines were ignored: 1."]
    monkeypatch.setattr(gis, "MOST_UNZIPPED_BYTES", 100)
    with pytest.raises(InputError, match="unzips to over 100 bytes"):
        River.from_file(path, MOUTH)
    path.write_bytes(path.read_bytes()[:50])
    with pytest.raises(InputError, match="cannot be read"):
        River.from_file(path, MOUTH)


def test_the_wrong_utm_zone_is_pointed_out(tmp_path):
    # 10° from zone 17's meridian, the scale is 0.9996 (1 + (10° cos 44.7°)² / 2) = 1.007.
    path = write(tmp_path / "river.geojson")
    assert "up to 0.7%" in River.from_file(path, MOUTH, crs="EPSG:26917").notes[0]
    assert not River.from_file(path, MOUTH, crs="EPSG:26919").notes


def test_a_zipped_shapefile_whose_names_differ_in_case(tmp_path):
    write(tmp_path / "Nhd2.shp", "EPSG:26919").with_suffix(".shx").rename(tmp_path / "NHD2.shx")
    parts = list(tmp_path.iterdir())
    assert River.from_file(tmp_path / "Nhd2.shp", MOUTH).length_m == LENGTH_M
    with zipfile.ZipFile(path := tmp_path / "map.zip", "w") as archive:
        for file in parts:
            archive.writestr(f"../Shape/{file.name}", file.read_bytes())
    assert River.from_file(path, MOUTH).length_m == LENGTH_M
    with zipfile.ZipFile(path, "a") as archive:
        archive.writestr("roads.geojson", json.dumps(LINE))
    with pytest.raises(InputError, match="-p river_layer Nhd2 or -p river_layer roads"):
        River.from_file(path, MOUTH)
    assert gis.read_lines(path, "Nhd2")[1] == "EPSG:26919"


def test_files_in_different_systems_are_drawn_in_one(tmp_path):
    paths = [write(tmp_path / "a.shp", "EPSG:26919"), tmp_path / "a.shx", write(tmp_path / "b.geojson")]
    lines, crs, _ = gis.read_lines(paths)
    assert crs == "EPSG:4326"
    assert shapely.get_coordinates(lines) == pytest.approx(np.array(LINE["coordinates"] * 2))


def test_every_kml_in_a_kmz_is_read_and_so_are_tracks(tmp_path):
    track = (
        "<gx:Track><gx:coord>-70.99 44.7 0</gx:coord><gx:coord/><gx:coord>-70.98 44.7 0</gx:coord></gx:Track>"
    )
    with zipfile.ZipFile(path := tmp_path / "river.kmz", "w") as archive:
        archive.writestr("doc.kml", "<kml><NetworkLink><href>layers/a.kml</href></NetworkLink></kml>")
        archive.writestr(
            "layers/a.kml",
            f'<kml xmlns:gx="urn:gx">{track}'
            "<LineString><coordinates>-71,44.7 -70.99,44.7</coordinates></LineString></kml>",
        )
    assert River.from_file(path, MOUTH).length_m == LENGTH_M


@pytest.mark.parametrize("undefined", [0, -1])
def test_a_geopackage_with_an_undefined_system_takes_crs(tmp_path, undefined):
    path = write(tmp_path / "river.gpkg", "EPSG:26919")
    with closing(sqlite3.connect(path)) as database, database:
        for table in ("gpkg_contents", "gpkg_geometry_columns"):
            database.execute(f"UPDATE {table} SET srs_id = ?", [undefined])
    assert River.from_file(path, MOUTH, crs="EPSG:26919").length_m == pytest.approx(1585.1, abs=0.5)


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("suffix", ["geojson", "shp", "gpkg", "kml", "zip"])
def test_a_damaged_river_is_read_or_refused_and_never_crashes(tmp_path, damaged, suffix):
    path = write(
        tmp_path / f"river.{suffix.replace('zip', 'shp.zip')}", driver="KML" if suffix == "kml" else None
    )
    whole = path.read_bytes()
    for seed in range(20):
        path.write_bytes(damaged(whole, random.Random(seed)))
        with suppress(InputError):
            assert len(gis.read_lines(path)[0])
