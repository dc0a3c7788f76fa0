"""The monitoring chapter's computed sentences."""

import numpy as np
import pandas as pd

from analysis.inputs import Reading
from analysis.inputs.file_parameters import as_flag, typable
from analysis.inputs.populations import UNNAMED
from analysis.monitoring import simulation
from analysis.monitoring.page.tables import ranked
from analysis.monitoring.series import KEYS, Trends
from analysis.monitoring.sizes import Sizes
from analysis.monitoring.standards import common_name
from analysis.monitoring.surveys import PLACE, Estimates, Surveys
from analysis.present.words import bold, code, count, formatted, listed, number

_MANAGED_FROM_MM = 80


def species_name(name: str) -> str:
    return "fish" if name == UNNAMED["species"] else f"species {name}" if name.isdecimal() else name


def span(years: pd.Series, joiner: str = " to ") -> str:
    return joiner.join(f"{year:.0f}" for year in sorted({years.min(), years.max()})) if years.count() else ""


def data(surveys: Surveys, simulated: bool) -> str:
    fish, places = surveys.fish, surveys.of_reaches
    where = [count(len(places), "survey")]
    where += [count(len(places[PLACE].drop_duplicates()), "reach", "reaches")] * ("reach" in surveys.has)
    where += [count(places["waterbody"].nunique(), "water")] * (places["waterbody"].nunique() > 1)
    species = count(fish["species"].nunique(), "species", "species")
    when = f" ({span(places['year'])})" * ("year" in surveys.has)
    text = f"The sheet holds {fish['count'].sum():,.0f} fish of {species}, from {' of '.join(where)}{when}."
    if simulated:
        changes = listed(
            f"{formatted(c, '+.0%') if c else 'steady'} in {r}" for r, c in simulation.REACHES.items()
        )
        text += (
            f" {bold('These fish are simulated')}, so that each estimate can be held against the truth. A "
            f"crew makes {simulation.PASSES} passes every September, and tags the fish of "
            f"{simulation.TAGGED_FROM_MM} mm or more. Good and bad years apart, the yearly change in the "
            f"number of fry is {changes}."
        )
    if "age" in surveys.has or "reader_1" in surveys.has:
        text += f" For growth and mortality from your file's ages, use {code('troutbook run demographics')}."
    return text


def doubts(sizes: Sizes, *readings: Reading | None) -> list[str]:
    """Return the faults that cost a part of the report, a length of the wrong kind, and doubled names."""
    found = [text for r in readings if r for name, text in r.withheld.items() if name != "day"]
    kind = readings[0].length_type if readings[0] else None
    if kind not in (None, "total") and sizes.table[["psd", "median_wr"]].notna().any(axis=None):
        found.append(
            f"The file gives {kind} length, and the size standards are for total length. Nothing was "
            "converted, so proportional size distribution runs low and relative weight high."
        )
    names = readings[0].table.get("species") if readings[0] else None
    first: dict[str, str] = {}
    for name in () if names is None else names.value_counts().index:
        if (known := common_name(name)) and (usual := first.setdefault(known, name)) != name:
            hint = as_flag("recode", f"species.{typable(name)}={typable(usual)}")
            found.append(f'"{usual}" and "{name}" may be one species. To count them together, use {hint}.')
    return found


def lacking(surveys: Surveys, what: str, *needs: str) -> str:
    """Name the missing columns. Each of `needs` is a column, or several joined by "or"."""
    missing = [need.split(" or ") for need in needs if not surveys.has & set(need.split(" or "))]
    columns = " and no ".join(listed(map(code, need), joiner="or") for need in missing)
    return f"There is no {columns} column, and so no {what}." if missing else ""


def abundance(surveys: Surveys, found: Estimates, truth: pd.DataFrame | None) -> str:
    if found.table.empty:
        return ""
    if truth is None or (found.table["stage"] != "").any() or found.table["low"].isna().all():
        return f"{lacking(surveys, 'density', 'area_m2')} {lacking(surveys, 'biomass', 'weight_g')}".strip()
    both = found.table.dropna(subset="low").merge(truth)
    held = both["fish"].between(both["low"], both["high"]).sum()
    return f"The interval holds the true number in {bold(held)} of these {len(both)} surveys."


def no_series(found: Trends) -> str:
    return "" if found.points["value"].count() else "With no abundance or catch rate, there is no trend."


def trends(surveys: Surveys, found: Trends) -> str:
    if (table := found.table.dropna(subset="percent_per_year")).empty:
        short = "There is no trend, which needs estimates in five years, with fish in half of them."
        return "" if no_series(found) else lacking(surveys, "trend", "year") or short
    rare = found.table["species"][found.table["percent_per_year"].isna()]
    return (
        f"In all, {verdicts(table)} " * (len(table) > 1)
        + f"Chance alone could flag about {number(len(table) / 20, 1)} of so many. " * (len(table) >= 20)
        + f"Too few fish were caught for a trend in {len(rare):,} more, of {listed(rare.unique())}."
        * bool(len(rare))
    )


def verdicts(table: pd.DataFrame) -> str:
    """Count the trends, under the word for whatever tells them apart."""
    apart = [key for key in KEYS if table[key].nunique() > 1] or ["species"]
    words = {"waterbody": "sites", "reach": "reaches", "stage": "life stages", "species": "species"}
    own = [words.get(key, f"{key}s") for key in apart if key != "waterbody" or "reach" not in apart]
    what = f"{len(table):,} {'combinations of ' * (len(own) > 1)}{listed(own)}"
    n = table["verdict"].value_counts()
    if not (parts := [f"{v} in {bold(format(n[v], ','))}" for v in ("falling", "rising") if v in n]):
        return f"there is no clear trend in {'either' if len(table) == 2 else 'any'} of the {what}."
    rest = ", with no clear trend in the rest" * ("no clear trend" in n)
    return f"numbers are {listed(parts)} of the {what}{rest}."


def management(surveys: Surveys, tags: Estimates, latest: pd.DataFrame, simulated: bool) -> str:
    """Give the command that carries the rates of the best-known tagged fish to a decision."""
    table = tags.table.dropna(subset=["linf", "survival"])
    dead = "Apparent survival counts emigrants as dead, and fish that shed a tag too, so it errs low."
    if table.empty:
        return dead * bool(tags.table["survival"].notna().any())
    row = ranked(table, "tagged").iloc[0]
    rates = {"linf": row["linf"], "k": row["k"], "z": -np.log(row["survival"])}
    truth = (
        f"The truth is an L∞ of {simulation.LINF:.0f} mm, a K of {simulation.K}, a survival of "
        f"{simulation.SURVIVAL} and a capture probability of "
        f"{1 - (1 - simulation.CAPTURE) ** simulation.PASSES:.2f}. "
    )
    if not (50 <= rates["linf"] <= 2000 and all(0.01 <= rates[name] <= 3 for name in "kz")):
        return f"{dead} These rates are too extreme for the management chapter."
    latest, fish = (own.merge(row[["waterbody", "species"]].to_frame().T) for own in (latest, surveys.fish))
    fish = fish[fish["year"] == fish["year"][fish["length_mm"].notna()].max()].dropna(subset="length_mm")
    share = np.average(fish["length_mm"] >= _MANAGED_FROM_MM, weights=fish["count"])
    counted = now(latest[latest["measure"] == "abundance"])["n_hat"].sum()
    adults = share * (counted or fish["count"].sum() / row["capture_probability"])
    flags = [as_flag("waterbody", typable(row["waterbody"]) or "My water")]
    flags += [f"-p {name} {number(value).replace(',', '')}" for name, value in rates.items()]
    flags += [f"-p abundance {max(adults, 1):.0f} -p minimum_length_mm {_MANAGED_FROM_MM}"]
    source = "the latest estimate" if counted else "rough: the last year's catch over the capture probability"
    return (
        f"{truth * simulated}{dead} To carry the rates of the {species_name(row['species'])} to a decision "
        "on harvest or removal, run this, in which Z is −ln(survival) and errs high:\n\n"
        f"{code(' '.join(['troutbook run management', *flags]))}\n\n"
        f"That abundance is {source}, times the share of the catch that reached {_MANAGED_FROM_MM} mm. It "
        "covers only what was surveyed, so scale it up to the whole water."
    )


def now(latest: pd.DataFrame) -> pd.DataFrame:
    """Keep each reach's last survey that gave an estimate, so that no two seasons or years are added."""
    latest = latest.dropna(subset="value")
    return latest[latest["order"] == latest.groupby(PLACE)["order"].transform("max")]
