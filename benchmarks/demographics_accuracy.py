"""How often the default 95% intervals hold the truth, beside the paper's methods.

The surveys are simulated here, apart from the package. Give a number of surveys for each line, and a seed.
"""

import sys

import numpy as np
import pandas as pd

from analysis import demographics

AGES = np.arange(1, 31)
MESHES_MM = np.array([10, 12.5, 18.5, 25, 33, 38])


def water(rng, size, year_class_sd):
    """Return a water's true rates, and the age and length of each fish of 80 mm or more."""
    truth = {"linf": rng.uniform(280, 420), "k": rng.uniform(0.3, 0.5), "z": rng.uniform(0.5, 0.9)}
    at_age = np.exp(-truth["z"] * AGES + rng.normal(0, year_class_sd, len(AGES)))
    age = rng.choice(AGES, size, p=at_age / at_age.sum())
    length = truth["linf"] * (1 - np.exp(-truth["k"] * (age + 0.2))) * rng.normal(1, 0.1, size)
    return truth, pd.DataFrame({"age": age, "length_mm": length.round()}).query("length_mm >= 80")


def aged_by_quota(fish, each_10_mm):
    return fish.assign(age=fish["age"].where(fish.groupby(fish["length_mm"] // 10).cumcount() < each_10_mm))


def stream(rng, year_class_sd):
    truth, fish = water(rng, 1600, year_class_sd)
    return truth, aged_by_quota(fish.head(1200), 8), None


def netted_lake(rng, year_class_sd):
    truth, fish = water(rng, 1000, year_class_sd)
    held = np.exp(-0.5 * (np.log(fish[["length_mm"]].to_numpy() / (9.2 * MESHES_MM)) / 0.25) ** 2)
    row, mesh = np.divmod(rng.choice(held.size, 100, replace=False, p=held.ravel() / held.sum()), 6)
    return truth, fish.iloc[row].assign(mesh_mm=MESHES_MM[mesh]), None


def marked(rng, year_class_sd, size, best_efficiency, most_marks):
    """Two passes of a gear that takes small fish less than half as readily as large ones."""
    truth, fish = water(rng, size, year_class_sd)
    chance = best_efficiency * (0.3 + 0.7 / (1 + np.exp((150 - fish["length_mm"]) / 25)))
    marks, caught = (
        fish[rng.random(len(fish)) < chance].head(most_marks),
        fish[rng.random(len(fish)) < chance],
    )
    caught = aged_by_quota(caught.assign(recaptured=caught.index.isin(marks.index)), 8)
    return truth | {"abundance": len(fish)}, caught, marks[["length_mm"]]


SURVEYS = {
    "stream": stream,
    "netted lake": netted_lake,
    "marked lake": lambda rng, sd: marked(rng, sd, 600, 0.3, 600),
    "marked stream": lambda rng, sd: marked(rng, sd, 4000, 0.5, 130),
}


def trial(truth, fish, marks):
    """Yield each estimate's name, whether its interval holds the truth, and its relative error."""
    steps = demographics.sort_catch(fish, marks).correct_for_nets("lognormal").correct_by_marks()
    steps = steps.age_by_key().fit_mortality()
    survey = steps.fit_growth().resample(399)
    ours, found = survey.vital_rates().iloc[0], survey.water()
    rows = {rate: ours[[rate, f"{rate}_low", f"{rate}_high"]] for rate in truth}
    sides = np.array([0, -1.96, 1.96])
    rows["z, paper's"] = found.z + sides * found.mortality.at[found.correction, "se_z"]
    if plain := found.growth.get("unweighted"):
        rows |= {f"{r}, paper's": [getattr(plain, r), *plain.conf_int().loc[r]] for r in ("linf", "k")}
    if groups := found.mark_recapture:
        rows["abundance, paper's"] = groups.total + sides * groups.se_total
    for name, (estimate, low, high) in rows.items():
        true = truth[name.split(",")[0]]
        if np.isfinite(estimate):
            yield name, low <= true <= high, estimate / true - 1


if __name__ == "__main__":
    surveys, seed = map(int, sys.argv[1:] or (400, 2026))
    for number, (kind, simulate) in enumerate(SURVEYS.items()):
        for sd in (0, 0.4):
            rng = np.random.default_rng([seed, number, int(10 * sd)])
            rows = [row for _ in range(surveys) for row in trial(*simulate(rng, sd))]
            summary = pd.DataFrame(rows, columns=["estimate", "held", "error"]).groupby("estimate")
            summary = summary.agg(fits=("held", "size"), held=("held", "mean"), error=("error", "median"))
            print(f"{kind}, year classes of log SD {sd}\n{summary.round(3)}\n", flush=True)
