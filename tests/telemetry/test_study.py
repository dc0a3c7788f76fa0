"""The chapter's prose and figures, on the studies that a report must survive."""

from functools import partial

import numpy as np
import pandas as pd
import pytest
from statsmodels.stats.proportion import proportion_confint

from analysis.errors import InputError
from analysis.telemetry.page import claims, figures
from analysis.telemetry.page.example import example

HEADER = "fish_id,time,river_km,species,length_mm\n"
ODD_FIXES = {
    "one fix": (HEADER + "A,2024-06-01,1,trout,200", "None has a second fix"),
    "tied times": (HEADER + "A,2024-06-01,1,trout,200\nA,2024-06-01,3,trout,200", "distance was 2 km"),
    "no species": ("fish_id,time,river_km\nA,2024-06-01,1\nA,2024-06-03,1.5\nB,2024-06-01,2", "250 m a day"),
    "nothing moves": (
        HEADER + "\n".join(f"{n},2024-0{month}-01,1,{'ab'[n % 2]},200" for n in range(8) for month in "5678"),
        "Every fish moved the same distance",
    ),
}


@pytest.fixture
def study_of(notebook):
    return partial(notebook, "telemetry")


def told(study):
    assert " nan" not in study["text"].lower()
    assert "not known" not in study["text"]
    return study["text"]


def test_the_simulation_has_the_thesis_s_counts_and_says_what_it_is(study_of):
    study, results = study_of(), claims.results().set_index("name")
    assert (
        study["compared"]
        .by_species.set_index("species")[["relocated", "moved"]]
        .equals(results[["relocated", "moved"]])
    )
    assert study["text"].count("In the simulation,") == 14
    assert "simulated" in study["answer"]


def test_the_example_is_labelled_simulated_until_its_fixes_are_replaced(study_of, tmp_path):
    files, path = example().files, tmp_path / "simulated_fixes.csv"
    (tmp_path / "river.geojson").write_text(files["schematic_river.geojson"], encoding="utf-8")
    for shift, stamp in ((0, "simulated"), (1e-4, None)):
        files[path.name].eval(f"longitude = longitude + {shift}").to_csv(path, index=False)
        assert (
            study_of(fixes=path, river=tmp_path / "river.geojson", mouth=example().values["mouth"])["stamp"]
            == stamp
        )


@pytest.mark.parametrize("case", ODD_FIXES)
def test_odd_studies_give_a_readable_report(study_of, tmp_path, case):
    fixes, phrase = ODD_FIXES[case]
    (tmp_path / "fixes.csv").write_text(fixes, encoding="utf-8")
    (tmp_path / "daily.csv").write_text("time,temperature_c\n2024-06-01,12\n2024-06-02,14", encoding="utf-8")
    text = told(
        study_of(fixes=tmp_path / "fixes.csv", temperature=tmp_path / "daily.csv", reaches={"Pond": [1, 2]})
    )
    assert phrase in text
    assert "Rapid River" not in text


def test_a_thousand_fish_of_many_species(study_of, tmp_path):
    fish = np.repeat(np.arange(1000), 3)
    km = np.random.default_rng(1).uniform(0, 9, 3000)
    dates = np.tile(pd.date_range("2024-06-01", periods=3), 1000)
    table = pd.DataFrame(
        {"fish_id": fish, "time": dates, "river_km": km, "species": np.array([*"abcdefg"])[fish % 7]}
    )
    table.to_csv(tmp_path / "fixes.csv", index=False)
    study = study_of(fixes=tmp_path / "fixes.csv", replicates=99)
    assert "Of 1,000 fish" in told(study)
    assert len(study["overlap"]) == 21


def test_the_table_of_fixes_keeps_the_file_s_order(study_of, awkward):
    study = study_of(fixes=awkward / "fixes.csv", river=awkward / "river.geojson", mouth=[-71, 44.7])
    # A thousandth of a degree of longitude is 79.26 m at 44.7° N.
    assert list(study["tracks"].fixes.from_mouth_m) == pytest.approx(
        79.257 * np.array([1, 15, 5, 6]), abs=0.1
    )
    assert "1.11 km, by fish 07" in told(study)


@pytest.mark.parametrize(
    ("fixes", "river", "message"),
    [
        ("fixes_swapped.csv", "river.geojson", r"fixes_swapped\.csv, row 2.*swapped"),
        ("fixes_reused_tag.csv", "river.geojson", '"07" is recorded on two species'),
        ("fixes.csv", "river_with_gap.geojson", "row 3.*396 m.*join_tolerance_m"),
    ],
)
def test_awkward_files_are_refused(study_of, awkward, fixes, river, message):
    with pytest.raises(InputError, match=message):
        study_of(fixes=awkward / fixes, river=awkward / river, mouth=[-71, 44.7])


def test_a_river_without_fixes_is_not_filled_with_simulated_fish(study_of, awkward):
    with pytest.raises(InputError, match="Give a fixes file"):
        study_of(river=awkward / "river.geojson", mouth=[-71, 44.7])


@pytest.mark.parametrize(
    ("periods", "message"),
    [("{a: [July, 5]}", "in the form"), ("{a: [2005-07-01, 2005-06-01]}", "before it starts")],
)
def test_bad_periods_are_refused_with_the_remedy(study_of, periods, message):
    with pytest.raises(InputError, match=message):
        study_of(periods=periods)


def test_windy_gap_with_its_gauge(study_of, reference):
    folder = reference / "telemetry" / "windy_gap"
    files = {name: folder / f"{name}.csv" for name in ("fixes", "temperature", "discharge")}
    study = study_of(
        **files, river=folder / "river.geojson", mouth=[-106.068, 40.0871], thermal_limits_c={"loc": 18}
    )
    readings = pd.read_csv(files["temperature"])
    assert study["hot_days"].peak_over[0] == readings.time[readings.temperature_c > 18].str[:10].nunique()
    assert "Of 868 fish" in told(study)
    assert "may be mere error" in study["text"]


def test_the_published_shares_have_wilson_intervals():
    movers = claims.movers()
    low, high = proportion_confint([23, 13, 7], [24, 18, 22], method="wilson")
    assert np.allclose(movers[["low", "high"]], np.c_[low, high])
    labels = [text.get_text() for text in figures.published_movers(movers).axes[0].texts]
    assert labels == ["23 of 24", "13 of 18", "7 of 22"]


@pytest.fixture
def parting(tmp_path):
    """Six fish of each species, released together. Those of one species then move exactly 900 m."""
    rows = [
        f"{name}{n},2024-06-0{day},{10.1 if day == 1 else km},{name},{200 + n + day}"
        for name, km in (("_stays", 10.1), ("goes", 11.0))
        for n in range(6)
        for day in (1, 2, 3)
    ]
    (tmp_path / "fixes.csv").write_text(HEADER + "\n".join(rows), encoding="utf-8")
    (tmp_path / "old.csv").write_text("time,temperature_c\n2019-06-01,12\n2019-06-02,14", encoding="utf-8")
    return {"fixes": tmp_path / "fixes.csv", "temperature": tmp_path / "old.csv"}


def test_the_answer_says_whether_the_species_met(study_of, parting):
    study = study_of(**parting, moved_m=900)
    assert "together less often than their release sites would explain (_stays with goes)" in study["answer"]
    assert "0 fish ended more than 900 m farther" in study["text"]


def test_a_logger_and_limits_that_miss_the_fish_are_pointed_out(study_of, parting):
    text = told(study_of(**parting, thermal_limits_c={"gose": 20}, flow_period=["0001-01-01", "9999-12-31"]))
    assert "None of those days falls within the tracking" in text
    assert "No tagged species is named gose" in text


def test_a_distant_reach_does_not_squash_the_tracks(study_of, parting):
    study = study_of(**parting, reaches={"Sea": [500, 600], "Pond": [10.5, 90]})
    axes = figures.tracks(study["given"], study["tracks"]).axes[0]
    assert axes.get_ylim()[1] < 12
    assert [text.get_text() for text in axes.texts] == ["Pond"]


def test_a_flow_regression_across_seasons_carries_a_warning(study_of, parting, tmp_path):
    time = pd.date_range("2024-01-01", "2024-12-31", freq="12h")
    for name in ("temperature_c", "discharge_m3s"):
        values = np.random.default_rng(1).uniform(5, 15, len(time))
        pd.DataFrame({"time": time, name: values}).to_csv(tmp_path / f"{name}.csv", index=False)
    files = parting | {
        "temperature": tmp_path / "temperature_c.csv",
        "discharge": tmp_path / "discharge_m3s.csv",
    }
    assert "span seasons" in told(study_of(**files))
    assert "span seasons" not in told(study_of(**files, flow_period=["2024-07-01", "2024-08-31"]))
