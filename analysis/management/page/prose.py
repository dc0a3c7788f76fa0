"""The computed sentences of the management chapter."""

import re

import numpy as np
import pandas as pd

from analysis.demographics.page.doubts import about_fish, without_effect
from analysis.estimators.mortality import NO_FALL
from analysis.inputs.populations import UNNAMED
from analysis.management.parameters import Parameters
from analysis.management.per_recruit import Yield
from analysis.management.projection import Population, Projection
from analysis.management.vital_rates import IDAHO, VitalRates
from analysis.present.words import bold, code, count, listed, number, percent

BACKFIRE = 1.01  # a smaller rise is within the noise of the simulation
CLEAR = 0.8  # the share of draws that a rule must win to be a clear choice
HOW_TO_MEASURE = {
    "compensation": " One survey cannot measure it, but counts of fry in the first years of removal can.",
    "true_removal": " To measure it, mark fish before the first removal, and count how many come back.",
}


def _years(horizon: int, years: float) -> str:
    return f"more than {count(horizon, 'year')}" if np.isnan(years) else count(years, "year")


def _span(horizon: int, run: Projection, unknown: pd.Series) -> str:
    """Return the years that an unknown's range allows, or nothing if its two ends agree."""
    years = unknown[["years_at_low", "years_at_high"]].astype(float)
    if years.nunique(dropna=False) == 1:
        return ""
    years["this run"] = run.summary()["median_years"]  # the ends need not lie on both sides of it
    return f"{years.min():.0f} to {_years(horizon, years.max(skipna=False))}"


def _named(row: pd.Series) -> str:
    """Return a rule as it reads inside a sentence: "no limit", or "a minimum of 200 mm"."""
    return re.sub(r"(minimum|slot)", r"a \1 of", row["rule"]).replace(",", " and")


def outcome(run: Projection, years: int) -> str:
    """Say what becomes of a plan, as the words that follow "Eradication"."""
    result, horizon = run.summary(), count(years, "year")
    chance = result["eradication_probability"]
    median, low, high = (result[name] for name in ("median_years", "years_low", "years_high"))
    if np.isnan(median) and chance:
        return f"has a chance of only {bold(percent(chance))} of succeeding within {horizon}"
    if np.isnan(median):
        return f"{bold('does not happen')} within {horizon}"
    text = f"takes about {bold(count(median, 'year'))}"
    if np.isnan(high):
        return f"{text} (with a chance of {percent(1 - chance)} of taking over {horizon})"
    return text + f" (likely range {low:.0f} to {high:.0f})" * bool(low < high)


def answer(
    population: Population,
    runs: dict[tuple[float, float], Projection],
    unknowns: pd.DataFrame,
    ranking: pd.DataFrame,
) -> str:
    rates, p = population.water, population.p
    removal, run = p.removal_rate, runs[p.removal_rate, p.yy_stocking_rate]
    share, stocked = population.share_removed(removal), population.fingerlings(p.yy_stocking_rate)
    actions = [f"removes {percent(share)} of them in the first year", "keeps up that effort"] * bool(removal)
    actions += [f"stocks {count(stocked, 'YY male')} a year, which father only sons"] * bool(stocked)
    plan = f"a crew {listed(actions)}" if actions else "nothing is done"
    place = "Idaho's " * (rates.sources["z"] == IDAHO) + rates.name
    place = "your water" if place == UNNAMED["waterbody"] else place
    text = f"In our model, eradicating the trout of {place} {outcome(run, p.years)} if {plan}."
    if removal and stocked:
        text += f" Without the YY males, it {outcome(runs[removal, 0], p.years)}."
    text += " This is a guide, not a forecast: it assumes that no fish hides or swims in"
    top = unknowns.iloc[0]
    if span := _span(p.years, run, top):
        text += f", and the plan could take from {bold(span)}, depending on {top['description']}"
    if removal and rates.selectivity is None:
        text += ". It also assumes that small fish are as easy to catch as large ones, which is optimistic"
    angling = f"anglers hook {percent(p.capture_rate)} of the catchable fish a year"
    low, high = np.exp(-rates.draws["z"].quantile([0.975, 0.025]))
    known = f"We allow for doubt in growth and in survival ({percent(low)} to {percent(high)} a year)."
    if len(ranking) > 1 and ranking["rank"].nunique() > 1:
        chance = ranking["chance_best"].iloc[0]
        known += f" Given that doubt, the rule comes first {bold(percent(chance))} of the time"
        tied = ", since others tie with it." if ranking["rank"].iloc[1] == 1 else ""
        known += tied or ("." if chance >= CLEAR else ", so these rates do not settle the choice.")
    return f"{text}.\n\nIf the trout are wanted instead, and {angling}, {_best_rule(rates, ranking)} {known}"


def doubts(water: VitalRates, p: Parameters) -> list[str]:
    survey = water.surveyed
    reasons = {
        "first_age": "z was given" * (p.z is not None),
        "growth_correlation": "linf and k were not given" * (p.linf is None),
        "assumed_cv": "every rate has its own error" * ("assumed" not in " ".join(water.sources.values())),
    }
    warnings = [note for note in water.notes if "in Idaho" in note or "too narrow" in note or note == NO_FALL]
    if water.trophy_length_mm <= p.catchable_length_mm:
        warnings.append(
            f"Anglers are taken to catch nothing under {p.catchable_length_mm:g} mm, which few of these fish "
            f"reach, so the rules hardly differ. Check {code('catchable_length_mm')}."
        )
    return [*(about_fish([survey], p) if survey else []), *without_effect(p, reasons), *warnings]


def _best_rule(water: VitalRates, table: pd.DataFrame) -> str:
    best, meeting = bold(_named(table.iloc[0])), table["meets_target"].sum()
    if meeting == len(table) and not table["yield_kg"].any():
        return "none of the rules tried gives anglers any harvest."
    target = percent(water.parameters.trophy_target)
    aim = f"keeps {target} of the unfished number of trophy fish ({water.trophy_length_mm:g} mm or more)"
    if not meeting:
        return f"no rule tried {aim}. The nearest is {best}, with {percent(table['trophy_share'].iloc[0])}."
    if meeting == 1:
        return f"the only rule tried that {aim} is {best}."
    return f"the rule that gives the most yield and still {aim} is {best}."


def water(population: Population) -> str:
    removal = population.p.removal_rate
    rates, fry = population.water, float(f"{np.median(population.fry):.2g}")
    return (
        f"We take {rates.name} to hold {bold(number(rates.estimates['abundance']))} fish of "
        f"{rates.minimum_length_mm:g} mm or more, of which {bold(percent(rates.survival))} "
        f"survive each year. To stay that size it needs about {number(fry)} fry a year. A crew that removes "
        f"{percent(removal)} of the age that its gear catches best takes "
        f"{bold(percent(population.share_removed(removal)))} of these fish in the first year."
    )


def trade_off(table: pd.DataFrame) -> str:
    most, kindest = table.loc[table["yield_kg"].idxmax()], table.loc[table["trophy_share"].fillna(0).idxmax()]
    if not most["yield_kg"]:
        return "Anglers keep no fish under any of these rules."
    text = (
        f"The greatest yield, {bold(number(most['yield_kg'], 2))} kg from each 1,000 fry, comes with "
        f"{_named(most)}, which leaves {bold(percent(most['trophy_share']))} of the unfished trophy fish."
    )
    if kindest["trophy_share"] > most["trophy_share"]:
        text += (
            f" The most trophy fish, {bold(percent(kindest['trophy_share']))}, come with {_named(kindest)}, "
            f"where the yield is {number(kindest['yield_kg'], 2)} kg."
        )
    return text


def rules_with_intervals(table: pd.DataFrame) -> pd.DataFrame:
    """Return the ranking with each measure and its interval as one piece of text."""
    texts = table[["rank", "rule"]].copy()
    for name in ("yield_kg", "harvest", "trophy_fish", "trophy_share", "spr"):
        scale = 100 if name in ("trophy_share", "spr") else 1
        cells = (scale * table[[name, f"{name}_low", f"{name}_high"]]).round(2).map(number, digits=2)
        # No-break spaces keep an interval on one line.
        texts[name] = [f"{mid} ({low}\u00a0to\u00a0{high})" for mid, low, high in cells.to_numpy()]
    return texts


def rule_notes(water: VitalRates, unfished: Yield) -> list[str]:
    p = water.parameters
    notes = [
        f'The rule "{name}" protects no fish, since anglers catch none under {p.catchable_length_mm:g} mm.'
        for name, rule in water.rules(p.rules).items()
        if 0 < max(rule["slot_mm"] or [rule["minimum_length_mm"]]) <= p.catchable_length_mm
    ]
    if short := np.count_nonzero(unfished.trophy_fish == 0):
        notes.append(
            f"In {short:,} of the {p.replicates:,} draws, no fish grows to trophy length. Those "
            "draws have no share of trophy fish, and rank the rules by yield alone."
        )
    return notes


def ranking(table: pd.DataFrame, p: Parameters) -> str:
    best, weakest = table.iloc[0], table.loc[table["spr"].idxmin()]
    if table["rank"].nunique() == 1:
        return "There is nothing to choose between these rules." * (len(table) > 1)
    text = (
        f"Of these, {_named(best)} comes first in {bold(percent(best['chance_best']))} of the draws. "
        f"The lowest SPR, {percent(weakest['spr'])}, comes with {_named(weakest)}."
    )
    # Compensation is measured from the surveyed water, which is the unfished one only if no one fished it.
    if weakest["spr"] * p.compensation < 1 and not p.fishing_share:
        text += " That is too low for the fry to make good, so recruitment would fail, and the yield with it."
    return text


def suppression(table: pd.DataFrame, years: int) -> str:
    horizon = count(years, "year")
    sure = table[table["eradication_probability"] >= 0.9]
    if sure.empty:
        return f"None of these plans has a 90% chance of eradication within {horizon}."
    alone, gentlest = sure.loc[sure["yy_stocking_rate"] == 0, "removal_rate"], sure.iloc[0]
    needs = f"needs a rate of {bold(percent(alone.min()))}" if len(alone) else "is never enough"
    text = f"Suppose that you want a 90% chance of eradication within {horizon}. "
    text += f"Among these plans, removal alone {needs}."
    if gentlest["yy_stocking_rate"]:
        text += (
            f" With {count(gentlest['yy_per_year'], 'YY male')} a year, a removal rate of "
            f"{bold(percent(gentlest['removal_rate']))} will do. As YY males father more of the fry, each "
            "year class has fewer mothers than the last."
        )
    return f"{text} The quickest plan takes {bold(count(table['median_years'].min(), 'year'))}."


def backfire(table: pd.DataFrame) -> str:
    sentences = []
    for (curve, strength), rows in table.groupby(["recruitment", "compensation"], sort=False):
        lead = f"With the {curve.title()} curve and κ = {strength:g}, removal"
        if rows["share"].max() > BACKFIRE:
            peak = rows.loc[rows["share"].idxmax()]
            sentences.append(
                f"{lead} backfires: a rate of {percent(peak['removal_rate'])} leaves "
                f"{bold(percent(peak['share'] - 1))} more fish than doing nothing."
            )
        else:
            sentences.append(f"{lead} does not backfire.")
    return " ".join(sentences)


def survival(by_survival: pd.DataFrame, horizon: int) -> str:
    table = by_survival.dropna(subset="eradication_probability")
    if table["median_years"].isna().all():
        return f"At every survival in Idaho's range, this plan takes {_years(horizon, np.nan)}."
    sentences, slopes = [], []
    for held, rows in table.groupby("held"):
        ends = rows.iloc[[0, -1]]
        results = [
            f"{bold(_years(horizon, end.median_years))} at a survival of {end.survival:.2f}"
            for end in ends.drop_duplicates().itertuples()
        ]
        sentences.append(f"With the same {held}, the plan takes {listed(results)}.")
        slopes.append(np.diff(ends["median_years"].fillna(horizon + 1))[0])
    if min(slopes) < 0 < max(slopes):
        sentences.append("So even the direction of the effect depends on what else is assumed.")
    if len(table) < len(by_survival):
        sentences.append("Where a line is missing, the population would die out unaided.")
    return " ".join(sentences)


def unknowns(ranked: pd.DataFrame, run: Projection, horizon: int) -> str:
    first, second = ranked.iloc[0], ranked.iloc[1]
    chances = sorted(first[["probability_at_low", "probability_at_high"]])
    if span := _span(horizon, run, first):
        effect = f"the plan takes from {bold(span)}"
    elif chances[0] < chances[1]:
        effect = f"the chance of eradication runs from {percent(chances[0])} to {percent(chances[1])}"
    else:
        return f"No one unknown changes this outcome. To rank them, try another {code('removal_rate')}."
    text = f"The thing to measure next is {bold(first['description'])}. Across its range, {effect}."
    text += HOW_TO_MEASURE.get(first["unknown"], "")
    if span := _span(horizon, run, second):
        text += f" Then comes {second['description']}, which gives {span}."
    return text
