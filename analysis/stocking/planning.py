"""Where stocking helps and how much to stock, from the life cycle's equilibrium."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from analysis.estimators.curves import Array
from analysis.stocking.equilibrium import fry_per_yearling, offspring_to_sustain, settle
from analysis.stocking.experiments import NEGLIGIBLE, Experiment
from analysis.stocking.parameters import MAX_PEAKS

POINTS = 400


@dataclass(frozen=True)
class Response:
    """Older fish per hectare along a range of fry densities: unstocked, and with one row for each ratio."""

    ratios: list[float]
    fry_per_ha: Array
    unstocked: Array
    stocked: Array

    @property
    def gain(self) -> Array:
        return self.stocked - self.unstocked

    @property
    def helps(self) -> np.ndarray:
        return self.gain > NEGLIGIBLE * self.unstocked

    @property
    def limit(self) -> Array:
        """The density above which stocking adds nothing: 0 if it never helps, NaN if it still does."""
        last = np.where(self.helps, self.fry_per_ha, 0).max(axis=1)
        return np.where(self.helps[:, -1], np.nan, last)

    def table(self, density: str) -> pd.DataFrame:
        """Return the gain at every fifth density, with one column for each ratio."""
        gains = {f"gain_at_ratio_{ratio:g}": row for ratio, row in zip(self.ratios, self.gain, strict=True)}
        return pd.DataFrame({density: self.fry_per_ha, "unstocked_older_fish": self.unstocked} | gains)[4::5]

    def best_rates(self, area_ha: float) -> pd.DataFrame:
        """Return the fewest fry that give the most older fish: 0 if none help, NaN if above those tried."""
        helps, most = self.helps.any(axis=1), self.stocked.max(axis=1, keepdims=True)
        # A full winter habitat makes the top flat, so take its first point.
        best = np.argmax(self.stocked >= most * (1 - 1e-9), axis=1)
        rate = helps * np.where(helps & (best == POINTS - 1), np.nan, self.fry_per_ha[best])
        return pd.DataFrame({"mortality_ratio": self.ratios}).assign(
            best_stocked_fry=rate * area_ha,
            best_stocked_per_ha=rate,
            older_fish_added_per_ha=np.where(helps, self.gain.max(axis=1), 0),
            no_gain_above_stocked_fry=self.limit * area_ha,
        )


def gain_by_natural_fry(experiment: Experiment) -> Response:
    """Stock the same fry in reaches that differ only in how many fry they produce unstocked."""
    p, peak = experiment.parameters, experiment.parameters.peak_fry_per_ha
    top = np.clip(1.1 * settle(p, 0, 1, fry_per_yearling(p)).emerged_fry, 2 * peak, MAX_PEAKS * peak)
    natural = np.linspace(0, top, POINTS + 1)[1:]
    offspring = offspring_to_sustain(p, natural)
    stocked = settle(p, p.stocked_per_ha, np.array(p.mortality_ratios)[:, None], offspring)
    return Response(p.mortality_ratios, natural, settle(p, 0, 1, offspring).older_fish, stocked.older_fish)


def gain_by_stocking_rate(experiment: Experiment) -> Response:
    """Stock the reach at every rate from a thousandth to thirty times the density at the Ricker peak."""
    p = experiment.parameters
    rates, offspring = p.peak_fry_per_ha * np.geomspace(0.001, 30, POINTS), fry_per_yearling(p)
    stocked = settle(p, rates, np.array(p.mortality_ratios)[:, None], offspring)
    return Response(p.mortality_ratios, rates, settle(p, 0, 1, offspring).older_fish, stocked.older_fish)
