"""The paper's statements as computed tests, at its own settings."""

import numpy as np
import pandas as pd

from analysis.ledger.verdicts import Computed, Statement, rounded
from analysis.present.words import number, percent
from analysis.stocking.experiments import NEGLIGIBLE, changes, designs, medians, run
from analysis.stocking.fry import Survivors, summer_survivors
from analysis.stocking.parameters import Parameters, peak_fry

SURVIVAL, CAPACITY = 0.1, 1_000
PEAK = peak_fry(CAPACITY, SURVIVAL)
# Our copy of the paper lacks its figures, so their ranges are our choice. The text describes a pattern that
# appears only above about 70,000 stocked fry per hectare, so its Figure 2 reaches at least that far.
FRY, ZOOM = np.linspace(0, 100_000, 101), 20_000
SMALL = percent(NEGLIGIBLE)
GRID = f"from 0 to {FRY[-1]:,.0f} fry per hectare of each kind"
# The share of points that a claim about many stocked fry must hold at, and the loss that is "much" more.
MOSTLY, MUCH = 0.95, 2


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
    overstocked, exact = total[2, -1] > total[0, -1], 1e-9
    return {
        "only-the-sum": Statement(
            asymmetry < exact, f"swapping fry moves it by {asymmetry:.6f}", f"it moves by under {exact:g} fry"
        ),
        "rise-then-fall": Statement(
            rises[fry[1:] < PEAK].all() and not rises[fry[:-1] > PEAK].any(),
            f"turns at {number(fry.flat[equal.argmax()])} fry per hectare",
            f"it rises everywhere below the curve's peak of {number(PEAK)} fry, and nowhere above",
        ),
        "frail-fry-irrelevant": Statement(
            mean_effect[2] < NEGLIGIBLE * CAPACITY,
            f"moves by {percent(mean_effect[2] / CAPACITY)} of capacity on average, "
            f"{percent(effect[2].max() / CAPACITY)} at most",
            f"it moves by under {SMALL} of capacity on average, {GRID}",
        ),
        "frail-fry-die": Statement(
            best_survival < NEGLIGIBLE, f"{percent(best_survival)} at best", f"under {SMALL} survive"
        ),
        "intermediate": Statement(
            (np.diff(mean_effect) < 0).all(),
            "stocking moves it by {:.0f}, {:.0f} and {:.0f} per hectare on average".format(*mean_effect),
            f"the mean effect of stocking falls from each ratio to the next, {GRID}",
        ),
        "ratio-raises-crowded": _everywhere(
            by_ratio[:, (stocked > 0) & (resident > PEAK)] > 0,
            f"with over {number(PEAK)} resident fry per hectare",
        ),
        "ratio-raises-overstocked": Statement(
            overstocked.mean() >= MOSTLY,
            f"true at {overstocked.sum()} of {overstocked.size} points",
            f"with {number(FRY[-1])} stocked per hectare, a ratio of 3 gives more than a ratio of 1 at "
            f"{percent(MOSTLY)} of resident densities",
        ),
        "ratio-lowers-sparse": _everywhere(
            by_ratio[:, (stocked > 0) & (fry <= ZOOM)] < 0, f"with up to {ZOOM:,} fry per hectare in all"
        ),
    }


def _competition(grid: Survivors) -> dict[str, Statement]:
    reversed_at = FRY[1:][(np.diff(grid.stocked[:, 1:], axis=0) >= 0).any(axis=(0, 2))]
    residents, very_high = grid.resident[:, :, 1:], 2 * PEAK
    falls = np.diff(residents, axis=1) < 0
    shares = ", ".join(map(percent, falls.mean(axis=(1, 2))))
    return {
        "ratio-favours-residents": _everywhere(np.diff(residents[:, 1:], axis=0) > 0),
        "ratio-lowers-stocked": Statement(
            reversed_at.min() > very_high,
            f"holds below {number(reversed_at.min())} stocked per hectare",
            f"it holds up to {number(very_high)} stocked per hectare, twice the peak of the curve",
        ),
        "always-lowers-residents": Statement(
            bool(falls.all()),
            f"true over {shares} of the range at ratios 1, 2, 3; "
            f"largest rise {percent((residents / residents[:, :1]).max() - 1)}",
            f"it is true at every point, {GRID}",
        ),
        "residents-lower-stocked": _everywhere(np.diff(grid.stocked[:, 1:], axis=2) < 0),
    }


def _life_cycle(p: Parameters) -> dict[str, Computed]:
    usual, heavy, poor = (run(design).scenarios for design in designs(p))
    stocked = usual.iloc[1:]
    spread = np.ptp(stocked["total_fry"]) / usual.at[0, "total_fry"]
    fewest = stocked.loc[stocked["resident_fry"].idxmin()]
    ancestry = stocked.loc[stocked["mortality_ratio"] < 2, "hatchery_ancestry"]
    doubled = medians(p.but(capacity_per_ha=2 * p.capacity_per_ha, mortality_ratios=[]))
    growth = doubled.at[0, "total_fry"] / usual.at[0, "total_fry"]
    filled = poor.at[0, "total_fry"] / p.capacity_per_ha
    counts = ["total_fry", "older_fish", "resident_fry"]
    of_unstocked = 100 * stocked[counts] / usual.loc[0, counts].astype(float)
    return conclusions(usual, heavy, poor) | {
        # "No change" is judged as a number, by the ledger's own rule and not by this chapter's threshold.
        "no-more-fry": of_unstocked["total_fry"].max(),
        "no-more-older": of_unstocked["older_fish"].max(),
        "high-ratios-harmless": of_unstocked.loc[stocked["mortality_ratio"] >= 2, "resident_fry"].min(),
        "ratio-hardly-matters": Statement(
            spread < NEGLIGIBLE, f"medians lie within {percent(spread)}", f"they lie within {SMALL}"
        ),
        "follows-capacity": Statement(
            abs(growth / 2 - 1) < NEGLIGIBLE,
            f"twice the capacity gives {growth:.2f} times the fry",
            f"the fry double, to within {SMALL}",
        ),
        "can-fall-short": Statement(
            filled < 1 - NEGLIGIBLE,
            f"{percent(filled)} in the poor reach",
            f"they fall short by over {SMALL}",
        ),
        "trade-off": Statement(
            stocked.sort_values("stocked_fry")["resident_fry"].is_monotonic_decreasing,
            f"correlation {stocked['stocked_fry'].corr(stocked['resident_fry']):.3f}".replace("-", "−"),
            "the scenarios' medians of the two are in opposite order",
        ),
        "fewest-at-one": Statement(
            fewest["mortality_ratio"] == 1,
            f"fewest at {fewest['scenario']}",
            "no other ratio has a lower median",
        ),
        "gene-pool": Statement(
            ancestry.min() > NEGLIGIBLE,
            f"hatchery ancestry reaches {percent(ancestry.min())} or more",
            f"it passes {SMALL} at each ratio in {p.years} years",
        ),
    }


def _everywhere(holds: np.ndarray, where: str = GRID) -> Statement:
    evidence = f"true at {holds.sum():,} of {holds.size:,} points"
    return Statement(bool(holds.all()), evidence, f"it is true at every point, {where}")


def conclusions(usual: pd.DataFrame, heavy: pd.DataFrame, poor: pd.DataFrame) -> dict[str, Statement]:
    """Test the paper's conclusions on the three experiments in its reach, by the ids of their claims."""
    ratios = np.sort(usual["mortality_ratio"].to_numpy()[1:])
    fry, older, resident = (
        changes(usual, name).to_numpy() for name in ("total_fry", "older_fish", "resident_fry")
    )
    fit, frail = resident[ratios < 2], resident[ratios >= 2]
    crowded = changes(heavy, "resident_fry").to_numpy()[ratios < 2]
    fewest = min(heavy["resident_fry"].to_numpy()[1:]) * Parameters().area_ha
    # Per hectare, since a poor reach may hold no fish at all without stocking.
    before, *stocked = poor["older_fish"]
    after = max(stocked)
    no_gain = f"no median rises by over {SMALL}"
    return {
        "no-more-fry": Statement(not fry.max() > NEGLIGIBLE, _span(fry), no_gain),
        "no-more-older": Statement(not older.max() > NEGLIGIBLE, _span(older), no_gain),
        "low-ratios-displace": Statement(
            fit.max() < -NEGLIGIBLE, _span(fit), f"each median falls by over {SMALL}"
        ),
        "high-ratios-harmless": Statement(
            not abs(frail).max() > NEGLIGIBLE, _span(frail), f"neither median moves by over {SMALL}"
        ),
        "effect-fades": Statement(
            bool((np.diff(abs(resident)) <= 0).all()), _span(resident), "no step up in the ratio enlarges it"
        ),
        "poor-reach-gains": Statement(
            after > before * (1 + NEGLIGIBLE),
            f"from {before:,.0f} to {after:,.0f} per hectare at best",
            f"some ratio raises the median by over {SMALL}",
        ),
        "heavy-displaces": Statement(
            bool((crowded < MUCH * fit).all()),
            _span(crowded),
            f"the loss is over {MUCH} times as great at each ratio below 2",
        ),
        "heavy-extinction": Statement(
            fewest < 1,
            f"{fewest:.1f} resident fry in the reach at worst",
            "the median is under one fry at some ratio",
        ),
    }


def _span(shares: np.ndarray) -> str:
    return " to ".join(f"{share:+z.1%}" for share in (shares.min(), shares.max())).replace("-", "−")
