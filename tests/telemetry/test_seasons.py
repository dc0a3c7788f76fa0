"""The density of use, against the normal curve and the laws that it must obey."""

from datetime import date

import numpy as np
import pytest
from scipy import stats

from analysis.telemetry import between_surveys, seasonal_use, track

JUNE = {"June": (date(2024, 6, 1), date(2024, 6, 30))}


def test_one_fix_on_a_plain_channel_gives_the_normal_curve(drawn, at):
    use = seasonal_use(track(at((5000, 0)), drawn([(0, 0), (10_000, 0)])), smoothing_m=300)
    # The pieces are 60 m long, and twenty steps of diffusion leave the peak a little high.
    widths = 600 * stats.norm.ppf([0.75, 0.975])
    assert use.summary[["half_m", "most_m"]].values[0] == pytest.approx(widths, abs=65)
    assert use.density.per_km.max() == pytest.approx(stats.norm.pdf(0, scale=0.3), rel=0.03)


def test_density_divides_at_a_fork_and_none_is_lost_or_crosses_land(drawn, at):
    river = drawn(
        [(0, 0), (2000, 0)], [(2000, 0), (2000, 2000)], [(2000, 0), (4000, 0), (4000, 50), (2100, 50)]
    )
    density = seasonal_use(track(at((2000, 0)), river), smoothing_m=200).density
    assert (density.per_km * density.length_m / 1000).sum() == pytest.approx(1)
    # The fix is at the middle of a piece beside the fork, and not on it.
    assert list(density.groupby("reach").share.sum()) == pytest.approx([1 / 3] * 3, abs=0.06)
    assert density.share[density.river_km > 4].sum() < 1e-6


def test_each_fish_weighs_the_same_and_a_release_is_not_use(tracked):
    rows = [("A", day, 2, "trout", "alive") for day in range(9)]
    rows += [("B", 0, 0, "trout", "released"), ("B", 5, 8, "trout", "alive"), ("B", 40, 10, "trout", "alive")]
    density = seasonal_use(tracked(rows), JUNE, 100).density
    assert density.groupby(density.river_km.round()).share.sum()[[2, 8]].tolist() == pytest.approx(
        [0.5, 0.5], abs=1e-3
    )


def test_periods_are_months_or_in_a_long_study_seasons(tracked):
    short, long = (seasonal_use(tracked([("A", 31 * n, n) for n in range(months)])) for months in (2, 12))
    assert list(short.summary.period) == ["June 2024", "July 2024"]
    assert list(long.summary.fixes) == [3] * 4


def test_moves_join_only_surveys_that_follow_one_another(tracked):
    rows = [("A", 0, 5), ("A", 11, 7), ("A", 20, 6), ("B", 1, 5), ("B", 20, 9), ("C", 10, 1)]
    moves = between_surveys(tracked(rows))
    assert moves[["fish_id", "upstream_m"]].values.tolist() == [["A", 2000], ["A", -1000]]
    assert list(moves.to_survey.dt.day) == [11, 21]
    assert np.array_equal(between_surveys(tracked(rows, measure_from="top")).upstream_m, [-2000, 1000])
