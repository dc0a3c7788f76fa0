"""The steps from one water's fish to its rates. A step that lacks data leaves a note, and the rest go on."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from analysis import estimators
from analysis.demographics.water import SurveyedWater
from analysis.errors import InputError
from analysis.estimators.growth import NAMES, weighted_growth
from analysis.estimators.mortality import peak_plus_one
from analysis.estimators.selectivity import LEAST_SELECTIVITY, GillNet

FEWEST_AGED = 10
FEWEST_RECRUITED = 5
MORTALITY = ["n", "first_age", "z", "se_z", "rcd", "z_low", "z_high"]


def _noted(water: SurveyedWater, notes: list[str], **results: Any) -> SurveyedWater:
    return replace(water, notes=tuple(dict.fromkeys([*water.notes, *notes])), **results)


def _attempt(notes: list[str], estimate: Callable[..., Any], *arguments: object, quiet: bool = False) -> Any:
    """Return an estimate and add its notes, or return None and add the reason."""
    try:
        result = estimate(*arguments)
    except InputError as error:
        notes.append(str(error))
        return None
    notes += () if quiet else result.notes
    return result


def correct_for_net(water: SurveyedWater, net: GillNet | None) -> SurveyedWater:
    netted = water.caught("gill net")
    if net is None or not netted.any():
        return water
    corrected = netted / net(water.middles_mm).clip(LEAST_SELECTIVITY)
    water = replace(water, length_frequency=water.length_frequency.assign(**{"gill net": corrected}))
    if netted.sum() >= water.n / 2 and not water.mark_recapture:
        water = replace(water, correction="gill net", selectivity=net)
    partly = f"The gill-net correction rests on {netted.sum():,.0f} of the {water.n:,} fish."
    return _noted(water, [f"{partly} The others have no mesh size."] * int(netted.sum() < water.n))


def correct_by_marks(water: SurveyedWater) -> SurveyedWater:
    if water.marked_mm is None:
        return water
    notes: list[str] = []
    passes = water.marked_mm, water.fish["length_mm"], water.fish["recaptured"]
    if marks := _attempt(notes, estimators.mark_recapture, *passes, water.bin_width_mm):
        efficiency, table = marks.efficiency_at_length, water.length_frequency
        table = table.assign(marks=table["none"] / efficiency(table.index))
        water = replace(water, correction="marks", selectivity=efficiency, length_frequency=table)
        water = replace(
            water, mark_recapture=marks, abundance=marks.smooth_total, se_abundance=marks.smooth_se
        )
    return _noted(water, notes)


def age_by_key(water: SurveyedWater) -> SurveyedWater:
    age, length = water.fish["age"], water.fish["length_mm"]
    if age.count() < FEWEST_AGED:
        found = "there is 1" if age.count() == 1 else f"there are {age.count() or 'none'}"
        return _noted(water, [f"Growth and mortality need {FEWEST_AGED} aged fish, and {found}."])
    notes: list[str] = []
    return _noted(
        water, notes, key=_attempt(notes, estimators.age_length_key, age, length, water.bin_width_mm)
    )


def fit_mortality(water: SurveyedWater, first_age: int | None) -> SurveyedWater:
    notes: dict[str, list[str]] = {name: [] for name in water.length_frequency}
    rows = [_mortality(water, name, first_age, notes[name]) for name in notes]
    table = pd.DataFrame(rows, pd.Index(list(notes), name="correction"), MORTALITY, dtype=float)
    z, rcd = (float(table.at[water.correction, rate]) for rate in ("z", "rcd"))
    return _noted(water, notes[water.correction], mortality=table, z=z, rcd=rcd)


def _mortality(water: SurveyedWater, name: str, chosen: int | None, notes: list[str]) -> dict[str, float]:
    if water.key is None:
        return {}
    by_bin = water.caught(name)
    caught, corrected = water.key.aged.catch_at_age(np.array([by_bin, water.length_frequency[name]]))
    ages = np.arange(len(caught))
    first = int(peak_plus_one(corrected) if chosen is None else chosen)
    recruited, classes = caught[first:].sum(), np.count_nonzero(caught[first:])
    if recruited < FEWEST_RECRUITED or classes < 2:
        notes.append(
            f"Mortality needs {FEWEST_RECRUITED} fish and two ages from age {first} on, and there are "
            "too few. Set a lower first_age if younger fish are fully caught."
        )
        return {"n": by_bin.sum()}
    if first < (youngest := ages[caught > 0][0]):
        notes.append(f"first_age is {first}, but the youngest age is {youngest}, so mortality is blank.")
        return {"n": by_bin.sum()}
    if (water.short_fish["age"] >= first).any():
        notes.append(
            f"The minimum length cuts off fish of age {first} or more, which mortality uses, so Z may "
            "run low. Lower minimum_length_mm or raise first_age."
        )
    last = int(ages[caught > 0][-1])  # the checks above are stricter than the estimators' own
    fit = estimators.chapman_robson(ages, corrected, first, last, caught=caught)
    notes += fit.notes
    if classes < 3:
        notes.append(f"The RCD needs three ages from age {first} on, and there are two.")
    rcd = estimators.catch_curve(ages, corrected, first, last).rcd if classes >= 3 else np.nan
    return {"n": by_bin.sum(), "first_age": first, "z": fit.z, "se_z": fit.se_z, "rcd": rcd}


def fit_growth(water: SurveyedWater, weighted: bool | None) -> SurveyedWater:
    notes: list[str] = []
    subsample = water.fish["age"].hasnans
    fits, used = {}, "weighted" if (subsample if weighted is None else weighted) else "unweighted"
    if water.key:
        aged = water.key.aged
        stands_for = aged.stands_for(water.length_frequency[water.correction].to_numpy())
        for name, weight in {"unweighted": np.ones(len(aged.age)), "weighted": stands_for}.items():
            if fit := _attempt(notes, weighted_growth, aged.age, aged.length_mm, weight, quiet=name != used):
                fits[name] = fit
    if short := water.short_fish["age"].count():  # `estimators.fit_growth` has no minimum length
        outcome, everyone = "they give no curve", pd.concat([water.short_fish, water.fish])
        with suppress(InputError):
            fit = estimators.fit_growth(everyone["age"], everyone["length_mm"])
            outcome = f"L∞ is {fit.linf:.0f} mm and K is {fit.k:.2f}" if fit.finite_optimum else outcome
        notes.append(
            f"Growth leaves out {short:,} aged fish under the minimum length. With all "
            f"the aged fish, unweighted, as in troutbook fit growth, {outcome}."
        )
    weighed = water.fish[["length_mm", "weight_g"]].dropna().to_numpy()
    line = _attempt(notes, estimators.fit_weight_length, *weighed.T) if len(weighed) else None
    curve = {name: getattr(fits.get(used), name, np.nan) for name in NAMES}
    return _noted(water, notes, growth=fits, growth_fit=used, weight_length=line, **curve)
