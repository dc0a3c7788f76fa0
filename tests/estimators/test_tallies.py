"""A count beside a length is that many fish."""

import pandas as pd
import pytest

from analysis.errors import InputError
from analysis.estimators.results import one_row_a_fish


def test_a_blank_count_is_one_fish_and_zero_is_none():
    table = pd.DataFrame({"length_mm": [100, 110, 120], "count": pd.array([2, None, 0], dtype="Int64")})
    table.attrs["length_type"] = "fork"
    fish = one_row_a_fish(table)
    assert fish.to_dict("list") == {"length_mm": [100, 100, 110]}
    assert fish.attrs == table.attrs
    assert one_row_a_fish(fish) is fish
    assert one_row_a_fish(table[:0]).empty


@pytest.mark.parametrize(("count", "words"), [(1e9, "add up to"), (1.5, "whole numbers"), (-1, "0 or more")])
def test_counts_that_are_not_fish_are_refused(count, words):
    with pytest.raises(InputError, match=words):
        one_row_a_fish(pd.DataFrame({"length_mm": [100], "count": [count]}))
