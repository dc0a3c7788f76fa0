"""The published tables, in the shapes that a user's own records take."""

import numpy as np
import pandas as pd
from scipy.special import stdtrit

from analysis.barriers.contrasts import trophy_row
from analysis.ledger import published

ROCK, SYLVAN, GOOSE, OTTER = "Rock Lake", "Lower Sylvan Pond", "Goose Lake", "Otter Lake"
# From the heading of Table 3.
FIRST_YEAR_AFTER = {ROCK: 1993, SYLVAN: 1990, GOOSE: 1990, OTTER: 1990}
# Table 5 gives only degrees of freedom. These years come from the text and from Table 3.
TROPHY_YEARS_AFTER = {ROCK: 6, SYLVAN: 10, GOOSE: 9, OTTER: 9}


def lakes_table() -> pd.DataFrame:
    """Return Table 3, with its errata applied, in the columns of a `lakes` file."""
    table = published.table("barriers", "table_3")
    before = table["year"] < table["lake"].map(FIRST_YEAR_AFTER)
    table.insert(3, "period", np.where(before, "before", "after"))
    return table.assign(blocked=table["outlet"] == "blocked").drop(columns=["outlet", "total"])


def trophy_table() -> pd.DataFrame:
    """Repeat Table 5's t-tests from its means and intervals, which are all that was published."""
    rows = []
    for row in published.table("barriers", "table_5").itertuples():
        years = np.array([row.df + 2 - TROPHY_YEARS_AFTER[row.lake], TROPHY_YEARS_AFTER[row.lake]])
        sd = np.array([row.margin_before, row.margin_after]) * np.sqrt(years) / stdtrit(years - 1, 0.975)
        # Whole fish cannot average a fraction without varying, so such an interval is a misprint.
        sd[0] = np.nan if row.mean_before % 1 and not sd[0] else sd[0]
        means = np.array([row.mean_before, row.mean_after])
        rows.append(trophy_row(row.lake, means, sd, years) | {"p_paper": row.p})
    return pd.DataFrame(rows)
