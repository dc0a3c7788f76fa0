"""Fixed receivers: visits by hand, known rates from simulated fish, and real exports."""

import numpy as np
import pandas as pd
import pytest

from analysis.errors import InputError
from analysis.inputs import read
from analysis.telemetry import summarise_stations, track
from analysis.telemetry.page import schematic

STATIONS = pd.DataFrame({"station": ["a", "b", "c"], "river_km": [10, 10.4, 12]})


def heard(*rows):
    """Make detections of fish A from pairs of a station and its minutes."""
    table = pd.DataFrame(rows, columns=["station", "minute"]).explode("minute", ignore_index=True)
    minutes = pd.to_timedelta(table.pop("minute").astype(float), "min")
    return table.assign(fish_id="A", time=pd.Timestamp("2024-06-01 10:00") + minutes)


def test_visits_residence_and_travel():
    fixes = heard(("a", [0, 10, 30, 100]), ("c", [220, 226])).assign(duration_s=[0, 0, 0, 0, 0, 360])
    summary = summarise_stations(track(fixes, stations=STATIONS))
    table = summary.stations.set_index("station")
    assert table[["fish", "visits", "detections"]].values.tolist() == [[1, 2, 4], [0, 0, 0], [1, 1, 2]]
    assert list(table.total_residence_h.dropna()) == pytest.approx([0.5, 0.2])
    assert table.efficiency.dropna().to_dict() == {"b": 0}
    passage = summary.passages.query("fish > 0")
    assert passage[["from", "to", "direction", "median_travel_h"]].values.tolist() == [
        ["a", "c", "upstream", 2]
    ]


@pytest.mark.parametrize(
    "minutes", [([0, 2, 4], [0, 2, 4]), ([0, 4], [2]), (range(0, 200, 4), range(2, 202, 4))]
)
def test_a_fish_between_two_receivers_has_not_swum_to_and_fro(minutes):
    fixes = heard(*zip("ab", map(list, minutes), strict=True))
    placed = fixes.merge(STATIONS)
    for tracks in (track(fixes, stations=STATIONS), track(placed), track(placed.drop(columns="station"))):
        assert tracks.fish.total_distance_m[0] <= 400


def test_an_array_is_one_station():
    tracks = track(
        heard(("a", 0), ("B", 60), ("c", 120)), stations=STATIONS.assign(array=["gate", "gate", None])
    )
    assert summarise_stations(tracks).stations[["station", "visits"]].values.tolist() == [
        ["gate", 2],
        ["c", 1],
    ]


def test_a_fish_that_one_receiver_hears_for_months_has_not_stopped():
    assert track(heard(("a", list(range(0, 200_000, 5000)))), stations=STATIONS).stopped(25, 30).empty


def test_a_station_on_another_branch_was_not_passed(drawn, at):
    river = drawn([(0, 0), (3000, 0)], [(1000, 0), (1000, 900)])
    stations = at((500, 0), (1000, 300), (2000, 0), (2900, 0)).assign(station=list("abcd"))
    table = summarise_stations(track(heard(("a", 0), ("d", 600)), river, stations=stations)).stations
    assert table.set_index("station").known_to_pass.to_dict() == {"a": 0, "b": 0, "c": 1, "d": 0}


def test_known_efficiency_and_passage_are_recovered():
    summary = summarise_stations(track(schematic.culvert(1, 5000), stations=schematic.ANTENNAS))
    # About 2,500 fish are behind each share, so three standard errors are 0.03.
    assert list(summary.stations.efficiency[:2]) == pytest.approx([schematic.EFFICIENCY] * 2, abs=0.03)
    culvert = summary.passages.iloc[0]
    assert culvert.corrected_share == pytest.approx(schematic.PASSAGE, abs=0.03)
    assert culvert.share == pytest.approx(schematic.PASSAGE * (1 - (1 - schematic.EFFICIENCY) ** 2), abs=0.03)
    assert culvert.median_travel_h == pytest.approx(5 * np.log(2), rel=0.1)


def test_a_barrier_that_no_fish_passed_has_its_row():
    fixes = pd.concat([heard(("a", 0)).assign(fish_id=name) for name in "ABCD"], ignore_index=True)
    row = summarise_stations(track(fixes, stations=STATIONS)).passages.iloc[0]
    assert list(row[["from", "to", "approached", "share"]]) == ["a", "b", 4, 0]


def test_only_the_listed_tags_are_kept_however_they_are_written():
    # Biomark's exports give both forms of a code.
    fixes = heard(("a", [0, 1, 2])).assign(fish_id=["3DD.003E04BB21", "900_226000000001", "test"])
    tags = pd.DataFrame({"fish_id": ["989.001040497441", "900226000000001"], "species": ["trout", "char"]})
    tracks = track(fixes, tags=tags)
    assert list(tracks.fish.species) == ["trout", "char"]
    assert "not your own: 1, such as test." in tracks.notes[0]
    with pytest.raises(InputError, match="none of the tags"):
        track(fixes, tags=tags.assign(fish_id=["1", "2"]))


def test_a_station_in_two_places_is_refused():
    with pytest.raises(InputError, match='station "a" is listed twice'):
        track(heard(("a", 0)), stations=STATIONS.assign(station=["a", "a", "c"]))


@pytest.mark.parametrize(
    ("files", "fish", "phrase"),
    [
        (
            ["oregon_upstream.txt", "oregon_downstream.txt"],
            {"upstream": 59, "downstream": 60},
            "December 2066",
        ),
        (["ptagis.csv"], {"PRO": 130, "SAT": 34, "TOP": 24}, "visits to 20 stations"),
        (["biomark.txt"], {"01": 57}, "of 26 detections"),
        (["vue.csv"], {"VR2W-109924": 24}, "heard 24 fish"),
    ],
)
def test_real_exports_with_no_positions(notebook, reference, files, fish, phrase):
    # The counts are those in the folder's SOURCES.md.
    study = notebook("telemetry", fixes=[reference / "telemetry/receivers" / name for name in files])
    assert study["heard"].stations.set_index("station").fish[list(fish)].to_dict() == fish
    assert phrase in study["answer"]
    assert " nan" not in study["text"].lower()
    assert "not known" not in study["text"]


def test_a_station_s_name_may_lose_its_zero_but_its_coordinates_need_a_river(at):
    tracks = track(heard(("01", 0), ("02", 60)), stations=STATIONS.assign(station=[1, 2, 3]))
    assert tracks.fish.total_distance_m[0] == 400
    stations = at((0, 0), (9, 0)).assign(station=["a", "b"], array="gate")
    tracks = track(heard(("a", 0), ("b", 1)), stations=stations)
    assert not tracks.measured
    assert summarise_stations(tracks).stations[["station", "visits"]].values.tolist() == [["gate", 1]]


def shoal(*groups):
    """Make detections from pairs of a number of fish and the rows of each."""
    tracks = [rows for fish, rows in groups for _ in range(fish)]
    return pd.concat([heard(*rows).assign(fish_id=n) for n, rows in enumerate(tracks)], ignore_index=True)


CULVERT = STATIONS[:2].assign(river_km=[2, 2.03])


@pytest.mark.parametrize("stations", [CULVERT, None])
def test_a_fish_that_swims_through_a_culvert_and_straight_back_got_by(stations):
    fixes = shoal((4, [("a", 0)]), (4, [("a", 0), ("b", 4)]), (2, [("a", [0, 12]), ("b", [4, 10])]))
    passages = summarise_stations(track(fixes, stations=stations)).passages
    assert passages[["from", "fish", "approached", "got_by"]].values.tolist() == [
        ["a", 6, 10, 6],
        ["b", 2, 0, 0],
    ]


def test_fish_that_return_to_a_culvert_and_fail_count_against_it():
    up, back = [("a", 0), ("b", 4)], ("b", 30_000)
    fixes = shoal((2, up), (3, [*up, back]), (1, [*up, back, ("a", 30_005)]))
    assert list(summarise_stations(track(fixes, stations=CULVERT)).passages.share) == [1, 1 / 4]


def test_stations_in_no_known_order_have_passages_but_no_shares():
    passages = summarise_stations(
        track(shoal((3, [("a", 0), ("b", 60)]), (3, [("a", 0), ("c", 99)])))
    ).passages
    assert list(passages.fish) == [3, 3]
    assert passages.share.isna().all()


def test_the_answer_points_out_a_test_tag_twin_stations_and_missed_fish(notebook, tmp_path):
    fixes = shoal((1, [("a", list(range(0, 3000, 60)))]), (3, [("a", 0), ("b", 60)]))
    fixes.to_csv(tmp_path / "fixes.csv", index=False)
    STATIONS.assign(river_km=[1, 2, 2]).to_csv(tmp_path / "stations.csv", index=False)
    answer = notebook("telemetry", fixes=tmp_path / "fixes.csv", stations=tmp_path / "stations.csv")["answer"]
    for words in ("as a test tag is: 0.", "b and c have the same position", "more may have got by"):
        assert words in answer


def test_times_that_lost_their_seconds_are_pointed_out(notebook, tmp_path):
    shoal((4, [("a", 0), ("b", 0)])).to_csv(tmp_path / "fixes.csv", index=False)
    answer = notebook("telemetry", fixes=tmp_path / "fixes.csv")["answer"]
    assert "4 fish seemed to be at two stations at once" in answer
    assert "no seconds" in answer


def test_passages_between_the_oregon_readers_are_the_switches_in_their_files(reference):
    files = sorted((reference / "telemetry/receivers").glob("oregon_*stream.txt"))
    rows = pd.concat([pd.read_csv(file, sep="\t") for file in files]).sort_values(["TAG", "ARR"])
    switches = rows[rows.TAG.eq(rows.TAG.shift()) & rows.SCD.ne(rows.SCD.shift())]
    passages = summarise_stations(track(read("fixes", files).table)).passages
    assert passages.set_index("to").passages.to_dict() == switches.SCD.value_counts().to_dict()


def test_the_answer_says_what_a_false_detection_does_to_efficiency(notebook, tmp_path):
    fixes = shoal((3, [("a", 0), ("b", 60), ("c", 9000)]), (1, [("a", 0), ("c", 1)]))
    fixes.to_csv(tmp_path / "fixes.csv", index=False)
    STATIONS.assign(river_km=[0, 1, 60]).to_csv(tmp_path / "stations.csv", index=False)
    answer = notebook("telemetry", fixes=tmp_path / "fixes.csv", stations=tmp_path / "stations.csv")["answer"]
    assert "efficiency of “b” from 75% to 100%" in answer


def test_the_answer_says_what_a_false_detection_does_to_passage(notebook, tmp_path):
    fixes = [heard(("a", 0)).assign(fish_id=name) for name in "ABCD"]
    pd.concat([*fixes, heard(("b", 1))]).to_csv(tmp_path / "fixes.csv", index=False)
    STATIONS.assign(river_km=[0, 50, 60]).to_csv(tmp_path / "stations.csv", index=False)
    answer = notebook("telemetry", fixes=tmp_path / "fixes.csv", stations=tmp_path / "stations.csv")["answer"]
    assert "from “a” on to “b” from 25% to 0%" in answer
