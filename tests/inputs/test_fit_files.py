"""`fit` gives the same answer from a tally as from a row for each fish."""

import numpy as np
import pandas as pd
import pytest

from analysis.cli.fit import fit_file
from analysis.cli.methods import METHODS
from analysis.present.strict_json import to_json


@pytest.fixture(scope="module")
def tally():
    random = np.random.default_rng(1)
    age = random.integers(1, 8, 60)
    length = (400 * (1 - np.exp(-0.3 * age)) + random.normal(0, 10, 60)).round()
    return pd.DataFrame(
        {
            "length_mm": length,
            "weight_g": (1e-5 * length**3 * random.lognormal(0, 0.1, 60)).round(1),
            "age": age,
            "reader_1": age,
            "reader_2": age + random.integers(0, 2, 60),
            "sex": random.choice(["F", "M"], 60),
            "recaptured": random.choice(["Y", "N"], 60, p=[0.3, 0.7]),
            "count": random.integers(0, 5, 60),
            "species": "bull trout",
        }
    )


@pytest.mark.parametrize(
    "method", [name for name, method in METHODS.items() if method.by_fish and name != "fabens"]
)
def test_a_tally_is_that_many_fish(saved, tally, method):
    results = []
    for table in (tally, tally.loc[tally.index.repeat(tally["count"])].drop(columns="count")):
        path = saved(table.to_csv(index=False))
        given = {"growth": {"replicates": "0"}, "mark-recapture": {"marks": str(path)}}.get(method, {})
        results.append(to_json(fit_file(method, path, given)[0].as_dict()))
    assert results[0] == results[1]


@pytest.mark.parametrize(
    ("method", "header", "rows", "sums"),
    [
        ("removal", "pass", ["1,100,20", "1,110,9", "2,100,10"], ["1,29", "2,10"]),
        (
            "chapman-robson",
            "age",
            ["1,90,50", "2,100,20", "2,110,9", "3,120,9", "4,130,3"],
            ["1,50", "2,29", "3,9", "4,3"],
        ),
    ],
)
def test_tallies_by_length_are_summed_where_a_method_takes_counts(saved, method, header, rows, sums):
    files = (
        saved("\n".join([f"{header},tl,count", *rows])),
        saved("\n".join([f"{header},count", *sums]), "b"),
    )
    first, second = (fit_file(method, path, {})[0].table() for path in files)
    pd.testing.assert_frame_equal(first, second)


def test_pooled_years_are_warned_of(saved, hints):
    paths = [saved("date,age\n2023-05-01,3\n", "a"), saved("date,age\n2024-05-01,9\n", "b")]
    warning = fit_file("longevity", paths, {})[1][-1]
    assert warning.startswith("Warning: 2 years were pooled")
    assert not any("Warning" in note for note in fit_file("longevity", paths, hints(warning)[0])[1])


@pytest.mark.parametrize(
    ("method", "text", "values", "share"),
    [
        ("size-structure", "species,tl\nA,200\nA,\nA,\n", {}, "1 of 3"),
        ("catch-curve", "age,catch\n1,80\n2,40\n3,20\n4,10\n5,6\n", {"first_age": "3"}, "36 of 156"),
        ("catch-curve", "age,catch\n1,80\n2,40\n3,20\n4,10\n5,6\n", {"first_age": "1"}, None),
    ],
)
def test_a_result_that_rests_on_few_of_the_fish_says_so(saved, method, text, values, share):
    warnings = [note for note in fit_file(method, saved(text), values)[1] if "Most fish" in note]
    assert [share in warning for warning in warnings] == [True] * bool(share)
