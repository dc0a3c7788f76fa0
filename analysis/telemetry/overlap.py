"""Whether two species were in the same places on the same days."""

from itertools import combinations

import numpy as np
import pandas as pd
from scipy.sparse import csr_array

from analysis.errors import InputError
from analysis.telemetry.comparisons import comparable, holm
from analysis.telemetry.fixes import ENDED
from analysis.telemetry.network import Network
from analysis.telemetry.parameters import MOST_REPLICATES
from analysis.telemetry.river import spots_of
from analysis.telemetry.tracks import Tracks

MOST_PAIRS = 10_000_000
COLUMNS = [
    "species",
    "other",
    "pairs",
    "together",
    "overlap",
    "shuffled_fish",
    "expected",
    "low",
    "high",
    "p",
]


def measure_overlap(
    tracks: Tracks, overlap_m: float = 100, release_site_m: float = 200, replicates: int = 999, seed: int = 1
) -> pd.DataFrame:
    """Measure how often fish of two species were found together, and test it against chance.

    Overlap is the share of pairs, one fish of each species found on the same date, that were within
    `overlap_m` by river. A fish's last fix of the day is used; starts and dead or shed tags are not.

    The test swaps species labels among whole fish released within `release_site_m` of the same spot. Each
    fish keeps its track, so neither repeated fixes nor the choice of sites can pass for avoidance.

    Returns
    -------
    One row for each pair of species that have three fish or more: `pairs`, those `together`, their ratio
    `overlap`, the number of `shuffled_fish`, the mean and middle 95% of overlap under shuffling (`expected`,
    `low`, `high`), and a two-sided `p` with its Holm adjustment. The test is blank if no release site had
    both species.
    """
    if not (overlap_m > 0 and release_site_m >= 0 and 1 <= replicates <= MOST_REPLICATES):
        raise InputError(
            f"Give overlap_m above 0, release_site_m from 0, and replicates from 1 to {MOST_REPLICATES:,}."
        )
    if not isinstance(tracks, Tracks):
        raise InputError("Give the result of track, as in measure_overlap(track(fixes, river)).")
    path = tracks.path[tracks.path["river_km"].notna()]
    found = path[~path["start"] & ~path["status"].isin(ENDED)].drop_duplicates(["fish", "date"], keep="last")
    fish = tracks.fish.iloc[found["fish"].unique()]
    rows = []
    if len(names := comparable(fish)) > 1:
        day = pd.factorize(found["date"])[0]
        present = csr_array((np.ones(len(found)), (found["fish"], day)))
        together = _together(found, day, tracks.network, overlap_m)
        site = release_sites(path[path["start"]], tracks.network, release_site_m)
        rng = np.random.default_rng(seed)
        for pair in combinations(names, 2):
            members = fish.index[fish["species"].isin(pair)].to_numpy()
            members = members[np.argsort(site[members], kind="stable")]
            first = (fish["species"][members] == pair[0]).to_numpy()
            test = _shuffle(
                first, site[members], present[members], together[members][:, members], replicates, rng
            )
            rows.append(dict(zip(COLUMNS, (*pair, *test), strict=False)))
    table = pd.DataFrame(rows, columns=COLUMNS)
    return table.assign(p_holm=holm(table["p"]))


def release_sites(starts: pd.DataFrame, network: Network, within_m: float) -> np.ndarray:
    """Number the release sites. Each is the lowest start not yet placed, and those within reach of it.

    Linking neighbour to neighbour instead would make one site of a river that was tagged from end to end.
    """
    spots, metres = spots_of(starts), 1000 * starts["river_km"].to_numpy()
    site = np.full(len(starts), -1)
    for lowest in np.argsort(metres, kind="stable"):
        if site[lowest] < 0:
            free = np.flatnonzero((site < 0) & (metres <= metres[lowest] + within_m + 1e-3))
            site[free[network.between(spots.take([lowest]), spots.take(free)) <= within_m]] = lowest
    return site


def _together(found: pd.DataFrame, day: np.ndarray, network: Network, within_m: float) -> csr_array:
    """Count, for each two fish, the dates on which they were near each other."""
    # Fish that are near each other have near river kilometres, so only those need be measured by river.
    metres = 1000 * found["river_km"].to_numpy()
    key = day * 2 * (np.ptp(metres) + within_m) + metres
    order = np.argsort(key, kind="stable")
    others = np.searchsorted(key[order], key[order] + within_m + 1e-3) - np.arange(len(key)) - 1
    if others.sum() > MOST_PAIRS:
        raise InputError(
            f"Overlap would compare {others.sum():,} pairs of fixes, and the limit is {MOST_PAIRS:,}. "
            "Lower overlap_m, or analyse one season at a time."
        )
    a = np.repeat(np.arange(len(key)), others)
    a, b = order[a], order[a + 1 + np.arange(len(a)) - (np.cumsum(others) - others)[a]]
    spots, fish = spots_of(found), found["fish"].to_numpy()
    near = network.between(spots.take(a), spots.take(b)) <= within_m
    counts = csr_array((np.ones(near.sum()), (fish[a[near]], fish[b[near]])), shape=(fish.max() + 1,) * 2)
    return counts + counts.T


def _shuffle(
    first: np.ndarray,
    site: np.ndarray,
    present: csr_array,
    together: csr_array,
    replicates: int,
    rng: np.random.Generator,
) -> tuple[float, ...]:
    """Return a row's numbers for fish in order of site, where `first` marks those of the first species."""

    def count(labels: np.ndarray) -> np.ndarray:
        pairs = ((present.T @ labels) * (present.T @ ~labels)).sum(axis=0)
        return np.array([pairs, ((together @ labels) * ~labels).sum(axis=0)])

    pairs, near = count(first[:, None])[:, 0].astype(int)
    shuffled_fish = int(np.isin(site, np.intersect1d(site[first], site[~first])).sum())
    if not (pairs and shuffled_fish):
        return pairs, near, near / pairs if pairs else np.nan, shuffled_fish
    batches = np.diff([*range(0, replicates, 200), replicates])
    shuffles = (first[np.argsort(site[:, None] + rng.random((len(site), n)), axis=0)] for n in batches)
    counts = np.hstack([[[pairs], [near]], *map(count, shuffles)])
    chance = counts[1, counts[0] > 0] / counts[0, counts[0] > 0]
    p = min(1.0, 2 * min(np.mean(chance <= chance[0]), np.mean(chance >= chance[0])))
    return pairs, near, chance[0], shuffled_fish, chance.mean(), *np.quantile(chance, [0.025, 0.975]), p
