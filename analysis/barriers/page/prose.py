"""The computed sentences of the outlet barriers chapter."""

from collections.abc import Callable

import numpy as np
import pandas as pd

from analysis.barriers.log_fit import LEVEL
from analysis.barriers.records import TRAP_COLUMNS
from analysis.barriers.study import Study
from analysis.present.words import bold, code, count, listed, number, p_value, percent

GEAR_NAMES = {"trap": "nets", "creel": "anglers"}
MEASURE_NAMES = {
    "trap_ratio": "availability to nets",
    "creel_ratio": "availability to anglers",
    "older_ratio": "share of fish aged 2 or more",
}


def _times(ratio: float) -> str:
    shown = number(ratio, 2)
    return bold(f"{'1.0' if shown == '1' else shown} times")


def _moved(before: float, after: float, show: Callable[[float], str]) -> str:
    if show(before) == show(after):
        return f"stayed at {show(before)}"
    return f"{'rose' if after > before else 'fell'} from {bold(show(before))} to {bold(show(after))}"


def _ratios(study: Study) -> pd.DataFrame:
    """The focus lake's ratio and its interval, for each gear that has one."""
    return pd.DataFrame(study.focus.full.availability.conf_int().xs("ratio", level="period").dropna())


def _tally(tests: pd.DataFrame, noun: str) -> str:
    changed = (tests["p"] < LEVEL).sum()
    if len(tests) == 1:
        return f"{'the' if changed else 'no'} {noun}"
    if len(tests) == 2 and changed != 1:
        return f"{bold('both')} {noun}s" if changed else f"{bold('neither')} {noun}"
    return f"{bold(changed or 'none')} of {count(len(tests), noun)}"


def answer(study: Study) -> str:
    table, found, name = study.availability_tests, study.headline, study.focus.lake.name
    kinds = table["blocked"].map({True: "blocked lake", False: "control lake"}).fillna("lake")
    tallies = " and in ".join(_tally(tests, str(kind)) for kind, tests in table.groupby(kinds))
    text = f"With stocking and harvest allowed for, catches changed detectably in {tallies}. " * (
        len(table) > 1
    )
    sizes = listed(
        f"{_times(row.estimate)} as available to {GEAR_NAMES[row.Index]} "
        f"({'95% interval ' * (place == 0)}{number(row.low, 2)} to {number(row.high, 2)})"
        for place, row in enumerate(_ratios(study).itertuples())
    )
    changed = found["p"] < LEVEL
    if changed:
        size = (
            f"stocked trout became {sizes}"
            if sizes
            else "availability changed, by an amount that is not known"
        )
        text += f"In {name}, {size}, with {p_value(found['p'])}."
    else:
        text += f"In {name}, availability {bold('did not change detectably')} ({p_value(found['p'])})."
    others = study.sensitivity.query("lake == @name and not this_run")
    held = ((others["p"] < LEVEL) == changed).sum()
    agrees = (found["p_count_fit"] < LEVEL) == changed
    extent = f"all {held}" if held == len(others) else f"{held} of {len(others)}"
    text += (
        f" That verdict holds under {extent} other settings of the model, and a fit to the "
        f"raw counts {'agrees' if agrees else bold('disagrees')} ({p_value(found['p_count_fit'])})."
    )
    if study.skipped:
        text += f" Too little was recorded to test {listed(study.skipped)}."
    if not changed and study.focus.lake.blocked is not False:
        text += (
            "\n\nThis does not show that the barrier did nothing. A barrier saves mostly older fish, and the "
            "F-test usually misses that. Look also at the ages and the trophy catch below."
        )
    return text


def records(study: Study) -> str:
    rows = study.records[study.records["lake"].isin(study.lakes)]
    surveys = rows.loc[rows["trap_nights"] > 0, TRAP_COLUMNS]
    return (
        f"The records cover {count(len(study.lakes), 'lake')} from {rows['year'].min():.0f} to "
        f"{rows['year'].max():.0f}. In {count(len(surveys), 'autumn survey')}, the nets caught "
        f"{number(surveys.sum().sum())} stocked trout."
    )


def availability(study: Study) -> str:
    name = study.focus.lake.name
    ratios = _ratios(study)
    if ratios.empty:
        return f"The records of {name} set no limits to the change in either gear."
    spans = listed(
        f"from {number(row.low, 2)} to {number(row.high, 2)} for {GEAR_NAMES[row.Index]}"
        for row in ratios.itertuples()
    )
    clear = [GEAR_NAMES[gear] for gear in ratios.query("low > 1 or high < 1").index]
    text = f"In {name}, the 95% interval for the ratio of after to before runs {spans}."
    if len(ratios) == len(GEAR_NAMES):
        which = (
            f"only the {bold(clear[0])} show"
            if len(clear) == 1
            else "each gear shows"
            if clear
            else "neither gear shows"
        )
        text += f" Taken alone, {which} a change."
    baranov = study.sensitivity.query("lake == @name and value == 'baranov' and not this_run")["trap_ratio"]
    if baranov.notna().any():
        text += (
            " The ratio for nets depends on the trap equation. With Baranov's, in which catch rises about in "
            f"step with availability, it is {bold(number(baranov.item(), 2))}."
        )
    return text


def catch_rates(study: Study) -> str:
    misfit, name = study.focus.misfit_by_age(), study.focus.lake.name
    most, least = np.nanargmax(misfit), np.nanargmin(misfit)
    if most == least:
        return f"The records of {name} cannot show how well the model follows the ages."
    text = (
        f"In {name} the nets typically caught {_times(misfit[most])} the fitted number at age {most + 1}, "
        f"and {_times(misfit[least])} at age {least + 1}."
    )
    if misfit[least] > 2:
        return (
            f"{text} The model has too few fish to give such catches. Check that the stocking records are "
            f"complete, and that {code('natural_mortality')} is not too high."
        )
    if misfit[most] < 2 * misfit[least]:
        return f"{text} So the model follows the ages well."
    cause = "faster" if most < least else "more slowly"
    return (
        f"{text} Either fish vanish with age {cause} than the model allows, or the nets favour some ages. "
        "The test counts this misfit as noise."
    )


def ages(study: Study) -> str:
    moves = [
        f"{_moved(row.before, row.after, percent)} in {row.Index}"
        for row in study.by_period("older_share").dropna().head(4).itertuples()
    ]
    return f"The share of netted fish aged 2 or more {listed(moves)}." if moves else ""


def trophies(study: Study) -> str:
    table = study.trophies
    if table is None:
        return f"No lake has yearly trophy counts to test. They go in a column named {code('trophies')}."
    moves = listed(
        f"{_moved(row.mean_before, row.mean_after, '{:,.1f}'.format)} in {row.lake}"
        for row in table.query("p < @LEVEL").itertuples()
    )
    text = f"By the t-test, the yearly catch of trophy fish {moves or 'did not change detectably'}."
    if doubtful := listed(table.query("p < @LEVEL <= p_welch")["lake"]):
        text += f" Welch's test, which lets the periods differ in spread, does not confirm it for {doubtful}."
    untested = listed(table["lake"][table["p"].isna()])
    if not study.reading:
        return (
            f"{text} The yearly counts were not published, so these tests are rebuilt from the paper's means "
            f"and intervals, with the controls' years in each period assumed. {untested}'s interval is "
            "misprinted, and allows no test."
        )
    text = text if table["p"].notna().any() else ""
    return text + (
        f" In {untested} the counts never vary within a period, so there is no test." * bool(untested)
    )


def wild(study: Study) -> str:
    rates = study.by_period("wild_per_night").dropna().query("before > 0 or after > 0")
    if rates.empty:
        return f"No lake has wild fish to compare. Their counts go in a column named {code('trap_wild')}."
    moves = [
        f"{_moved(row.before, row.after, '{:,.1f}'.format)} in {row.Index}"
        for row in rates.head(4).itertuples()
    ]
    return f"The catch of wild trout in a net-night {listed(moves)}."


def power(study: Study) -> str:
    table, name = study.power, study.focus.lake.name
    actual = table.iloc[0]
    text = (
        f"At the {number(round(actual['stocked']))} fingerlings a year that {name} received, the test "
        f"finds the fitted change in {bold(percent(actual['power']))} of {study.parameters.replicates:,} "
        "simulated lakes. With no change at all, it raises a false alarm in "
        f"{bold(percent(actual['false_alarms']) if actual['false_alarms'] else 'none')} of them."
    )
    enough = (table["power"] >= 0.8).cummin()
    if not enough.any():
        text += " Power falls short of the usual aim of 80%, though a larger change would be easier to find."
    elif enough.all():
        text += " Power stays at 80% or more at every stocking level tried."
    else:
        kept, lost = table["stocked"][enough].iloc[-1], table["stocked"][~enough].iloc[0]
        text += (
            f" Power drops below 80% somewhere between {bold(number(round(lost)))} and "
            f"{bold(number(round(kept)))} fingerlings a year."
        )
    if actual["false_alarms"] > 2 * LEVEL:
        text += " False alarms should be near 5%, so do not take this lake's p-value at face value."
    elif table["false_alarms"].iloc[-1] > 2 * LEVEL:
        text += (
            " With very few fish most catches are zero, and false alarms pass the 5% that the test promises."
        )
    return text


def sensitivity(study: Study) -> str:
    steady, sentences = [], []
    for name in study.ranked:
        changed = study.tests[name].summary()["p"] < LEVEL
        rows = study.sensitivity[study.sensitivity["lake"] == name]
        flips = rows[(rows["p"] < LEVEL) != changed].groupby("setting", sort=False)["value"]
        if not flips.ngroups:
            steady.append(name)
            continue
        where = ", or ".join(_setting(str(setting), list(values)) for setting, values in flips)
        verdict = bold("no longer significant" if changed else "significant")
        sentences.append(f"The change in {name} is {verdict} with {where}.")
    if steady:
        sentences.append(f"No setting tried changes the verdict for {listed(steady, joiner='or')}.")
    return " ".join(sentences)


def _setting(name: str, values: list) -> str:
    if name == "trap_equation":
        return "Baranov's equation" if values == ["baranov"] else "the printed equation"
    return (
        f"{'a constant' if name == 'zero_constant' else 'an M'} of {listed(map(number, values), joiner='or')}"
    )


def counts(study: Study) -> str:
    table = study.count_tests
    changed = table["p"] < LEVEL
    found = listed(f"{row.lake} ({p_value(row.p)})" for row in table[changed].itertuples())
    disputed = listed(table["lake"][changed != (table["p_log_fit"] < LEVEL)])
    return (f"The count fit finds a change in {found}. " if found else "The count fit finds no change. ") + (
        f"It {bold('disagrees')} with the F-test on {disputed}."
        if disputed
        else f"It {bold('agrees')} with the F-test throughout."
    )


def effects(study: Study) -> str:
    table = study.effects
    if table.empty:
        return (
            "This comparison needs a blocked lake and a control. Mark each lake yes or no in a column named "
            f"{code('blocked')}."
        )
    sizes = listed(
        f"{bold(number(row.effect, 2))} for the {MEASURE_NAMES[row.measure]}" for row in table.itertuples()
    )
    mixed = table.query("lowest < 1 < highest")
    text = f"Against the controls, the blocked lakes changed by a factor of {sizes}."
    if len(mixed):
        which = (
            "each of these"
            if len(mixed) == len(table)
            else f"the {listed(mixed['measure'].map(MEASURE_NAMES))}"
        )
        text += f" For {which}, one pair of lakes shows a gain and another a loss."
    blocked, controls = table["blocked_lakes"].max(), table["control_lakes"].max()
    return f"{text} This rests on {count(blocked, 'blocked lake')} and {count(controls, 'control')}."


def forecast(study: Study) -> str:
    table, rate = study.forecast.set_index("age"), study.parameters.emigration_rate
    if rate == 0:
        return "If no fish leave, a barrier adds none."
    old = table.loc[3:].sum()
    return (
        f"If {percent(rate)} of mature fish leave each autumn, a barrier would give "
        f"{_times(study.headline['barrier_gain'])} as many fish of ages 1 to 4, and "
        f"{_times(old['blocked'] / old['open'])} as many of ages 3 and 4. Stocking 1,000 fingerlings a year "
        f"would keep {number(round(old['blocked'], 1), 2)} of those older fish in the lake, not "
        f"{number(round(old['open'], 1), 2)}. That assumes {study.focus.lake.name}'s yearly survival in "
        f"the model, {percent(np.exp(-study.z))}."
    )
