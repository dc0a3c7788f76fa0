"""The Idaho waters and gears, as the paper's tables describe them."""

from functools import cache

import numpy as np
import pandas as pd

from analysis.demographics.water import Water
from analysis.estimators.abundance import Efficiency
from analysis.estimators.curves import Array
from analysis.estimators.growth import NAMES, fit_growth, solve_growth
from analysis.estimators.results import batches, single
from analysis.estimators.selectivity import GillNet
from analysis.inputs.populations import one_of
from analysis.ledger import published

MESHES_MM = (10, 12.5, 18.5, 25, 33, 38)
REPORTED = "minimum_length_mm linf k z rcd abundance area_ha proportion_male oldest_age".split()  # noqa: SIM905
LENGTH_CV = 0.1  # assumed spread of length at an age, as a share of the mean


@cache
def table(name: str) -> pd.DataFrame:
    """Return a table of the paper's, indexed by water. Callers share it, and must not alter it."""
    rows = published.table("demographics", name)
    if name == "table_1":
        short = (rows["habitat"] == "lake") & ~rows["waterbody"].str.contains("Lake")
        rows.loc[short, "waterbody"] += " Lake"
    return rows.set_index("waterbody") if "waterbody" in rows else rows


@cache
def rates() -> pd.DataFrame:
    """Return a row a water. Where Table 3 has two, this takes the one from all gears and the marks."""
    mortality, size = table("table_3"), table("table_1")
    waters = (
        mortality[~mortality.index.duplicated()]
        .join(table("table_5")[["linf", "k"]])
        .join(table("abundance"))
    )
    stream_ha = waters["length_km"] * size["width_m"] / 10
    return waters.assign(
        area_ha=size["area_ha"].fillna(stream_ha),
        proportion_male=table("table_8")["percent_male"] / 100,
        oldest_age=table("table_4").groupby("waterbody")["age"].max(),
        minimum_length_mm=waters["minimum_length_mm"].fillna(80),
    )


@cache
def mean_lengths(waterbody: str) -> pd.DataFrame:
    """Return Table 4 for a water, without Anderson Lake's one age-11 fish, which Table 5's curve ignores."""
    return table("table_4").loc[waterbody].query("age < 11")


def fitted_t0(waterbody: str, linf: Array, k: Array) -> Array:
    """Return the t0 that best joins a given L∞ and K to Table 4's means. The paper prints no t0."""
    means = mean_lengths(waterbody)
    decay = np.exp(-np.multiply.outer(k, means["age"].to_numpy()))
    shortfall = 1 - means["length_mm"].to_numpy() / np.asarray(linf)[..., None]
    return np.log((shortfall * decay).sum(axis=-1) / (decay**2).sum(axis=-1)) / k


def idaho_gill_net() -> GillNet:
    """Return the paper's net: Table 6's log-normal curve on bar meshes of 10 to 38 mm."""
    curve = table("table_6").set_index("model").loc["Log-normal"]
    return GillNet.lognormal(curve["parameter_1"], curve["parameter_2"], MESHES_MM)


@cache
def waters_with_growth() -> list[Water]:
    """Return the twelve waters for which the paper has a growth curve."""
    return [idaho_water(name, 1) for name in rates().dropna(subset="linf").index]


def idaho_water(waterbody: str, replicates: int = 999, seed: int = 1) -> Water:
    """Return one of the paper's waters, with its published rates, abundance and gear.

    Selectivity is Table 7's capture efficiency in the four waters with marks, and the gill net elsewhere.

    Notes
    -----
    The paper gives no t0 and no uncertainty of growth, so both are ours. Table 4's means are redrawn from
    their standard errors and refitted, and the fits are scaled to centre on Table 5. Z is drawn from a
    log-normal with Table 3's standard error, independently of growth.
    """
    batches(replicates, 1)
    waters = rates()
    name = one_of("waterbody", waterbody, list(waters.index))
    row, rng = waters.loc[name], np.random.default_rng(int(single("seed", seed, whole=True)))
    means = mean_lengths(name)
    age, length = means["age"].to_numpy(float), means["length_mm"].to_numpy()
    se = means["se_mm"].fillna(LENGTH_CV * means["length_mm"]).to_numpy()
    redrawn = np.vstack([length, rng.normal(length, se, (replicates, len(age)))])
    fits = solve_growth(age, np.ones_like(redrawn), redrawn, length.max())
    draws = pd.DataFrame(
        fits[1:, :2] * row[["linf", "k"]].to_numpy(float) / fits[0, :2].clip(1e-9), columns=["linf", "k"]
    )
    curved = draws[draws["k"] > 0]
    draws["t0"] = pd.Series(fitted_t0(name, curved["linf"].to_numpy(), curved["k"].to_numpy()), curved.index)
    draws["z"] = rng.lognormal(np.log(row["z"]), row["se_z"] / row["z"], replicates)

    groups = table("table_7")[table("table_7").index == name]
    efficiency = Efficiency(groups["from_mm"].to_numpy(float), groups["selectivity"].to_numpy())
    return Water(
        waterbody=name,
        species="Brook trout",
        n=int(row["n"]),
        t0=float(fitted_t0(name, row["linf"], row["k"])),
        selectivity=efficiency if len(groups) else idaho_gill_net(),
        draws=draws,
        notes=("The paper could fit no growth curve here.",) if np.isnan(row["linf"]) else (),
        **row[REPORTED].astype(float),
    )


@cache
def refitted_growth() -> pd.DataFrame:
    """Return Table 5's Idaho curves beside ours, from Table 4's means with every age counting equally."""
    waters = rates()[["linf", "k"]].add_prefix("published_")
    fits = [fit_growth(mean_lengths(name)["age"], mean_lengths(name)["length_mm"]) for name in waters.index]
    return waters.assign(**{name: [getattr(fit, name) for fit in fits] for name in NAMES})


def growth_groups() -> dict[str, pd.DataFrame]:
    """Return Table 5's rows for each group that the paper compares. The western ones include Idaho's."""
    curves = table("table_5")
    west, ours = curves["location"].isin(["ID", "CA", "WA", "MT"]), curves[curves["location"] == "ID"]
    by_habitat = {f"{habitat}s": rows for habitat, rows in ours.groupby("habitat")}
    return by_habitat | {"western": curves[west], "eastern": curves[~west]}
