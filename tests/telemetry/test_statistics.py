"""Expected values are closed forms, counts by hand, or the slow way."""

from itertools import product

import numpy as np
import pandas as pd
import pytest
from scipy import stats
from statsmodels.stats.multitest import multipletests

from analysis.telemetry import comparisons, measure_overlap, thermal, track


def test_rank_tests_on_species_that_do_not_overlap():
    fish = pd.DataFrame({"species": list("aaabbbcccd"), "distance_m": np.arange(10.0)}).eval(
        "moved = distance_m > 2"
    )
    # Rank sums of 6, 15 and 24; the lone fish of species d is not tested.
    measures = ["total_distance_m", "net_distance_m", "farthest_distance_m", "home_range_m"]
    compared = comparisons.compare_species(
        fish.assign(n_fixes=2, **dict.fromkeys(measures, fish["distance_m"]))
    )
    assert (compared.h, compared.p) == pytest.approx((7.2, np.exp(-3.6)))
    pairs = compared.pairs
    # Two of the 20 ways to choose three fish from six are as extreme.
    assert list(pairs.p) == pytest.approx([0.1] * 3)
    assert list(pairs.p_moved) == pytest.approx([0.1, 0.1, 1])


def test_holm_agrees_with_statsmodels():
    p = pd.Series([0.04, np.nan, 0.001, 0.03, 0.9])
    assert list(comparisons.holm(p).dropna()) == pytest.approx(multipletests(p.dropna(), method="holm")[1])


def test_regression_on_size_recovers_a_line_and_skips_a_constant():
    fish = pd.DataFrame({"species": "a", "length_mm": [100, 150, 200, 250, np.nan], "age": 2})
    table = comparisons.against_size(fish.assign(distance_m=3 * fish.length_mm.fillna(0)))
    assert table[["trait", "n", "slope"]].values.tolist() == [["length", 4, pytest.approx(3)]]


def two_species(release_km, later_km):
    """Six fish of each species, released on day 0 and found on three days."""
    return [
        (f"{species}{n}", day, (later_km if day else release_km)[species], species)
        for species, n, day in product("ab", range(6), range(4))
    ]


def test_species_that_part_after_a_shared_release_overlap_less_than_chance(tracked):
    row = measure_overlap(tracked(two_species({"a": 1, "b": 1}, {"a": 0, "b": 5})), replicates=9999).iloc[0]
    assert (row.pairs, row.overlap) == (108, 0)
    # Of the 924 ways to label the fish, two keep the groups apart, and the test is two-sided.
    assert row.p == pytest.approx(4 / 924, abs=0.003)
    assert row.expected == pytest.approx(5 / 11, abs=0.01)


def test_species_released_apart_give_no_evidence_of_avoidance(tracked):
    row = measure_overlap(tracked(two_species({"a": 0, "b": 5}, {"a": 0, "b": 5}))).iloc[0]
    assert (row.overlap, row.shuffled_fish) == (0, 0)
    assert np.isnan(row.p)


def test_the_same_place_on_different_days_is_not_overlap(tracked):
    rows = [
        (fish, 2 * day + (kind == "a"), km, kind)
        for fish, day, km, kind in two_species(*[{"a": 1, "b": 1}] * 2)
    ]
    assert measure_overlap(tracked(rows)).pairs[0] == 0


def test_overlap_on_branches_agrees_with_measuring_every_pair(drawn, at):
    river, rng = drawn([(0, 0), (900, 0)], [(300, 0), (300, 600)]), np.random.default_rng(1)
    fixes = at(*rng.uniform(0, 600, (80, 2))).assign(
        fish_id=np.arange(80) // 4,
        species=np.repeat(["a", "b"], 40),
        time=lambda f: f.time[f.index % 4].to_numpy(),
    )
    tracks = track(fixes, river)
    together = sum(
        (river.distance(day.loc[[row]], day[day.species == "b"]) <= 100).sum()
        for _, day in tracks.path[~tracks.path.start].groupby("date")
        for row in day.index[day.species == "a"]
    )
    assert measure_overlap(tracks).together[0] == together > 0


def daily(**columns):
    table = pd.DataFrame(columns)
    return table.set_index(pd.date_range("2024-06-01", periods=len(table)))


def test_days_follow_the_local_clock_and_a_part_day_has_no_range():
    time = pd.date_range("2024-06-01 20:00", periods=52, freq="h", tz="America/Denver")
    days = thermal.by_day(pd.DataFrame({"time": time, "temperature_c": time.hour}), None)
    assert list(days.range_c.fillna(-1)) == [-1, 23, 23]
    assert list(days.mean_c) == [21.5, 11.5, 11.5]


def test_a_gap_in_the_record_ends_a_run_of_hot_days():
    days = daily(max_c=[23, 24, 25, np.nan, 26], mean_c=[20, 21, 24, np.nan, 22])
    row = thermal.days_over(days, {"trout": 23}).iloc[0]
    assert (row.days, row.peak_over, row.mean_over, row.longest_run, row["first"].day) == (4, 3, 1, 2, 2)


def test_days_that_resemble_each_other_weaken_the_evidence():
    flow = np.repeat([10, 40, 15, 50], 10)
    fit = thermal.range_against_flow(
        daily(discharge_m3s=flow, range_c=6 - 0.1 * flow + np.sin(np.arange(40) / 5))
    )
    assert fit.p == pytest.approx(stats.f.sf(38 * fit.r2 / (1 - fit.r2), 1, 38))
    assert fit.p_serial > fit.p


def test_each_fish_counts_once_against_temperature(tracked):
    rng = np.random.default_rng(1)
    celsius = rng.uniform(10, 20, 40)
    steps = {"A": rng.random(39), "B": rng.random(5), "C": rng.random(4), "too few": rng.random(2)}
    rows = [(fish, day, km) for fish in steps for day, km in enumerate(np.r_[0, steps[fish].cumsum()])]
    row = thermal.movement_against_temperature(tracked(rows).path, daily(mean_c=celsius)).iloc[0]
    rho = [
        stats.spearmanr(steps[fish], (celsius[1:] + celsius[:-1])[: len(steps[fish])])[0] for fish in "ABC"
    ]
    assert (row.fish, row.mean_rho, row.p) == pytest.approx((3, np.mean(rho), stats.ttest_1samp(rho, 0)[1]))


def test_a_step_that_the_logger_mostly_missed_has_no_temperature(tracked):
    path = tracked([("A", 0, 0), ("A", 2, 1), ("A", 9, 2)]).path
    assert list(thermal.step_temperatures(path, daily(mean_c=[10, 11, 15, 20]))[1:]) == pytest.approx(
        [12, np.nan], nan_ok=True
    )


def test_one_big_fish_that_went_far_does_not_make_a_clear_link():
    # Among the seven small fish there are 10 rising pairs and 11 falling. The big one adds 7 rising.
    weight_g, distance_m = [50, 51, 52, 53, 54, 55, 56, 260], [40, 70, 10, 60, 20, 30, 50, 6000]
    fish = pd.DataFrame({"species": "bass", "weight_g": weight_g, "distance_m": distance_m})
    row = comparisons.against_size(fish).iloc[0]
    assert row.tau == pytest.approx(6 / 28)
    assert row.p < 0.001 < 0.05 < row.p_holm


def test_chi_squared_compares_movers_above_and_below_the_median_length():
    moved = np.repeat([True, False, True, False], [2, 8, 7, 3])
    fish = pd.DataFrame(
        {"species": "trout", "length_mm": range(20), "moved": moved, "distance_m": 2e3 * moved}
    )
    # For a two-by-two table, n(ad - bc)² over the product of the margins.
    expected = 20 * (2 * 3 - 8 * 7) ** 2 / (10 * 10 * 9 * 11)
    assert comparisons.against_size(fish).loc[0, ["chi2", "df"]].tolist() == pytest.approx([expected, 1])
