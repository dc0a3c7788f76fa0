"""Whether the barrier fits recover a known change, and how often they find one that is not there.

All lakes are simulated. Takes a few minutes; an optional argument sets the lakes for each line.
"""

import sys
from dataclasses import replace

import numpy as np

from analysis.barriers import compare_availability, split_lakes
from analysis.barriers.count_fit import compare_counts
from analysis.barriers.page.paper import lakes_table
from analysis.barriers.simulation import simulated_lake, yearly_catches

FITS = {"F-test": compare_availability, "count fit": compare_counts}
SCENARIOS = {
    "a doubling": {"ratio": 2},
    "no change": {},
    "no change, good and bad years (SD 0.3)": {"year_sd": 0.3},
    "no change, strong and weak year classes (SD 0.5)": {"year_class_sd": 0.5},
}


def report(what, lakes, ratio, fits):
    for name in fits:
        tests = [FITS[name](lake) for lake in lakes]
        rejected = np.mean([test.summary()["p"] < 0.05 for test in tests])
        line = (
            f"{what}, {name}: rejects {rejected:.1%} ± {np.sqrt(rejected * (1 - rejected) / len(tests)):.1%}"
        )
        for gear in ("trap", "creel"):
            found = np.array([test.full.availability.conf_int().loc[gear, "ratio"] for test in tests])
            covered = np.mean((found[:, 1] < ratio) & (ratio < found[:, 2]))
            line += f"; {gear} ratio {np.nanmedian(found[:, 0]):.2f}, interval covers {covered:.0%}"
        print(line, flush=True)


def unchanged(lake, rng, replicates):
    """Draw catches with no change, at a real lake's stocking, efforts and fitted availability."""
    trap, creel = np.exp(compare_availability(lake).reduced.availability.log_estimate[:, 0])
    rates = trap * lake.trap_nights, creel * lake.trips * lake.kept_share
    mean = yearly_catches(lake.records["stocked"], *rates)
    mean = mean * rng.lognormal(0, 0.3, (replicates, *mean.shape))
    counts = np.where(lake.netted[:, None], rng.poisson(mean), np.nan)
    return [replace(lake, trap_catch=table[:, :-1], stocked_creel=table[:, -1]) for table in counts]


def main(replicates=300):
    rng = np.random.default_rng(1)
    for what, settings in SCENARIOS.items():
        lakes = [split_lakes(simulated_lake(rng, **settings))["Simulated Lake"] for _ in range(replicates)]
        report(f"20 years, {what}", lakes, settings.get("ratio", 1), FITS)
    for name, lake in split_lakes(lakes_table()).items():
        report(f"Stocked and fished like {name}, no change", unchanged(lake, rng, replicates), 1, ["F-test"])
    report_barrier(replicates)


def report_barrier(replicates):
    """End emigration itself. That is not a change of one size at every age, so there is no true ratio."""
    rng = np.random.default_rng(1)
    leaky = [split_lakes(simulated_lake(rng, emigration_rate=0.37)) for _ in range(replicates)]
    for name, fit in FITS.items():
        rejected = np.mean([fit(lakes["Simulated Lake"]).summary()["p"] < 0.05 for lakes in leaky])
        print(f"20 years, a barrier ends 37% emigration from age 1, {name}: rejects {rejected:.1%}")


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
