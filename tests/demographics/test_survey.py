"""The pipeline on simulated surveys with a known truth, and the chapter's words on odd ones."""

import re
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from analysis import demographics
from analysis.cli.fit import fit_file
from analysis.demographics.simulation import simulate_survey
from analysis.errors import InputError


@pytest.fixture(scope="module")
def simulated():
    return simulate_survey(2, [demographics.idaho_water(name, 1) for name in ("Duck Lake", "Martin Lake")])


def analyse(fish, marks=None, **options):
    return demographics.analyse_survey(
        fish, marks, **{"replicates": 99, "selectivity_model": "lognormal"} | options
    )


def test_correcting_for_the_net_recovers_known_rates():
    truth = replace(demographics.idaho_water("Duck Lake", 1), n=40_000)
    water = analyse(
        simulate_survey(1, [truth]).fish, first_age=2, weighted_growth=True, bin_width_mm=10
    ).water()
    assert water.correction == "gill net"
    # Ten aged fish a bin, not the catch, limit the precision.
    assert (water.z, water.linf) == pytest.approx((truth.z, truth.linf), rel=0.1)
    assert water.mortality.at["gill net", "z_low"] < truth.z < water.mortality.at["gill net", "z_high"]
    assert water.selectivity([90, 200, 300]) == pytest.approx(truth.selectivity([90, 200, 300]), rel=0.05)


def test_marks_undo_a_gear_that_misses_small_fish():
    # Half survive each year. The gear takes a quarter of age 1 and half of the rest, marked or not.
    age, present = np.arange(1, 10), 2 ** np.arange(11, 2, -1)
    caught = present // np.where(age == 1, 4, 2)
    fish = pd.DataFrame({"age": age.repeat(caught), "length_mm": 100.0 * age.repeat(caught)})
    fish["recaptured"] = fish.index % 4 == 0
    marks = pd.DataFrame({"length_mm": 100.0 * age.repeat(present // 4)})
    water = analyse(fish, marks, first_age=1, area_ha=2).water()
    assert water.s == pytest.approx(0.5, abs=0.01)  # the series stops at age 9
    assert water.mortality.at["none", "z"] < 0.6
    assert water.abundance == pytest.approx(present.sum(), rel=0.02)  # Chapman's +1s, once a group
    assert water.mortality.at["marks", "n"] == len(fish)


def test_interval_carries_the_uncertainty_of_the_key():
    fish = simulate_survey(1, [demographics.idaho_water("Dry Creek", 1)]).fish
    fish["age"] = fish["age"].where(fish.groupby(fish["length_mm"] // 20).cumcount() < 8)
    water = analyse(fish, first_age=2).water()
    counted = (1 - water.s) / np.sqrt(water.n * water.s * water.s)  # the SE if all had been aged
    assert water.draws["z"].std() > 2 * counted


def test_both_corrections_are_compared_where_a_water_has_both(simulated):
    survey = analyse(simulated.fish, simulated.marks)
    assert survey.water("martin lake").mortality["z"].dropna().index.tolist() == ["none", "gill net", "marks"]
    assert survey.vital_rates()["correction"].tolist() == ["gill net", "marks"]


def test_order_of_rows_changes_nothing(simulated):
    shuffled = (table.sample(frac=1, random_state=1) for table in (simulated.fish, simulated.marks))
    pd.testing.assert_frame_equal(
        analyse(*shuffled).vital_rates(), analyse(simulated.fish, simulated.marks).vital_rates()
    )


def test_other_species_and_thin_waters_leave_a_water_alone(simulated):
    fish = simulated.fish
    others = [
        fish.assign(species="Brown trout", length_mm=fish["length_mm"] * 2),
        fish.head(4).assign(waterbody="Puddle", mesh_mm=np.nan),
        fish.head(4).assign(waterbody="Nursery", length_mm=40.0),
    ]
    rates = (
        analyse(pd.concat([fish, *others]))
        .vital_rates()
        .query("species == 'Brook trout'")
        .set_index("waterbody")
    )
    pd.testing.assert_frame_equal(rates[:2], analyse(fish).vital_rates().set_index("waterbody"))
    assert rates.loc[["Nursery", "Puddle"], "n"].tolist() == [0, 4]
    assert rates.loc[["Nursery", "Puddle"], ["linf", "z"]].isna().all(axis=None)
    assert "need 10 aged fish" in rates.at["Puddle", "notes"]


def test_one_old_fish_worth_less_than_one_still_gives_mortality():
    # The old fish is of a size that the marks show to be easily caught, so its corrected count is below 1.
    fish = pd.DataFrame({"age": [1] * 12 + [2] * 6 + [3], "length_mm": [100] * 12 + [150] * 6 + [200]})
    fish["recaptured"] = fish.index.isin([0, 1, 2, 12, 13, 14, 15, 16, 17, 18])
    fish.loc[16:17, "length_mm"] = 200
    marks = pd.DataFrame({"length_mm": [100] * 20 + [150] * 20 + [200] * 3})
    water = analyse(fish, marks).water()
    assert water.z > water.mortality.at["none", "z"]


def test_a_mesh_that_caught_nothing_is_data(simulated):
    meshes = [10, 12.5, 18.5, 25, 33, 38]
    without, full = (
        analyse(simulated.fish, meshes_mm=m).selectivity["Brook trout"] for m in (meshes, [*meshes, 45])
    )
    assert full.net.mesh_mm[-1] == 45
    assert full.deviance > without.deviance
    with pytest.raises(InputError, match="38 mm mesh"):
        analyse(simulated.fish, meshes_mm=meshes[:-1])


def test_marks_are_matched_or_accounted_for(simulated):
    fish, marks = simulated.fish, simulated.marks
    assert "a name that no fish has" in " ".join(analyse(fish, marks.assign(waterbody="Marten Lake")).notes)
    alone = fish.query("waterbody == 'Martin Lake'").drop(columns=["waterbody", "species"])
    assert analyse(alone, marks).water().abundance == analyse(fish, marks).water("Martin Lake").abundance
    with pytest.raises(InputError, match="several waters"):
        analyse(fish, marks[["length_mm"]])
    with pytest.raises(InputError, match="recaptured column"):
        analyse(fish.drop(columns="recaptured"), marks)
    with pytest.raises(InputError, match="by name"):
        analyse(fish, area_ha=3)


def test_idaho_draws_centre_on_the_published_rates():
    water = demographics.idaho_water("dry creek")
    assert (water.linf, water.k, water.z, water.abundance, water.selectivity(225)) == (
        315,
        0.46,
        0.7,
        8474,
        0.93,
    )
    assert water.draws[["linf", "k", "z"]].median().tolist() == pytest.approx([315, 0.46, 0.7], rel=0.02)
    assert water.draws["linf"].corr(water.draws["k"]) < -0.8


@pytest.fixture
def told(notebook):
    """Return all that the chapter says of a file, having built every figure of it."""

    def run(path, **values):
        page = notebook("demographics", fish=str(path), replicates=99, **values)
        assert page["frequencies"]["none"].sum() == page["rates"]["n"].sum()
        assert not re.search(r"\bnan\b|\binf\b|simulated", page["text"].lower())
        return page["text"]

    return run


def test_pooled_years_are_declared(told, awkward):
    assert "2 years (2023 and 2024) were pooled" in told(awkward / "fish_two_years.csv")


def test_four_fish_get_reasons_in_place_of_rates(told, awkward):
    text = told(awkward / "fish_field_sheet.csv")
    assert "Survival could not be estimated" in text
    assert "need 10 aged fish, and there are 3" in text


def test_lengths_alone_still_give_a_report(told, tmp_path):
    (tmp_path / "fish.csv").write_text("length_mm\n60\n120\n180\n", encoding="utf-8")
    text = told(tmp_path / "fish.csv", thresholds_mm=[500])
    assert "1 fish under the minimum of 80 mm was left out" in text
    assert "which growth and survival need" in text
    assert "Unnamed" not in text.splitlines()[-1]


def small_stream(path, ages, counts):
    age = np.repeat(ages, counts)
    length = 200 * (1 - np.exp(-0.3 * age)) * np.resize([0.85, 1, 1.15], len(age))
    pd.DataFrame({"age": age, "length_mm": length.round()}).to_csv(path, index=False)
    return path


def test_minimum_length_is_declared_and_squared_with_fit_growth(told, tmp_path):
    path = small_stream(tmp_path / "fish.csv", [1, 2, 3, 4, 5], [30, 60, 30, 15, 6])
    alone = fit_file("growth", path, {})[0]
    text = told(path, first_age=2)
    assert "It leaves out 50 under 80 mm" in text
    assert f"as in troutbook fit growth, L∞ is {alone.linf:.0f} mm and K is {alone.k:.2f}" in text
    assert "cuts off fish of age 2 or more" in text
    whole = analyse(pd.read_csv(path), minimum_length_mm=0)
    assert (whole.waters[0].linf, whole.waters[0].notes) == (alone.linf, ())


def test_answer_does_not_vouch_for_a_survival_that_the_catch_cannot_give(told, tmp_path):
    path = small_stream(tmp_path / "fish.csv", [3, 4, 5, 6], [12, 6, 6, 9])
    assert "But catches do not fall with age" in told(path)
    text = told(path, first_age=1)
    assert "Survival could not be estimated" in text
    assert "first_age is 1, but the youngest age is 3" in text


def test_a_reader_who_counts_more_rings_is_named(told, tmp_path):
    (tmp_path / "fish.csv").write_text("length_mm,reader_1,reader_2\n120,1,2\n180,2,2\n", encoding="utf-8")
    assert "the second counts 0.5 years more" in told(tmp_path / "fish.csv")


def test_report_on_several_species(told, tmp_path, simulated):
    fish = pd.concat([simulated.fish, simulated.fish.assign(species="$5 trout", age=np.nan)])
    fish.to_csv(tmp_path / "fish.csv", index=False)
    text = told(tmp_path / "fish.csv", selectivity_model="gamma")
    assert "from 4 populations" in text
    assert "in the 2 where it could be estimated" in text


def quota_stream(rng, year_class_sd):
    """Return 1,200 fish with L∞ 330, K 0.4 and Z 0.7, of which eight in each 10 mm are aged."""
    at_age = np.exp(-0.7 * np.arange(1, 21) + rng.normal(0, year_class_sd, 20))
    age = 1 + rng.choice(20, 1200, p=at_age / at_age.sum())
    fish = pd.DataFrame({"length_mm": 330 * (1 - np.exp(-0.4 * (age + 0.2))) * rng.normal(1, 0.1, 1200)})
    return fish.assign(age=np.where(fish.groupby(fish["length_mm"] // 10).cumcount() < 8, age, np.nan))


def test_default_intervals_hold_with_varying_year_classes_and_quota_ageing():
    rng = np.random.default_rng(1)
    fish = pd.concat(quota_stream(rng, 0.4).assign(waterbody=str(n)) for n in range(60))
    rates = analyse(fish, replicates=199).vital_rates()
    # At a true 95%, fewer than 51 of 60 has a chance under 1 in 1,000. The paper's methods hold about half.
    for rate, truth in {"linf": 330, "k": 0.4, "z": 0.7}.items():
        assert (rates[f"{rate}_low"].le(truth) & rates[f"{rate}_high"].ge(truth)).sum() >= 51


def test_growth_is_weighted_only_for_a_subsample_unless_told(told, tmp_path):
    fish = quota_stream(np.random.default_rng(1), 0)
    assert analyse(fish).water().growth_fit == "weighted"
    assert analyse(fish.dropna()).water().growth_fit == "unweighted"
    assert analyse(fish, weighted_growth=False).water().linf == analyse(fish.dropna()).water().linf
    fish.round().to_csv(tmp_path / "fish.csv", index=False)
    assert "its interval is too narrow" in told(tmp_path / "fish.csv", weighted_growth=False)
    assert "-p weighted true" in " ".join(fit_file("growth", tmp_path / "fish.csv", {})[1])


def test_a_tally_is_that_many_fish(simulated):
    fish, marks = simulated.fish[["waterbody", "length_mm", "age", "recaptured"]], simulated.marks
    tallies = [
        table.value_counts(dropna=False).reset_index() for table in (fish, marks.drop(columns="species"))
    ]
    assert len(tallies[0]) < len(fish)
    pd.testing.assert_frame_equal(analyse(*tallies).vital_rates(), analyse(fish, marks).vital_rates())


@pytest.mark.parametrize("chapter", ["demographics", "management"])
def test_counts_without_lengths_are_sent_to_monitoring(notebook, tmp_path, chapter):
    (tmp_path / "fish.csv").write_text("species,count\nBKT,12\n", encoding="utf-8")
    with pytest.raises(InputError, match="troutbook run monitoring"):
        notebook(chapter, fish=str(tmp_path / "fish.csv"))


def test_the_answer_warns_of_pooled_years_lost_fish_and_idle_parameters(notebook, tmp_path):
    rows = "year,pass,length_mm,count\n2020,1,60,8\n2020,2,120,1\n2021,1,130,1\n"
    (tmp_path / "fish.csv").write_text(rows, encoding="utf-8")
    answer = notebook("demographics", fish=str(tmp_path / "fish.csv"), first_age=2)["answer"]
    for words in ("-p keep year=2021", "80% are under 80 mm", "first_age had no effect", "run monitoring"):
        assert words in answer
