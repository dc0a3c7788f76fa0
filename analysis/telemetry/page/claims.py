"""What can be recomputed from the thesis's printed counts, statistics and tables."""

import numpy as np
import pandas as pd
from scipy import stats

from analysis.ledger import published
from analysis.ledger.verdicts import Computed, Statement, rounded
from analysis.present.words import p_value

SHARES = {
    "BKT": ["moved", "left_site_early", "left_river_early", "pond", "lake", "relocated_early"],
    "LLS": ["moved", "stayed", "pond_or_lake", "river_only", "relocated_early"],
    "SMB": ["moved", "stayed", "left_site_later", "pond_or_lake", "pond", "lake"],
}
TAG_G = {"Small": 1.4, "Large": 2.1}
JULY_AND_AUGUST = 62


def results() -> pd.DataFrame:
    """Return the counts and summaries in the thesis's text, by species code."""
    return published.table("telemetry", "results").set_index("species")


def movers() -> pd.DataFrame:
    """Return the results with the share that moved more than 1 km, and its 95% Wilson interval."""
    table = results()
    tests = map(stats.binomtest, table["moved"], table["relocated"])
    table[["share", "low", "high"]] = [(t.statistic, *t.proportion_ci(method="wilson")) for t in tests]
    return table


def mover_tests() -> pd.Series:
    """Return Fisher's p for each pair of species, on the counts of fish that moved more than 1 km."""
    counts = results()[["moved", "stayed"]]
    pairs = [("BKT", "SMB"), ("LLS", "SMB"), ("BKT", "LLS")]
    return pd.Series({pair: stats.fisher_exact(counts.loc[list(pair)]).pvalue for pair in pairs})


def recompute() -> dict[str, Computed]:
    claims = _text() | _table_2_1() | _table_2_2()
    return {name.lower().replace("_", "-"): result for name, result in claims.items()}


def _text() -> dict[str, Computed]:
    text = results()
    claims: dict[str, Computed] = {}
    for code, row in text.iterrows():
        claims[f"{code}_relocated"] = 100 * row.relocated / row.tagged
        claims |= {f"{code}_{name}": 100 * row[name] / row.relocated for name in SHARES[code]}
        # The spread is widest when every fish sits at one end of the range or the other.
        variance = (row.distance_max_km - row.distance_km) * (row.distance_km - row.distance_min_km)
        most = np.sqrt(variance / (row.relocated - 1))
        claims[f"{code}_se"] = Statement(
            row.distance_se_km <= most, f"at most {most:.2f}", "the printed range allows it"
        )
    claims["locations"] = float(text[["early_steps", "later_steps", "tagged"]].sum().sum())
    p = mover_tests()
    evidence = " and ".join(map(p_value, p[:, "SMB"]))
    claims["species_differ"] = Statement(
        bool((p[:, "SMB"] < 0.05).all()), evidence, "Fisher's p is below 0.05 for both"
    )
    claims["kruskal_p"] = rounded(lambda h: stats.chi2.sf(h[0], len(text) - 1), ["19.6"])
    df = JULY_AND_AUGUST - 2
    claims["flow_p"] = rounded(lambda r2: stats.f.sf(df * r2[0] / (1 - r2[0]), 1, df), ["0.14"])
    claims["flow_fold"] = 45 / 14
    return claims


def _table_2_1() -> dict[str, Computed]:
    table = published.table("telemetry", "table_2_1")
    claims: dict[str, Computed] = {
        "tag_burden": float((100 * table.tag.map(TAG_G) / table.weight_min_g).max())
    }
    for name, unit in (("length", "mm"), ("weight", "g")):
        mean, low, high = (table[f"{name}{part}_{unit}"] for part in ("", "_min", "_max"))
        # One fish holds each end of the range, which bounds the mean more tightly than the range does.
        possible = mean.between(low + (high - low) / table.n, high - (high - low) / table.n)
        rule = "every mean is possible within its range"
        claims[f"{name}_in_range"] = Statement(possible.all(), f"{possible.sum()} of {len(table)} rows", rule)
    for code, rows in pd.DataFrame(published.printed("telemetry", "table_2_1")).groupby("species"):
        claims[f"{code}_tagged"] = float(rows.n.astype(int).sum())
        claims[f"{code}_lightest"] = rounded(np.min, [min(rows.weight_min_g, key=float)])
        claims[f"{code}_heaviest"] = rounded(np.max, [max(rows.weight_max_g, key=float)])
        claims |= {f"{code}_{name}_by_tag": _mean(rows, name) for name in ("length_mm", "weight_g")}
    return claims


def _table_2_2() -> dict[str, Computed]:
    table = pd.DataFrame(published.printed("telemetry", "table_2_2")).query("age != 'All'")
    claims: dict[str, Computed] = {}
    for code, rows in table.groupby("species"):
        claims |= {f"{code}_{name}": _mean(rows, name) for name in ("length_mm", "weight_g", "condition")}
        claims[f"{code}_length_sd"] = _deviation(rows, "length_mm", "length_sd_mm")
        claims[f"{code}_weight_sd"] = _deviation(rows, "weight_g", "weight_sd_g")
        claims[f"{code}_condition_sd"] = _deviation(rows, "condition", "condition_sd")
    for row in table.itertuples():
        printed = [row.weight_g, row.length_mm]
        claims[f"{row.species}_{row.age}_condition"] = rounded(lambda v: 1e5 * v[0] / v[1] ** 3, printed)
    n = table.set_index(["species", "age"]).n.astype(int)
    p = stats.binomtest(n["BKT", "I"], n["BKT"].sum()).pvalue
    evidence = f"{n['BKT', 'I']} and {n['BKT', 'II']}, p = {p:.2f}"
    claims["BKT_ages"] = Statement(p >= 0.05, evidence, "a binomial test finds no difference at the 5% level")
    claims["LLS_ages"] = 100 * n["LLS"][["II", "III", "IV"]].sum() / n["LLS"].sum()
    claims["SMB_ages"] = 100 * n["SMB", "III"] / n["SMB"].sum()
    return claims


def _mean(rows: pd.DataFrame, name: str) -> Computed:
    return rounded(lambda means: float(np.average(means, weights=rows.n.astype(int))), list(rows[name]))


def _deviation(rows: pd.DataFrame, mean: str, deviation: str) -> Computed:
    """Return the standard deviation of all the fish, from the spread within and between age groups."""
    n = rows.n.astype(int).to_numpy()

    def pooled(printed: np.ndarray) -> float:
        means, within = printed[: len(n)], printed[len(n) :]
        squares = (n - 1)[n > 1] @ within**2 + n @ (means - np.average(means, weights=n)) ** 2
        return float(np.sqrt(squares / (n.sum() - 1)))

    return rounded(pooled, [*rows[mean], *rows[deviation][n > 1]])
