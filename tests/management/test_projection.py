"""The projection, against a deterministic recursion and closed forms written out here."""

import numpy as np
import pytest

from analysis.ledger import published
from analysis.management.assumptions import STRONG_COMPENSATION
from analysis.management.projection import (
    FEMALE,
    MALE,
    YY,
    Projection,
    balanced_population,
    project,
)
from analysis.management.vital_rates import water_rates

CURVES = ["ricker", "beverton-holt"]
# A water known exactly, in which every fish from age 1 is counted and is equally easy to remove.
EXACT = {"linf": 300, "k": 0.5, "z": 0.7, "assumed_cv": 0, "length_cv": 0, "abundance": 1e7, "replicates": 50}
AGES = np.arange(12)
EGGS = (AGES >= 2) * (300 * (1 - np.exp(-0.5 * AGES))) ** 2.2


def population(**values):
    return balanced_population(water_rates(**values))


@pytest.mark.parametrize("recruitment", CURVES)
def test_untouched_dry_creek_holds_its_abundance_and_ages(recruitment):
    run = project(population(recruitment=recruitment, replicates=1000), 0, 0)
    # Curved recruitment loses a little to variable years (Jensen's inequality), and the draws add 0.3%.
    assert run.wild.mean() == pytest.approx(8474, rel=0.015)
    by_age = run.mean_fish[:, :YY].mean(axis=0).sum(axis=0)
    assert by_age[1:7] / by_age[:6] == pytest.approx(np.exp(-0.70), rel=0.015)
    assert np.isinf(run.years_to_eradication).all()


@pytest.mark.parametrize("recruitment", CURVES)
@pytest.mark.parametrize("spare_yy", [True, False])
def test_the_mean_of_many_fish_follows_the_deterministic_recursion(recruitment, spare_yy):
    rates = EXACT | {"recruitment": recruitment, "spare_yy": spare_yy, "recruitment_sd": 0, "years": 12}
    run = project(population(**rates), 0.3, 0.4)

    alive = np.exp(-0.7 * AGES)
    fry = 1e7 / alive[1:].sum()
    fish = np.outer([0.5, 0.5, 0], fry * alive)
    balance = fish[FEMALE] @ EGGS
    for year in range(13):
        assert run.mean_fish[year] == pytest.approx(fish, rel=0.003, abs=15)
        fish[: YY if spare_yy else None, 1:] *= 0.7
        fish[YY, 0] = 0.4e7
        eggs = fish[FEMALE] @ EGGS / balance
        born = fry * (eggs * 5 ** (1 - eggs) if recruitment == "ricker" else 5 * eggs / (1 + 4 * eggs))
        wild, yy = fish[MALE, 2:].sum(), 0.5 * fish[YY, 2:].sum()
        daughters = born * wild / (wild + yy) / 2
        older = fish[:, :-1] * np.exp(-0.7) * np.array([[1], [1], [0.8]])
        fish = np.column_stack([[daughters, born - daughters, 0], older])


@pytest.mark.parametrize("recruitment", CURVES)
def test_removal_settles_at_the_closed_form_balance(recruitment):
    run = project(population(**EXACT, recruitment=recruitment, recruitment_sd=0, years=150), 0.2, 0)
    spr = EGGS @ (0.8 * np.exp(-0.7)) ** AGES / (EGGS @ np.exp(-0.7 * AGES))
    share = np.log(5 * spr) / (spr * np.log(5)) if recruitment == "ricker" else (5 * spr - 1) / (4 * spr)
    fry = run.mean_fish[:, :, 0].sum(axis=1)
    assert fry[-1] / fry[0] == pytest.approx(share, rel=1e-3)
    assert (share > 1) == (recruitment == "ricker")


def test_only_yy_fathers_leave_no_daughters():
    water = population(**EXACT)
    fish = np.full((3, *water.start.shape), 1000)
    fish[MALE, 2:] = 0
    daughters, sons = water.expected_fry(fish)
    assert not daughters.any()
    assert (sons > 0).all()
    fish[YY] = 0
    assert not np.any(water.expected_fry(fish))


@pytest.mark.parametrize("stocking", [0, 1])
def test_removing_every_fish_eradicates_in_the_first_year(stocking):
    run = project(population(gear="unselective"), 1, stocking)
    assert (run.years_to_eradication == 1).all()
    assert not run.mean_fish[1:].any()


def test_fry_too_small_for_the_gear_survive_one_more_year():
    assert (project(population(**EXACT), 1, 0).years_to_eradication == 2).all()


def test_chance_of_catching_every_female_is_the_poisson_zero_term():
    rates = EXACT | {"abundance": 10, "gear": "unselective", "replicates": 4000, "years": 1}
    alive = np.exp(-0.7 * AGES)
    missed = 0.1 * 5 * alive.sum() / alive[1:].sum()
    chance = project(population(**rates), 0.9, 0).summary()["eradication_probability"]
    assert chance == pytest.approx(np.exp(-missed), abs=0.025)  # three standard errors


def test_runs_that_outlast_the_horizon_are_not_averaged_in():
    def summary(*years):
        return Projection(np.array(years), np.zeros((1, 1)), None, None).summary()

    most, few = summary(4, 6, 9, np.inf, np.inf), summary(4, 6, np.inf, np.inf, np.inf)
    assert (most["median_years"], most["eradication_probability"]) == (9, 0.6)
    assert np.isnan([most["years_high"], few["median_years"]]).all()


def test_the_strong_compensation_is_that_of_the_catch_and_release_paper():
    ages = published.table("catch_release", "table_1")
    alive = np.cumprod([1, *(1 - ages["natural_mortality"][:-1])])
    lifetime_eggs = (alive * ages["maturity"] * 0.5 * 0.003 * ages["length_mm"] ** 2.2).sum()
    assert round(0.162202 * lifetime_eggs) == STRONG_COMPENSATION
