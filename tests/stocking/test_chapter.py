import math
import re
from types import SimpleNamespace

import numpy as np
import pytest

from analysis.errors import InputError
from analysis.inputs.parameters import ReadingParameters
from analysis.stocking import (
    assumptions,
    compare_stocking,
    gain_by_natural_fry,
    gain_by_stocking_rate,
    simulate,
)
from analysis.stocking.page import figures, robustness
from analysis.stocking.page.example import example
from analysis.stocking.parameters import Parameters

PEAK = math.e * 1_000 / 0.09


@pytest.fixture
def study(notebook):
    return lambda **values: SimpleNamespace(
        **notebook("stocking", **{"years": 30, "replicates": 20} | values)
    )


def experiment(**values):
    return compare_stocking(**{"years": 30, "replicates": 20} | values)


def test_scenarios_start_unstocked_and_keep_the_order_of_the_ratios():
    table = experiment(mortality_ratios=[2, 1]).scenarios
    assert list(table.columns[:4]) == ["scenario", "resident_fry", "stocked_fry", "older_fish"]
    assert list(table["scenario"]) == ["unstocked", "ratio 2", "ratio 1"]
    assert table.at[0, "stocked_fry"] == 0 < table.at[1, "stocked_fry"] < table.at[2, "stocked_fry"]


def test_only_the_density_of_stocking_matters(study):
    small, large = study(), study(stocked_fry=3_200, reach_length_m=795, reach_width_m=5.2)
    for name in ("usual", "heavy"):
        assert getattr(large, name).scenarios["older_fish"].tolist() == pytest.approx(
            getattr(small, name).scenarios["older_fish"].tolist()
        )


def test_the_burn_in_is_left_out():
    # A barren reach has no older fish in year 1, and in year 2 only the first yearlings.
    barren = experiment(
        incubation_success=0, mortality_ratios=[1], years=2, burn_in=1, parameter_cv=0, annual_cv=0
    )
    _, stocked = barren.scenarios.itertuples()
    assert stocked.older_fish == pytest.approx(0.5 * stocked.stocked_fry)


def test_equal_fry_stop_helping_where_the_ricker_curve_is_as_high_with_them_as_without():
    # R exp(−R / peak) = (R + S) exp(−(R + S) / peak) gives R = S / (exp(S / peak) − 1).
    p = Parameters(mortality_ratios=[1])
    curve = gain_by_natural_fry(experiment(**p.changed()))
    crossing = curve.fry_per_ha[curve.gain[0] > 0].max()
    assert crossing == pytest.approx(p.stocked_per_ha / math.expm1(p.stocked_per_ha / PEAK), rel=0.01)
    assert 0.9 * crossing < curve.limit[0] < crossing


def test_the_best_rate_tops_a_barren_reach_up_to_the_peak():
    # Fry at a ratio f have their own Ricker peak, e K / a^f. The rates tried lie 2.6% apart.
    p = Parameters(incubation_success=0, mortality_ratios=[1, 1.5, 3])
    best = gain_by_stocking_rate(experiment(**p.changed())).best_rates(p.area_ha)["best_stocked_per_ha"]
    assert best[:2].tolist() == pytest.approx([PEAK, PEAK / 0.09**0.5], rel=0.014)
    assert np.isnan(best[2])


def test_no_rate_helps_a_reach_on_the_peak(study):
    assert not study().best_rates.query("reach == 'This reach'")["best_stocked_fry"].any()


def test_risk_accumulates_and_is_certain_when_the_threshold_is_out_of_reach():
    risk = experiment(stocked_fry=2_000).cost.groupby("scenario")["lineage_risk"]
    assert risk.is_monotonic_increasing.all()
    assert (risk.max()["unstocked"], risk.max()["ratio 1"]) == (0, 1)
    assert (experiment(wild_threshold_per_ha=1e5).cost["lineage_risk"] == 1).all()


def test_every_rate_that_the_paper_does_not_give_is_in_the_table_of_assumptions():
    papers = {"stocked_fry", "mortality_ratios", "reach_length_m", "reach_width_m", "capacity_per_ha"}
    papers |= {"low_density_survival", "years", "burn_in"}
    choices = {"natural_fry_per_ha", "wild_threshold_per_ha", "replicates", "seed", "reaches", "killed_reach"}
    choices |= {"kill_share", *ReadingParameters.model_fields}
    assert (
        set(assumptions.table(Parameters())["parameter"]) == set(Parameters.model_fields) - papers - choices
    )


def test_a_count_of_natural_fry_is_met_but_not_imposed_on_the_poor_reach(study):
    counted = study(
        natural_fry_per_ha=40_000, annual_survival=0.4, parameter_cv=0, annual_cv=0, low_density_survival=0.09
    )
    assert counted.usual.scenarios.at[0, "emerged_fry"] == pytest.approx(40_000)
    assert counted.poor.scenarios.at[0, "emerged_fry"] == pytest.approx(40_000 - PEAK * math.log(2))
    assert counted.sensitivity["emerged_fry"].to_numpy() == pytest.approx(40_000)


def test_rates_that_were_given_are_not_varied(study):
    assert "annual_survival" not in set(study(annual_survival=0.4).sensitivity["parameter"])
    known = study(**{name: low for name, low, *_ in assumptions.RATES})
    assert known.drawn["sensitivity"] is None
    assert "none is varied" in known.text


def test_a_full_winter_habitat_is_what_stops_a_poor_reach_from_gaining():
    table = robustness.table().set_index("conclusion")
    assert table.at["A poor reach gains older fish", "fails_with"] == "winter_capacity_share = 0.3"


@pytest.mark.parametrize(
    ("values", "finding"),
    [
        ({"mortality_ratios": [3]}, "adds no fish to speak of"),
        ({"stocked_fry": 5_000, "mortality_ratios": [1, 1.2]}, "lowers the number of fish"),
        ({"stocked_fry": 5_000, "mortality_ratios": [1, 9]}, "can lower their number"),
        (example().values | {"reaches": None}, "adds fish"),
        ({"incubation_success": 0}, "cannot sustain itself"),
        ({"incubation_success": 0, "mortality_ratios": [20]}, "stays empty"),
        ({"stocked_fry": 0}, "No fry are stocked"),
        ({"stocked_fry": 1e7, "mortality_ratios": [0.1]}, "lowers the number of fish"),
        ({"eggs_per_female": 1e5, "low_density_survival": 1, "replicates": 1}, "stocking 320 fry"),
    ],
)
@pytest.mark.filterwarnings("error")
def test_the_answer_follows_the_reach_and_no_sentence_breaks(study, values, finding):
    result = study(**values)
    assert finding in result.answer.split("\n")[0]
    assert not re.search(r"\b(nan|inf|not known)\b", result.text)


@pytest.mark.filterwarnings("error")
def test_figures_draw_for_a_reach_with_no_fish(study):
    empty = study(incubation_success=0, stocked_fry=0, mortality_ratios=[2])
    for figure in filter(None, empty.drawn.values()):
        figure.draw_without_rendering()
        assert all(np.isfinite(axes.get_ylim()).all() for axes in figure.axes)


def test_the_slider_starts_at_this_run_and_ends_near_its_equilibrium(study):
    result = study(stocked_fry=777, mortality_ratios=[1.35], incubation_success=0.5)
    slider = figures.what_if(result.usual.parameters)
    assert [control.stops[control.start] for control in slider.controls] == ["777", "1.35"]
    older = slider.series["All older fish"][tuple(control.start for control in slider.controls)]
    assert older[[0, -1]] == pytest.approx(result.balance["older_fish"], rel=1e-4)


@pytest.mark.parametrize(
    ("values", "message"),
    [
        ({"burn_in": 30}, "leaves none"),
        ({"mortality_ratios": [2, 2.0]}, "repeated"),
        ({"stocked_fry": 1e9}, "in metres"),
        ({"natural_fry_per_ha": 9_000, "eggs_per_female": 300}, "not both"),
        ({"natural_fry_per_ha": 9_000, "incubation_success": 0}, "cannot produce"),
        ({"natural_fry_per_ha": 1e6}, "raise capacity_per_ha"),
    ],
)
def test_impossible_mixtures_are_refused(values, message):
    with pytest.raises(InputError, match=message):
        experiment(**values)


def test_nothing_is_said_to_change_when_it_does_not(study):
    assert "resident fry do not change" in study(incubation_success=0).text
    assert "stays wild" in study(stocked_fry=0).text


def test_simulate_refuses_a_parameter_that_it_would_ignore():
    with pytest.raises(InputError, match="burn_in would do nothing"):
        simulate(7_600, 1.5, burn_in=10)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    ("rows", "finding"),
    [
        ("1,,300,3,,", "No reach is stocked"),
        ("1,2,300,3,900,0.2\n2,,300,3,,0.3", "900 fry a year in 1 adds about"),
        ("$5 <b>,Low,300,3,,0\nLow,,300,3,,0", "no lasting population"),
        ("Top,Low,300,3,40000,\nLow,,300,3,40000,", "costs about"),
    ],
)
def test_the_page_follows_a_users_river(study, tmp_path, rows, finding):
    path = tmp_path / "river.csv"
    path.write_text(f"Reach,Flows into,Length (m),Width (m),Fry stocked,Incubation\n{rows}", encoding="utf-8")
    result = study(reaches=str(path))
    assert finding in result.text
    assert "river" in result.answer.splitlines()[0]
    assert not re.search(r"\b(nan|inf|not known)\b", result.text)
    for name in ("reaches", "recovery"):
        if result.drawn[name]:
            result.drawn[name].draw_without_rendering()
