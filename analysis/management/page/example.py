"""A starting point for a user's own survey."""

import numpy as np
import pandas as pd

from analysis import demographics
from analysis.chapters import Example
from analysis.estimators.curves import von_bertalanffy, weight_at_length
from analysis.management.vital_rates import WEIGHT_LENGTH

WATER, FISH = "Simulated Creek", 400


def example() -> Example:
    model, rng = demographics.idaho_water("Dry Creek"), np.random.default_rng(1)
    age = rng.geometric(1 - model.s, FISH)
    length = von_bertalanffy(age, model.linf, model.k, model.t0) * rng.normal(1, 0.1, FISH)
    weight = weight_at_length(length, *WEIGHT_LENGTH) * rng.lognormal(0, 0.08, FISH)
    fish = {
        "waterbody": WATER,
        "length_mm": length.round().astype(int),
        "weight_g": weight.round(1),
        "age": age,
    }
    values = {
        "fish": "simulated_fish.csv",
        "waterbody": WATER,
        "abundance": 2000,
        "rules": ["no limit", "minimum 200", "minimum 280", "slot 220-300", "catch and release"],
        "removal_rate": 0.5,
        "yy_stocking_rate": 0.5,
    }
    about = "A survey simulated from Dry Creek's rates. Put your own fish and abundance in its place."
    return Example(about, values, {"simulated_fish.csv": pd.DataFrame(fish)})
