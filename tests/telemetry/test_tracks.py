"""Tracks short enough to work by hand."""

from datetime import date
from itertools import permutations, product

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from analysis.errors import InputError
from analysis.telemetry import River, comparisons, measure_overlap, track


def test_the_awkward_fixes(awkward):
    river = River.from_file(awkward / "river.geojson", (-71, 44.7))
    fish = track(pd.read_csv(awkward / "fixes.csv", dtype={"fish_id": str}), river).fish
    assert fish.set_index("fish_id").total_distance_m.round().to_dict() == {"07": 1110, "12": 79}
    with pytest.raises(InputError, match=r'"07".*two species.*brook trout.*bass'):
        track(pd.read_csv(awkward / "fixes_reused_tag.csv", dtype={"fish_id": str}), river)


@settings(max_examples=20)
@given(st.lists(st.integers(0, 99), min_size=1, max_size=9), st.randoms())
def test_distances_on_one_channel_whatever_the_row_order(tracked, km, random):
    rows = [("A", day, place) for day, place in enumerate(km)]
    random.shuffle(rows)
    fish, metres = tracked(rows).fish.iloc[0], 1000 * np.array(km)
    assert fish.total_distance_m == np.abs(np.diff(metres)).sum()
    assert fish.net_distance_m == abs(metres[-1] - metres[0])
    assert fish.farthest_distance_m == np.abs(metres - metres[0]).max()
    assert fish.home_range_m == np.ptp(metres)


def test_a_track_runs_from_release_to_death(tracked):
    fixes = [
        (0, 9, None),
        (1, 2, "alive"),
        (1, 1, "released"),
        (5, 4, "dead"),
        (9, 0, None),
        (np.nan, 7, None),
    ]
    tracks = tracked([("A", day, km, "trout", status) for day, km, status in fixes])
    assert list(tracks.path.river_km) == [1, 2, 4]
    assert list(tracks.fixes.left_out != "") == [True, False, False, False, True, True]
    assert tracks.fish.ended[0] == "dead"
    assert sum("left out" in note for note in tracks.notes) == 3


def test_skipping_the_first_days_keeps_the_release_site(tracked):
    rows = [("A", 0, 1), ("A", 2, 5), ("A", 5, 6), ("A", 6, 2)]
    assert tracked(rows).fish.total_distance_m[0] == 9000
    assert list(tracked(rows, skip_days=5).path.river_km) == [1, 2]


def test_tied_times_take_the_shortest_order_and_have_no_rate(tracked):
    path = tracked([("A", 0, 0), ("A", 2, 3), ("A", 2, 1)]).path
    assert list(path.step_m[1:]) == [1000, 2000]
    assert list(path.rate_m_day.dropna()) == [500]
    rows = [("A", 0, 40), ("A", 1, 20), ("A", 1, 30), ("A", 2, 0), ("A", 2, 10)]
    assert tracked(rows).fish.total_distance_m[0] == 40_000


@settings(max_examples=25)
@given(st.lists(st.tuples(st.integers(0, 2), st.integers(0, 30)), min_size=2, max_size=7))
def test_no_order_of_tied_fixes_is_shorter(tracked, fixes):
    days = [[km for day, km in fixes if day == n] for n in range(3)]
    least = min(np.abs(np.diff(sum(order, ()))).sum() for order in product(*map(permutations, days)))
    assert tracked([("A", *fix) for fix in fixes]).fish.total_distance_m[0] == 1000 * least


def test_a_far_fix_is_flagged_and_left_out_only_on_request(drawn, at):
    river, fixes = drawn([(0, 0), (1000, 0)]), at((100, 0), (900, 800), (200, 0))
    kept, excluded = track(fixes, river), track(fixes, river, exclude_far_fixes=True)
    assert list(kept.fixes.far) == list(excluded.fixes.far) == [False, True, False]
    assert (kept.fish.total_distance_m[0], excluded.fish.total_distance_m[0]) == pytest.approx((1500, 100))


def test_coordinates_need_a_river_and_eastings_a_crs(drawn, at):
    fixes = at((100, 0))
    with pytest.raises(InputError, match="Set river and mouth"):
        track(fixes)
    with pytest.raises(InputError, match="Set crs"):
        track(fixes.rename(columns={"longitude": "x", "latitude": "y"}), drawn([(0, 0), (1000, 0)]))


def test_a_tag_that_stops_is_pointed_out_and_kept(tracked):
    places = {"stops": [0, 2, 2.01, 2], "returns": [2, 2, 5, 2], "dead": [2, 2, 2, 2]}
    rows = [
        (name, 20 * i, km, "trout", "dead" if (name, i) == ("dead", 3) else "alive")
        for name in places
        for i, km in enumerate(places[name])
    ]
    tracks = tracked(rows)
    assert tracks.stopped(25, 30)[["fish_id", "n_fixes", "days"]].values.tolist() == [["stops", 3, 40]]
    assert tracks.stopped(25, 41).empty
    assert len(tracks.path) == 12


def test_rates_belong_to_the_period_in_which_a_step_ends(tracked):
    path = tracked([("A", 0, 0), ("A", 2, 2), ("A", 4, 3), ("A", 9, 4), ("B", 0, 0), ("B", 4, 12)]).path
    periods = {"first": (date(2024, 6, 1), date(2024, 6, 5)), "second": (date(2024, 6, 6), date(2024, 6, 30))}
    table = comparisons.rates(path, periods)
    assert table[["steps", "mean_m_day", "fish_mean_m_day"]].values.tolist() == [
        [3, 1500, 1875],
        [1, 200, 200],
    ]


def test_release_in_a_reach_is_not_use_of_it(tracked):
    path = tracked([("A", 0, 1.5), ("A", 1, 5), ("B", 0, 5), ("B", 1, 1.5), ("B", 2, 4)]).path
    assert comparisons.reach_use(path, {"Pond": (2, 1)}).iloc[0, 2:].tolist() == [1, 0.5, 0]


def test_equal_distances_tie_wherever_they_are_on_the_river(tracked):
    rows = [(fish, day, round(fish / 10 + 0.3 * day, 1)) for fish in range(200) for day in range(4)]
    assert set(tracked(rows).fish.filter(like="_m").to_numpy().ravel()) == {900}


def test_a_fish_that_died_in_the_skipped_days_is_still_known_to_be_dead(tracked):
    tracks = tracked([("A", 0, 1, "trout", "released"), ("A", 2, 3, "trout", "dead")], skip_days=5)
    assert tracks.fish[["n_fixes", "ended"]].values.tolist() == [[1, "dead"]]


def test_a_second_release_is_pointed_out(tracked):
    tracks = tracked([("A", 0, 1, "trout", "released"), ("A", 9, 30, "trout", "released")])
    assert "Second releases of one tag: 1, such as row 1." in tracks.notes[-1]


def test_a_status_is_understood_or_refused(tracked):
    rows = [("A", day, day, "trout", status) for day, status in enumerate(["Released", "", " Dead", None])]
    assert tracked(rows).fish.total_distance_m[0] == 2000
    with pytest.raises(InputError, match='row 4: status is "eaten"'):
        tracked([*rows, ("A", 5, 5, "trout", "eaten")])


def test_arguments_of_the_wrong_kind_are_refused(drawn, at):
    river, fixes = drawn([(0, 0), (900, 0)]), at((100, 0), (400, 0))
    places = river.locate(fixes.longitude, fixes.latitude)
    assert river.distance(places.iloc[0], places.iloc[1]) == pytest.approx([300])
    with pytest.raises(InputError, match="rows from locate"):
        river.distance((-71, 44.7), (-70.9, 44.7))
    with pytest.raises(InputError, match="from_file"):
        track(fixes, "river.shp")
    with pytest.raises(InputError, match='row 0: river_km is "pond"'):
        track(fixes.assign(river_km="pond"))
    with pytest.raises(InputError, match="result of track"):
        measure_overlap(fixes)
