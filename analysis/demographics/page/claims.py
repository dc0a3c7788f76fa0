"""Recompute the claims of Roth et al. from their tables."""

import re
from collections.abc import Iterable

import numpy as np

from analysis.demographics import idaho
from analysis.estimators.abundance import density
from analysis.estimators.curves import Array
from analysis.estimators.growth import FURTHEST_ASYMPTOTE
from analysis.estimators.results import NORMAL_95
from analysis.ledger import published
from analysis.ledger.verdicts import Computed, Rounded, Statement, rounded

MINIMAL = 0.05  # a change in survival; about one standard error in Table 3


def recompute() -> dict[str, Computed]:
    return _growth() | _lengths() | _selectivity() | _survival() | _abundance() | _sex_ratios()


def _id(*words: object) -> str:
    return re.sub(r"\W+", "-", " ".join(map(str, words)).lower())


def _spread(name: str, values: Iterable[float], decimals: int) -> dict[str, Computed]:
    """Return the least, greatest and mean of printed values. Their rounding carries into the mean."""
    printed = np.array(list(values))
    mean, half = printed.mean(), 0.5 * 10.0**-decimals
    return {
        f"{name}-min": printed.min(),
        f"{name}-max": printed.max(),
        f"{name}-mean": Rounded(mean, mean - half, mean + half),
    }


def _means(name: str, values: Iterable[float], decimals: int) -> dict[str, Computed]:
    return {f"{name}-mean": _spread(name, values, decimals)[f"{name}-mean"]}


def _among_lakes(rate: str) -> Statement:
    by_habitat = idaho.rates().groupby("habitat")[rate].agg(["min", "max"])
    (low, high), (least, most) = by_habitat.loc["lake"], by_habitat.loc["stream"]
    return Statement(
        bool(low <= least and most <= high),
        f"streams {least:g} to {most:g}, lakes {low:g} to {high:g}",
        "both streams lie within the lakes' range",
    )


def _growth() -> dict[str, Computed]:
    fits, groups = idaho.refitted_growth(), idaho.growth_groups()
    straight = bool(np.isnan(fits.at["Upper Hazard Lake", "linf"]))
    results: dict[str, Computed] = {
        "upper-hazard-no-curve": Statement(
            straight,
            "no finite L∞" if straight else "a curve",
            f"the best fit has no L∞ below {FURTHEST_ASYMPTOTE} times the longest mean length",
        )
    }
    for rate, decimals in (("linf", 0), ("k", 2)):
        results |= {_id(rate, name): value for name, value in fits[rate].dropna().items()}
        results |= _spread(rate, fits[f"published_{rate}"].dropna(), decimals)
        for group, curves in groups.items():
            results |= _means(f"{rate}-{group}", curves[rate], decimals)
        results[f"{rate}-alike"] = _among_lakes(rate)
    return results | {"linf-lakes-mean-in-results": results["linf-lakes-mean"]}


def _lengths() -> dict[str, Computed]:
    means = idaho.table("table_4").join(idaho.rates()["habitat"])
    results: dict[str, Computed] = {}
    for (habitat, age), rows in means.query("age <= 4").groupby(["habitat", "age"]):
        results |= _spread(_id("length", habitat, "age", age), rows["length_mm"], 1)
    for habitat, rows in means.groupby("habitat"):
        results[f"aged-{habitat}s"] = rows.groupby("waterbody")["n"].first().sum()
        results[f"oldest-{habitat}s"] = rows["age"].max()
        results[f"caught-{habitat}s"] = idaho.rates().groupby("habitat")["n"].sum()[habitat]
    dry, west_fork = (
        means.loc[name, "length_mm"].to_numpy() for name in means.query("habitat == 'stream'").index.unique()
    )
    lead = (dry - west_fork).min()
    return results | {
        "dry-creek-longer": Statement(
            bool(lead > 0), f"by at least {lead:.1f} mm", "Dry Creek's mean is the greater at every age"
        )
    }


def _selectivity() -> dict[str, Computed]:
    starts = idaho.table("table_7").loc["Alpine Lakes", "from_mm"].to_numpy()
    relative = idaho.idaho_gill_net()(starts)
    relative /= relative.max()
    models = idaho.table("table_6").set_index("model")
    best, cells = models["deviance"].idxmin(), len(starts) * (len(idaho.MESHES_MM) - 1)
    results = {_id("selectivity", start): value for start, value in zip(starts, relative, strict=True)}
    for name, groups in idaho.table("table_7").drop("Alpine Lakes").groupby("waterbody"):
        efficiency = groups.set_index("to_mm")["selectivity"]
        results[_id("efficiency lowest", name)] = efficiency.idxmin()
        results[_id("efficiency highest", name)] = efficiency.idxmax()
    return results | {
        "selectivity-mean": relative.mean(),
        "selectivity-lowest-bin": starts[relative.argmin()],
        "selectivity-highest-bin": starts[relative.argmax()],
        "best-model": Statement(
            best == "Log-normal",
            f"{best}, deviance {models['deviance'].min()}",
            "no model in Table 6 has a smaller deviance",
        ),
        "df-two-parameters": cells - 2,
        "df-bimodal": cells - 5,
    }


def _survival() -> dict[str, Computed]:
    results: dict[str, Computed] = {}
    for row in published.rows("demographics", "table_3"):
        for kind, column in (("s", "z"), ("uncorrected s", "uncorrected_z")):
            results[_id(kind, row["waterbody"], row["gear"])] = rounded(
                lambda z: np.exp(-z[0]), [row[column]]
            )
    table = idaho.table("table_3")
    shift = (table["s"] - table["uncorrected_s"]).abs().groupby("waterbody").max().round(2).sort_values()
    lakes, streams = (table["rcd"][table["habitat"] == habitat] for habitat in ("lake", "stream"))
    results |= (
        _spread("s", table["s"], 2) | _spread("rcd-lakes", lakes, 2) | _means("rcd-streams", streams, 2)
    )
    results |= {"s-mean": idaho.rates()["s"].mean()}
    largest = f"{shift.iloc[-1]:.2f} at {shift.index[-1]}, then {shift.iloc[-2]:.2f} at {shift.index[-2]}"
    return results | {
        "s-alike": _among_lakes("s"),
        "correction-largest": Statement(
            bool((shift > MINIMAL).sum() == 1),
            largest,
            f"survival moves by more than {MINIMAL} in just one water",
        ),
    }


def _abundance() -> dict[str, Computed]:
    results: dict[str, Computed] = {}
    for name, water in idaho.rates().dropna(subset="abundance").iterrows():
        lake = water["habitat"] == "lake"
        sizes = (
            [water["area_ha"]] if lake else [water["length_km"], idaho.table("table_1").at[name, "width_m"]]
        )

        def per_area(printed: Array, lake: bool = lake) -> float:
            if lake:
                return density(printed[0], printed[1])["density_per_ha"]
            return density(printed[0], printed[1] * printed[2] / 10)["density_per_100_m2"]

        results[_id("density", name)] = rounded(per_area, [f"{water['abundance']:.0f}", *map(str, sizes)])
    return results


def _sex_ratios() -> dict[str, Computed]:
    table, results = idaho.table("table_8"), {}
    for name, row in table.iterrows():
        for side, end in ((-1, "low"), (1, "high")):

            def limit(percent: Array, n: int = row["n"], side: int = side) -> float:
                return percent[0] + side * NORMAL_95 * np.sqrt(percent[0] * (100 - percent[0]) / n)

            results[_id("male", end, name)] = rounded(limit, [str(row["percent_male"])])
    lakes = table.query("habitat == 'lake'")
    uneven = ((lakes["ci_low"] > 50) | (lakes["ci_high"] < 50)).sum()
    means = _spread("male", table["percent_male"], 1) | _means("male-lakes", lakes["percent_male"], 1)
    return {**results, **means, "uneven-lakes": uneven}
