"""`troutbook fit`, against the R packages' answers and on awkward files."""

import json

import pytest

from analysis.cli.fit import METHODS, fit_file
from analysis.demographics.simulation import simulate_survey
from analysis.errors import InputError

AGES_2_TO_6 = {"first_age": "2", "last_age": "6"}


def fit(method, path, **settings):
    result, notes = fit_file(method, path, settings)
    return result.as_dict(), " ".join(notes)


@pytest.fixture
def sheet(tmp_path):
    def write(text):
        path = tmp_path / "sheet.csv"
        path.write_text(text.replace("|", "\n"), encoding="utf-8")
        return path

    return write


@pytest.mark.parametrize("number", range(54))
def test_agrees_with_r(reference, number):
    folder = reference / "fisheries"
    records = json.loads((folder / "expected.json").read_text(encoding="utf-8"))
    assert len(records) == 54
    record = records[number]
    found, _ = fit(
        record["method"], folder / record["file"], **{k: str(v) for k, v in record["settings"].items()}
    )
    for name, expected in record["expected"].items():
        # The peers' iterative fits are good to about 1e-6.
        close = expected if name == "group" else pytest.approx(expected, rel=1e-4)
        assert found[name] == close, f"{record['file']}: {name}"


def test_catch_per_effort_is_sent_to_the_catch_curve(awkward):
    with pytest.raises(InputError, match=r"catch_per_effort\.csv.*counts.*catch-curve"):
        fit("chapman-robson", awkward / "catch_per_effort.csv")
    assert fit("catch-curve", awkward / "catch_per_effort.csv", **AGES_2_TO_6)[0]["z"] == pytest.approx(
        0.7522, abs=5e-5
    )


def test_order_of_ages_changes_nothing(awkward, sheet):
    shuffled = fit("chapman-robson", awkward / "catch_shuffled.csv", **AGES_2_TO_6)[0]
    assert (shuffled["s"], shuffled["z"]) == pytest.approx((0.44586, 0.80514), abs=5e-6)
    assert shuffled == fit("chapman-robson", sheet("age,catch|2,140|3,66|4,31|5,18|6,7"), **AGES_2_TO_6)[0]


def test_zero_catch_is_data_unless_it_must_be_logged(awkward):
    path = awkward / "catch_with_zero.csv"
    assert fit("chapman-robson", path, **AGES_2_TO_6)[0]["z"] == pytest.approx(0.93526, abs=5e-6)
    found, notes = fit("catch-curve", path, **AGES_2_TO_6)
    assert found["z"] == pytest.approx(0.74895, abs=5e-6)
    assert "Age 5 was left out" in notes


def test_impossible_recaptures_are_refused(awkward):
    with pytest.raises(InputError, match=r'"large": 15 recaptures from 12 marked'):
        fit("petersen", awkward / "recaptures_exceed_marks.csv")


def test_removal_warns_only_where_catches_did_not_fall(awkward):
    found, notes = fit("removal", awkward / "removal_no_depletion.csv")
    assert found["n_hat"][found["group"].index("riffle")] == 64
    assert '"pool": catches did not fall' in notes
    assert "riffle" not in notes


def test_blank_readings_do_not_agree(awkward):
    found, _ = fit("age-precision", awkward / "readers_missing.csv")
    assert (found["percent_agreement"], found["n"]) == (75, 4)


def test_key_accounts_for_every_fish(awkward):
    found, notes = fit("age-length-key", awkward / "key_unaged_bin.csv", bin_width_mm="20")
    assert "1 fish with no length" in notes
    assert "300 mm bin has no aged fish" in notes
    assert found["catch"] == pytest.approx([3, 4 + 1 / 3, 2 + 2 / 3])


@pytest.mark.parametrize(
    ("method", "text", "settings", "message"),
    [
        ("grwoth", "age|1", {}, 'Did you mean "growth"'),
        ("longevity", "species,age|brook,1|brown,2", {}, "more than one species: brook and brown"),
        ("longevity", "age|1", {"species": "brook"}, "no species column"),
        ("chapman-robson", "age,catch|1,9|2,5|2,3|3,1", {}, "Age 2 appears 2 times"),
        ("chapman-robson", "age,catch|1,2|2,9|3,4", {}, "Set a lower first_age"),
        ("catch-curve", "age,catch|1,0|2,0|3,0", {}, "Every catch is 0"),
        ("catch-curve", "lake,age,catch|A,1,9|A,2,5|B,3,2|B,4,1", {}, "Set waterbody"),
        ("petersen", "group,marked,caught,recaptured|a,9,9,3|a,9,9,3", {}, '"a" is repeated'),
        ("schnabel", "sample,caught,recaptured|1,9,0|2,9,3|2,9,3", {}, '"2" is repeated'),
        ("removal", "pass,catch|1,9|3,2", {}, "has passes 1, 3"),
        ("schnabel", "caught,recaptured|5,1|6,2", {}, "Sample 1"),
        ("mark-recapture", "length_mm,recaptured|100,yes", {}, "-p marks FILE"),
        ("selectivity", "length_mm,mesh_mm|100,20|140,20", {}, "several meshes"),
    ],
)
def test_bad_input_names_its_remedy(sheet, method, text, settings, message):
    with pytest.raises(InputError, match=message):
        fit(method, sheet(text), **settings)


@pytest.mark.parametrize(
    ("method", "text", "settings", "warning"),
    [
        ("growth", "age,length_mm|10,330|15,350|20,360|30,370", {}, "It needs young fish"),
        ("growth", "age,length_mm|1,100|2,150|3,175|4,180", {"replicates": "5"}, "fewer than 99"),
        ("chapman-robson", "age,catch|1,10|2,10|3,10|4,10", {}, "do not fall"),
        ("chapman-robson", "age,catch|1,50|2,20|3,8|4,2|5,60", {"last_age": "4"}, "older than 4"),
        ("chapman-robson", "age,catch|1,2000|2,1000|3,1|200,0", {}, "were not listed"),
        ("catch-curve", "age,catch|1,20|2,50|3,8|4,2", {"first_age": "1"}, "peaks at age 2"),
        ("petersen", "marked,caught,recaptured|10,10,0", {}, "no recaptures"),
        ("schnabel", "sample,caught,recaptured|May,30,0|July,40,20", {}, "in order of time"),
        ("weight-length", "length_mm,weight_g|100,10|101,9|102,8", {}, "b is far from 3"),
        ("stock-recruit", "stock,recruits|10000,5|10001,4|10002,1", {}, "less than twofold"),
    ],
)
@pytest.mark.filterwarnings("error")
def test_doubtful_estimates_carry_a_warning(sheet, method, text, settings, warning):
    assert warning in fit(method, sheet(text), **settings)[1]


def test_mark_recapture_accounts_for_unmeasured_and_unmarkable_fish(sheet, tmp_path):
    (tmp_path / "marks.csv").write_text("length_mm\n100\n120\n150\n200\n", encoding="utf-8")
    fish = sheet("length_mm,recaptured|60,no|100,yes|120,yes|150,yes|,yes")
    notes = fit("mark-recapture", fish, marks=str(tmp_path / "marks.csv"))[1]
    assert "1 fish with no length was left out" in notes
    assert "25% is shorter than any marked fish" in notes


def test_one_species_can_be_chosen(sheet):
    assert (
        fit("longevity", sheet("species,age|brook,1|brown,9|brook,4"), species="Brook")[0]["oldest_age"] == 4
    )


def test_numbered_samples_are_put_in_order(sheet):
    # 20 × 10 + 30 × 26 marks at large, over 13 recaptures plus one.
    found, _ = fit("schnabel", sheet("sample,caught,recaptured|10,30,9|1,10,0|2,20,4"))
    assert found["n_hat"] == pytest.approx(70)


def test_every_method_for_single_fish_reads_a_survey_sheet(tmp_path):
    survey = simulate_survey()
    survey.fish.to_csv(tmp_path / "fish.csv", index=False)
    survey.marks.to_csv(tmp_path / "marks.csv", index=False)
    for method in {name for name, way in METHODS.items() if way.by_fish} - {"fabens"}:  # it has no tags
        marks = {"marks": str(tmp_path / "marks.csv")} if method == "mark-recapture" else {}
        result, _ = fit_file(method, tmp_path / "fish.csv", {"waterbody": "Martin Lake", **marks})
        assert json.loads(json.dumps(result.as_dict(), allow_nan=False))
        assert "nan" not in result.summary().split()
