"""The monitoring chapter's computed sentences."""

from typing import Any

import numpy as np
import pandas as pd

from analysis.inputs import Reading
from analysis.inputs.file_parameters import as_flag, typable
from analysis.inputs.populations import UNNAMED
from analysis.monitoring import simulation
from analysis.monitoring.page.tables import interval, names, ranked
from analysis.monitoring.series import Trends
from analysis.monitoring.sizes import Sizes
from analysis.monitoring.surveys import PLACE, Estimates, Surveys
from analysis.monitoring.tags import Tags
from analysis.present.words import bold, code, count, formatted, listed, number, percent

_95 = "95% interval "
_MANAGED_FROM_MM = 80


def _species(name: str) -> str:
    return "fish" if name == UNNAMED["species"] else f"fish of species {name}" if name.isdecimal() else name


def _years(years: pd.Series, joiner: str = " to ") -> str:
    return joiner.join(f"{year:.0f}" for year in sorted({years.min(), years.max()})) if years.count() else ""


def data(surveys: Surveys, simulated: bool) -> str:
    fish, places = surveys.fish, surveys.of_reaches
    where = [count(len(places), "survey")]
    where += [count(len(places[PLACE].drop_duplicates()), "reach", "reaches")] * ("reach" in surveys.has)
    where += [count(places["waterbody"].nunique(), "water")] * (places["waterbody"].nunique() > 1)
    species = count(fish["species"].nunique(), "species", "species")
    when = f", in {_years(places['year'])}" * ("year" in surveys.has)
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
    """Return the faults that cost a part of the report, and a length that the standards are not for."""
    found = [text for r in readings if r for name, text in r.withheld.items() if name != "day"]
    kind = readings[0].length_type if readings[0] else None
    if kind not in (None, "total") and sizes.table[["psd", "median_wr"]].notna().any(axis=None):
        found.append(
            f"The file gives {kind} length, and the size standards are for total length. Nothing was "
            "converted, so proportional size distribution runs low and relative weight high."
        )
    return found


def lacking(surveys: Surveys, what: str, *needs: str) -> str:
    """Name the missing columns. Each of `needs` is a column, or several joined by "or"."""
    missing = [need.split(" or ") for need in needs if not surveys.has & set(need.split(" or "))]
    columns = " and no ".join(" or ".join(map(code, need)) for need in missing)
    return f"There is no {columns} column, and so no {what}." if missing else ""


def abundance(surveys: Surveys, found: Estimates, truth: pd.DataFrame | None) -> str:
    if truth is None or (found.table["stage"] != "").any():
        return (
            lacking(surveys, "abundance", "pass or run")
            or f"{lacking(surveys, 'density', 'area_m2')} {lacking(surveys, 'biomass', 'weight_g')}".strip()
        )
    both = found.table.dropna(subset="low").merge(truth)
    held = both["fish"].between(both["low"], both["high"]).sum()
    return f"The interval holds the true number in {bold(held)} of these {len(both)} surveys."


def trends(surveys: Surveys, found: Trends) -> str:
    table = found.table.dropna(subset="percent_per_year")
    if found.points.empty:
        return "With no abundance and no catch rate, there is no trend."
    if table.empty:
        short = "A trend needs estimates in five years, with fish in half of them, and no series has that."
        return lacking(surveys, "trend", "year") or short
    rare = found.table["species"][found.table["percent_per_year"].isna()]
    return (
        f"{_verdicts(table)} " * (len(table) > 1)
        + f"Chance alone could flag about {number(len(table) / 20, 1)} of so many. " * (len(table) >= 20)
        + f"Too few fish were caught for a trend in {len(rare):,} more, of {listed(rare.unique())}."
        * bool(len(rare))
    )


def _verdicts(table: pd.DataFrame) -> str:
    n = table["verdict"].value_counts()
    words = {"falling": ("is falling", "are falling"), "rising": ("is rising", "are rising")}
    words["no clear trend"] = ("shows no clear trend", "show no clear trend")
    parts = [f"{bold(format(n[v], ','))} {forms[int(n[v] > 1)]}" for v, forms in words.items() if v in n]
    if len(parts) == 1 and "no clear trend" in n:
        return f"{'Neither' if len(table) == 2 else 'None'} of the {len(table):,} series shows a clear trend."
    return f"Of {len(table):,} series, {listed(parts)}."


def management(surveys: Surveys, tags: Tags, latest: pd.DataFrame, simulated: bool) -> str:
    """Give the command that carries the rates of the best-known tagged fish to a decision."""
    table = tags.table.dropna(subset=["linf", "survival"])
    dead = "Apparent survival counts as dead any fish that left or shed its tag, so true survival is higher."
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
    same = f"waterbody == {row['waterbody']!r} and species == {row['species']!r}"
    counted = _now(latest.query(f"{same} and measure == 'abundance'"))
    fish = surveys.fish.query(same).dropna(subset="length_mm")
    fish = fish[fish["year"] == fish["year"].max()]
    adults = counted["n_hat"].sum() * np.average(fish["length_mm"] >= _MANAGED_FROM_MM, weights=fish["count"])
    flags = [as_flag("waterbody", typable(row["waterbody"]) or "My water")]
    flags += [f"-p {name} {number(value).replace(',', '')}" for name, value in rates.items()]
    flags += [f"-p abundance {adults:.0f} -p minimum_length_mm {_MANAGED_FROM_MM}"] * bool(adults >= 1)
    return (
        f"{truth * simulated}{dead} To carry the rates of {_species(row['species'])} to a decision on "
        "harvest or removal, run this, in which Z is −ln(survival) and so errs high:\n\n"
        f"{code(' '.join(['troutbook run management', *flags]))}\n\n"
        + (
            "That abundance is the latest estimate, times the share of the catch that reached "
            f"{_MANAGED_FROM_MM} mm. It covers only what was surveyed, so scale it up to the whole water."
            if adults >= 1
            else f"Add {code('-p abundance')} and the number of fish in the water, if you know it."
        )
    )


def _now(latest: pd.DataFrame) -> pd.DataFrame:
    """Keep each reach's last survey that gave an estimate, so that no two seasons or years are added."""
    latest = latest.dropna(subset="value")
    return latest[latest["order"] == latest.groupby(PLACE)["order"].transform("max")]


def answer(
    surveys: Surveys, found: Trends, latest: pd.DataFrame, simulated: bool
) -> tuple[str, dict[str, Any]]:
    """Return the finding for the foremost species, and its numbers."""
    results: dict[str, Any] = {"fish_caught": surveys.fish["count"].sum(), "surveys": len(surveys.of_reaches)}
    results |= {verdict: (found.table["verdict"] == verdict).sum() for verdict in ("falling", "rising")}
    opening = "These fish are simulated. " * simulated
    if not (known := latest[latest["with_fish"] > 0]).shape[0]:
        why = lacking(surveys, "estimate of how many there are", "pass or run or effort")
        return f"{opening}The surveys caught {bold(format(results['fish_caught'], ',.0f'))} fish. " + (
            why or "None of them gives an estimate of how many there are, and the sections below say why."
        ), results
    first = known.iloc[0]
    is_count = first["measure"] == "abundance"
    shared = ["species", "measure", "gear"]
    lead = latest[(latest[shared] == first[shared]).all(axis=1)]
    # Numbers of fish add up over reaches, but catch rates do not.
    now = _now(lead if is_count else lead[(lead[PLACE] == first[PLACE]).all(axis=1)])
    scale = (now["n_hat"] / now["value"]).where(now["per_area"], 1).fillna(now["area_m2"] / 100)
    value, low, high, earlier = (now[name] * scale for name in ("value", "low", "high", "earlier"))
    total, exact = value.sum(), low.isna().all()
    least, most = (
        np.nan if exact else total + s * ((x - value) ** 2).sum() ** 0.5 for s, x in ((-1, low), (1, high))
    )
    places, species = now[PLACE].drop_duplicates(), _species(first["species"])
    place = ", ".join(filter(None, places.iloc[0])) if len(places) == 1 else f"the {len(places):,} reaches"
    when = _years(now["year"])
    when = (
        f"At their latest surveys ({when})" if " to " in when else f"In {when}" if when else "In this survey"
    )
    if is_count:
        parts = now.assign(n=value).groupby("stage" if now["stage"].nunique() > 1 else PLACE)["n"].sum()
        split = [
            f"{n:,.0f} {key if isinstance(key, str) else 'in ' + (key[1] or key[0])}"
            for key, n in parts.items()
        ]
        figure = interval(total, least, most, ",.0f", _95, f" {species}").split(" ", 1)
        text = f"{when}, {place or 'the water surveyed'} held about {bold(figure[0])} {figure[1]}"
        text += f": {listed(split)}." if 1 < len(split) <= 3 else "."
    else:
        figure = interval(total, least, most, "", _95, f" {species} per unit of effort").split(" ", 1)
        gear = f" by {first['gear']}" * bool(first["gear"])
        text = f"{when}, the catch{gear}{' in ' * bool(place)}{place} was {bold(figure[0])} {figure[1]}."
    results |= {"species": first["species"], "measure": first["measure"], "year": now["year"].max()}
    results |= {"latest": total, "latest_low": least, "latest_high": most}
    if earlier.sum() > 0:
        change = results["change_from_earlier"] = value[earlier.notna()].sum() / earlier.sum() - 1
        against = "the one earlier survey" if now["surveys"].max() == 2 else "the average of earlier years"
        gap = f"{bold(percent(abs(change)))} {'above' if change > 0 else 'below'}"
        text += f" That is {gap if abs(change) >= 0.02 else 'about the same as'} {against}."
    fitted = found.table.reindex(lead.index).dropna(subset="percent_per_year")
    text += " " + (_trend(fitted) if len(fitted) else "A trend needs five years of estimates.")
    if len(fitted):
        results["detectable_in_10"] = fitted["detectable_in_10"].median()
        results["percent_per_year"] = fitted["percent_per_year"].median()

    after = []
    if len(passed := lead[lead["missed"]]):
        after.append(
            f"The last survey gave no estimate for {listed(names(passed), 3) if len(lead) > 1 else species}."
        )
    others = found.table[(found.table["verdict"] == "falling") & (found.table["species"] != first["species"])]
    if rest := [name for name in known["species"].unique() if name != first["species"]]:
        after.append(f"The tables also cover {listed(rest, 5)}.")
    if len(others):
        after.append(f"There is a decline in {listed(others['species'].unique(), 5)}.")
    return f"{opening}{text}\n\n{' '.join(after)}", results


def _trend(fitted: pd.DataFrame) -> str:
    span = _years(pd.concat([fitted["first_year"], fitted["last_year"]]))
    clear = fitted["verdict"] != "no clear trend"
    if len(fitted) == 1 or (len(fitted) <= 3 and clear.any()):
        parts = []
        for name, (_, row) in zip(names(fitted), fitted.iterrows(), strict=True):
            rate = interval(row["percent_per_year"], row["low"], row["high"], "+.1f", unit="% a year")
            verdict = {"falling": bold("a decline") + " of", "rising": bold("a rise") + " of"}.get(
                row["verdict"]
            )
            where = f"{name} shows" if len(fitted) > 1 else "there is"
            alone = f", at {rate}" * (len(fitted) == 1)
            parts.append(f"{where} {verdict} {rate}" if verdict else f"{where} no clear trend{alone}")
        text = f"From {span}, {', and '.join(parts)}."
    else:
        text = _verdicts(fitted)
        text = f"From {span}, {text[0].lower()}{text[1:]}"
    if clear.all():
        return text
    least = fitted["detectable_in_10"].median()
    return (
        f"{text} Ten years of such surveys could miss a decline of less than {bold(f'{least:.0f}%')} a year."
    )
