"""Movement summarised by species, period and reach, and the thesis's tests. Each fish counts once in a test.

`fish` is always the fish that were found again, with the chosen distance as `distance_m`.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date
from itertools import combinations

import numpy as np
import pandas as pd
from scipy import stats

from analysis.telemetry.fixes import UNIDENTIFIED

FEWEST_FISH = 3
TRAITS = {"length_mm": "length", "weight_g": "mass", "condition": "condition", "age": "age"}


def holm(p: pd.Series) -> pd.Series:
    """Return p-values adjusted for the number of tests in their table, by Holm's method."""
    ranked = p.dropna().astype(float).sort_values()
    return (ranked * np.arange(len(ranked), 0, -1)).cummax().clip(upper=1).reindex(p.index)


def comparable(fish: pd.DataFrame) -> list[str]:
    """Return the species that have enough fish to be tested."""
    counts = fish.loc[fish["species"] != UNIDENTIFIED].groupby("species").size()
    return list(counts.index[counts >= FEWEST_FISH])


@dataclass(frozen=True, eq=False)
class SpeciesComparison:
    """The result of `compare_species`.

    Attributes
    ----------
    by_species
        The distances of each species in metres, and the share of its fish that moved.
    h, p
        The Kruskal-Wallis test of distance among species, or NaN if there is nothing to compare.
    pairs
        Each pair of species: Mann-Whitney's test of distance, and Fisher's of the share that moved.
    """

    by_species: pd.DataFrame
    h: float
    p: float
    pairs: pd.DataFrame


def compare_species(fish: pd.DataFrame) -> SpeciesComparison:
    """Compare how far the species moved, by rank. `fish` comes from `track(...).relocated()`."""
    samples = [fish.loc[fish["species"] == name, "distance_m"] for name in comparable(fish)]
    h, p = stats.kruskal(*samples) if len(samples) > 1 and pd.concat(samples).nunique() > 1 else [np.nan] * 2
    return SpeciesComparison(_by_species(fish), float(h), float(p), _pairs(fish))


def _by_species(fish: pd.DataFrame) -> pd.DataFrame:
    return fish.groupby("species", as_index=False).agg(
        relocated=("moved", "size"),
        moved=("moved", "sum"),
        share_moved=("moved", "mean"),
        median_fixes=("n_fixes", "median"),
        mean_m=("distance_m", "mean"),
        sd_m=("distance_m", "std"),
        se_m=("distance_m", "sem"),
        min_m=("distance_m", "min"),
        max_m=("distance_m", "max"),
        median_m=("distance_m", "median"),
        mean_total_m=("total_distance_m", "mean"),
        mean_net_m=("net_distance_m", "mean"),
        mean_farthest_m=("farthest_distance_m", "mean"),
        mean_home_range_m=("home_range_m", "mean"),
    )


def _pairs(fish: pd.DataFrame) -> pd.DataFrame:
    rows = []
    groups = dict(list(fish.groupby("species")))
    for pair in combinations(comparable(fish), 2):
        a, b = (groups[name] for name in pair)
        u, p = stats.mannwhitneyu(a["distance_m"], b["distance_m"])
        counts = [[group["moved"].sum(), (~group["moved"]).sum()] for group in (a, b)]
        rows.append((*pair, u, u / (len(a) * len(b)), p, stats.fisher_exact(counts).pvalue))
    table = pd.DataFrame(rows, columns=["species", "other", "u", "share_farther", "p", "p_moved"])
    return table.assign(p_holm=holm(table["p"]))


def against_size(fish: pd.DataFrame) -> pd.DataFrame:
    """Regress distance on length, mass, condition and age, within each species.

    `p` is the regression's, as in the thesis. One big fish that went far can decide it, so the adjusted p is
    that of Kendall's rank correlation, `tau`. `chi2` compares the numbers that moved and stayed among ages,
    or above and below the median of a measurement. It is rough if `least_expected` is under 5.
    """
    rows = []
    for species, group in fish.groupby("species"):
        for column in (name for name in TRAITS if name in fish):
            known = group[[column, "distance_m"]].dropna()
            if len(known) > FEWEST_FISH and known.nunique().min() > 1:
                fit = stats.linregress(known[column], known["distance_m"])
                ranks = stats.kendalltau(known[column], known["distance_m"])
                line = (fit.slope, fit.rvalue, fit.pvalue)
                rows.append(
                    (species, TRAITS[column], len(known), *line, *ranks, *_chi_squared(group, column))
                )
    names = ["species", "trait", "n", "slope", "r", "p", "tau", "p_rank"]
    table = pd.DataFrame(rows, columns=[*names, "chi2", "df", "p_chi2", "least_expected"])
    table.insert(len(names), "p_holm", holm(table["p_rank"]))
    return table


def _chi_squared(fish: pd.DataFrame, trait: str) -> tuple[float, ...]:
    values = fish[trait].dropna()
    moved = fish["moved"][values.index] if "moved" in fish else np.zeros(len(values))
    counts = stats.contingency.crosstab(values if trait == "age" else values > values.median(), moved).count
    if min(counts.shape) < 2:
        return (np.nan,) * 4
    test = stats.chi2_contingency(counts, correction=False)
    return test.statistic, test.dof, test.pvalue, test.expected_freq.min()


def rates(path: pd.DataFrame, periods: Mapping[str, tuple[date, date]]) -> pd.DataFrame:
    """Summarise the rates of the steps that end in each period, by step and by fish."""
    rows = []
    for species, steps in path.dropna(subset="rate_m_day").groupby("species"):
        for period, dates in periods.items():
            within = steps[steps["date"].between(*map(pd.Timestamp, dates))]
            rate = within["rate_m_day"]
            each = rate.groupby(within["fish"].to_numpy()).mean()
            rows.append(
                (species, period, len(each), len(rate), rate.mean(), rate.min(), rate.max(), each.mean())
            )
    names = ["species", "period", "fish", "steps", "mean_m_day", "min_m_day", "max_m_day", "fish_mean_m_day"]
    return pd.DataFrame(rows, columns=names)


def reach_use(path: pd.DataFrame, reaches: Mapping[str, tuple[float, float]]) -> pd.DataFrame:
    """Count the fish found in each reach after release, and those last found there."""
    rows = []
    for species, found in path[~path["start"]].groupby("species"):
        for name, km in reaches.items():
            inside = found["river_km"].between(min(km), max(km)).groupby(found["fish"].to_numpy())
            rows.append((species, name, inside.any().sum(), inside.any().mean(), inside.last().sum()))
    return pd.DataFrame(rows, columns=["species", "reach", "fish", "share", "last_found"])
