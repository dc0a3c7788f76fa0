import numpy as np
import pandas as pd
import pytest
from scipy import stats

from analysis.barriers import split_lakes
from analysis.barriers.contrasts import against_controls, net_catches, trophy_tests
from analysis.barriers.emigration import barrier_gain
from analysis.barriers.page.paper import ROCK, trophy_table


def test_rock_lakes_older_fish_are_the_papers_shares(paper_tests):
    shares = net_catches([paper_tests[ROCK].lake])["older_share"]
    assert list(shares.round(3)) == [0.147, 0.296]


def test_trophy_tests_are_scipys(records):
    counts = np.random.default_rng(1).poisson(np.where(records["period"] == "after", 5, 1)).astype(float)
    counts[:3] = np.nan
    table = trophy_tests(split_lakes(records.assign(trophies=counts)).values())
    assert table["p"][0] == pytest.approx(stats.ttest_ind(counts[3:10], counts[10:]).pvalue)
    assert table["p_welch"][0] == pytest.approx(
        stats.ttest_ind(counts[3:10], counts[10:], equal_var=False)[1]
    )


def test_trophy_counts_that_allow_no_test(records):
    table = trophy_tests(split_lakes(records.assign(trophies=0)).values())
    assert np.isnan(table["p"][0])
    table = trophy_tests(split_lakes(records.assign(trophies=[np.nan] * 10 + [3] * 10)).values())
    assert table.empty


def test_the_papers_intervals_are_rebuilt_from_their_spread():
    rock = trophy_table().set_index("lake").loc[ROCK]
    low, high = stats.t.interval(0.95, 5, scale=rock["sd_after"] / np.sqrt(6))
    assert (high - low) / 2 == pytest.approx(3.9)


def test_effect_is_a_ratio_of_geometric_means_over_the_lakes_that_have_a_value():
    ratios = pd.DataFrame(
        {
            "blocked": [True, True, False, False, None],
            "trap_ratio": [2, 8, 1, 4, 100],
            "creel_ratio": [3, np.nan, 1, 0, 1],
            "older_ratio": [1, 1, np.nan, np.inf, 1],
        }
    )
    effects = against_controls(ratios).set_index("measure")
    assert list(effects.loc["trap_ratio", ["effect", "lowest", "highest"]]) == pytest.approx([2, 0.5, 8])
    assert list(effects.loc["creel_ratio", ["effect", "blocked_lakes"]]) == pytest.approx([3, 1])
    assert "older_ratio" not in effects.index


def test_a_barriers_gain_compounds_from_the_age_of_maturity():
    # Half die and half of the rest leave each year.
    gain = barrier_gain(0.5, z=np.log(2))
    assert list(gain["open"]) == pytest.approx([500, 125, 31.25, 7.8125])
    assert list(gain["ratio"]) == pytest.approx([1, 2, 4, 8])
    assert list(barrier_gain(0.5, emigration_age=3)["ratio"]) == pytest.approx([1, 1, 1, 2])
