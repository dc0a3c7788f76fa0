"""The fry submodel over a grid of resident and stocked densities, at the paper's settings for it."""

from dataclasses import dataclass

import numpy as np

from analysis.estimators.curves import Array
from analysis.stocking.fry import summer_survivors
from analysis.stocking.parameters import peak_fry

SURVIVAL, CAPACITY = 0.1, 1_000
PEAK = peak_fry(CAPACITY, SURVIVAL)
# Our copy of the paper lacks its figures, so their ranges are our choice. The text describes a pattern that
# appears only above about 70,000 stocked fry per hectare, so its Figure 2 reaches at least that far.
WIDE, ZOOM = 100_000, 20_000


@dataclass(frozen=True)
class Surfaces:
    """Late-summer fry per hectare, as ratios × stocked × resident. Both densities run along `emerged`."""

    ratios: tuple[float, ...]
    emerged: Array
    resident: Array
    stocked: Array

    @property
    def total(self) -> Array:
        return self.resident + self.stocked


def surfaces(top: float = WIDE, ratios: tuple[float, ...] = (1, 2, 3)) -> Surfaces:
    emerged = np.linspace(0, top, 101)
    survivors = summer_survivors(
        emerged, emerged[:, None], np.reshape(ratios, (-1, 1, 1)), SURVIVAL, CAPACITY
    )
    return Surfaces(ratios, emerged, *survivors)
