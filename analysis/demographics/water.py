"""One water's vital rates, whether published or estimated from its fish."""

from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from analysis.estimators.abundance import MarkRecapture
from analysis.estimators.curves import Array
from analysis.estimators.growth import Growth
from analysis.estimators.key import AgeLengthKey, bin_start
from analysis.estimators.results import tally
from analysis.estimators.sample import WeightLength


@dataclass(frozen=True, kw_only=True, eq=False)
class Water:
    """The vital rates of one species in one water. What could not be estimated is NaN or None.

    Attributes
    ----------
    n
        Fish caught.
    linf, k, t0
        Von Bertalanffy growth, in mm and years.
    z, rcd
        Total mortality per year, fishing included, and the recruitment coefficient of determination.
    abundance, se_abundance
        Fish of at least `minimum_length_mm`.
    selectivity
        A function of length in mm: the share of marks recaptured, or the gill net's relative selectivity.
    draws
        Rows of `linf`, `k`, `t0` and `z` that carry their uncertainty and their correlation. A draw that
        gave no estimate is NaN or infinite, so keep the finite rows before projecting.
    notes
        What was left out or left blank, and why.
    """

    waterbody: str
    species: str
    n: int
    minimum_length_mm: float
    linf: float = np.nan
    k: float = np.nan
    t0: float = np.nan
    z: float = np.nan
    rcd: float = np.nan
    abundance: float = np.nan
    se_abundance: float = np.nan
    area_ha: float = np.nan
    proportion_male: float = np.nan
    oldest_age: float = np.nan
    selectivity: Callable[[ArrayLike], Array] | None = field(default=None, repr=False)
    weight_length: WeightLength | None = field(default=None, repr=False)
    draws: pd.DataFrame = field(default_factory=pd.DataFrame, repr=False)
    notes: tuple[str, ...] = ()

    @property
    def s(self) -> float:
        """Annual survival, exp(−Z)."""
        return float(np.exp(-self.z))


@dataclass(frozen=True, kw_only=True, eq=False)
class SurveyedWater(Water):
    """A water's rates, with the fish and the steps behind them.

    `correction` is "marks", "gill net" or "none": the one behind the rates. `mortality` has a row, and
    `length_frequency` a column, for each correction that the data allow. `growth` holds the "unweighted"
    and "weighted" fits, and `growth_fit` names the one behind the rates.
    The `short_fish` were left out, as were a number `unmeasured`.
    """

    fish: pd.DataFrame = field(repr=False)
    short_fish: pd.DataFrame = field(repr=False)
    unmeasured: int
    marked_mm: pd.Series | None = field(repr=False)
    bin_width_mm: float
    length_frequency: pd.DataFrame = field(repr=False)
    correction: str = "none"
    mark_recapture: MarkRecapture | None = field(default=None, repr=False)
    key: AgeLengthKey | None = field(default=None, repr=False)
    mortality: pd.DataFrame = field(default_factory=pd.DataFrame, repr=False)
    growth: dict[str, Growth] = field(default_factory=dict, repr=False)
    growth_fit: str = ""

    @property
    def middles_mm(self) -> Array:
        return self.length_frequency.index.to_numpy() + self.bin_width_mm / 2

    def by_bin(self, chosen: ArrayLike) -> Array:
        """Count the chosen fish in each length bin."""
        bins = np.searchsorted(
            self.length_frequency.index, bin_start(self.fish["length_mm"], self.bin_width_mm)
        )
        return tally(bins, len(self.length_frequency), chosen)[0]

    def caught(self, correction: str = "none") -> Array:
        """Count the fish in each length bin to which a correction applies."""
        return self.by_bin(self.fish["mesh_mm"].notna() if correction == "gill net" else True)
