"""The order of fixes that have the same time: the one that gives the least distance."""

from itertools import pairwise, permutations

import numpy as np

from analysis.telemetry.network import DIGITS, Network, Spots

MOST_PERMUTED = 6


def least_order(spots: Spots, fish: np.ndarray, tied: np.ndarray, network: Network) -> np.ndarray:
    """Return the order of rows with the shortest tracks. A `tied` row may change places with the one before.

    The best order at one time depends on those before and after it, so all are chosen together, by dynamic
    programming. Row order stands where nothing is shorter.
    """
    order, bounds = np.arange(len(tied)), np.r_[np.flatnonzero(~tied), len(tied)]
    elsewhere = np.r_[False, (np.diff(spots.reach) != 0) | (np.diff(spots.along_m) != 0)]
    undecided = np.unique(np.cumsum(~tied)[tied & elsewhere] - 1)
    if not len(undecided):
        return order
    times = np.unique(np.r_[undecided - 1, undecided, undecided + 1].clip(0, len(bounds) - 2))
    options = [_orders(np.arange(bounds[at], bounds[at + 1]), spots, network) for at in times]
    ends = [np.unique(rows[:, [0, -1]]) for rows in options]
    within = _metres([(rows[:, :-1], rows[:, 1:]) for rows in options], spots, network)
    across = _metres([np.broadcast_arrays(a[:, None], b) for a, b in pairwise(ends)], spots, network)
    cost, back = within[0].sum(axis=1), []
    for at, (before, rows) in enumerate(pairwise(options)):
        linked = times[at + 1] == times[at] + 1 and fish[before[0, 0]] == fish[rows[0, 0]]
        arriving = (cost[:, None] + linked * across[at][ends[at].searchsorted(before[:, -1])]).round(DIGITS)
        first = ends[at + 1].searchsorted(rows[:, 0])
        back.append(arriving.argmin(axis=0)[first])
        cost = (arriving.min(axis=0) - arriving.min())[first] + within[at + 1].sum(axis=1)
    best = cost.round(DIGITS).argmin()
    for at in reversed(range(len(times))):
        order[options[at][0]] = options[at][best]
        best = back[at - 1][best] if at else 0
    return order


def _orders(rows: np.ndarray, spots: Spots, network: Network) -> np.ndarray:
    """Return every order of a few rows. Of more, sweeps from end to end, which are best on one channel."""
    if len(rows) <= MOST_PERMUTED:
        return np.array(list(permutations(rows)))
    own, sweeps = spots.take(rows), []
    reach = np.unique(own.reach, return_inverse=True)[1]
    away = network.between(own.take([0]), own)
    for _ in range(2):
        away = network.between(own.take([int(away.argmax())]), own)
        entered = np.full(reach.max() + 1, np.inf)
        np.minimum.at(entered, reach, away)
        sweeps.append(rows[np.lexsort((away, reach, entered[reach]))])
    return np.array([rows, *sweeps, *(sweep[::-1] for sweep in sweeps)])


def _metres(pairs: list, spots: Spots, network: Network) -> list[np.ndarray]:
    """Measure many arrays of pairs of rows in one search of the network."""
    if not pairs:
        return []
    start, end = (np.concatenate([pair[side].ravel() for pair in pairs]) for side in (0, 1))
    metres = network.between(spots.take(start), spots.take(end))
    parts = np.split(metres, np.cumsum([a.size for a, _ in pairs])[:-1])
    return [part.reshape(a.shape) for part, (a, _) in zip(parts, pairs, strict=True)]
