"""The chapter's computed sentences."""

import numpy as np
import pandas as pd

from analysis.present.words import bold, change, code, listed, number, percent
from analysis.stocking.equilibrium import eggs_per_female
from analysis.stocking.experiments import NEGLIGIBLE, Experiment, changes
from analysis.stocking.parameters import Parameters
from analysis.stocking.planning import Response

# Below this density a percentage change means nothing, and the reach counts as empty.
EMPTY_PER_HA = 1.0
RATIO = "how many times as fast stocked fish die as wild ones in their first year"


def about(value: float) -> str:
    """Two significant digits, which is all that assumed rates can bear."""
    return number(float(f"{round(value, 1):.2g}"))


def _ratio(row: pd.Series) -> str:
    return f"a mortality ratio of {row['mortality_ratio']:g}"


def _benefit(scenarios: pd.DataFrame, area_ha: float) -> str:
    """Say whether stocking adds older fish, beginning with the verb."""
    before, stocked = scenarios.at[0, "older_fish"], scenarios.iloc[1:].sort_values("older_fish")
    fewest, most = stocked["older_fish"].iloc[[0, -1]]
    if max(most, before) < EMPTY_PER_HA:
        return f"{bold('adds no fish')}: the reach stays empty."
    if most > before * (1 + NEGLIGIBLE):
        text = (
            f"{bold('adds fish')}: at {_ratio(stocked.iloc[-1])}, trout of age 1 and above rise from "
            f"{before:,.0f} to {bold(f'{most:,.0f}')} per hectare, which is "
            f"{about((most - before) * area_ha)} more in the reach."
        )
        return text + (len(stocked) > 1) * f" At {_ratio(stocked.iloc[0])} they reach {fewest:,.0f}."
    verdict = "adds no fish to speak of"
    if fewest < (floor := before * (1 - NEGLIGIBLE)):
        verdict = "lowers the number of fish" if most < floor else "adds no fish, and can lower their number"
    after = " to ".join(dict.fromkeys([f"{fewest:,.0f}", f"{most:,.0f}"]))
    return (
        f"{bold(verdict)}: a hectare holds {before:,.0f} trout of age 1 and above without it, "
        f"and {after} with it."
    )


def _displacement(scenarios: pd.DataFrame) -> str:
    """Say what happens to resident fry: their largest loss, or failing that their largest gain."""
    if scenarios.at[0, "older_fish"] < EMPTY_PER_HA:
        return "With these rates a wild population cannot sustain itself, so the model has none to harm."
    if scenarios.at[0, "resident_fry"] < EMPTY_PER_HA:
        return "In most years hardly any resident fry survive the summer, even unstocked."
    shares = changes(scenarios, "resident_fry")
    ratio = shares.idxmin() if shares.min() < -NEGLIGIBLE else shares.idxmax()
    if abs(shares[ratio]) <= NEGLIGIBLE:
        return "Fry hatched in the stream hardly change."
    case = "If stocked fry survive as well as wild ones" if ratio == 1 else f"At a ratio of {ratio:g}"
    aside = ", counting the young of stocked spawners" if shares[ratio] > 0 else ""
    moved = change(1 + shares[ratio], "rise", "fall")
    return f"{case}, late-summer fry hatched in the stream {moved}{aside}."


def answer(usual: Experiment) -> str:
    p, scenarios = usual.parameters, usual.scenarios
    before = scenarios.at[0, "older_fish"]
    if p.stocked_fry == 0:
        return (
            f"No fry are stocked in this run. The reach holds {bold(f'{before:,.0f}')} trout of age 1 and "
            f"above per hectare. Set {code('stocked_fry')} to see what stocking would do."
        )
    ratios = " to ".join(dict.fromkeys(f"{ratio:g}" for ratio in np.sort(p.mortality_ratios)[[0, -1]]))
    programme = f"stocking {number(p.stocked_fry)} fry a year in {number(p.reach_length_m)} m of stream"
    text = f"Suppose that stocked fry die {ratios} times as fast as wild ones: this is the mortality ratio. "
    text += _outcome(f"Then, in a model whose other rates are mostly assumed, {programme}", usual)
    if scenarios["older_fish"].min() < EMPTY_PER_HA:
        return text
    shares = dict.fromkeys(bold(percent(s)) for s in np.sort(scenarios["hatchery_ancestry"][1:])[[0, -1]])
    success = "" if p.stocked_spawning_success == 1 else f"{percent(p.stocked_spawning_success)} "
    return (
        f"{text}\n\nAfter {p.years} years, {' to '.join(shares)} of the trout's ancestry is from the "
        "hatchery. That is our extension of the paper. It assumes that a stocked spawner leaves "
        f"{success}as many young as a wild one. If they leave fewer, it builds up more slowly."
    )


def notes(usual: Experiment, settled: float) -> list[str]:
    p, notes = usual.parameters, []
    eggs = f"{eggs_per_female(p):,.0f} eggs"
    if p.natural_fry_per_ha:
        notes.append(f"The natural fry given need {eggs} per female. If that is unlikely, check the rates.")
    elif p.eggs_per_female is None and p.changed():
        notes.append(
            f"A female is taken to lay {eggs}, as calibrated on the paper's reach. If you know better, "
            f"set {code('eggs_per_female')} or {code('natural_fry_per_ha')}."
        )
    simulated = usual.scenarios.at[0, "older_fish"]
    if abs(simulated - settled) > max(0.2 * settled, EMPTY_PER_HA):
        notes.append(
            f"Unstocked, the simulated median is {simulated:,.0f} older fish per hectare but the equilibrium "
            f"is {settled:,.0f}. Variation or cycles matter here, so the best stocking rates are rough."
        )
    if EMPTY_PER_HA <= simulated < p.wild_threshold_per_ha:
        threshold = code("wild_threshold_per_ha")
        notes.append(f"The reach is usually below {threshold} even unstocked. Consider a lower one.")
    if p.replicates < 100:
        notes.append("With fewer than 100 replicates, the medians and risks depend on the seed.")
    return notes


def reach(p: Parameters) -> str:
    return (
        f"The reach is {number(p.reach_length_m)} m long and {number(p.reach_width_m)} m wide, or "
        f"{number(p.area_ha)} ha, so {number(p.stocked_fry)} fry are {bold(number(p.stocked_per_ha))} per "
        f"hectare. Its habitat can hold {number(p.capacity_per_ha)} fry per hectare in late summer."
    )


def position(usual: Experiment) -> str:
    natural, peak = usual.scenarios.at[0, "emerged_fry"], usual.parameters.peak_fry_per_ha
    if natural < 0.8 * peak:
        place = "below the peak, so the summer habitat has room for more"
    elif natural <= 1.2 * peak:
        place = "near the peak, where more fry cannot give many more survivors"
    else:
        place = "beyond the peak, where more fry give fewer survivors"
    return (
        f"The curve peaks at {about(peak)} emerged fry per hectare. Unstocked, the reach produces a "
        f"median of {bold(about(natural))}. That is {place}."
    )


def _outcome(subject: str, experiment: Experiment) -> str:
    benefit = _benefit(experiment.scenarios, experiment.parameters.area_ha)
    return f"{subject} {benefit} {_displacement(experiment.scenarios)}"


def scenarios(usual: Experiment) -> str:
    if usual.parameters.stocked_fry == 0:
        return "With no fry stocked, the scenarios are all the same."
    stocked = usual.scenarios.iloc[1:]
    row = stocked.loc[stocked["stocked_fry"].idxmax()]
    resident = round(row["resident_fry"] - usual.scenarios.at[0, "resident_fry"])
    moved = f"{'rise' if resident > 0 else 'fall'} by {bold(f'{abs(resident):,}')}"
    return (
        f"At {_ratio(row)}, {bold(format(row['stocked_fry'], ',.0f'))} stocked fry per hectare live to late "
        f"summer, and resident fry {moved if resident else 'do not change'}. The true rates are uncertain: "
        "across the middle 90% of replicates, the change in older fish runs from "
        f"{number(round(row['gain_low']))} to {number(round(row['gain_high']))} per hectare."
    )


def heavy(experiment: Experiment) -> str:
    before, *after = experiment.scenarios["resident_fry"] * experiment.parameters.area_ha
    text = _outcome(f"Stocking {about(experiment.parameters.stocked_fry)} fry a year", experiment)
    return text + (min(after) < 1 <= before) * " That leaves less than one in the whole reach."


def poor(experiment: Experiment) -> str:
    p = experiment.parameters
    return (
        f"With an incubation success of {percent(p.incubation_success)}, the unstocked reach produces "
        f"{bold(about(experiment.scenarios.at[0, 'emerged_fry']))} fry per hectare. "
    ) + (_outcome(f"Stocking {number(p.stocked_fry)} fry", experiment) if p.stocked_fry else "")


def sensitivity(table: pd.DataFrame, settled: pd.DataFrame) -> str:
    before, *after = settled["older_fish"]
    helps = max(after) - before > NEGLIGIBLE * before
    reverse = table[table["helps"] != helps]
    text = f"Without variation, stocking adds {'' if helps else 'no '}older fish to this reach."
    if table.empty:
        return f"{text} Every rate was given, so none is varied."
    if reverse.empty:
        return f"{text} That holds with each assumed rate at either end of its range."
    cases = listed((f"{code(row.parameter)} at {row.value:g}" for row in reverse.itertuples()), most=16)
    return f"{text} That reverses in {bold(f'{len(reverse)} of {len(table)}')} cases: {cases}."


def gain(curve: Response, natural: float) -> str:
    if not curve.helps.any():
        return "This many fry add nothing at any density of natural fry."
    row = int(curve.gain.max(axis=1).argmax())
    text = f"At a mortality ratio of {curve.ratios[row]:g}, this many fry "
    if np.isnan(curve.limit[row]):
        return text + "still add older fish at the highest natural density shown."
    return (
        f"{text}add older fish only where fewer than about {bold(about(curve.limit[row]))} natural fry "
        f"emerge per hectare. Without variation, this reach produces {about(natural)}."
    )


def best_rates(table: pd.DataFrame) -> str:
    sentences = []
    for name, rows in table.groupby("reach", sort=False):
        place = "this reach" if name == "This reach" else "the poor reach"
        row = rows.loc[rows["older_fish_added_per_ha"].round(6).idxmax()]
        if row["best_stocked_fry"] == 0:
            sentences.append(f"In {place}, {bold('no rate of stocking')} adds older fish.")
        elif np.isnan(row["best_stocked_fry"]):
            sentences.append(f"In {place}, older fish are still rising at the highest rate tried.")
        else:
            sentences.append(
                f"In {place}, at {_ratio(row)}, about {bold(about(row['best_stocked_fry']))} fry a year "
                f"give the most older fish: {about(row['older_fish_added_per_ha'])} more per hectare at "
                "equilibrium."
            )
            if not np.isnan(limit := row["no_gain_above_stocked_fry"]):
                sentences.append(f"Beyond {about(limit)} fry, stocking is no better than none.")
    return " ".join(sentences)


def cost(usual: Experiment) -> str:
    p, scenarios, history = usual.parameters, usual.scenarios, usual.cost
    if scenarios.at[0, "older_fish"] < EMPTY_PER_HA:
        return "The reach has no lasting wild population, so it has no lineage to lose."
    if p.stocked_fry == 0:
        return "With no fry stocked, all of the ancestry stays wild."
    row = scenarios.loc[scenarios["hatchery_ancestry"].iloc[1:].idxmax()]
    years = history["year"][(history["scenario"] == row["scenario"]) & (history["hatchery_ancestry"] >= 0.5)]
    half = f"passes one half in year {bold(years.min())}" if len(years) else "stays below one half"
    return (
        f"At {_ratio(row)}, hatchery ancestry {half}. Within {p.years} years, the wild lineage falls "
        f"below {number(p.wild_threshold_per_ha)} older fish per hectare in "
        f"{bold(percent(row['lineage_risk']))} of replicates, against "
        f"{percent(scenarios.at[0, 'lineage_risk'])} without stocking."
    )
