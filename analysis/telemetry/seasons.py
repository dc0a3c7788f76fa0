"""Where the fish were in each period, and how they moved from each survey to the next."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date

import numpy as np
import pandas as pd
from scipy.sparse import csc_array, csgraph, diags_array
from scipy.sparse.linalg import splu

from analysis.errors import InputError
from analysis.telemetry.fixes import DAY, ENDED
from analysis.telemetry.network import Network, Spots
from analysis.telemetry.river import spots_of
from analysis.telemetry.stations import upstream_m
from analysis.telemetry.tracks import Tracks

SEASONS = ["December to February", "March to May", "June to August", "September to November"]
MOST_MONTHS, MOST_CELLS, CELLS_PER_SD, STEPS = 6, 20_000, 5, 20
SURVEY_PAUSE_DAYS, LONGEST_SURVEY_DAYS = 2, 14
USE = ["species", "period", "fish", "fixes", "half_m", "most_m"]
STRETCHES = ["species", "period", "level", "from_km", "to_km", "length_m", "share"]


@dataclass(frozen=True, eq=False)
class SeasonalUse:
    """The result of `seasonal_use`.

    Attributes
    ----------
    density
        For each species and period, the `share` of use in each short piece of river, which sums to 1, and
        that share `per_km`. `level` is 50 or 95 within the least river that holds that percentage of use.
    stretches
        The connected stretches at each level, the most used first. One may take in a fork.
    summary
        The fish and fixes, and the length of river that holds half (`half_m`) and 95% (`most_m`) of the use.
    """

    density: pd.DataFrame
    stretches: pd.DataFrame
    summary: pd.DataFrame
    smoothing_m: float


def seasonal_use(
    tracks: Tracks, periods: Mapping[str, tuple[date, date]] | None = None, smoothing_m: float | None = None
) -> SeasonalUse | None:
    """Estimate the density of each species along the river in each period. None if no fix has a place in one.

    Each fish weighs the same, as does each of its days. Fixes marked released, dead or shed are not use.

    Parameters
    ----------
    periods
        Each name's first and last date. By default, months, or in a longer study seasons with years pooled.
    smoothing_m
        The standard deviation of the kernel. By default, a fiftieth of the river that the fixes span.

    Notes
    -----
    Each fix spreads as heat does along a wire. That is a normal kernel on a plain channel. It divides at a
    fork and turns back at an end, so that none is lost.
    """
    if not isinstance(tracks, Tracks) or not (smoothing_m is None or 0 < smoothing_m < np.inf):
        raise InputError("Give the result of track, and any smoothing_m above 0.")
    path, network = tracks.path, tracks.network
    found = path[~path["status"].isin(["released", *ENDED]) & path["river_km"].notna()]
    within = {name: found[rows] for name, rows in _periods(found["date"], periods).items() if rows.any()}
    if not within:
        return None
    smoothing_m = smoothing_m or max(float(f"{1000 * np.ptp(found['river_km']) / 50:.1g}"), 10)
    cells, links = _cells(network, max(smoothing_m / CELLS_PER_SD, network.length_m.sum() / MOST_CELLS))
    cells["river_km"] = _river_km(tracks, spots_of(cells))
    size, length_m = links.shape[0], cells["length_m"].to_numpy()
    room = np.r_[length_m, np.zeros(network.nodes)]
    flow = smoothing_m**2 / (2 * STEPS) * csgraph.laplacian(links)
    spread = splu(csc_array(diags_array(room) + flow)).solve
    first, count = np.unique(cells["reach"], return_index=True, return_counts=True)[1:]
    density, stretches, summary = [], [], []
    for period, fixes in within.items():
        for species, own in fixes.groupby("species"):
            days = own.groupby("fish")["date"].transform("nunique")
            weight = 1 / (days * own.groupby(["fish", "date"])["date"].transform("size"))
            reach, along_m = spots_of(own)
            cell = first[reach] + np.minimum(along_m // length_m[first[reach]], count[reach] - 1).astype(int)
            share = np.bincount(cell, weight / weight.sum(), size)
            for _ in range(STEPS):
                share = room * spread(share)
            table = cells.assign(share=share[: len(cells)], per_km=1000 * share[: len(cells)] / length_m)
            densest = table["per_km"].round(12).sort_values(ascending=False, kind="stable")
            ranked = table["share"][densest.index]
            denser = (ranked.cumsum() - ranked).sort_index()
            table["level"] = np.select([denser < 0.5, denser < 0.95], [50, 95], 100)
            lengths = []
            for level in (50, 95):
                parts = _stretches(table, table["level"].to_numpy() <= level, links)
                stretches.append(parts.assign(species=species, period=period, level=level))
                lengths.append(parts["length_m"].sum())
            summary.append((species, period, own["fish"].nunique(), len(own), *lengths))
            density.append(table[table["share"] > 1e-12].assign(species=species, period=period))
    return SeasonalUse(
        pd.concat(density, ignore_index=True)[["species", "period", *table]],
        pd.concat(stretches, ignore_index=True)[STRETCHES],
        pd.DataFrame(summary, columns=USE),
        smoothing_m,
    )


def _periods(dates: pd.Series, named: Mapping[str, tuple[date, date]] | None) -> dict[str, pd.Series]:
    if named:
        return {name: dates.between(*map(pd.Timestamp, ends)) for name, ends in named.items()}
    months = dates.dt.to_period("M")
    if months.nunique() <= MOST_MONTHS:
        return {month.strftime("%B %Y"): months == month for month in sorted(months.unique())}
    season = dates.dt.month % 12 // 3
    return {name: season == n for n, name in enumerate(SEASONS)}


def _cells(network: Network, longest_m: float) -> tuple[pd.DataFrame, csc_array]:
    """Cut the reaches into cells. Return them, and 1 / distance between neighbours, with junctions last."""
    reach_m = np.maximum(network.length_m, 1e-3)
    count = np.ceil(reach_m / longest_m).astype(int)
    reach, last = np.repeat(np.arange(len(count)), count), np.cumsum(count) - 1
    first, length_m = last - count + 1, (reach_m / count)[reach]
    along_m = (np.arange(len(reach)) - first[reach] + 0.5) * length_m
    inner = np.flatnonzero(np.diff(reach) == 0)
    a, b = np.r_[inner, first, last], np.r_[inner + 1, len(reach) + network.ends.T.ravel()]
    apart_m = length_m[a] / np.where(b < len(reach), 1, 2)
    links = csc_array(
        (1 / apart_m, (a.astype("i4"), b.astype("i4"))), shape=(len(reach) + network.nodes,) * 2
    )
    return pd.DataFrame({"reach": reach, "along_m": along_m, "length_m": length_m}), links + links.T


def _river_km(tracks: Tracks, spots: Spots) -> np.ndarray:
    origin, km = tracks.origin
    return km + tracks.network.between(origin, spots) / 1000


def _stretches(cells: pd.DataFrame, inside: np.ndarray, links: csc_array) -> pd.DataFrame:
    nodes = np.r_[np.flatnonzero(inside), len(cells) : links.shape[0]]
    piece = csgraph.connected_components(links[nodes][:, nodes], directed=False)[1][: inside.sum()]
    km, length_m, share = (cells[name].to_numpy()[inside] for name in ("river_km", "length_m", "share"))
    low, high = np.full(piece.max() + 1, np.inf), np.full(piece.max() + 1, -np.inf)
    np.minimum.at(low, piece, km - length_m / 2000)
    np.maximum.at(high, piece, km + length_m / 2000)
    sums = {"length_m": np.bincount(piece, length_m), "share": np.bincount(piece, share)}
    return pd.DataFrame({"from_km": low, "to_km": high, **sums}).sort_values("share", ascending=False)


def between_surveys(tracks: Tracks) -> pd.DataFrame:
    """Return a row for each fish that was found in one survey and in the next, by its last fix in each.

    A survey is a run of dates with no more than a day missed. Tracking that runs on for over a fortnight is
    cut into weeks. `distance_m` follows the water, and `upstream_m` is the gain in distance from the mouth.
    """
    if not isinstance(tracks, Tracks):
        raise InputError("Give the result of track, as in between_surveys(track(fixes)).")
    path = tracks.path[tracks.path["river_km"].notna()]
    if "station_visit" in path:
        path = path[path["station_visit"].isna()]
    days = path["date"].drop_duplicates().sort_values()
    runs = days.groupby((days.diff() / DAY > SURVEY_PAUSE_DAYS).cumsum().to_numpy())
    start = runs.transform("min")
    long = (runs.transform("max") - start) / DAY > LONGEST_SURVEY_DAYS
    start = days.groupby((start + long * ((days - start) // (7 * DAY)) * 7 * DAY).to_numpy()).transform("min")
    survey = start.to_numpy()[days.searchsorted(path["date"])]
    last = path.assign(survey=survey).drop_duplicates(["fish", "survey"], keep="last")
    follows = (last["fish"].diff() == 0) & (last["survey"].rank(method="dense").diff() == 1)
    before, after = last.iloc[np.flatnonzero(follows) - 1], last[follows]
    return pd.DataFrame(
        {
            **{name: after[name].to_numpy() for name in ("fish_id", "species")},
            "from_survey": before["survey"].to_numpy(),
            "to_survey": after["survey"].to_numpy(),
            "distance_m": tracks.network.between(spots_of(before), spots_of(after)),
            "upstream_m": upstream_m(after).to_numpy() - upstream_m(before).to_numpy(),
        }
    )
