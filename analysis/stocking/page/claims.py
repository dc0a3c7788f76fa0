"""The paper's statements as computed tests, at its own settings."""

import numpy as np

from analysis.ledger.verdicts import Computed, Statement, rounded
from analysis.present.words import number, percent
from analysis.stocking.experiments import NEGLIGIBLE, conclusions, designs, run
from analysis.stocking.fry import Survivors, summer_survivors
from analysis.stocking.parameters import Parameters, peak_fry

SURVIVAL, CAPACITY = 0.1, 1_000
PEAK = peak_fry(CAPACITY, SURVIVAL)
# Our copy of the paper lacks its figures, so their ranges are our choice. The text describes a pattern that
# appears only above about 70,000 stocked fry per hectare, so its Figure 2 reaches at least that far.
FRY, ZOOM = np.linspace(0, 100_000, 101), 20_000


def recompute() -> dict[str, Computed]:
    p = Parameters()
    density = rounded(
        lambda size: p.stocked_fry * 10_000 / size.prod(), [f"{p.reach_length_m:g}", f"{p.reach_width_m:g}"]
    )
    # Ratios x stocked fry x resident fry.
    grid = summer_survivors(FRY, FRY[:, None], [[[1]], [[2]], [[3]]], SURVIVAL, CAPACITY)
    return {**_total_fry(grid), **_competition(grid), "stocking-density": density, **_life_cycle(p)}


def _total_fry(grid: Survivors) -> dict[str, Statement]:
    total = grid.resident + grid.stocked
    stocked, resident = np.meshgrid(FRY, FRY, indexing="ij")
    fry, equal = stocked + resident, total[0]
    asymmetry = np.abs(equal[1:, :-1] - equal[:-1, 1:]).max()
    rises = np.diff(equal, axis=0) > 0
    effect = np.abs(total - total[:, :1])
    mean_effect = effect.mean(axis=(1, 2))
    best_survival = (grid.stocked[2, 1:, 0] / FRY[1:]).max()
    by_ratio = np.diff(total, axis=0)
    return {
        "only-the-sum": Statement(bool(asymmetry < 1e-9), f"swapping fry moves it by {asymmetry:.6f}"),
        "rise-then-fall": Statement(
            bool(rises[fry[1:] < PEAK].all() and not rises[fry[:-1] > PEAK].any()),
            f"turns at {number(fry.flat[equal.argmax()])} fry per hectare",
        ),
        "frail-fry-irrelevant": Statement(
            bool(mean_effect[2] < NEGLIGIBLE * CAPACITY),
            f"moves by {percent(mean_effect[2] / CAPACITY)} of capacity on average, "
            f"{percent(effect[2].max() / CAPACITY)} at most",
        ),
        "frail-fry-die": Statement(bool(best_survival < NEGLIGIBLE), f"{percent(best_survival)} at best"),
        "intermediate": Statement(
            bool((np.diff(mean_effect) < 0).all()),
            "stocking moves it by {:.0f}, {:.0f} and {:.0f} per hectare on average".format(*mean_effect),
        ),
        "ratio-raises-crowded": _everywhere(by_ratio[:, (stocked > 0) & (resident > PEAK)] > 0),
        "ratio-raises-overstocked": _everywhere(by_ratio[:, -1] > 0),
        "ratio-lowers-sparse": _everywhere(by_ratio[:, (stocked > 0) & (fry <= ZOOM)] < 0),
    }


def _competition(grid: Survivors) -> dict[str, Statement]:
    reversed_at = FRY[1:][(np.diff(grid.stocked[:, 1:], axis=0) >= 0).any(axis=(0, 2))]
    residents = grid.resident[:, :, 1:]
    falls = np.diff(residents, axis=1) < 0
    shares = ", ".join(map(percent, falls.mean(axis=(1, 2))))
    return {
        "ratio-favours-residents": _everywhere(np.diff(residents[:, 1:], axis=0) > 0),
        "ratio-lowers-stocked": Statement(
            bool(reversed_at.min() > 2 * PEAK), f"holds below {number(reversed_at.min())} stocked per hectare"
        ),
        "always-lowers-residents": Statement(
            bool(falls.all()),
            f"true over {shares} of the range at ratios 1, 2, 3; "
            f"largest rise {percent((residents / residents[:, :1]).max() - 1)}",
        ),
        "residents-lower-stocked": _everywhere(np.diff(grid.stocked[:, 1:], axis=2) < 0),
    }


def _life_cycle(p: Parameters) -> dict[str, Computed]:
    usual, heavy, poor = (run(design).scenarios for design in designs(p))
    stocked = usual.iloc[1:]
    spread = np.ptp(stocked["total_fry"]) / usual.at[0, "total_fry"]
    fewest = stocked.loc[stocked["resident_fry"].idxmin()]
    ancestry = stocked.loc[stocked["mortality_ratio"] < 2, "hatchery_ancestry"]
    doubled = run(p.but(capacity_per_ha=2 * p.capacity_per_ha, mortality_ratios=[])).scenarios
    growth = doubled.at[0, "total_fry"] / usual.at[0, "total_fry"]
    filled = poor.at[0, "total_fry"] / p.capacity_per_ha
    counts = ["total_fry", "older_fish", "resident_fry"]
    of_unstocked = 100 * stocked[counts] / usual.loc[0, counts].astype(float)
    return conclusions(usual, heavy, poor) | {
        # "No change" is judged as a number, by the ledger's own rule and not by this chapter's threshold.
        "no-more-fry": of_unstocked["total_fry"].max(),
        "no-more-older": of_unstocked["older_fish"].max(),
        "high-ratios-harmless": of_unstocked.loc[stocked["mortality_ratio"] >= 2, "resident_fry"].min(),
        "ratio-hardly-matters": Statement(bool(spread < NEGLIGIBLE), f"medians lie within {percent(spread)}"),
        "follows-capacity": Statement(
            bool(abs(growth / 2 - 1) < NEGLIGIBLE), f"twice the capacity gives {growth:.2f} times the fry"
        ),
        "can-fall-short": Statement(bool(filled < 1 - NEGLIGIBLE), f"{percent(filled)} in the poor reach"),
        "trade-off": Statement(
            stocked.sort_values("stocked_fry")["resident_fry"].is_monotonic_decreasing,
            f"correlation {stocked['stocked_fry'].corr(stocked['resident_fry']):.3f}".replace("-", "−"),
        ),
        "fewest-at-one": Statement(bool(fewest["mortality_ratio"] == 1), f"fewest at {fewest['scenario']}"),
        "gene-pool": Statement(
            bool(ancestry.min() > NEGLIGIBLE), f"hatchery ancestry reaches {percent(ancestry.min())} or more"
        ),
    }


def _everywhere(holds: np.ndarray) -> Statement:
    return Statement(bool(holds.all()), f"true at {holds.sum():,} of {holds.size:,} points")
