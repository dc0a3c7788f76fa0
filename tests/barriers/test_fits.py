from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats
from scipy.optimize import approx_fprime, least_squares

from analysis.barriers import compare_availability, split_lakes
from analysis.barriers.cohorts import CohortModel
from analysis.barriers.count_fit import compare_counts
from analysis.barriers.page.paper import GOOSE, ROCK
from analysis.barriers.power import _draw, _refit, detection_power
from analysis.barriers.records import TRAP_COLUMNS
from analysis.barriers.simulation import simulated_lake, yearly_catches
from analysis.errors import InputError
from analysis.ledger import published

EQUATIONS = ["printed", "baranov"]


def only_lake(table):
    (lake,) = split_lakes(table).values()
    return lake


def test_one_cohort_follows_the_papers_equations(records):
    # The paper's survival and catch equations, written out for 1,000 fish at age 2.
    lake = only_lake(records.assign(stocked=[1000] + [0] * 19, creeled=1, released=0))
    expected = CohortModel(lake, 0.7, "printed").catches(np.log([[0.1] * 20, [0.2] * 20])).expected
    alive = 1000 * np.exp(-0.7 - 0.9)
    netted, kept = 0.1 / 1.0 * alive * (1 - np.exp(-0.3)), 0.2 / 0.9 * alive * (1 - np.exp(-0.9))
    assert expected[2] == pytest.approx([0, netted, 0, 0, kept])


@pytest.mark.parametrize("equation", EQUATIONS)
def test_model_and_its_slopes_equal_a_year_by_year_loop(records, equation):
    lake = only_lake(records)
    log_rates = np.random.default_rng(2).normal(-1, 1, (2, 20))

    def looped(flat):
        trap, angling = np.exp(flat).reshape(2, -1)
        return yearly_catches(records["stocked"], trap, angling * lake.kept_share, 0.6, equation).ravel()

    model = CohortModel(lake, 0.6, equation)
    catches = model.catches(log_rates)
    assert catches.expected.ravel() == pytest.approx(looped(log_rates))
    differences = approx_fprime(log_rates.ravel(), looped)
    assert model.slopes(catches).reshape(100, 40) == pytest.approx(differences, abs=1e-3)


@given(st.floats(-50, 50), st.floats(-50, 50), st.floats(0.01, 5), st.sampled_from(EQUATIONS))
def test_no_gear_catches_more_fish_than_are_alive(paper_tests, log_trap, log_creel, mortality, equation):
    model = CohortModel(paper_tests[ROCK].lake, mortality, equation)
    expected = model.catches(np.tile([[log_trap], [log_creel]], 18)).expected
    assert (expected >= 0).all()
    assert (expected[:, :4] <= model.unfished * (1 + 1e-12)).all()
    assert expected[:, 4].sum() <= model.unfished[:, 0].sum() * (1 + 1e-12)


def test_degrees_of_freedom_and_conclusions_are_those_of_table_4(paper_tests):
    for row in published.table("barriers", "table_4").itertuples():
        found = paper_tests[row.lake].summary()
        assert (found["df_reduced"], found["df_full"]) == (row.df_reduced, row.df_full)
        assert (found["p"] < 0.05) == (row.p < 0.05)
        assert found["p"] == pytest.approx(stats.f.sf(found["f"], 2, row.df_full))


def test_optimum_and_standard_errors_are_scipys(paper_tests):
    test = paper_tests[ROCK]
    lake, netted = test.lake, test.lake.netted
    logged = np.log1p(np.column_stack([lake.trap_catch, lake.stocked_creel])[netted])

    def residuals(values):
        rates = np.exp(values[:4].reshape(2, 2))[:, lake.after * 1] * [lake.trap_nights, lake.trips]
        rates[:, netted] *= np.exp(values[4:].reshape(2, -1))
        catches = yearly_catches(lake.records["stocked"], rates[0], rates[1] * lake.kept_share)
        return np.r_[(np.log1p(catches[netted]) - logged).ravel(), values[4:]]

    peer = least_squares(residuals, np.r_[-4, -4, -7, -7, np.zeros(28)], ftol=1e-12)
    errors = np.sqrt(np.diag(np.linalg.inv(peer.jac.T @ peer.jac))[:4] * 2 * peer.cost / 66)
    assert test.full.sse == pytest.approx(2 * peer.cost, rel=1e-8)
    assert test.full.availability.log_estimate[:, :2].ravel() == pytest.approx(peer.x[:4], abs=1e-3)
    assert test.full.availability.log_se[:, :2].ravel() == pytest.approx(errors, rel=1e-3)


def test_search_finds_the_lower_of_two_minima(paper_tests):
    # With a small constant, a search from the obvious start stops at a minimum with light angling.
    test = compare_availability(paper_tests[GOOSE].lake, zero_constant=0.1)
    problem = test.problem
    obvious = problem.with_recorded_efforts(problem.layout.starts()[:1])
    scattered = obvious + np.random.default_rng(1).normal(0, 1, (30, obvious.size))
    assert test.full.sse < problem.fit(obvious).sse - 10
    assert test.full.sse <= problem.fit(scattered).sse + 1e-6


@pytest.mark.parametrize("compare", [compare_availability, compare_counts])
@pytest.mark.parametrize("equation", EQUATIONS)
@pytest.mark.parametrize("ratio", [0.5, 3])
def test_a_known_change_is_recovered(compare, equation, ratio):
    # So many fish are stocked that counting noise is about 1%.
    rng = np.random.default_rng(3)
    lake = only_lake(simulated_lake(rng, ratio=ratio, stocked=1e6, catch_sd=0, trap_equation=equation))
    found = compare(lake, trap_equation=equation).summary()
    assert [found["trap_ratio"], found["creel_ratio"]] == pytest.approx([ratio, ratio], rel=0.02)
    assert found["p"] < 1e-6


def test_count_likelihood_is_scipys_negative_binomial_at_its_maximum(records):
    lake = only_lake(records)
    fit = compare_counts(lake).full
    counts = records[[*TRAP_COLUMNS, "creeled"]].to_numpy()

    def log_likelihood(values):
        rates = np.exp(values[:4].reshape(2, 2))[:, lake.after * 1] * [lake.trap_nights, lake.trips]
        mean = yearly_catches(records["stocked"], rates[0], rates[1] * lake.kept_share)
        shape = np.exp(values[[4, 4, 4, 4, 5]])
        return stats.nbinom.logpmf(counts, shape, shape / (shape + mean)).sum()

    best = np.r_[fit.values, fit.log_shapes]
    assert fit.log_likelihood == pytest.approx(log_likelihood(best))
    assert approx_fprime(best, log_likelihood, 1e-6) == pytest.approx(0, abs=0.01)


def test_row_order_and_the_unit_of_effort_change_nothing(records):
    shuffled = records.sample(frac=1, random_state=1).assign(trips=records["trips"] * 4)
    expected = compare_availability(only_lake(records)).summary()
    assert compare_availability(only_lake(shuffled)).summary() == pytest.approx(expected, rel=1e-4)


def test_a_year_of_empty_nets_is_data(records):
    before = compare_availability(only_lake(records)).summary()
    records.loc[records["year"] == 2015, TRAP_COLUMNS] = 0
    found = compare_availability(only_lake(records)).summary()
    assert found["df_full"] == before["df_full"] == 5 * 20 - 4
    assert found["trap_ratio"] < before["trap_ratio"]


@pytest.mark.parametrize("compare", [compare_availability, compare_counts])
def test_a_period_of_empty_nets_is_a_change_of_unknown_size(records, compare):
    records.loc[records["period"] == "after", TRAP_COLUMNS] = 0
    found = compare(only_lake(records)).summary()
    assert found["p"] < 0.001
    assert np.isnan(found["trap_ratio"])


@pytest.mark.parametrize("compare", [compare_availability, compare_counts])
@pytest.mark.parametrize("angling", ["never recorded", "no trips", "all released after"])
def test_nets_alone_can_show_the_change(records, compare, angling):
    if angling == "all released after":
        records.loc[records["period"] == "after", "creeled"] = 0
    else:
        records[["creeled", "released", "trips"]] = 0 if angling == "no trips" else np.nan
    found = compare(only_lake(records)).summary()
    assert found["trap_ratio"] == pytest.approx(2, rel=0.2)
    assert np.isnan(found["creel_ratio"])
    assert found["p"] < 0.01


def test_records_may_begin_after_stocking_did(records):
    lake = only_lake(records[records["year"] > 2004])
    assert "2005 to 2008" in lake.notes[0]
    assert compare_availability(lake).summary()["trap_ratio"] == pytest.approx(2, rel=0.2)


def test_power_falls_with_stocking_though_rescaling_alone_would_not(records):
    lake = only_lake(records)
    test = compare_availability(lake)
    power = detection_power(test, [1, 0.001], replicates=60)
    assert power["power"][0] > 0.95
    assert power["power"][1] < 0.5
    assert power["false_alarms"][0] < 0.15
    assert power.equals(detection_power(test, [1, 0.001], replicates=60))
    assert compare_availability(replace(lake, cohorts=lake.cohorts / 2)).summary()["p"] < 0.001


@pytest.mark.parametrize("share", [1, 0.01])
def test_quick_refits_agree_with_the_whole_search(paper_tests, share):
    test = paper_tests[ROCK]
    catches = _draw(test, test.full, share, 8, np.random.default_rng(1))
    catches[:, ~test.lake.netted] = np.nan
    lakes = [
        replace(
            test.lake, cohorts=share * test.lake.cohorts, trap_catch=table[:, :4], stocked_creel=table[:, 4]
        )
        for table in catches
    ]
    whole = [compare_availability(lake).summary()["p"] for lake in lakes]
    assert _refit(test, share, catches) == pytest.approx(whole, rel=0.02, abs=1e-4)


def test_design_effect_grows_when_a_years_catches_err_together():
    # All four ages share the year's luck, so in the limit they are worth one catch, and the creel one.
    rng = np.random.default_rng(1)
    apart, together = (
        compare_counts(only_lake(simulated_lake(rng, years=40, stocked=1e5, **scatter))).full.design_effect
        for scatter in ({"catch_sd": 0.3}, {"catch_sd": 0, "year_sd": 0.3})
    )
    assert apart == pytest.approx(1, abs=0.3)
    assert together == pytest.approx((4 + 1) / 2, abs=0.5)


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"zero_constant": 0}, "zero_constant must be"),
        ({"natural_mortality": float("nan")}, "natural_mortality must be"),
        ({"natural_mortality": [0.5, 0.7]}, "natural_mortality must be"),
        ({"trap_equation": "baranof"}, "one of printed, baranov"),
    ],
)
def test_bad_settings_are_refused(records, settings, message):
    with pytest.raises(InputError, match=message):
        compare_availability(only_lake(records), **settings)


def test_a_table_or_a_path_in_the_wrong_place_is_refused(records):
    with pytest.raises(InputError, match="one lake, such as split_lakes"):
        compare_availability(records)
    with pytest.raises(InputError, match="a DataFrame"):
        split_lakes("lakes.csv")


def test_simulated_emigrants_leave_after_the_nets_and_spare_the_fingerlings():
    closed, leaky = (yearly_catches([1000] * 6, 0.1, 0.1, leaving=share)[-1, :4] for share in (0, 0.5))
    assert leaky / closed == pytest.approx([1, 0.5, 0.25, 0.125])
