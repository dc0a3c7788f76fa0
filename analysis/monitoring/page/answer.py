"""The opening answer: how many of the foremost species there are, against earlier years, and how surely."""

from typing import Any

import numpy as np
import pandas as pd

from analysis.monitoring.page.prose import lacking, now, span, species_name, verdicts
from analysis.monitoring.page.tables import interval, names, ranked
from analysis.monitoring.series import Trends, add_up
from analysis.monitoring.sizes import Sizes
from analysis.monitoring.surveys import PLACE, Estimates, Surveys
from analysis.present.words import bold, formatted, listed, number, percent


def answer(
    surveys: Surveys, trends: Trends, latest: pd.DataFrame, sizes: Sizes, tags: Estimates, simulated: bool
) -> tuple[str, dict[str, Any]]:
    """Return the finding and its numbers. `latest` has the foremost series first."""
    caught = surveys.fish["count"].sum()
    results: dict[str, Any] = {"fish_caught": caught, "surveys": len(surveys.of_reaches)}
    results |= {verdict: (trends.table["verdict"] == verdict).sum() for verdict in ("falling", "rising")}
    if (known := latest[latest["with_fish"] > 0]).empty:
        why = lacking(surveys, "estimate of how many there are", "pass or run or effort")
        failed = listed(latest["method"][latest["value"].isna()].dropna().unique())
        why = why or f"That gives no estimate of how many there are{f' ({failed})' * bool(failed)}."
        return f"The surveys caught {bold(f'{caught:,.0f}')} fish. {why} {_otherwise(sizes, tags)}", results
    first, shared = known.iloc[0], ["species", "measure", "gear"]
    lead = latest[(latest[shared] == first[shared]).all(axis=1)]
    # Numbers of fish add up over reaches, but catch rates do not.
    added = now(lead if first["measure"] == "abundance" else lead[(lead[PLACE] == first[PLACE]).all(axis=1)])
    scale = (added["area_m2"] / 100).where(added["per_area"], 1)
    fitted = trends.table.reindex(lead.index).dropna(subset="percent_per_year")
    sentences = [
        "These fish are simulated." * simulated,
        _how_many(added, scale, results),
        _against_earlier(added, scale, trends.points, results),
        _trend(fitted, names(lead)[fitted.index], len(lead) > 1, results),
    ]
    after = []
    if len(missed := lead[lead["missed"]]):
        which = listed(names(lead)[missed.index].str.replace(", ", " "), 3)
        after.append(f"These figures lack the last survey of {which}, which gave no estimate.")
    others = latest["species"][(latest["species"] != first["species"]) & (latest["caught"] > 0)]
    if len(others):
        after.append(f"The tables also cover {listed(map(species_name, others.unique()), 5)}.")
    if len(falling := others[trends.table["verdict"].reindex(others.index) == "falling"]):
        after.append(f"They show a decline in {listed(map(species_name, falling.unique()), 5)}.")
    if first["measure"] == "cpue" and len(more := lead["waterbody"].drop_duplicates()[1:]):
        after.append(f"The catch rate in {listed(more, 3)} is given below.")
    return f"{' '.join(filter(None, sentences))}\n\n{' '.join(after)}", results


def _otherwise(sizes: Sizes, tags: Estimates) -> str:
    """Say what a file with no measure of numbers does show."""
    if len(table := tags.table.dropna(subset="survival")):
        row = ranked(table, "tagged").iloc[0]
        share = interval(row["survival"], row["survival_low"], row["survival_high"], ".0%", "95% interval ")
        where = f" in {row['waterbody']}" * bool(row["waterbody"])
        return f"Of the tagged {species_name(row['species'])}{where}, {share} live and stay each year."
    if sizes.table.empty:
        return ""
    first = ranked(sizes.table, "measured").iloc[0]
    row = sizes.table.merge(first[[*PLACE, "species", "gear"]].to_frame().T).iloc[-1]
    where = f" in {row['waterbody']}" * bool(row["waterbody"])
    species, mean = species_name(row["species"]), row["mean_length_mm"]
    return f"At the latest survey{where}, the {species} averaged {mean:.0f} mm."


def _how_many(added: pd.DataFrame, scale: pd.Series, results: dict[str, Any]) -> str:
    first, scaled = added.iloc[0], added[["value", "low", "high"]].mul(scale, axis=0)
    values, (total, low, high) = scaled["value"], add_up(scaled)
    species = "fish of " * first["species"].isdecimal() + species_name(first["species"])
    results |= {"species": first["species"], "measure": first["measure"], "year": added["year"].max()}
    results |= {"latest": total, "latest_low": low, "latest_high": high}
    places, when = added[PLACE].drop_duplicates(), span(added["year"])
    place = ", ".join(filter(None, places.iloc[0]))
    if len(places) > 1:
        place = f"the {len(places):,} {'reaches' if places['reach'].any() else 'sites'}"
    if added["season"].nunique() == 1 == added["year"].nunique():
        when = f"{first['season']} {when}".strip()
    when = f"When last surveyed ({when})" if " to " in when else f"In {when}" if when else "In this survey"
    if not total and first["measure"] == "abundance":
        return f"{when}, {bold('no')} {species} were caught{f' in {place}' * bool(place)}."
    spec, unit = (",.0f", "") if first["measure"] == "abundance" else ("", " per unit of effort")
    figure, rest = interval(total, low, high, spec, "95% interval ", f" {species}{unit}").split(" ", 1)
    if unit:
        gear = f" by {first['gear']}" * bool(first["gear"])
        return f"{when}, the catch{gear}{f' in {place}' * bool(place)} was {bold(figure)} {rest}."
    by_stage = added["stage"].replace(r"^(?=\d)", "of ", regex=True)
    parts = values.groupby(by_stage if by_stage.nunique() > 1 else "in " + names(added), sort=False).sum()
    split = f": {listed(f'{n:,.0f} {name}' for name, n in parts.items())}" * (1 < len(parts) <= 3)
    if not split and (area := added.drop_duplicates(PLACE)["area_m2"].sum(skipna=False)) > 0:
        split = f", or {number(100 * total / area, 2)} per 100 m²"
    return f"{when}, {place or 'the water surveyed'} held about {bold(figure)} {rest}{split}."


def _against_earlier(
    added: pd.DataFrame, scale: pd.Series, points: pd.DataFrame, results: dict[str, Any]
) -> str:
    if not (earlier := added["earlier"] * scale).sum():
        return ""
    change = (added["value"] * scale)[earlier.notna()].sum() / earlier.sum() - 1
    results["change_from_earlier"] = change
    gap = f"{bold(percent(abs(change)))} {'above' if change > 0 else 'below'}"
    text = "For its area, that is" if added["per_area"].any() else "That is"
    text += f" {gap if abs(change) >= 0.02 else 'about the same as'} "
    _, low, high = add_up(added[["value", "low", "high"]].mul(scale, axis=0)[earlier.notna()])
    rank = ", a gap within the margin of error" * bool(low <= earlier.sum() <= high and abs(change) >= 0.02)
    if added["surveys"].max() == 2:
        return f"{text}the one earlier survey{rank}."
    own = points[points["series"].isin(added.index) & ~points["unrecorded"]]
    totals = own.pivot_table("value", "year", "series").reindex(columns=added.index).mul(scale)
    totals = totals.dropna().sum(axis=1)
    if len(totals) >= 4 and not rank and (added["year"] == totals.index[-1]).all() and abs(change) >= 0.02:
        ends = {totals.idxmin(): ", and the lowest yet", totals.idxmax(): ", and the highest yet"}
        rank = ends.get(totals.index[-1], ", but within their range")
    return f"{text}the average of earlier years{rank}."


def _trend(fitted: pd.DataFrame, called: pd.Series, several: bool, results: dict[str, Any]) -> str:
    if fitted.empty:
        return "A trend needs five years of estimates."
    results |= {f"median_{name}": fitted[name].median() for name in ("percent_per_year", "detectable_in_10")}
    unclear = fitted[fitted["verdict"] == "no clear trend"]
    if len(fitted) == 1 or len(unclear) < len(fitted) <= 3:
        parts = []
        for name, (_, row) in zip(called, fitted.iterrows(), strict=True):
            rates, shown = row[["percent_per_year", "low", "high"]].to_numpy(float), "no clear trend"
            if row["verdict"] != shown:
                low, high = np.sort(np.abs(rates[1:]))
                rate = interval(abs(rates[0]), low, high, ".1f", "", "% a year")
                shown = f"{bold('a decline' if rates[0] < 0 else 'a rise')} of {rate}"
            elif len(fitted) == 1:
                least, most = (formatted(rate, "+.1f") for rate in rates[1:])
                shown += f": the change could be from {least}% to {most}% a year"
            parts.append(f"{f'{name} shows' if several else 'there is'} {shown}")
        text = ("; " if called.str.contains(",").any() else ", and ").join(parts) + "."
    else:
        text, falls = verdicts(fitted), fitted["percent_per_year"][fitted["verdict"] == "falling"]
        text += f" The fall is steepest in {called[falls.idxmin()]}." if len(falls) else ""
    least = percent(unclear["detectable_in_10"].median() / 100)
    missed = f" Ten years of such surveys could miss a decline of less than {bold(least)} a year."
    years = span(pd.concat([fitted["first_year"], fitted["last_year"]]))
    return f"From {years}, {text}{missed * bool(len(unclear))}"
