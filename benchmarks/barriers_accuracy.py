"""How often each barrier test finds a real change and a false one, and whether the intervals hold.

All lakes are simulated. Takes a few minutes; an optional argument sets the lakes for each line. The two
slower fits get the first fifth of them.
"""

import sys
from dataclasses import replace

import numpy as np
import pandas as pd

from analysis import barriers
from analysis.barriers.page.paper import lakes_table
from analysis.barriers.simulation import simulated_lake, yearly_catches

SEED = 2001
SCENARIOS = {
    "A barrier ends 37% emigration": {"emigration_rate": 0.37},
    "The same, with strong and weak year classes": {"emigration_rate": 0.37, "year_class_sd": 0.5},
    "Availability doubles": {"ratio": 2},
    "No change": {},
    "No change, good and bad years": {"year_sd": 0.3},
    "No change, strong and weak year classes": {"year_class_sd": 0.5},
    "No change, 30% leave in a typical year": {"leaving": 0.3},
    "No change, 8 years, with both years and classes varying": {
        "years": 8,
        "year_sd": 0.3,
        "year_class_sd": 0.5,
    },
}


def simulated(rng, leaving=0, **truth):
    if leaving:
        truth["leaving"] = 1 - (1 - leaving) * rng.lognormal(0, 0.2, 20)
    return barriers.split_lakes(simulated_lake(rng, **truth))["Simulated Lake"]


def like(lake, rng, replicates, emigration_rate):
    """Draw catches at a real lake's stocking, efforts and fitted availability."""
    trap, creel = np.exp(barriers.compare_availability(lake).reduced.availability.log_estimate[:, 0])
    rates = trap * lake.trap_nights, creel * lake.trips * lake.kept_share
    mean = yearly_catches(lake.records["stocked"], *rates, leaving=emigration_rate * ~lake.after)
    counts = rng.poisson(mean * rng.lognormal(0, 0.3, (replicates, *mean.shape))).astype(float)
    netted = np.where(lake.netted[:, None], counts[..., :-1], np.nan)
    return [
        replace(lake, trap_catch=nets, stocked_creel=table[:, -1])
        for nets, table in zip(netted, counts, strict=True)
    ]


def report(what, lakes, emigration_rate, *others):
    found = pd.DataFrame(barriers.barrier_effect(lake).summary() for lake in lakes)
    truth = 1 / (1 - emigration_rate)
    covered = ((found["retention_low"] < truth) & (truth < found["retention_high"])).mean()
    line = f"{what}: rejects {(found['p'] < 0.05).mean():.1%}"
    line += f", retention {found['retention'].median():.2f}, covers {covered:.0%}"
    for fit in others:
        other = pd.DataFrame(fit(lake).summary() for lake in lakes[: len(lakes) // 5])
        line += f"; {fit.__name__} {(other['p'] < 0.05).mean():.1%}, ratio {other['trap_ratio'].median():.2f}"
    print(line, flush=True)


def report_wild(rng, replicates, ratio, changed):
    """Wild trout fall by 5% a year, with good and bad runs about that (log SD 0.3, correlation 0.5)."""
    years = np.arange(20)
    covariance, rows = 0.3**2 * 0.5 ** np.abs(years[:, None] - years), []
    for _ in range(replicates):
        wild = 2000 * 0.95**years * np.exp(rng.multivariate_normal(0 * years, covariance))
        lake = simulated(rng, wild=wild, ratio=ratio, year_sd=0.2, year_class_sd=0.3)
        found = barriers.wild_trout(barriers.compare_availability(lake), changed=changed)
        table, (trend, low, high) = found.by_year, found.trend.values()
        covered = ((table["low"] < wild) & (wild < table["high"])).mean()
        rows.append((np.median(table["abundance"] / wild), covered, trend, low < -5 < high))
    line = "abundance over truth {:.2f}, covers {:.0%}; trend {:.1f}% a year, covers {:.0%}"
    print(
        f"Wild trout, true ratio {ratio}, changed={changed}:", line.format(*np.mean(rows, axis=0)), flush=True
    )


def main(replicates=300):
    rng = np.random.default_rng(SEED)
    fits = barriers.compare_availability, barriers.compare_counts
    for what, truth in SCENARIOS.items():
        lakes = [simulated(rng, **truth) for _ in range(replicates)]
        report(what, lakes, truth.get("emigration_rate", 0), *fits)
    for name, lake in barriers.split_lakes(lakes_table()).items():
        for rate in (0, 0.37):
            report(
                f"Like {name}, {rate:.0%} emigration ends", like(lake, rng, replicates, rate), rate, fits[0]
            )
    for ratio, changed in [(1, False), (2, True), (2, False)]:
        report_wild(rng, replicates // 5, ratio, changed)


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
