"""The three sources of rates, the ranking of rules, and prose and figures on odd waters."""

import re
from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest

from analysis import management
from analysis.errors import InputError
from analysis.management import assumptions
from analysis.management.page.example import example
from analysis.management.parameters import Parameters
from analysis.management.projection import YY, project
from analysis.management.rules import Rule

QUICK = {"replicates": 40, "years": 25, "removal_rates": [0.4], "yy_stocking_rates": []}
OWN = {"linf": 400, "k": 0.3, "z": 0.5, "abundance": 900}


@pytest.fixture
def study(notebook):
    return lambda **values: SimpleNamespace(**notebook("management", **QUICK | values))


def water(**values):
    return management.water_rates(**QUICK | values)


def population(**values):
    return management.balanced_population(water(**values))


@pytest.fixture
def survey():
    return example().files["simulated_fish.csv"]


def test_an_idaho_water_has_its_published_rates():
    rates = water(waterbody="martin lake")
    assert [rates.estimates[name] for name in ("linf", "k", "z", "abundance")] == [475, 0.15, 0.86, 528]
    assert "gave no growth curve" in rates.notes[0]


def test_fry_escape_where_the_survey_found_none():
    # Run back to age 0, this lake's growth curve gives fry of over 100 mm.
    assert not population(waterbody="Seafoam Lake #4").selectivity[0].any()


def test_fry_in_another_water_of_the_file_do_not_count(survey):
    # Ages one year too low give a curve whose fry are 130 mm long, but only the second water caught any.
    shifted = survey.assign(age=survey["age"] - 1)
    both = pd.concat([shifted[shifted["age"] > 0], shifted.assign(waterbody="Fry Creek")])
    values = {"fish": both, "abundance": 2000}
    assert not population(**values, waterbody="Simulated Creek").selectivity[0].any()
    assert population(**values, waterbody="Fry Creek").selectivity[0].all()


def test_a_gill_net_kills_yy_males_unless_told_otherwise():
    lake = {"waterbody": "Duck Lake", "abundance": 1000}
    netted, gentle = population(**lake), population(**lake, spare_yy=True)
    # At age 2, a YY male has met the net once, as a yearling.
    killed, spared = (project(each, 0.4, 0.5).mean_fish[2, YY, 2] for each in (netted, gentle))
    assert killed / spared == pytest.approx(1 - 0.4 * netted.selectivity[1].mean(), rel=0.05)
    assert water().spare_yy


def test_rates_borrowed_from_idaho_are_pointed_out():
    assert "Dry Creek in Idaho" in water(linf=400, k=0.3, abundance=900).notes[0]
    assert "Duck Lake in Idaho" in water(**OWN, waterbody="Duck Lake").notes[0]
    assert not water().notes


def test_a_rule_in_inches_is_pointed_out(study):
    note = study(**OWN, rules=["minimum 10", "minimum 254"], trophy_length_mm=200).text
    assert note.count("protects no fish") == 1
    assert '"minimum 10 mm" protects no fish' in note


def test_draws_without_trophy_fish_are_pointed_out(study):
    assert "no fish grows to trophy length" in study(**OWN, trophy_length_mm=380).text


def test_the_answer_warns_of_unknown_gear(study):
    assert "small fish" in study(**OWN).answer
    assert "small fish" not in study().answer


def test_the_crew_may_remove_less_than_it_plans():
    dry_creek = population()
    row = management.rank_unknowns(dry_creek, 0.8, 0.5).set_index("unknown").loc["true_removal"]
    assert (
        row["probability_at_low"] == project(dry_creek, 0.75 * 0.8, 0.5).summary()["eradication_probability"]
    )
    assert row["years_at_high"] == project(dry_creek, 1.1 * 0.8, 0.5).summary()["median_years"]


def test_a_survey_recovers_the_rates_that_it_was_simulated_from(survey):
    rates = water(fish=survey, abundance=2000, replicates=300)
    for name, truth in {"linf": 315, "k": 0.46, "z": 0.70, "abundance": 2000}.items():
        assert abs(rates.estimates[name] - truth) < 3 * rates.draws[name].std()
    assert rates.weight_length == pytest.approx((-5, 3), abs=0.1)


def test_marks_give_the_abundance(survey):
    # A quarter of 400 fish bear one of 200 marks, so there are about 800.
    fish = survey.assign(recaptured=survey.index % 4 == 0)
    marks = survey.loc[::2, ["length_mm"]]
    assert water(fish=fish, marks=marks).estimates["abundance"] == pytest.approx(800, rel=0.1)


@pytest.mark.parametrize("source", [{}, OWN])
def test_linf_and_k_are_drawn_together(source):
    draws = water(**source, replicates=300).draws
    assert draws["linf"].corr(draws["k"]) < -0.8


def test_a_survey_without_ages_names_every_parameter_that_would_do(survey):
    fish = survey.drop(columns="age")
    with pytest.raises(InputError, match=r"(?s)Give linf \(mm\) and k.*Give z.*Give abundance"):
        water(fish=fish)
    assert water(fish=fish, **OWN).name == "Simulated Creek"


@pytest.mark.parametrize(
    ("values", "message"),
    [
        ({"waterbody": "Duck Lake"}, "Give abundance"),
        ({"waterbody": "Upper Hazard Lake", "abundance": 500}, "Growth cannot be estimated. Give linf"),
        ({"waterbody": "Dry Creak"}, 'Did you mean "Dry Creek"'),
        ({"minimum_length_mm": 200}, "Give abundance: the number of fish of 200 mm"),
        ({"waterbody": "Lloyds Lake"}, "waters with rates are Anderson Lake"),
        ({"linf": 300}, "both linf and k"),
        ({"species": "Brook trout"}, "Give fish too"),
        ({"rules": ["maximum 300"]}, "is not a rule"),
        ({"rules": ["slot 300-200"]}, "must rise"),
        ({"maturity_age": 11}, "below max_age"),
        ({"trophy_length_mm": 400}, "never reaches"),
        (OWN | {"linf": 50}, "hardly a fish"),
        ({"replicates": 10_000, "years": 200}, "above the limit"),
    ],
)
def test_what_cannot_be_modelled_is_refused_with_its_remedy(study, values, message):
    with pytest.raises(InputError, match=message):
        study(**values)


@pytest.mark.parametrize(
    "rule", [Rule(), Rule(254.5), Rule(0, (200, 300)), Rule(150, (200, 300)), Rule(0, None, True)]
)
def test_a_rule_can_be_typed_as_it_is_shown(rule):
    assert Rule.parse(rule.name.upper()) == rule


def test_the_trophy_target_decides_the_ranking(study):
    by_yield = study(trophy_target=0).ranking
    by_trophies = study(trophy_target=1).ranking
    assert by_yield["yield_kg"].is_monotonic_decreasing
    assert by_trophies["trophy_share"].is_monotonic_decreasing
    assert by_yield["chance_best"].sum() == pytest.approx(1)


def test_fishing_in_the_survey_is_taken_out_of_natural_mortality(study):
    fished, calm = study(**OWN, fishing_share=0.4), study(**OWN | {"z": 0.3})
    assert fished.ranking["yield_kg"].tolist() == pytest.approx(calm.ranking["yield_kg"].tolist())


def test_a_plan_has_the_same_result_whatever_else_is_tried(study):
    assert study().answer == study(removal_rates=[0.1, 0.9], yy_stocking_rates=[2]).answer


def test_the_table_of_plans_leaves_failures_blank(study):
    table = study().plans
    assert list(table)[:4] == ["removal_rate", "yy_stocking_rate", "median_years", "eradication_probability"]
    assert table["median_years"].isna().tolist() == (table["eradication_probability"] < 0.5).tolist()
    assert table["median_years"].isna().nunique() == 2


def test_every_assumption_is_a_parameter():
    assert assumptions.REASONS.keys() <= Parameters.model_fields.keys()


@pytest.mark.parametrize(
    ("values", "finding"),
    [
        ({"removal_rate": 0, "yy_stocking_rate": 0}, "does not happen within 25 years if nothing is done"),
        ({"removal_rate": 1, "gear": "unselective", "years": 1}, "takes about 1 year if"),
        (OWN | {"abundance": 1, "capture_rate": 0, "waterbody": "$5 Pond"}, "gives anglers any harvest"),
        (
            {"linf": 900, "k": 0.08, "z": 0.12, "abundance": 1e6, "max_age": 40, "maturity_age": 8},
            "your water",
        ),
        (
            {"waterbody": "Rapid Lake", "abundance": 300, "rules": "no limit", "compensation": 1.1},
            "no rule tried",
        ),
    ],
)
@pytest.mark.filterwarnings("error")
def test_prose_and_figures_hold_on_odd_waters(study, values, finding):
    odd = study(**values)
    assert finding in odd.text
    assert not re.search(r"\bnan\b|\binf\b|not known", odd.text)


def test_uneven_year_classes_widen_the_draws_of_mortality():
    spreads = []
    for year_classes in ([1] * 7, [1, 2, 0.5, 1, 2, 0.5, 1]):
        age = np.arange(1, 8).repeat(np.round(2.0 ** np.arange(8, 1, -1) * year_classes).astype(int))
        length = 330 * (1 - np.exp(-0.4 * age)) * np.resize([0.9, 1, 1.1], len(age))
        fish = pd.DataFrame({"age": age, "length_mm": length})
        spreads.append(water(fish=fish, abundance=2000, first_age=1, replicates=300).draws["z"].std())
    assert spreads[1] > 2 * spreads[0]


def test_growth_and_survival_from_tags_need_no_ages(study):
    page = study(waterbody="Tagged Creek", linf=190, k=0.25, z=-np.log(0.35), abundance=400)
    assert "35% survive each year" in page.text
    assert "Idaho" not in page.answer
    assert "Check catchable_length_mm" in page.answer
