import re
from functools import partial

import numpy as np
import pytest

from analysis import InputError, catch_release

TWO_AGES = {
    "natural_mortality": [0.5, 1],
    "maturity": [0, 1],
    "catchability": [0.01, 0.01],
    "length_mm": [80, 200],
    "initial_density": [100, 50],
}
LONG_LIVED = {
    "natural_mortality": [0.2] * 25,
    "maturity": [0] * 6 + [1] * 19,
    "catchability": [0.001] * 25,
    "length_mm": list(range(100, 600, 20)),
    "initial_density": [20] * 25,
}


@pytest.fixture
def study(notebook):
    return partial(notebook, "catch-release")


def test_thresholds_match_an_independent_recomputation(study):
    forms = study()["forms"].set_index("form")
    assert forms["effort_halving"]["journal"] == pytest.approx(133.9, abs=0.05)
    # Closed forms: 0.05 x A x 0.05 reaches 1 in the journal form, and 1 - 0.55 in the additive one.
    assert forms["effort_eliminating"].to_numpy() == pytest.approx([400, 180, np.nan], abs=0.01, nan_ok=True)
    assert 150 < forms["effort_calming"]["journal"] < 160


def test_the_effort_limit_keeps_the_chosen_share(study):
    limit = study(trophy_target=0.6)["headline"]["effort_limit"]
    assert catch_release.trophy_share(limit, 0.05)[0] == pytest.approx(0.6, abs=1e-5)


def test_crowding_only_rescales_a_settled_population():
    # Density is proportional to 1 / b, so a 1% rise changes it by 1 / 1.01 - 1.
    table = catch_release.sensitivities(ricker_a=0.04, years=600, burn_in=500).query(
        "rate == 'ricker_b' and measure == 'mean'"
    )
    assert table["sensitivity"].to_numpy() == pytest.approx((1 / 1.01 - 1) / 0.01)


@pytest.mark.parametrize(
    ("values", "words"),
    [
        ({"effort": 160}, "fall to 41% of their unfished number. The total number of trout rises by 16%"),
        ({"effort": 0}, "With no angling"),
        ({"effort": 500}, "disappear"),
        ({"hooking_mortality": 0}, "stay at their unfished number"),
        ({"effort": 10_000, "hooking_mortality": 1}, "dies out"),
        ({"ricker_a": 0.005}, "dies out even without angling"),
        ({"catchability": [0] * 6}, "No effort"),
        ({"years": 2, "burn_in": 1}, "trophy fish"),
        (TWO_AGES, "(age 1)"),
        (LONG_LIVED, "(ages 23 and 24)"),
    ],
)
def test_prose_follows_the_parameters(study, values, words):
    chapter = study(**values)
    assert words in chapter["answer"]
    assert not re.search(r"\b(nan|inf|not known)\b", chapter["text"])


def test_lists_of_different_lengths_are_named(study):
    with pytest.raises(InputError, match="natural_mortality has 6, maturity has 3"):
        study(maturity=[0, 1, 1])


def test_a_mean_that_depends_on_the_window_is_flagged(study):
    assert "In the long run" not in study()["answer"]
    # In its first two years, no fish has yet paid a lifetime's toll.
    short = study(effort=160, years=2, burn_in=0)
    assert "In the long run, trophy fish fall to 40%" in short["answer"]


def test_sentences_claim_no_more_than_the_run_shows(study):
    assert "steady" not in study(years=2, burn_in=1)["text"]
    assert "least firm" not in study(ricker_a=0.03)["text"]
    with pytest.raises(InputError, match="crowd out every fry"):
        study(ricker_b=1)


def test_the_ledgers_reasons_about_the_averaging_window_are_true():
    def of_means(years):
        table = catch_release.sensitivities(years=years).query("measure == 'mean'")
        return table.set_index(["group", "rate"])["sensitivity"]

    long, shifted = of_means(2000), of_means(52)
    assert long["adult", "adult_mortality"] < 0
    assert long["total", "adult_mortality"] > long["total", "juvenile_mortality"]
    assert shifted["total", "adult_mortality"] < shifted["total", "juvenile_mortality"]
