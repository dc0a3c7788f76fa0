"""The computed sentences of the outlet barriers chapter."""

from collections.abc import Callable, Collection

import numpy as np
import pandas as pd

from analysis.barriers.contrasts import by_period
from analysis.barriers.log_fit import LEVEL, AvailabilityTest
from analysis.barriers.page.paper import ROCK
from analysis.barriers.records import TRAP_COLUMNS, Lake
from analysis.present.words import bold, code, count, formatted, listed, number, p_value, percent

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


def _ratios(test: AvailabilityTest) -> pd.DataFrame:
    """The ratio and its interval, for each gear that has one."""
    return pd.DataFrame(test.full.availability.conf_int().xs("ratio", level="period").dropna())


def _moves(catches: pd.DataFrame, lakes: list[Lake], column: str, show: Callable[[float], str]) -> str:
    periods = by_period(catches, column).loc[[lake.name for lake in lakes]].dropna()
    rows = periods.query("before > 0 or after > 0").head(4).itertuples()
    return listed(f"{_moved(row.before, row.after, show)} in {row.Index}" for row in rows)


def _span(low: float, high: float) -> str:
    return f"{number(low, 2)} to {number(high, 2)}"


def _among(tests: pd.DataFrame, noun: str) -> str:
    gains = (tests["p"] < LEVEL).sum()
    if len(tests) == 1:
        return f"{bold('the' if gains else 'no')} {noun}"
    if len(tests) == 2 and gains != 1:
        return f"{bold('both')} {noun}s" if gains else f"{bold('neither')} {noun}"
    return f"{bold(gains or 'none')} of {count(len(tests), noun)}"


def tally(table: pd.DataFrame) -> str:
    kinds = table["blocked"].map({True: "blocked lake", False: "control lake"}).fillna("lake")
    lead = "By our own test, which allows for stocking and harvest, the nets show"
    if not (table["p"] < LEVEL).any():
        lakes = listed(
            (f"the {count(n, str(kind))}" for kind, n in kinds.groupby(kinds).size().items()), joiner="or"
        )
        where = f" in {lakes}" * (len(table) > 1)
        return f"{lead} {bold('no clear gain')} of stocked trout{where}."
    counts = ", and in ".join(_among(rows, str(kind)) for kind, rows in table.groupby(kinds))
    return f"{lead} a clear gain of stocked trout in {counts}."


def effect(found: pd.Series, emigration_rate: float) -> str:
    """Say what the barrier test found in one lake, with the caveat that most limits it."""
    text = f"In {found['lake']}, "
    if np.isnan(found["retention"]):
        text += "too few ages were netted to tell whether more fish stayed from one year to the next."
    else:
        text += (
            f"the share of mature fish that stayed from year to year was {_times(found['retention'])} "
            f"what it had been (95% interval {_span(found['retention_low'], found['retention_high'])})."
        )
    if found["level_p"] < LEVEL:
        text += f" The nets caught {_times(found['level'])} as many yearlings for each one stocked."
    if found["p"] < LEVEL:
        text += f" The gain is unlikely to be chance ({p_value(found['p'])}), but a hardier strain,"
        return f"{text} or any other change at the same date, would look the same."
    if found["retention_high"] < 1 / (1 - emigration_rate):
        return f"{text} That is less than ending a yearly loss of {percent(emigration_rate)} would give."
    return f"{text} So these records cannot rule out a barrier that works."


def f_test(focus: AvailabilityTest) -> str:
    sizes = listed(
        f"{_times(row.estimate)} as high for {GEAR_NAMES[row.Index]}" for row in _ratios(focus).itertuples()
    )
    p = focus.summary()["p"]
    found = f"became {sizes}" if sizes and p < LEVEL else "changed" if p < LEVEL else "did not clearly change"
    return (
        f"By the paper's F-test, the share of {focus.lake.name}'s stocked fish that a unit of effort catches "
        f"{found} ({p_value(p)})."
    )


def answer(
    focus: AvailabilityTest,
    table: pd.DataFrame,
    trophies: pd.DataFrame,
    rate: float,
    skipped: Collection[str],
) -> str:
    ours = f"{tally(table)} {effect(table.set_index('lake', drop=False).loc[focus.lake.name], rate)}"
    other = ""
    if len(trophies):
        rose = trophies.query("p < @LEVEL and mean_after > mean_before")["lake"]
        blocked = rose[rose.isin(table.loc[~table["blocked"].eq(False), "lake"])]
        other = f"Anglers' catch of trophy fish {bold('rose')} in {listed(blocked)}. " * bool(len(blocked))
    if "p_paper" in trophies:
        strain = (focus.lake.name == ROCK) * ", though the strain stocked there changed too"
        text = f"{other}{f_test(focus).removesuffix('.')}{strain}. {ours}"
    else:
        text = f"{ours}\n\n{other}" + f_test(focus) * (focus.summary()["p"] < LEVEL)
    return text + bool(skipped) * f"\n\nToo little was recorded to test {listed(skipped)}."


def notes(lakes: Collection[Lake]) -> list[str]:
    notes = [note for lake in lakes for note in lake.notes]
    if not any(lake.records["trap_wild"].count() for lake in lakes):
        notes.append("No wild fish are recorded, so every fish in the creel is taken as stocked.")
    return notes


def fit_notes(tests: Collection[AvailabilityTest], trophies: pd.DataFrame) -> list[str]:
    notes = []
    for test in tests:
        name = test.lake.name
        if not (test.reduced.converged and test.full.converged):
            notes.append(f"{name}: the fit had not settled when it stopped, so its test is approximate.")
        if test.lake.records["trophies"].count() and name not in list(trophies.get("lake", [])):
            notes.append(f"{name}: trophy catches are not tested. That needs two years in each period.")
        notes += [
            f"{name}: the change in availability to {words} is left blank. In one period or both they took "
            "no fish, or more than the stocking can explain, or their catch or effort is not recorded."
            for gear, words in GEAR_NAMES.items()
            if np.isnan(test.full.availability.ratio(gear))
        ]
    return notes


def records(lakes: Collection[Lake]) -> str:
    rows = pd.concat(lake.records for lake in lakes)
    surveys = rows.loc[rows["trap_nights"] > 0, TRAP_COLUMNS]
    return (
        f"The records cover {count(len(lakes), 'lake')} from {rows.index.min()} to {rows.index.max()}. The "
        f"nets caught {number(surveys.sum().sum())} stocked trout in {count(len(surveys), 'autumn survey')}."
    )


def availability(focus: AvailabilityTest) -> str:
    name, ratios = focus.lake.name, _ratios(focus)
    if ratios.empty:
        return f"The records of {name} set no limits to the change in either gear."
    spans = listed(
        f"from {_span(row.low, row.high)} for {GEAR_NAMES[row.Index]}" for row in ratios.itertuples()
    )
    clear = [GEAR_NAMES[gear] for gear in ratios.query("low > 1 or high < 1").index]
    text = f"In {name}, the 95% interval for the ratio of after to before runs {spans}."
    if len(ratios) == len(GEAR_NAMES):
        which = ["neither gear shows", f"only the {bold(listed(clear))} show", "each gear shows"][len(clear)]
        text += f" Taken alone, {which} a change."
    return text


def baranov(choices: pd.DataFrame, name: str) -> str:
    ratio = choices.query("lake == @name and value == 'baranov' and not this_run")["trap_ratio"].max()
    return pd.notna(ratio) * (
        f"{name}'s ratio for nets depends on the trap equation. With Baranov's, in which catch rises about "
        f"in step with availability, it is {bold(number(ratio, 2))}."
    )


def catch_rates(focus: AvailabilityTest) -> str:
    misfit, name = focus.misfit_by_age(), focus.lake.name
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


def ages(catches: pd.DataFrame, lakes: list[Lake]) -> str:
    moves = _moves(catches, lakes, "older_share", percent)
    return f"The share of netted fish aged 2 or more {moves}." if moves else ""


def trophies(table: pd.DataFrame) -> str:
    if table.empty:
        return f"No lake has yearly trophy counts to test. They go in a column named {code('trophies')}."
    moves = listed(
        f"{_moved(row.mean_before, row.mean_after, '{:,.1f}'.format)} in {row.lake}"
        for row in table.query("p < @LEVEL").itertuples()
    )
    text = f"By the t-test, the yearly catch of trophy fish {moves or 'did not change detectably'}."
    if doubtful := listed(table.query("p < @LEVEL <= p_welch")["lake"]):
        text += f" Welch's test, which lets the periods differ in spread, does not confirm it for {doubtful}."
    untested = listed(table["lake"][table["p"].isna()])
    if "p_paper" in table:
        return (
            f"{text} The yearly counts were not published, so these tests are rebuilt from the paper's means "
            f"and intervals, with the controls' years in each period assumed. {untested}'s interval is "
            "misprinted, and allows no test."
        )
    still = f" In {untested} the counts never vary within a period, so there is no test."
    return text * bool(table["p"].count()) + still * bool(untested)


def wild(catches: pd.DataFrame, lakes: list[Lake]) -> str:
    if moves := _moves(catches, lakes, "wild_per_night", "{:,.1f}".format):
        return f"The catch of wild trout in a net-night {moves}."
    return f"No lake has wild fish to compare. Their counts go in a column named {code('trap_wild')}."


def wild_trends(table: pd.DataFrame) -> str:
    """Say which trends are clear, and how much the first lakes' depend on a change in availability."""
    sentences = []
    for name, rows in table.dropna().groupby("lake", sort=False):
        trends = [
            f"{bold(formatted(row.percent_per_year, '+.0f') + '%')} a year ({formatted(row.low, '+.0f')}% to "
            f"{formatted(row.high, '+.0f')}%) if availability {'changed' if row.changed else 'held steady'}"
            for row in rows.itertuples()
        ]
        signs = set((rows["low"] > 0) * 1 - (rows["high"] < 0))
        verdict = {1: "a clear rise", -1: "a clear fall", 0: "no clear trend"}[max(signs)]
        verdict = "the answer depends on which is true" if len(signs) > 1 else f"there is {verdict}"
        sentences.append(f"{name}'s wild trout changed by {listed(trends)}, so {verdict}.")
    return " ".join(sentences[:2])


def power(table: pd.DataFrame, name: str, replicates: int) -> str:
    actual = table.iloc[0]
    text = (
        f"At the {number(round(actual['stocked']))} fingerlings a year that {name} received, the F-test "
        f"finds the fitted change in {bold(percent(actual['power']))} of {replicates:,} "
        "simulated lakes. With no change at all, it raises a false alarm in "
        f"{bold(percent(actual['false_alarms']) if actual['false_alarms'] else 'none')} of them."
    )
    enough = (table["power"] >= 0.8).cummin()
    if not enough.any():
        text += " Power falls short of the usual aim of 80%, though a larger change would be easier to find."
    elif enough.all():
        text += " Power stays at 80% or more at every stocking level tried."
    else:
        lost, kept = (bold(number(round(n))) for n in table["stocked"].iloc[[enough.sum(), enough.sum() - 1]])
        text += f" Power drops below 80% somewhere between {lost} and {kept} fingerlings a year."
    if actual["false_alarms"] > 2 * LEVEL:
        text += " False alarms should be near 5%, so do not take this lake's p-value at face value."
    elif table["false_alarms"].iloc[-1] > 2 * LEVEL:
        text += " With very few fish most catches are zero, and false alarms pass the promised 5%."
    return text


def sensitivity(table: pd.DataFrame) -> str:
    steady, sentences = [], []
    for name, rows in table.groupby("lake", sort=False):
        changed = rows.loc[rows["this_run"], "p"].iloc[0] < LEVEL
        flips = rows[(rows["p"] < LEVEL) != changed].groupby("setting", sort=False)["value"]
        if not flips.ngroups:
            steady.append(name)
            continue
        where = ", or ".join(f"{code(key)} at {listed(values, joiner='or')}" for key, values in flips)
        verdict = bold("no longer significant" if changed else "significant")
        sentences.append(f"The change in {name} is {verdict} with {where}.")
    if steady:
        sentences.append(f"No setting tried changes the verdict for {listed(steady, joiner='or')}.")
    return " ".join(sentences)


def counts(table: pd.DataFrame) -> str:
    changed = table["p"] < LEVEL
    found = listed(f"{row.lake} ({p_value(row.p)})" for row in table[changed].itertuples())
    disputed = listed(table["lake"][changed != (table["p_log_fit"] < LEVEL)])
    text = f"The count fit finds {f'a change in {found}' if found else 'no change'}. It "
    if disputed:
        return f"{text}{bold('disagrees')} with the F-test on {disputed}."
    return f"{text}{bold('agrees')} with the F-test throughout."


def effects(table: pd.DataFrame) -> str:
    if table.empty:
        return f"This needs a blocked lake and a control, marked yes or no in a column {code('blocked')}."
    sizes = listed(
        f"{bold(number(row.effect, 2))} for the {MEASURE_NAMES[row.measure]}" for row in table.itertuples()
    )
    mixed = table.query("lowest < 1 < highest")
    text = f"Against the controls, the blocked lakes changed by a factor of {sizes}."
    if len(mixed):
        which = f"the {listed(mixed['measure'].map(MEASURE_NAMES))}" if len(mixed) < len(table) else "each"
        text += f" For {which}, one pair of lakes shows a gain and another a loss."
    blocked, controls = table["blocked_lakes"].max(), table["control_lakes"].max()
    return f"{text} This rests on {count(blocked, 'blocked lake')} and {count(controls, 'control')}."


def forecast(table: pd.DataFrame, rate: float, z: float, name: str) -> str:
    if rate == 0:
        return "If no fish leave, a barrier adds none."
    every, old = table.sum(), table[table["age"] >= 3].sum()
    return (
        f"If {percent(rate)} of mature fish leave each autumn, a barrier would give "
        f"{_times(every['blocked'] / every['open'])} as many fish of ages 1 to 4, and "
        f"{_times(old['blocked'] / old['open'])} as many of ages 3 and 4. Stocking 1,000 fingerlings a year "
        f"would keep {number(round(old['blocked'], 1), 2)} of those older fish in the lake, not "
        f"{number(round(old['open'], 1), 2)}. That assumes {name}'s yearly survival in "
        f"the model, {percent(np.exp(-z))}."
    )
