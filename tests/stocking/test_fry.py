import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.optimize import brentq

from analysis.errors import InputError
from analysis.estimators.curves import ricker
from analysis.stocking import summer_survivors, winter_survivors

pytestmark = pytest.mark.filterwarnings("error")

densities = st.floats(1e-3, 2e5)
ratios = st.floats(0.1, 20)
survivals = st.floats(0.01, 0.3)
capacities = st.floats(300, 1e4)


def low_density(resident, stocked, ratio, survival):
    return (resident * survival + stocked * survival**ratio) / (resident + stocked)


def by_root_finder(resident, stocked, ratio, total):
    """Equations 3 and 4 as printed, solved for log c so that a tiny survival keeps its digits."""
    x = brentq(lambda x: resident * math.exp(x) + stocked * math.exp(ratio * x) - total, -5000, 0, xtol=1e-14)
    return resident * math.exp(x), stocked * math.exp(ratio * x)


def test_matches_an_independent_recomputation_at_the_papers_densities():
    resident, stocked = summer_survivors(
        resident=30_000,
        stocked=7_600,
        mortality_ratio=[1, 1.2, 1.5, 2, 3],
        low_density_survival=0.1,
        capacity=1_000,
    )
    assert resident == pytest.approx([752.3043, 860.2816, 941.5038, 983.8900, 994.4454], abs=5e-5)
    assert stocked == pytest.approx([190.5838, 107.1117, 42.2537, 8.1746, 0.2768], abs=5e-5)


@given(densities, densities, ratios, survivals, capacities)
def test_summer_matches_a_root_finder_and_sums_to_the_ricker_total(resident, stocked, ratio, a, capacity):
    r = low_density(resident, stocked, ratio, a)
    total = ricker(resident + stocked, r, r / (math.e * capacity))
    survivors = summer_survivors(resident, stocked, ratio, a, capacity)
    assert survivors == pytest.approx(by_root_finder(resident, stocked, ratio, total), rel=1e-9, abs=1e-300)
    assert sum(survivors) == pytest.approx(total, rel=1e-12, abs=0)


@given(densities, densities, ratios, st.floats(0.01, 0.99), capacities)
def test_winter_matches_a_root_finder_on_the_hockey_stick(resident, stocked, ratio, survival, capacity):
    total = min(low_density(resident, stocked, ratio, survival) * (resident + stocked), capacity)
    assert winter_survivors(resident, stocked, ratio, survival, capacity) == pytest.approx(
        by_root_finder(resident, stocked, ratio, total), rel=1e-9, abs=1e-300
    )


@given(densities, ratios)
def test_one_group_alone_follows_its_own_ricker_curve(fry, ratio):
    wild, hatchery = (ricker(fry, a, a / (math.e * 1_000)) for a in (0.1, 0.1**ratio))
    assert summer_survivors(fry, 0, ratio) == pytest.approx((wild, 0), rel=1e-13, abs=0)
    assert summer_survivors(0, fry, ratio) == pytest.approx((0, hatchery), rel=1e-13, abs=0)


@pytest.mark.parametrize("ratio", [0.1, 1, 3])
def test_no_fry_or_no_survival_leaves_exactly_none(ratio):
    assert summer_survivors(0, 0, ratio) == winter_survivors(0, 0, ratio, 0.5, 600) == (0, 0)
    assert summer_survivors(5, 5, ratio, 0) == winter_survivors(5, 5, ratio, 0, 600) == (0, 0)


@pytest.mark.parametrize("fry", [1e9, 1e100, 1e300])
def test_crowding_that_underflows_survival_leaves_exactly_none(fry):
    assert not np.any(summer_survivors(fry, [[0], [1], [fry]], [0.1, 1, 3, 20]))


def test_a_grid_of_any_size_equals_its_cells():
    resident, stocked = np.linspace(0, 9e4, 150)[:, None], np.linspace(0, 5e4, 130)
    grid = np.array(summer_survivors(resident, stocked, 1.5))
    for row, column in [(0, 0), (0, 7), (63, 1), (63, 2), (149, 129)]:
        assert grid[:, row, column] == pytest.approx(summer_survivors(resident[row, 0], stocked[column], 1.5))
    assert summer_survivors([], 1, 2).resident.shape == (0,)


def test_the_first_stocked_fry_help_residents_only_above_a_ratio_of_two():
    # Differentiating equations 1 to 5 at no stocking: residents gain where 1 − m > exp(−(f − 1) m),
    # with m the resident density over that at the Ricker peak.
    m = np.linspace(0.02, 2, 50)[:, None]
    resident, ratio = m * math.e * 1_000 / 0.1, np.array([1, 1.5, 2, 2.5, 3])
    gain = summer_survivors(resident, 1, ratio).resident - summer_survivors(resident, 0, ratio).resident
    assert np.array_equal(gain > 0, 1 - m > np.exp(-(ratio - 1) * m))


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ((-1, 0, 1), "resident must be .* not -1"),
        ((1, [0, np.nan], 1), "stocked must be .* not nan"),
        ((1, 1, 0), "mortality_ratio must be a number from 0.1 to 20"),
        ((1, 1, 1, 9), "low_density_survival must be a number from 0 to 1"),
        ((1, 1, 1, 0.1, "many"), "capacity must be a number"),
        (([1, 2], [1, 2, 3], 1), "do not fit together"),
    ],
)
def test_bad_arguments_are_named(arguments, message):
    with pytest.raises(InputError, match=message):
        summer_survivors(*arguments)
