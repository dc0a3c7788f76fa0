"""A water's survey repeated in its two phases: first the fish measured, and then those aged in each bin."""

from dataclasses import replace

import numpy as np
import pandas as pd

from analysis.demographics.water import SurveyedWater
from analysis.estimators.curves import Array
from analysis.estimators.growth import GRID_POINTS, NAMES, solve_growth
from analysis.estimators.key import AgedFish, Index
from analysis.estimators.mortality import chapman_robson_z, peak_plus_one, year_class_error
from analysis.estimators.results import batches, percentile_interval, tally
from analysis.estimators.selectivity import LEAST_SELECTIVITY, GillNet

MOST_FOLD = 5  # Student's t with few ages has tails that no survey could mean
TWO_AGES = "Mortality rests on two ages, so its interval cannot allow for year classes, and is too narrow."


@np.errstate(divide="ignore", invalid="ignore")  # a resample may hold no recruited fish
def resample(
    water: SurveyedWater,
    nets: GillNet | None,
    first_age: int | None,
    growth_as_paper: bool,
    replicates: int,
    rng: np.random.Generator,
) -> SurveyedWater:
    """Return the water with draws of growth and Z, and with limits for Z under each correction."""
    draws = pd.DataFrame(np.nan, range(replicates), [*NAMES, "z"])
    if water.key is None:
        return replace(water, draws=draws)
    aged, table, notes = water.key.aged, water.mortality.copy(), water.notes
    for_growth, for_z = rng.spawn(2)
    held = nets(water.middles_mm).clip(LEAST_SELECTIVITY) if nets else np.ones((replicates, 1))
    curves, at_age = [], []
    sizes = batches(replicates, max(len(aged.age), len(water.middles_mm), GRID_POINTS))
    for by_net in np.split(held, np.cumsum(sizes)[:-1]):
        catches, drawn = _redraw(water, by_net, rng), aged.redraw(len(by_net), rng)
        at_age.append(
            [[aged.catch_at_age(by_bin, drawn) for by_bin in catches[name]] for name in table.index]
        )
        if water.growth_fit == "weighted":
            weight = aged.stands_for(catches[water.correction][1])
        else:
            weight = (catches["none"][0] / water.caught())[:, aged.bin]
        if np.isfinite(water.linf):
            curves.append(_growth(aged, drawn, weight, None if growth_as_paper else for_growth))
    draws[NAMES] = np.concatenate(curves) if curves else np.nan
    for name, (caught, corrected) in zip(table.index, np.concatenate(at_age, axis=2), strict=True):
        if np.isfinite(table.at[name, "z"]):
            error, df = _year_classes(water, name, corrected)
            luck = for_z.standard_t(max(df, 1), replicates) * error / table.at[name, "z"]
            z = _z(caught, corrected, first_age) * np.exp(luck.clip(-np.log(MOST_FOLD), np.log(MOST_FOLD)))
            table.loc[name, ["z_low", "z_high"]] = percentile_interval(pd.DataFrame(z)).to_numpy()[0]
            if name == water.correction:
                draws["z"], notes = z, notes + (TWO_AGES,) * (not df and TWO_AGES not in notes)
    return replace(water, draws=draws, mortality=table, notes=notes)


def _growth(aged: AgedFish, drawn: Index, weight: Array, rng: np.random.Generator | None) -> Array:
    ages, index, counts = np.unique(aged.age, return_inverse=True, return_counts=True)
    fish, total = (tally(index[drawn], len(ages), w) for w in (weight, weight * aged.length_mm[drawn]))
    if rng:
        # Resampling n fish misses σ²/n² of the variance of their mean, and so all of it for a lone old fish.
        means = np.bincount(index, aged.length_mm) / counts
        cv = np.sqrt(np.nansum((aged.length_mm / means[index] - 1) ** 2) / max(len(index) - len(ages), 1))
        total += fish * rng.normal(0, cv * means / counts, fish.shape)
    return solve_growth(ages, fish, total, aged.length_mm.max())


def _year_classes(water: SurveyedWater, name: str, resampled: Array) -> tuple[float, int]:
    """Return the error in Z from year classes: the catch's scatter, beyond what the resamples explain."""
    assert water.key
    by_bin = np.array([water.caught(name), water.length_frequency[name]])
    first = int(water.mortality.at[name, "first_age"])
    caught, corrected = water.key.aged.catch_at_age(by_bin)[:, first:]
    ages = np.flatnonzero(caught)[-1] + 1
    counts, again = (
        c * caught.sum() / c.sum(axis=-1, keepdims=True) for c in (corrected, resampled[:, first:])
    )
    inflation = np.where(counts > 0, np.nanvar(again, axis=0) / counts, 1).clip(1)
    return year_class_error(counts[:ages], water.mortality.at[name, "z"], inflation[:ages])


def _redraw(water: SurveyedWater, by_net: Array, rng: np.random.Generator) -> dict[str, tuple[Array, Array]]:
    """Return the fish by length bin, as caught and as corrected, with a row for each resampled net."""

    def redrawn(counts: Array) -> Array:
        total = round(counts.sum())
        return rng.multinomial(total, counts / max(total, 1), len(by_net)).astype(float)

    caught = redrawn(water.caught())
    catches = {"none": (caught, caught)}
    if "gill net" in water.length_frequency:
        netted = redrawn(water.caught("gill net"))
        catches["gill net"] = netted, netted / by_net
    if marks := water.mark_recapture:
        group = marks.efficiency_at_length.group(water.length_frequency.index)
        # The number marked is fixed, so recaptures are drawn from it, apart from the other fish.
        again = rng.binomial(np.tile(marks.marked.astype(int), (len(by_net), 1)), marks.efficiency).clip(1)
        recaptured = water.by_bin(water.fish["recaptured"])
        caught = redrawn(water.caught() - recaptured) + recaptured * (again / marks.recaptured)[:, group]
        catches["marks"] = caught, caught * (marks.marked / again)[:, group]
    return catches


def _z(caught: Array, corrected: Array, first_age: int | None) -> Array:
    """Return Chapman-Robson's Z for each resample, whose peak is found afresh."""
    past = np.arange(caught.shape[1]) - (
        peak_plus_one(corrected)[:, None] if first_age is None else first_age
    )
    n = (caught * (past >= 0)).sum(axis=1)
    mean_past = (corrected * past.clip(0)).sum(axis=1) / (corrected * (past >= 0)).sum(axis=1)
    return np.where(n > 1, chapman_robson_z(n, n * mean_past), np.nan)
