"""The chapter on a user's own records: what is skipped, and whether the sentences stay true."""

from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest

from analysis.barriers.page.paper import lakes_table
from analysis.barriers.records import TRAP_COLUMNS
from analysis.barriers.simulation import simulated_lake
from analysis.errors import InputError


@pytest.fixture
def study_of(tmp_path, notebook):
    def study(*tables, **values):
        path = tmp_path / "lakes.csv"
        pd.concat(tables).to_csv(path, index=False)
        return SimpleNamespace(**notebook("barriers", lakes=str(path), replicates=10, **values))

    return study


def test_a_file_of_table_3_gives_the_default_tests(study_of, paper_tests):
    table = study_of(lakes_table()).f_tests
    assert list(table.columns[:6]) == ["lake", "f", "p", "df_full", "trap_ratio", "creel_ratio"]
    assert list(table["f"]) == pytest.approx([test.summary()["f"] for test in paper_tests.values()])


def test_lakes_that_cannot_be_fitted_are_named_and_the_rest_run(study_of, records):
    brief, unblocked = records.iloc[8:12].assign(lake="Brief"), records.assign(lake="Open", period="before")
    study = study_of(brief, records, unblocked)
    assert list(study.f_tests["lake"]) == ["Pond"]
    assert "Brief is skipped, because it has too few years" in study.text
    assert 'Open is skipped, because it has no "after" period' in study.text
    assert "Too little was recorded to test Brief and Open" in study.answer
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
    said = study_of(lake, emigration_rate=0.5).text
    assert "0.5 times as high for nets" in said
    assert "fell from 9.5 to 1.5 in Pond" in said
    assert "rose from 0.0 to 1.0 in Pond" in said
    assert "follows the ages well" in said
    assert "needs a blocked lake and a control" in said
    assert "If 50% of mature fish leave" in said


def test_no_change_is_reported_as_none(study_of):
    said = study_of(simulated_lake(np.random.default_rng(1), years=10)).text
    assert "no clear gain of stocked trout." in said
    assert "F-test finds" not in said.splitlines()[-1]
    assert "No lake has yearly trophy counts" in said
    assert "No lake has wild fish" in said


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
        assert "trophy catches are not tested" in study.text
    assert "is left blank" in study.text
    said = study.text
    assert "never vary" in said
    assert "nan" not in said.split()
    assert "not known times" not in said
    for figure in filter(None, study.drawn.values()):
        figure.draw_without_rendering()


def test_an_age_that_was_never_counted_leaves_the_others_whole(study_of, records):
    said = study_of(records.assign(trap_age_4=np.nan)).text
    assert f"caught {records[TRAP_COLUMNS[:3]].to_numpy().sum():,.0f} stocked trout" in said
    before = records.loc[records["period"] == "before", TRAP_COLUMNS[:3]].sum()
    assert f"{1 - before.iloc[0] / before.sum():.0%}" in said
    yearlings = study_of(records.assign(**dict.fromkeys(TRAP_COLUMNS[1:], np.nan))).text
    assert "cannot show how well" in yearlings
    assert "share of netted fish aged 2" not in yearlings


def test_the_ratio_for_nets_is_also_given_by_baranovs_equation(study_of):
    # Known truth: a doubling, in nets that follow Baranov's equation. The printed one gives about its root.
    rng = np.random.default_rng(1)
    study = study_of(simulated_lake(rng, ratio=2, stocked=1e6, catch_sd=0, trap_equation="baranov"))
    assert study.found["trap_ratio"] < 1.7
    assert "with availability, it is 2." in study.text


def test_catches_beyond_the_stocking_are_not_blamed_on_the_ages(study_of, records):
    assert "too few fish" in study_of(records.assign(stocked=3)).text


def test_the_story_told_of_rock_lake_is_true(study_of):
    table = lakes_table().query("lake == 'Rock Lake'")
    paper = study_of(table)
    anglers = paper.focus.full.availability.conf_int().loc["creel", "ratio"]
    assert paper.gain < anglers["low"]
    later = table.assign(period=np.where(table["year"] > 1993, "after", "before"))
    assert study_of(later).focus.summary()["p"] > 0.05


def test_the_legend_keeps_a_name_that_begins_with_an_underscore(study_of, records):
    (legend,) = study_of(records.assign(lake="_x")).drawn["sensitivity"].legends
    assert [text.get_text() for text in legend.get_texts()] == ["_x"]


def test_the_answer_finds_a_barrier_that_the_f_test_misses(study_of):
    study = study_of(simulated_lake(np.random.default_rng(1), emigration_rate=0.37).assign(blocked="yes"))
    assert "clear gain of stocked trout in the blocked lake" in study.answer
    assert "hardier strain" in study.answer
    assert study.found["p"] > 0.05
