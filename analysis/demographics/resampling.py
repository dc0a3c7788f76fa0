"""A water's survey repeated in its two phases: first the fish measured, and then those aged in each bin."""

from dataclasses import replace

import numpy as np
import pandas as pd

from analysis.demographics.water import SurveyedWater
from analysis.estimators.curves import Array
from analysis.estimators.growth import GRID_POINTS, NAMES, solve_growth
from analysis.estimators.mortality import chapman_robson_z, peak_plus_one
from analysis.estimators.results import batches, percentile_interval, tally
from analysis.estimators.selectivity import LEAST_SELECTIVITY, GillNet


@np.errstate(divide="ignore", invalid="ignore")  # a resample may hold no recruited fish
def resample(
    water: SurveyedWater,
    nets: GillNet | None,
    first_age: int | None,
    replicates: int,
    rng: np.random.Generator,
) -> SurveyedWater:
    """Return the water with draws of growth and Z, and with limits for Z under each correction."""
    draws = pd.DataFrame(np.nan, range(replicates), [*NAMES, "z"])
    if water.key is None:
        return replace(water, draws=draws)
    aged, table = water.key.aged, water.mortality.copy()
    ages, index = np.unique(aged.age, return_inverse=True)
    held = nets(water.middles_mm).clip(LEAST_SELECTIVITY) if nets else np.ones((replicates, 1))
    curves, z, sizes = [], [], batches(replicates, max(len(index), len(water.middles_mm), GRID_POINTS))
    for by_net in np.split(held, np.cumsum(sizes)[:-1]):
        catches, drawn = _redraw(water, by_net, rng), aged.redraw(len(by_net), rng)
        at_age = [[aged.catch_at_age(by_bin, drawn) for by_bin in catches[name]] for name in table.index]
        z.append(np.transpose([_z(caught, corrected, first_age) for caught, corrected in at_age]))
        if np.isfinite(water.linf):
            if water.growth_fit == "weighted":
                weight = aged.stands_for(catches[water.correction][1])
            else:
                weight = (catches["none"][0] / water.caught())[:, aged.bin]
            fish, total = (
                tally(index[drawn], len(ages), w) for w in (weight, weight * aged.length_mm[drawn])
            )
            curves.append(solve_growth(ages, fish, total, aged.length_mm.max()))
    by_correction = pd.DataFrame(np.where(table["z"].notna(), np.concatenate(z), np.nan), columns=table.index)
    table[["z_low", "z_high"]] = percentile_interval(by_correction).to_numpy()
    draws[NAMES], draws["z"] = np.concatenate(curves) if curves else np.nan, by_correction[water.correction]
    return replace(water, draws=draws, mortality=table)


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
