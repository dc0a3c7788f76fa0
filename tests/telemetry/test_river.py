"""Expected distances are read off right-angled drawings, or come from the reference studies."""

import json
from itertools import combinations

import numpy as np
import pandas as pd
import pytest
import shapely
from hypothesis import given
from hypothesis import strategies as st
from scipy.cluster.hierarchy import DisjointSet

from analysis.errors import InputError
from analysis.telemetry import River, track
from analysis.telemetry.network import Network, Spots
from analysis.telemetry.segments import Segments

STEM = [(0, 0), (1000, 0)]
# A side channel of 600 m round an island, beside 400 m of the stem.
SIDE = [(300, 0), (300, 100), (700, 100), (700, 0)]


def near(expected):
    # Lines are rounded to a millimetre.
    return pytest.approx(expected, abs=0.01)


def located(river, fixes):
    return river.locate(fixes.longitude, fixes.latitude)


@pytest.mark.parametrize("name", ["gulkana", "beaver_creek", "windy_gap"])
def test_reference_studies_agree_within_a_metre(reference, name):
    folder = reference / "telemetry" / name
    expected = json.loads((folder / "expected.json").read_text(encoding="utf-8"))
    fixes = pd.read_csv(folder / "fixes.csv", dtype={"fish_id": str})
    river = River.from_file(folder / "river.geojson", expected["mouth"], crs=expected["crs"])
    tracks = track(fixes.assign(time=pd.to_datetime(fixes.time, utc=True)), river)
    assert list(tracks.fixes.from_mouth_m) == pytest.approx(expected["per_fix"]["from_mouth_m"], abs=1)
    fish = tracks.fish.set_index("fish_id").loc[expected["per_fish"]["fish_id"]]
    for column in ("n_fixes", "home_range_m"):
        assert list(fish[column]) == pytest.approx(expected["per_fish"][column], abs=0.99)
    # The reference takes fixes with the same time in row order, which is not always the shortest.
    shorter = expected["per_fish"]["total_distance_m"] - fish.total_distance_m
    assert shorter.min() > -0.99
    assert set(shorter.index[shorter > 0.99]) <= set(fixes.fish_id[fixes.duplicated(["fish_id", "time"])])


def test_a_fix_goes_to_the_nearest_segment_not_the_nearest_vertex(drawn, at):
    fix = located(drawn([*STEM, (1000, 50), (480, 50)]), at((470, 20))).iloc[0]
    assert (fix.from_mouth_m, fix.off_river_m) == near((470, 20))


def test_the_search_for_the_nearest_segment_agrees_with_shapely():
    rng = np.random.default_rng(1)
    lines = shapely.linestrings(
        (rng.normal(size=(5, 200, 2)) * rng.lognormal(2, 1.5, (5, 200, 1))).cumsum(axis=1)
    )
    points = rng.choice(shapely.get_coordinates(lines), 2000) + rng.normal(0, [[3], [300]] * 1000, (2000, 2))
    spots, off_m = Segments(lines).nearest(points)
    assert off_m == pytest.approx(shapely.distance(shapely.multilinestrings(lines), shapely.points(points)))
    feet = shapely.line_interpolate_point(lines[spots.reach], spots.along_m)
    assert off_m == pytest.approx(shapely.distance(feet, shapely.points(points)))


@pytest.mark.parametrize(
    "lines",
    [
        [STEM, [(400, 0), (400, 300)]],
        [STEM[::-1], [(400, 300), (400, 0)]],
        [[(0, 0), (0, 0), (400, 0), (400, 0)], [(1000, 0), (400, 0)], [(400, 0), (400, 300)]],
        [STEM, STEM[::-1], [(200, 0), (600, 0)], [(400, 0), (400, 300)]],
        [STEM, [(400, 3), (400, 300)]],
        [STEM, [(400, -30), (400, 300)]],
        [[(0, 0), (400, 0)], [(402, 0), (1000, 0)], [(400, 1), (400, 300)]],
    ],
    ids=["tee", "reversed", "repeated vertices", "repeated lines", "short", "overshoot", "three loose ends"],
)
def test_a_tributary_is_joined_however_it_was_drawn(drawn, at, lines):
    river = drawn(*lines)
    fixes = located(river, at((405, 200), (900, 5)))
    assert list(fixes.from_mouth_m) == near([600, 900])
    assert river.distance(fixes[:1], fixes[1:]) == near([700])
    assert river.braids == 0


@given(st.floats(0.01, 0.99), st.floats(0, 6.28), st.floats(0, 4.9))
def test_a_tributary_is_joined_at_any_angle(drawn, at, share, angle, gap):
    along, across = np.array([[np.cos(angle), np.sin(angle)], [-np.sin(angle), np.cos(angle)]])
    foot = 1000 * share * along
    river = drawn([(0, 0), 1000 * along], [foot + gap * across, foot + 300 * across])
    assert located(river, at(foot + 200 * across)).from_mouth_m[0] == near(1000 * share + 200)


def test_the_mouth_and_the_top_may_be_anywhere(drawn, at):
    fixes = at((100, 0), (900, 0))
    assert list(located(drawn(STEM, mouth=(250, 9)), fixes).from_mouth_m) == near([150, 650])
    assert list(located(drawn(STEM), fixes).from_top_m) == near([900, 100])
    assert list(located(drawn(STEM, top=(800, 0)), fixes).from_top_m) == near([700, 100])


@pytest.mark.parametrize("side", [SIDE, [(300, 2), *SIDE[1:3], (700, 3)]], ids=["touching", "nearly"])
def test_distances_take_the_shorter_way_round_an_island(drawn, at, side):
    river = drawn(STEM, side)
    fixes = located(river, at((900, 0), (650, 100)))
    assert river.braids == 1
    assert list(fixes.from_mouth_m) == near([900, 750])
    assert river.distance(fixes[:1], fixes[1:]) == near([350])


def test_home_range_counts_each_branch_once(drawn, at):
    fixes = at((100, 0), (400, 200), (900, 0), (400, 100))
    fish = track(fixes, drawn(STEM, [(400, 0), (400, 300)])).fish.iloc[0]
    assert (fish.home_range_m, fish.total_distance_m) == near((1000, 1800))
    assert (fish.net_distance_m, fish.farthest_distance_m) == near((400, 800))


def test_home_range_on_a_braid_does_not_go_round_the_island(drawn, at):
    assert track(at((690, 100), (700, 50), (700, 10)), drawn(STEM, SIDE)).fish.home_range_m[0] == near(100)


def smallest_piece(network, spots):
    """Try every set of links."""
    ends, length_m = network._cut_at(spots)
    wanted, best = network.nodes + np.arange(len(spots.reach)), np.inf
    for size in range(1, len(ends) + 1):
        for chosen in map(list, combinations(range(len(ends)), size)):
            if length_m[chosen].sum() < best:
                pieces = DisjointSet(ends.ravel())
                for link in ends[chosen]:
                    pieces.merge(*link)
                if all(pieces.connected(wanted[0], node) for node in wanted):
                    best = length_m[chosen].sum()
    return best


@pytest.mark.parametrize("braids", [0, 2])
def test_home_range_against_every_possible_piece(braids):
    rng = np.random.default_rng(braids)
    for _ in range(15):
        ends = [(rng.integers(node), node) for node in range(1, 5)] + list(rng.integers(5, size=(braids, 2)))
        network = Network(rng.permuted(np.array(ends), axis=1), rng.uniform(1, 9, len(ends)))
        reach = rng.integers(len(ends), size=4)
        spots = Spots(reach, network.length_m[reach] * rng.choice([0, 0.3, 0.6, 1], 4))
        span, smallest = network.spans(spots, np.zeros(4, dtype=int))[0], smallest_piece(network, spots)
        journey = network.between(spots.take(slice(3)), spots.take(slice(1, 4))).sum()
        assert smallest - 1e-6 <= span <= (journey if braids else smallest) + 1e-6


def test_a_gap_is_refused_with_its_place_width_and_remedy(awkward):
    path, fixes = awkward / "river_with_gap.geojson", pd.read_csv(awkward / "fixes.csv")
    with pytest.raises(InputError, match=r"396 m.*-70\.993.*-p join_tolerance_m 397"):
        located(River.from_file(path, (-71, 44.7)), fixes)
    bridged = River.from_file(path, (-71, 44.7), join_tolerance_m=397)
    assert track(fixes, bridged).fish.total_distance_m[0] == pytest.approx(1110, abs=0.5)
    assert "396" in bridged.notes[0]


def test_of_several_gaps_the_widest_on_the_way_is_named(drawn, at):
    river = drawn([(0, 0), (100, 0)], [(120, 0), (400, 0)], [(450, 0), (900, 0)], [(0, 700), (0, 900)])
    with pytest.raises(InputError, match="a gap of 50 m"):
        located(river, at((800, 0)))
    assert located(river, at((50, 0))).from_mouth_m[0] == near(50)


@pytest.mark.parametrize(
    ("longitude", "latitude", "message"),
    [
        ([44.7, 44.7], [-70.99, -70.985], "row 0.*look swapped"),
        ([-70.99, -70.99, 44.7], [44.7, 44.7, -70.99], "row 2.*look swapped"),
        ([70.99], [44.7], "minus sign"),
        ([-70.99, -70.99, 0], [44.7, 44.7, 0], "row 2.*exclude_far_fixes"),
        ([-70.99, np.nan], [44.7, 44.7], "row 1.*no coordinates"),
        ([-70.99], [44.7, 44.7], "as many"),
    ],
)
def test_impossible_fixes_are_refused(awkward, longitude, latitude, message):
    with pytest.raises(InputError, match=message):
        River.from_file(awkward / "river.geojson", (-71, 44.7)).locate(longitude, latitude)


def test_eastings_and_northings_need_the_right_zone(awkward):
    river = River.from_file(awkward / "river.geojson", (-71, 44.7))
    # -70.99, 44.7 in UTM zone 19.
    assert river.locate(342_340, 4_951_550, crs="EPSG:32619").from_mouth_m[0] == pytest.approx(793, abs=10)
    with pytest.raises(InputError, match=r"km from river\.geojson.*zone 18N"):
        river.locate(342_340, 4_951_550, crs="EPSG:32618")


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({}, r"needs a mouth.*\[-71.00000, 44.70000\]"),
        ({"mouth": (44.7, -71)}, "mouth.*swapped"),
        ({"mouth": (-71, 44.7), "crs": "EPSG:32612"}, "not meant for"),
        ({"mouth": (-71, 44.7), "crs": "UTM"}, "not a known"),
    ],
)
def test_a_bad_mouth_or_coordinate_system_is_refused(awkward, options, message):
    with pytest.raises(InputError, match=message):
        River.from_file(awkward / "river.geojson", **options)


@pytest.mark.parametrize("crs", [None, "EPSG:4326", "EPSG:3857", "EPSG:26848", 26919])
def test_lengths_are_metres_on_the_ground_in_degrees_mercator_or_feet(awkward, crs):
    # 0.02° of longitude at 44.7° N on the WGS 84 ellipsoid.
    river = River.from_file(awkward / "river.geojson", (-71, 44.7), crs=crs)
    assert river.length_m == pytest.approx(1585.1, abs=0.5)


def test_every_gap_is_reported_at_once(drawn, at):
    river = drawn([(0, 0), (100, 0)], [(130, 0), (200, 0)], [(250, 0), (400, 0)], [(490, 0), (600, 0)])
    with pytest.raises(InputError, match=r"90 m.*50 m.*30 m.*tolerance_m 51 or every gap.*tolerance_m 91"):
        located(river, at((150, 0), (300, 0)))


def test_a_mouth_far_from_the_river_is_offered_the_nearest_ends(drawn):
    teeth = [[(1000 * n, 0), (1000 * n, 500)] for n in range(1, 9)]
    with pytest.raises(InputError, match="nearest ends") as refusal:
        drawn([(0, 0), (9000, 0)], *teeth, mouth=(12_000, 0))
    plane = drawn([(0, 0), (9000, 0)]).plane
    assert f'use -p mouth "{plane.place((9000, 0))}" or' in str(refusal.value)
