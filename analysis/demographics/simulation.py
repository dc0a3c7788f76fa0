"""A survey simulated from the published rates and gear, so that the pipeline can be tried on a known truth.

Growth, mortality, sex ratio, selectivity, abundance and the netted lakes' catches are the paper's. The
constants below, and the spread of length at an age, are assumed.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd

from analysis.demographics import idaho
from analysis.demographics.water import Water
from analysis.estimators.curves import Array, von_bertalanffy
from analysis.estimators.key import bin_start

MOST_MARKS = 130  # the paper marked about 10 fish in each 0.5 km of Dry Creek
MISREAD = 0.1  # the chance that a reader is a year out; the agreed age is always right
GRAMS_PER_MM3, WEIGHT_CV = 1e-5, 0.08
AGES = np.arange(1, 26)


class SimulatedSurvey(NamedTuple):
    """Simulated `fish` and `marks`, and a row of `truth` for each water."""

    fish: pd.DataFrame
    marks: pd.DataFrame
    truth: pd.DataFrame


def simulate_survey(
    seed: int = 1, waters: Sequence[Water] | None = None, recruitment_sd: float = 0
) -> SimulatedSurvey:
    """Survey populations with known rates as the paper did, ageing ten fish in each 10 mm bin.

    By default the waters are the paper's twelve with a growth curve. Year classes are log-normal, with
    `recruitment_sd` on the log scale.
    """
    waters = waters or idaho.waters_with_growth()
    rng = np.random.default_rng(seed)
    fish, marks = zip(*(_survey(water, recruitment_sd, rng) for water in waters), strict=True)
    rates = ("waterbody", "linf", "k", "t0", "z", "s", "abundance")
    truth = pd.DataFrame({rate: [getattr(water, rate) for water in waters] for rate in rates}).set_index(
        rates[0]
    )
    return SimulatedSurvey(pd.concat(fish, ignore_index=True), pd.concat(marks, ignore_index=True), truth)


def _survey(
    water: Water, recruitment_sd: float, rng: np.random.Generator
) -> tuple[pd.DataFrame, pd.DataFrame]:
    net, counted = idaho.idaho_gill_net(), np.isfinite(water.abundance)
    size = int(water.abundance) if counted else 20 * water.n
    at_age = np.exp(-water.z * AGES + rng.normal(0, recruitment_sd, len(AGES)))
    age = rng.choice(AGES, 4 * size, p=at_age / at_age.sum())
    length = np.round(
        von_bertalanffy(age, water.linf, water.k, water.t0) * rng.normal(1, idaho.LENGTH_CV, len(age))
    )
    present = np.flatnonzero(length >= water.minimum_length_mm)[:size]
    age, length = age[present], length[present]

    chance = (water.selectivity or net)(length)
    first_pass, second_pass = (np.flatnonzero(rng.random(len(age)) < chance) for _ in range(2))
    marked, caught = first_pass[: MOST_MARKS * counted], second_pass[: size if counted else water.n]
    age, length, marked_mm = age[caught], length[caught], length[marked]
    # Where several gears were used, the net's part of the catch must still follow the net's own curve.
    netted = net(length) / chance[caught] * ("Lake" in water.waterbody)
    netted = rng.random(len(age)) * netted.max() < netted
    shares = net.by_mesh(length).cumsum(axis=1)
    mesh = net.mesh_mm[(shares < rng.random((len(age), 1)) * shares[:, -1:]).sum(axis=1)]
    aged = pd.Series(age).groupby(bin_start(length, 10)).cumcount().to_numpy() < 10

    def reading() -> Array:
        error = rng.choice([-1, 0, 1], len(age), p=[MISREAD / 2, 1 - MISREAD, MISREAD / 2])
        return np.where(aged, (age + error).clip(1), np.nan)

    names = {"waterbody": water.waterbody, "species": water.species}
    fish = names | {
        "length_mm": length,
        "weight_g": np.round(GRAMS_PER_MM3 * length**3 * rng.lognormal(0, WEIGHT_CV, len(age)), 1),
        "age": np.where(aged, age, np.nan),
        "reader_1": reading(),
        "reader_2": reading(),
        "sex": pd.Series(np.where(rng.random(len(age)) < water.proportion_male, "M", "F")).where(
            aged & (length >= 150)
        ),
        "mesh_mm": np.where(netted, mesh, np.nan),
        "recaptured": np.isin(caught, marked),
        "area_ha": water.area_ha,
    }
    return pd.DataFrame(fish), pd.DataFrame(names | {"length_mm": marked_mm})
