"""A stream whose every fish is known, and the sheet that a crew would bring back from it."""

from typing import NamedTuple

import numpy as np
import pandas as pd

WATER, SPECIES = "Simulated Creek", "brown trout"
LINF, K, SURVIVAL, CAPTURE, PASSES = 380.0, 0.3, 0.5, 0.55, 3
TAGGED_FROM_MM = 100
REACHES = {"Meadow": -0.09, "Canyon": 0.0}
"""The yearly change in each reach's recruitment."""


class Stream(NamedTuple):
    fish: pd.DataFrame
    truth: pd.DataFrame


def simulate_stream(
    seed: int = 1, reaches: dict[str, float] = REACHES, years: int = 15, fry: float = 90
) -> Stream:
    """Electrofish each reach every September. `truth` has the number of fish that were there."""
    rng = np.random.default_rng(seed)
    sheets, truth, born = [], [], 0
    for reach, change in reaches.items():
        length, number, luck = np.zeros(0), np.zeros(0, int), 0.0
        area = 50 * rng.integers(10, 17)
        # The years before the first survey fill the older ages.
        for step in range(-8, years):
            lives = rng.random(len(length)) < SURVIVAL
            growth = (LINF - length[lives]) * -np.expm1(-K) + rng.normal(0, 6, lives.sum())
            luck = 0.3 * luck + rng.normal(0, 0.2)
            young = rng.poisson(fry * (1 + change) ** (step - years / 2) * np.exp(luck))
            length = np.r_[length[lives] + growth, rng.normal(75, 8, young)]
            number, born = np.r_[number[lives], born + np.arange(young)], born + young
            if step < 0:
                continue
            year, on_pass = 2025 - years + step, rng.geometric(CAPTURE, len(length))
            caught = np.flatnonzero(on_pass <= PASSES)
            caught = caught[np.argsort(on_pass[caught], kind="stable")]
            truth.append((WATER, reach, SPECIES, year, len(length)))
            sheet = {
                "waterbody": WATER,
                "reach": reach,
                "date": pd.Timestamp(year, 9, rng.integers(8, 15)),
                "area_m2": float(area),
                "pass": on_pass[caught],
                "species": SPECIES,
                "length_mm": length[caught].round(),
                "weight_g": (1.05e-5 * length[caught] ** 3 * rng.lognormal(0, 0.08, len(caught))).round(1),
                "tag": [f"T{number[at]:06}" if length[at] >= TAGGED_FROM_MM else None for at in caught],
            }
            sheets.append(pd.DataFrame(sheet))
    columns = ["waterbody", "reach", "species", "year", "fish"]
    return Stream(pd.concat(sheets, ignore_index=True), pd.DataFrame(truth, columns=columns))
