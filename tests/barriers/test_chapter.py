"""The chapter on a user's own records: what is skipped, and whether the sentences stay true."""

import numpy as np
import pandas as pd
import pytest

from analysis.barriers.page import figures, prose
from analysis.barriers.paper import lakes_table
from analysis.barriers.parameters import Parameters
from analysis.barriers.records import TRAP_COLUMNS
from analysis.barriers.simulation import simulated_lake
from analysis.barriers.study import Study
from analysis.errors import InputError
from analysis.present.words import to_plain

SENTENCES = (
    "answer records availability catch_rates ages trophies wild power sensitivity counts effects forecast"
)
FIGURES = "records wild availability catch_rates ages power sensitivity effects"


@pytest.fixture
def study_of(tmp_path):
    def study(*tables, **values):
        path = tmp_path / "lakes.csv"
        pd.concat(tables).to_csv(path, index=False)
        return Study(Parameters.checked({"lakes": str(path), "replicates": 10} | values, "barriers"))

    return study


def sentences(study):
    return {name: to_plain(getattr(prose, name)(study)) for name in SENTENCES.split()}


def test_a_file_of_table_3_gives_the_default_tests(study_of):
    default = Study(Parameters()).availability_tests
    assert list(default.columns[:6]) == ["lake", "f", "p", "df_full", "trap_ratio", "creel_ratio"]
    pd.testing.assert_frame_equal(study_of(lakes_table()).availability_tests, default)


def test_lakes_that_cannot_be_fitted_are_named_and_the_rest_run(study_of, records):
    brief, unblocked = records.iloc[8:12].assign(lake="Brief"), records.assign(lake="Open", period="before")
    study = study_of(brief, records, unblocked)
    assert list(study.availability_tests["lake"]) == ["Pond"]
    assert "Brief is skipped, because it has too few years" in study.notes[0]
    assert 'Open is skipped, because it has no "after" period' in study.notes[1]
    assert "Too little was recorded to test Brief and Open" in prose.answer(study)
    with pytest.raises(InputError, match=r"no lake can be fitted.*Brief.*Open"):
        study_of(brief, unblocked)
    with pytest.raises(InputError, match="waterbody: Brief is skipped"):
        study_of(brief, records, waterbody="Brief")


def test_the_focus_is_the_chosen_lake_or_else_a_blocked_one(study_of, records):
    steady = simulated_lake(np.random.default_rng(2), "Steady").assign(blocked="yes")
    both = records.assign(blocked="no"), steady
    assert study_of(*both).focus.lake.name == "Steady"
    assert study_of(*both, waterbody="Pond").focus.lake.name == "Pond"
    with pytest.raises(InputError, match='Did you mean "Steady"'):
        study_of(*both, waterbody="Stedy")


def test_sentences_follow_a_fall_as_well_as_a_rise(study_of):
    lake = simulated_lake(np.random.default_rng(1), "Pond", ratio=0.5, stocked=1e5, catch_sd=0)
    after = lake["period"] == "after"
    lake = lake.assign(
        trophies=np.where(after, 1, 9) + lake["year"] % 2, trap_wild=after * lake["trap_nights"]
    )
    said = sentences(study_of(lake, emigration_rate=0.5))
    assert "0.5 times as available to nets" in said["answer"]
    assert "fell from 9.5 to 1.5 in Pond" in said["trophies"]
    assert "rose from 0.0 to 1.0 in Pond" in said["wild"]
    assert "follows the ages well" in said["catch_rates"]
    assert "needs a blocked lake and a control" in said["effects"]
    assert "If 50% of mature fish leave" in said["forecast"]


def test_no_change_is_reported_as_none(study_of):
    said = sentences(study_of(simulated_lake(np.random.default_rng(1), years=10)))
    assert "did not change detectably" in said["answer"]
    assert "does not show that the barrier did nothing" in said["answer"]
    assert "No lake has yearly trophy counts" in said["trophies"]
    assert "No lake has wild fish" in said["wild"]


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("oddity", ["no anglers", "empty nets after"])
def test_odd_records_give_a_whole_chapter(study_of, records, oddity):
    odd = records[records["year"].between(2006, 2014)].assign(
        lake="$5 <Pond> " + "x" * 60, blocked="yes", trophies=0
    )
    if oddity == "no anglers":
        odd[["creeled", "released", "trips"]] = np.nan
        study = study_of(odd)
    else:
        odd.loc[odd["period"] == "after", TRAP_COLUMNS] = 0
        study = study_of(odd, records.iloc[5:15].assign(blocked="no", trophies=[1] + [np.nan] * 9))
        assert any("trophy catches are not tested" in note for note in study.notes)
    assert any("is left blank" in note for note in study.notes)
    said = sentences(study)
    assert "never vary" in said["trophies"]
    assert not [text for text in said.values() if "nan" in text.split() or "not known times" in text]
    for name in FIGURES.split():
        if figure := getattr(figures, name)(study):
            figure.draw_without_rendering()


def test_an_age_that_was_never_counted_leaves_the_others_whole(study_of, records):
    said = sentences(study_of(records.assign(trap_age_4=np.nan)))
    assert f"caught {records[TRAP_COLUMNS[:3]].to_numpy().sum():,.0f} stocked trout" in said["records"]
    before = records.loc[records["period"] == "before", TRAP_COLUMNS[:3]].sum()
    assert f"{1 - before.iloc[0] / before.sum():.0%}" in said["ages"]
    yearlings = sentences(study_of(records.assign(**dict.fromkeys(TRAP_COLUMNS[1:], np.nan))))
    assert "cannot show how well" in yearlings["catch_rates"]
    assert not yearlings["ages"]


def test_the_ratio_for_nets_is_also_given_by_baranovs_equation(study_of):
    # Known truth: a doubling, in nets that follow Baranov's equation. The printed one gives about its root.
    rng = np.random.default_rng(1)
    study = study_of(simulated_lake(rng, ratio=2, stocked=1e6, catch_sd=0, trap_equation="baranov"))
    assert study.headline["trap_ratio"] < 1.7
    assert to_plain(prose.availability(study)).endswith("it is 2.")


def test_catches_beyond_the_stocking_are_not_blamed_on_the_ages(study_of, records):
    assert "too few fish" in prose.catch_rates(study_of(records.assign(stocked=3)))


def test_the_story_told_of_rock_lake_is_true(study_of):
    paper, table = Study(Parameters()), lakes_table().query("lake == 'Rock Lake'")
    anglers = paper.focus.full.availability.conf_int().loc["creel", "ratio"]
    assert paper.headline["barrier_gain"] < anglers["low"]
    later = table.assign(period=np.where(table["year"] > 1993, "after", "before"))
    assert study_of(later).focus.summary()["p"] > 0.05


def test_the_legend_keeps_a_name_that_begins_with_an_underscore(study_of, records):
    (legend,) = figures.sensitivity(study_of(records.assign(lake="_x"))).legends
    assert [text.get_text() for text in legend.get_texts()] == ["_x"]
