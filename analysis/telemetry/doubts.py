"""Fixes that are probably false: by their date, or by the speed that it would take to reach them."""

from collections.abc import Sequence
from datetime import date

import numpy as np
import pandas as pd

from analysis.telemetry.fixes import DAY, timed
from analysis.telemetry.network import Network, Spots
from analysis.telemetry.river import spots_of

UNRELEASED, OUTSIDE, TOO_FAST = "dated before the release", "dated outside the study", "an impossible step"
# A step this long needs no time, since positions have errors and a receiver hears a tag from afar.
SLACK_M = 1_000
# Longer than the pause between surveys in every other year.
PAUSE = pd.Timedelta(days=800)
NEIGHBOURS, MOST_ROUNDS = 3, 50


def by_date(fixes: pd.DataFrame, study_period: Sequence[date] | None) -> np.ndarray:
    """Return what is doubtful about each fix's date, or ""."""
    dates, early = fixes["date"], np.zeros(len(fixes), dtype=bool)
    if "release_date" in fixes:
        released = pd.to_datetime(fixes["release_date"], errors="coerce").dt.tz_localize(None).dt.normalize()
        early = (dates < released.groupby(fixes["fish_id"].to_numpy()).transform("min")).to_numpy()
    first, last = map(pd.Timestamp, study_period or _study_period(dates))
    outside = (dates < first) | (dates > last)
    doubts = np.select([fixes["status"].eq("released"), early, outside], [0, 1, 2])
    return np.array(["", UNRELEASED, OUTSIDE], dtype=object)[doubts]


def _study_period(dates: pd.Series) -> tuple[pd.Timestamp, pd.Timestamp]:
    """Trim from either end a few days that stand apart for longer than the rest of the study lasted."""
    days = dates.dropna().drop_duplicates().sort_values()
    spells = days.groupby((days.diff() > PAUSE).cumsum()).agg(["min", "max", "size"])
    if len(spells) < 2:
        return days.min(), days.max()
    first, last, most = spells.loc[spells["size"].idxmax()]
    apart = np.maximum(first - spells["max"], spells["min"] - last) > last - first
    study = spells[~apart | (spells["size"] > most / 3)]
    return study["min"].min(), study["max"].max()


def too_fast(fixes: pd.DataFrame, network: Network, km_day: float, visit_gap: pd.Timedelta) -> np.ndarray:
    """Return which fixes to blame for impossible steps. The fixes are in order of fish and time.

    Of a step's two fixes, the one farther from the fish's neighbouring fixes is blamed, and never a release.
    The track is then tried without it.
    """
    spots, fish = spots_of(fixes), pd.factorize(fixes["fish_id"])[0]
    days = ((fixes["time"] - fixes["time"].min()) / DAY).to_numpy()
    released, clocked = fixes["status"].eq("released").to_numpy(), timed(fixes).to_numpy()
    arrived = left = days
    if "station_visit" in fixes:
        visits = pd.Series(days).groupby(fixes["station_visit"].to_numpy())
        arrived, left = (visits.transform(end).fillna(pd.Series(days)).to_numpy() for end in ("min", "max"))
    blamed, rows = np.zeros(len(fixes), dtype=bool), np.arange(len(fixes))
    for _ in range(MOST_ROUNDS):
        a, b = rows[:-1], rows[1:]
        # Only a visit's ends are kept, but the fish was never long unheard between them.
        taken = np.minimum(days[b] - days[a], np.maximum(arrived[b] - left[a], visit_gap / DAY / 2))
        taken = np.where(clocked[a] & clocked[b], taken, np.maximum(taken, 1))
        beyond = network.between(spots.take(a), spots.take(b)) > SLACK_M + 1000 * km_day * taken
        steps = np.flatnonzero(beyond & (fish[a] == fish[b]) & ~released[b])
        if not len(steps):
            break
        near = steps[:, None] + np.r_[-NEIGHBOURS:0, 2 : NEIGHBOURS + 2]
        others = rows[near.clip(0, len(rows) - 1)]
        counts = (near >= 0) & (near < len(rows)) & (fish[others] == fish[a[steps], None])
        earlier, later = (_remoteness(end[steps], others, counts, spots, network) for end in (a, b))
        blamed[np.where((earlier > later) & ~released[a[steps]], a[steps], b[steps])] = True
        rows = rows[np.isin(fish[rows], fish[a[steps]]) & ~blamed[rows]]
    return blamed


def _remoteness(
    rows: np.ndarray, others: np.ndarray, counts: np.ndarray, spots: Spots, network: Network
) -> np.ndarray:
    metres = network.between(spots.take(rows.repeat(others.shape[1])), spots.take(others.ravel()))
    return (metres.reshape(others.shape) * counts).sum(axis=1)
