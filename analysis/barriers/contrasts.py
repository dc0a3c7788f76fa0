"""Before against after without the model, and blocked lakes against the controls."""

from collections.abc import Iterable

import numpy as np
import pandas as pd
from scipy.special import stdtr

from analysis.barriers.records import PERIODS, TRAP_COLUMNS, Lake

MEASURES = ("trap_ratio", "creel_ratio", "older_ratio")


def net_catches(lakes: Iterable[Lake]) -> pd.DataFrame:
    """Pool each lake's net catch by period, with a row for each ``lake`` and ``period``.

    The columns give the stocked ``fish`` caught, their share at each age and at ages 2 and above
    (``older_share``), and ``wild_per_night``.
    """
    rows = []
    for lake in lakes:
        netted = lake.records[lake.netted]
        counted = netted[TRAP_COLUMNS].dropna(axis="columns", how="all").columns
        for period in PERIODS:
            years = netted[netted["period"] == period]
            # A year that lacks one of the ages counted in other years would tilt the shares towards the rest.
            by_age = years[counted].dropna().sum().reindex(TRAP_COLUMNS, fill_value=0).to_numpy()
            shares = by_age / (by_age.sum() or np.nan)
            wild = years.dropna(subset="trap_wild")
            rows.append(
                {"lake": lake.name, "period": period, "years": len(years), "fish": by_age.sum()}
                | {f"share_age_{age}": share for age, share in enumerate(shares, 1)}
                | {
                    "older_share": shares[1:].sum() if len(counted) > 1 else np.nan,
                    "wild_per_night": wild["trap_wild"].sum() / (wild["trap_nights"].sum() or np.nan),
                }
            )
    return pd.DataFrame(rows)


def by_period(catches: pd.DataFrame, column: str) -> pd.DataFrame:
    """Return a column of `net_catches` as lakes x (before, after)."""
    return catches.pivot(index="lake", columns="period", values=column)


def trophy_row(lake: str, mean: np.ndarray, sd: np.ndarray, years: np.ndarray) -> dict[str, float | str]:
    """Return two-sided t-tests of one lake's trophy catches, from (before, after) pairs of summaries."""
    row: dict[str, float | str] = {"lake": lake}
    for name, pair in [("years", years), ("mean", mean), ("sd", sd)]:
        row |= {f"{name}_{period}": value for period, value in zip(PERIODS, pair, strict=True)}
    df, parts = years - 1, sd**2 / years if sd.any() else sd * np.nan
    pooled = (df @ (parts * years) / df.sum()) * (1 / years).sum()
    welch_df = parts.sum() ** 2 / (parts**2 / df).sum()
    p = 2 * stdtr([df.sum(), welch_df], -abs(mean[1] - mean[0]) / np.sqrt([pooled, parts.sum()]))
    return row | {"p": p[0], "p_welch": p[1]}


def trophy_tests(lakes: Iterable[Lake]) -> pd.DataFrame:
    """Compare yearly trophy catches before and after, in the lakes with two years of counts in each."""
    rows = []
    for lake in lakes:
        periods = lake.records.groupby("period")["trophies"].agg(["mean", "std", "count"]).reindex(PERIODS)
        if (periods["count"] >= 2).all():
            rows.append(trophy_row(lake.name, *periods.to_numpy().T))
    return pd.DataFrame(rows)


def against_controls(ratios: pd.DataFrame) -> pd.DataFrame:
    """Divide the change in the blocked lakes by that in the controls, with the lake as the unit.

    `ratios` has a row a lake: ``blocked``, ``trap_ratio``, ``creel_ratio`` and ``older_ratio``. An ``effect``
    is a ratio of geometric means. ``lowest`` and ``highest`` are its extremes over single pairs of lakes.
    """
    rows = []
    for measure in MEASURES:
        known = ratios[ratios[measure].between(0, np.inf, inclusive="neither")]
        blocked, controls = (np.log(known.loc[known["blocked"].eq(flag), measure]) for flag in (True, False))
        if len(blocked) and len(controls):
            logs = {
                "blocked": blocked.mean(),
                "controls": controls.mean(),
                "effect": blocked.mean() - controls.mean(),
                "lowest": blocked.min() - controls.max(),
                "highest": blocked.max() - controls.min(),
            }
            sizes = {"measure": measure, "blocked_lakes": len(blocked), "control_lakes": len(controls)}
            rows.append(sizes | {name: np.exp(value) for name, value in logs.items()})
    return pd.DataFrame(rows)
