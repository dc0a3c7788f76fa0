"""The barrier test and the wild trout, on lakes whose truth is known."""

import numpy as np
import pytest
import statsmodels.formula.api as smf
from pandas import DataFrame

from analysis.barriers import barrier_effect, compare_availability, split_lakes, wild_trout
from analysis.barriers.mixed import fit_counts
from analysis.barriers.records import TRAP_COLUMNS
from analysis.barriers.simulation import simulated_lake, yearly_catches
from analysis.errors import InputError

pytestmark = pytest.mark.filterwarnings("error")
EXACT = {"stocked": 1e7, "catch_sd": 0}


def lake_of(table):
    return next(iter(split_lakes(table).values()))


def lake(seed=1, **truth):
    return lake_of(simulated_lake(np.random.default_rng(seed), **truth))


@pytest.mark.filterwarnings("ignore::statsmodels.tools.sm_exceptions.ConvergenceWarning")
def test_with_huge_counts_the_mixed_model_is_statsmodels_linear_one():
    rng = np.random.default_rng(1)
    group = np.repeat(np.arange(12), 5)
    table = DataFrame({"group": group, "x": 1.0 * (group < 6)})
    table["y"] = 16 + 0.5 * table["x"] + rng.normal(0, 0.4, 12)[group] + rng.normal(0, 0.2, 60)
    peer = smf.mixedlm("y ~ x", table, groups="group").fit()
    fixed, random = np.c_[table["x"], np.ones(60)], [group[:, None] == np.arange(12), np.eye(60)]
    effect, se, df = np.array(fit_counts(np.exp(table["y"].to_numpy()), np.zeros(60), fixed, random))[:, 0]
    # The prior shrinks both by under 2%. Twelve groups in two sets leave ten degrees of freedom.
    assert (effect, se) == pytest.approx((peer.params["x"], peer.bse["x"]), rel=0.02)
    assert df == pytest.approx(10, abs=0.5)


@pytest.mark.parametrize(
    ("truth", "retention", "level"),
    [({"emigration_rate": 0.37}, 1 / 0.63, 1), ({"ratio": 2}, 1, 2), ({"leaving": 0.37}, 1, 1)],
)
def test_each_sign_recovers_its_own_cause(truth, retention, level):
    found = barrier_effect(lake(trap_equation="baranov", **EXACT | truth)).summary()
    assert found["retention"] == pytest.approx(retention, rel=0.01)
    # Baranov's catch is a little less than proportional to availability.
    assert found["level"] == pytest.approx(level, rel=0.1)


def test_it_finds_a_barrier_and_seldom_mistakes_year_classes_for_one():
    def rejected(**truth):
        return sum(
            barrier_effect(lake(seed, year_class_sd=0.5, **truth)).summary()["p"] < 0.05 for seed in range(40)
        )

    # At 5% and 90%, chance would break either bound about one time in 300.
    assert rejected() <= 6
    assert rejected(emigration_rate=0.37) >= 30


def test_old_fish_that_appear_only_after_the_barrier_are_strong_evidence(records):
    records.loc[records["period"] == "before", TRAP_COLUMNS[1:]] = 0
    assert barrier_effect(lake_of(records)).summary()["retention_p"] < 0.01


def test_yearlings_alone_show_a_level_but_no_retention(records):
    found = barrier_effect(lake_of(records.assign(**dict.fromkeys(TRAP_COLUMNS[1:], np.nan)))).summary()
    assert np.isnan(found["retention"])
    assert found["p"] == found["level_p"] < 0.05
    with pytest.raises(InputError, match="Give one lake"):
        barrier_effect(records)


def test_wild_trout_are_recovered_only_under_the_true_availability():
    wild = 1e7 * 0.9 ** np.arange(20)
    test = compare_availability(lake(ratio=2, wild=wild, **EXACT))
    found = wild_trout(test, changed=True)
    assert found.by_year["abundance"].to_numpy() == pytest.approx(wild, rel=0.03)
    assert found.trend["percent_per_year"] == pytest.approx(-10, abs=0.2)
    assert wild_trout(test).trend["percent_per_year"] > -5


def test_an_empty_net_sets_an_upper_limit_and_a_blank_sets_none(records):
    found = wild_trout(compare_availability(lake_of(records.assign(trap_wild=[0, 0, 5] + [np.nan] * 17))))
    assert list(found.by_year["year"]) == [2001, 2002, 2003]
    assert found.by_year.at[0, "low"] == found.by_year.at[0, "abundance"] == 0 < found.by_year.at[0, "high"]
    assert np.isnan(found.trend["percent_per_year"])


def test_anglers_who_stop_keeping_fish_are_not_taken_for_a_barrier(records):
    # Uncorrected, a harvest rate that falls from 0.4 to nothing would give a retention of 1.49.
    harvest = 0.4 * (records["period"] == "before").to_numpy()
    records[[*TRAP_COLUMNS, "creeled"]] = yearly_catches(1e6, 0.01, harvest, trap_equation="baranov")
    found = barrier_effect(lake_of(records.assign(stocked=1e6, trap_nights=9))).summary()
    assert found["retention"] == pytest.approx(1, abs=0.05)
