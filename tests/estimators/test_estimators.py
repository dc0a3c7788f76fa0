"""Each estimator against a closed form, a library's slow way, or data made from a known truth."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.optimize import curve_fit
from statsmodels.regression.linear_model import WLS
from statsmodels.stats.proportion import proportion_confint

from analysis import demographics, estimators
from analysis.errors import InputError
from analysis.estimators.curves import beverton_holt, ricker, von_bertalanffy
from analysis.estimators.results import straight_line, wilson_interval
from analysis.estimators.selectivity import MODELS, GillNet
from analysis.ledger import published

AGES = np.repeat(np.arange(1.0, 9), 15)
LENGTHS = np.sort(
    (von_bertalanffy(AGES, 350, 0.35, -0.3) * np.random.default_rng(0).normal(1, 0.1, len(AGES))).reshape(
        8, 15
    )
).ravel()


@given(linf=st.floats(100, 2000), k=st.floats(0.08, 2), t0=st.floats(-2, 0.5))
def test_growth_recovers_an_exact_curve_without_starting_values(linf, k, t0):
    fit = estimators.fit_growth(AGES, von_bertalanffy(AGES, linf, k, t0))
    assert (fit.linf, fit.k, fit.t0) == pytest.approx((linf, k, t0), rel=1e-6, abs=1e-6)


@pytest.mark.parametrize(
    ("lengths", "reason"),
    [
        (50 + 30 * AGES, "straight line"),
        (50 + 5 * AGES**2, "straight line"),
        (von_bertalanffy(AGES, 5000, 0.005, 0), "three times the longest aged fish (196.053 mm)"),
        (400 - 20 * AGES, "does not rise"),
        (0 * AGES + 200, "does not rise"),
        (np.where(AGES > 1, 200, 100), "does not rise"),
    ],
)
def test_growth_with_no_asymptote_gives_a_reason_and_no_number(lengths, reason):
    fit = estimators.fit_growth(AGES, lengths)
    assert not fit.finite_optimum
    assert fit.as_dict()["linf"] is fit.as_dict()["k"] is None
    assert reason in fit.notes[0]


def test_every_bootstrap_refit_is_a_least_squares_optimum():
    draws = estimators.fit_growth(AGES, LENGTHS).bootstrap(3000, seed=4).draws.to_numpy()
    resamples = np.random.default_rng(4).integers(len(AGES), size=(3000, len(AGES)))
    for draw, fish in zip(draws[:20], resamples, strict=False):
        slow = curve_fit(von_bertalanffy, AGES[fish], LENGTHS[fish], (350, 0.35, -0.3), ftol=1e-13)[0]
        assert draw == pytest.approx(
            slow, rel=1e-5, abs=1e-4
        )  # curve_fit's differences are coarse near t0 = 0
    # At an optimum the residuals are orthogonal to the curve's slope in K.
    linf, k, t0 = draws.T[..., None]
    age = AGES[resamples]
    residual = LENGTHS[resamples] - von_bertalanffy(age, linf, k, t0)
    assert np.abs((residual * (age - t0) * np.exp(-k * (age - t0))).mean(axis=1)).max() < 1e-6


def test_interval_for_linf_is_open_when_resamples_are_straight():
    young = AGES <= 3
    bootstrap = estimators.fit_growth(AGES[young], LENGTHS[young] + 4 * AGES[young] ** 2).bootstrap(seed=1)
    assert bootstrap.conf_int().at["linf", "ci_high"] == np.inf
    assert "unbounded" in bootstrap.summary()


def test_weighting_removes_the_bias_of_ageing_by_quota():
    rng = np.random.default_rng(1)
    age = rng.geometric(0.4, 200_000).astype(float)
    length = von_bertalanffy(age, 300, 0.4, -0.2) * rng.normal(1, 0.1, len(age))
    age[pd.Series(age).groupby(length // 10).cumcount() >= 300] = np.nan
    assert estimators.fit_growth(age, length).linf > 320
    assert estimators.fit_growth(age, length, bin_width_mm=10).linf == pytest.approx(300, rel=0.02)


@given(
    st.lists(st.tuples(st.integers(40, 400), st.none() | st.integers(0, 6)), max_size=40), st.integers(1, 60)
)
def test_key_conserves_fish_in_any_order(fish, width):
    length, age = np.array([(100, 1), *fish], dtype=float).T
    key = estimators.age_length_key(age, length, width)
    assert key.catch.sum() == pytest.approx(len(length))
    assert key.aged.catch_at_age(key.fish_by_bin)[0, key.age] == pytest.approx(key.catch)
    assert key.as_dict() == estimators.age_length_key(age[::-1], length[::-1], width).as_dict()


def test_mortality_of_a_geometric_decline():
    age = np.arange(40)
    catch = np.r_[10, np.round(1e7 * 0.6 ** age[1:])]
    fit = estimators.chapman_robson(age, catch)
    assert (fit.first_age, fit.s, fit.z) == pytest.approx((2, 0.6, -np.log(0.6)), rel=1e-4)
    assert fit.conf_int().loc["s"].to_numpy() == pytest.approx(
        fit.s + np.array([-1.96, 1.96]) * fit.se_s, abs=1e-7
    )
    line = estimators.catch_curve(age, catch, last_age=10)
    assert (line.s, line.rcd, *line.conf_int().loc["s"]) == pytest.approx((0.6, 1, 0.6, 0.6), rel=1e-4)


def test_a_correction_cannot_shrink_the_standard_error():
    age, caught = [2, 3, 4, 5], np.array([60, 25, 14, 5])
    inflated = estimators.chapman_robson(age, caught / 0.13, 2, caught=caught)
    assert inflated.as_dict() == pytest.approx(estimators.chapman_robson(age, caught, 2).as_dict())


@pytest.mark.parametrize("model", MODELS)
def test_select_recovers_and_picks_the_curve_behind_the_catch(model):
    theta = np.log([100, 0.15, 140, 0.2, 0.3][: 5 if model == "bi-normal" else 2])
    net, lengths = GillNet(model, theta, np.array([10.0, 13, 17, 22])), np.arange(70.0, 330, 10)
    # Fish get scarcer with length, which SELECT must not mistake for selectivity.
    catch = net.by_mesh(lengths) * 1e5 * np.exp(-lengths / 80)[:, None]
    fit = estimators.fit_selectivity(lengths.repeat(4), np.tile(net.mesh_mm, len(lengths)), catch.ravel())
    assert (fit.model, fit.mode_smallest_mesh) == (model, pytest.approx(100, rel=1e-4))
    held = net(lengths) > 0.1
    assert (fit.corrected_catch * np.exp(lengths / 80))[held] == pytest.approx(1e5, rel=1e-3)
    assert fit.corrected_catch[~held] == pytest.approx(10 * fit.catch[~held])
    assert "seldom holds" in fit.notes[0]


def test_select_refuses_meshes_that_run_backwards():
    with pytest.raises(InputError, match="larger meshes did not take longer fish"):
        estimators.fit_selectivity([100, 150, 200] * 2, [10] * 3 + [20] * 3, [2, 10, 30, 30, 10, 2])


def test_published_net_gives_table_7():
    table = published.table("demographics", "table_7").query("waterbody == 'Alpine Lakes'")
    # Table 7 has two decimals.
    assert demographics.idaho_gill_net()(table["from_mm"]) == pytest.approx(table["selectivity"], abs=0.005)


@given(st.lists(st.tuples(st.integers(80, 300), st.integers(-5, 5), st.booleans()), min_size=3, max_size=60))
def test_length_groups_have_three_recaptures_and_keep_every_fish(marks):
    again = [length + error for place, (length, error, seen) in enumerate(marks) if seen or place < 3]
    fit = estimators.mark_recapture([m[0] for m in marks], [*again, 50, 400], [1] * len(again) + [0, 0])
    assert fit.recaptured.min() >= 3
    assert (fit.marked.sum(), fit.caught.sum()) == (len(marks), len(again) + 2)
    assert 0 < fit.efficiency_at_length([0, 200, 999]).min() <= fit.efficiency.max() <= 1


def test_intervals_for_abundance_hold_a_known_population():
    rng = np.random.default_rng(1)
    marks = estimators.petersen([100] * 1000, [120] * 1000, rng.hypergeometric(100, 900, 120, 1000))
    passes = estimators.removal(rng.multinomial(1000, [0.5, 0.25, 0.125, 0.125], 1000)[:, :3])
    for low, high in (marks.conf_int().to_numpy().T, passes.conf_int().to_numpy().T):
        # A coverage from 1,000 trials has a standard error of 0.007.
        assert np.mean((low <= 1000) & (high >= 1000)) == pytest.approx(0.95, abs=0.025)
    assert estimators.petersen(10, 10, 0).ci_high[0] == np.inf
    assert estimators.petersen(10, 12, 9).ci_low[0] == estimators.removal([7, 6]).ci_low[0] == 13


def test_removal_takes_a_table_with_a_row_a_section():
    table = pd.DataFrame({"first": [30, 20], "second": [10, 5]})
    assert estimators.removal(table).total == estimators.removal([[30, 10], [20, 5]]).total


def test_density_in_both_units():
    fit = estimators.petersen(49, 39, 9, area_ha=0.5)  # 50 × 40 / 10 − 1 fish
    assert (fit.total, fit.density_per_ha, fit.density_per_100_m2) == pytest.approx((199, 398, 3.98))


@given(st.lists(st.integers(0, 60), min_size=2, max_size=5).filter(any))
def test_removal_finds_what_counting_up_would(catch):
    k, n = len(catch), sum(catch)
    total, x = n, sum((k - 1 - place) * fish for place, fish in enumerate(catch))
    while (n + 1) / (n - total + 1) * np.prod(
        [(k * n - x - total + 1 + i) / (k * n - x + 2 + i) for i in reversed(range(k))]
    ) >= 1:
        n += 1
    assert estimators.removal(catch).n_hat[0] == n


def test_sex_ratio_of_upper_hazard_lake():
    fit = estimators.sex_ratio(9, 3)
    assert (fit.wald_low, fit.wald_high) == pytest.approx((0.505, 0.995), abs=5e-4)  # Table 8
    for limit in (fit.wilson_low, fit.wilson_high):  # Wilson's limits solve the score equation
        assert abs(0.75 - limit) == pytest.approx(1.96 * np.sqrt(limit * (1 - limit) / 12), rel=1e-4)


def test_size_condition_and_longevity_by_arithmetic():
    lengths = np.array([90, 100, 150, 200, 300.0])
    assert estimators.size_structure(lengths, [200, 100, 300]).proportion == pytest.approx([1, 0.5, 0.25])
    weights = estimators.fit_weight_length(lengths, 1.1e-5 * lengths**3)
    assert (weights.b, weights.fulton_k, weights.predict(100)) == pytest.approx((3, 1.1, 11))
    assert estimators.longevity([1, 2, 3, None, 4, 5, 11]).mean_of_oldest_five == 5


@pytest.mark.parametrize(("model", "curve"), [("ricker", ricker), ("beverton-holt", beverton_holt)])
def test_recruitment_recovers_the_catch_and_release_parameters(model, curve):
    eggs = np.linspace(0, 2e5, 9)
    fit = estimators.fit_recruitment(eggs, curve(eggs, 0.162202, 1.77394e-5), model)
    assert (fit.a, fit.b) == pytest.approx((0.162202, 1.77394e-5), rel=1e-5)
    assert "1 year" in fit.notes[0]
    assert not estimators.fit_recruitment(eggs, eggs**1.2, model).finite_optimum


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: estimators.fit_growth([1, 2, 3], [100, 150]), "equally long"),
        (lambda: estimators.fit_growth([1, 2, "x"], [100, 150, 170]), "age must be one column of numbers"),
        (lambda: estimators.fit_growth([1, 2, 3], [100, -150, 170]), "entry 2 is -150"),
        (lambda: estimators.fit_growth([1, 1, 2], [100, 110, 150]), "three ages"),
        (lambda: estimators.fit_growth(AGES, LENGTHS).bootstrap(10**9), "replicates"),
        (lambda: estimators.chapman_robson([2019, 2020], [9, 4]), "years of birth"),
        (lambda: estimators.removal([]), "no values"),
        (lambda: estimators.fit_growth(LENGTHS, AGES), "not lengths"),
        (lambda: estimators.fit_growth(AGES, LENGTHS).bootstrap(seed=-1), "seed"),
        (lambda: estimators.chapman_robson([1, 2, 3], [9, 4, 2], first_age=1.5), "first_age must be"),
        (lambda: estimators.petersen(50, 40, 10, area_ha="big"), "area_ha"),
        (lambda: estimators.sex_ratio([1, 2], [3, 4]), "males must be one"),
        (lambda: demographics.analyse_survey({"length_mm": [100]}), "DataFrame"),
        (lambda: demographics.analyse_survey(pd.DataFrame({"length_mm": [99]}), area_ha=-1), "area_ha"),
        (lambda: demographics.analyse_survey(pd.DataFrame({"length_mm": [99], "sex": "male"})), "M, F"),
        (lambda: demographics.idaho_water("Dry Crick"), 'Did you mean "Dry Creek"'),
    ],
)
def test_bad_arguments_are_refused_by_name(call, message):
    with pytest.raises(InputError, match=message):
        call()


def test_line_and_proportion_agree_with_statsmodels():
    x, y, weight = np.random.default_rng(1).uniform(1, 9, (3, 12))
    peer = WLS(y, np.c_[np.ones(12), x], weight).fit()
    assert np.hstack(straight_line(x, y, weight)) == pytest.approx([*peer.params, peer.bse[1], peer.rsquared])
    counts = np.arange(13)
    assert np.allclose(wilson_interval(counts, 12), proportion_confint(counts, 12, method="wilson"))


@pytest.mark.parametrize("year_class_sd", [0, 0.4])
def test_limits_for_z_hold_whether_or_not_year_classes_vary(year_class_sd):
    rng, ages = np.random.default_rng(1), np.arange(1, 16)
    catches = rng.poisson(1200 * np.exp(-0.7 * ages + rng.normal(0, year_class_sd, (400, 15))))
    fits = [estimators.chapman_robson(ages, catch) for catch in catches]
    assert 0.9 <= np.mean([fit.z_low <= 0.7 <= fit.z_high for fit in fits]) <= 0.99


def test_smooth_abundance_holds_a_population_whose_small_fish_escape():
    rng = np.random.default_rng(1)
    length = 80 + rng.gamma(2, 45, 800)
    chance, fits = 0.05 + 0.35 / (1 + np.exp((160 - length) / 30)), []
    for marked, caught in rng.random((300, 2, 800)) < chance:
        fits.append(estimators.mark_recapture(length[marked], length[caught], marked[caught]))
    assert np.median([fit.smooth_total for fit in fits]) == pytest.approx(800, rel=0.05)
    assert np.mean([fit.smooth_low <= 800 <= fit.smooth_high for fit in fits]) >= 0.9


def test_a_catch_of_every_marked_fish_and_no_other_counts_them():
    fit = estimators.mark_recapture([100] * 5, [100] * 5, [True] * 5)
    assert (fit.smooth_low, fit.smooth_total, fit.smooth_high) == (5, 5, 5)
