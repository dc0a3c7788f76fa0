"""The estimators for surveys without ages, against closed forms, libraries and known truths."""

import numpy as np
import pytest
from scipy import optimize, stats

from analysis import InputError, estimators
from analysis.cli.fit import fit_file
from analysis.cli.methods import METHODS


def test_a_catch_rate_is_the_mean_of_the_rates():
    fit = estimators.catch_rate([0, 4, 9], [1, 2, 3])
    assert [fit.cpue, fit.se] == pytest.approx([5 / 3, stats.sem([0, 2, 3])])
    assert 0 <= fit.low < fit.cpue < fit.high
    assert estimators.catch_rate([2, 2, 2], [1, 1, 1]).high > 3  # equal catches were luck


def test_relative_weight_has_the_sign_tests_interval():
    ratios = np.arange(80.0, 121)
    fit = estimators.relative_weight([200] * 41 + [90], [*ratios * 0.8, 1], -5, 3, 100)
    limits = stats.quantile_test(ratios).confidence_interval()
    assert [fit.n_weighed, fit.median_wr, fit.wr_low, fit.wr_high] == pytest.approx([41, 100, *limits])


def test_fabens_agrees_with_plain_least_squares():
    rng = np.random.default_rng(1)
    first, years = rng.uniform(100, 300, 60), rng.uniform(0.5, 3, 60)

    def grown(_, linf, k):
        return first + (linf - first) * (1 - np.exp(-k * years))

    second = grown(None, 400, 0.3) + rng.normal(0, 8, 60)
    fit = estimators.fit_fabens(first, second, years)
    assert [fit.linf, fit.k] == pytest.approx(optimize.curve_fit(grown, first, second, [400, 0.3])[0], 1e-5)
    with pytest.raises(InputError, match="does not slow"):
        estimators.fit_fabens(first, first * 1.2**years, years)


def test_survival_is_yearly_when_a_year_was_skipped():
    rng, years = np.random.default_rng(1), np.array([0, 1, 3, 4])
    seen = (years < rng.geometric(1 - 0.6, (20_000, 1))) & ((years == 0) | (rng.random((20_000, 4)) < 0.5))
    fish, at = np.nonzero(seen)
    fit = estimators.cormack_jolly_seber(fish, years[at])
    assert [fit.survival, fit.capture_probability] == pytest.approx([0.6, 0.5], abs=0.015)


def test_a_trend_is_the_slope_of_the_logs_and_longer_surveys_see_more():
    years, values = [2001, 2002, 2004, 2005, 2008, 2009], [90, 100, 70, 75, 50, 52]
    fit = estimators.fit_trend(years, values)
    assert fit.percent_per_year == pytest.approx(
        100 * np.expm1(stats.linregress(years, np.log(values)).slope)
    )
    assert fit.detectable_in_5 > fit.detectable_in_10 > fit.detectable_in_20 > 0
    with pytest.raises(InputError, match="5 years"):
        estimators.fit_trend(years[:4], values[:4])


@pytest.mark.parametrize("years", [8, 25])
def test_steady_populations_with_runs_of_good_years_seldom_raise_an_alarm(years):
    x = np.arange(years)
    logs = np.random.default_rng(1).multivariate_normal(0 * x, 0.1 * 0.6 ** np.abs(x[:, None] - x), 400)
    fits = [estimators.fit_trend(x, np.exp(row)) for row in logs]
    assert np.mean([fit.low > 0 or fit.high < 0 for fit in fits]) <= 0.08
    assert np.mean([stats.linregress(x, row).pvalue < 0.05 for row in logs]) > 0.15


def test_fit_lists_its_methods(troutbook):
    listed = troutbook("fit", "--help").stdout
    assert all(f"  {name}  " in listed for name in METHODS)


def test_fit_takes_one_gear_and_a_whole_run_of_years(tmp_path):
    path = tmp_path / "nets.csv"
    rows = [f"{2010 + n},{gear},{64 >> n},2" for n in range(6) for gear in ("fyke", "gill")]
    path.write_text("\n".join(["year,gear,catch,effort", *rows]), encoding="utf-8")
    for method in ("trend", "catch-rate"):
        with pytest.raises(InputError, match="-p keep gear=fyke"):
            fit_file(method, path, {})
    fit, notes = fit_file("trend", path, {"keep": "gear=fyke"})
    assert fit.percent_per_year == pytest.approx(-50)
    assert not any("pooled" in note for note in notes)
    assert fit_file("catch-rate", path, {"keep": "gear=fyke; year=2010"})[0].cpue == 32
