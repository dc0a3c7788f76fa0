"""What fixed receivers heard: visits, how well each station listened, and passages between stations."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from analysis.errors import InputError
from analysis.estimators.results import wilson_interval
from analysis.telemetry.comparisons import FEWEST_FISH
from analysis.telemetry.fixes import DAY
from analysis.telemetry.network import Network
from analysis.telemetry.river import spots_of
from analysis.telemetry.tracks import EARLY, SHARED, UNPLACED, Tracks
from analysis.telemetry.visits import heard_for

HOUR, FEWEST_TO_CORRECT = pd.Timedelta(hours=1), 10
# A station this near the shortest way between two places is on it.
ON_THE_WAY_M = 0.01


@dataclass(frozen=True, eq=False)
class StationSummary:
    """The result of `summarise_stations`. Each `low` and `high` bound a 95% Wilson interval.

    Attributes
    ----------
    visits
        One row a visit. It is `shared` if another station was hearing the fish, so that it shows no move.
    stations
        Fish, visits and residence at each station or array. Of the fish `known_to_pass`, because they were
        recorded on one side of it and then the other, `efficiency` is the share that it ever heard.
    passages
        The fish that went `from` one station `to` another with none between hearing them. For neighbours,
        `share` is that of the fish that `approached` which `got_by`, to the second station or beyond it.
        A fish that came from there is approaching only once it has been away for a day. `corrected_share`
        allows for those that the second station missed, where its efficiency is known from ten fish or more.
    """

    visits: pd.DataFrame
    stations: pd.DataFrame
    passages: pd.DataFrame


def summarise_stations(tracks: Tracks) -> StationSummary | None:
    """Summarise the visits to fixed receivers in the result of `track`, or return None if it has none."""
    if not isinstance(tracks, Tracks):
        raise InputError("Give the result of track, as in summarise_stations(track(fixes, stations=...)).")
    fixes = tracks.fixes[tracks.fixes["left_out"].isin(["", SHARED, UNPLACED, EARLY])]
    if tracks.stations is None or fixes["station_visit"].isna().all():
        return None
    # A fix between stations, such as a release, is a visit to no station.
    visit = fixes["station_visit"].fillna(pd.Series(-1.0 - np.arange(len(fixes)), fixes.index))
    records = fixes.assign(shared=fixes["left_out"] == SHARED, end=fixes["time"] + heard_for(fixes))
    records = records.groupby(visit.to_numpy())
    records = records.agg(
        **{name: (name, "first") for name in ["fish_id", "species", "station"]},
        arrived=("time", "min"),
        left=("end", "max"),
        shared=("shared", "all"),
        **{name: (name, "first") for name in ["detections", "reach", "along_m", "river_km"]},
    )
    records["fish"] = pd.factorize(records["fish_id"], sort=True)[0]
    records = records.sort_values(["fish", "arrived", "left"], ascending=[True, True, False])
    records["hours"] = (records["left"] - records["arrived"]) / HOUR
    visits = records.dropna(subset="station").astype({"detections": int})
    sites, network = tracks.stations, tracks.network
    stations = _residence(visits, sites).join(_efficiency(records, sites, network))
    efficiency = stations["efficiency"].where(stations["known_to_pass"] >= FEWEST_TO_CORRECT).to_numpy()
    passages = _passages(records[~records["shared"]], sites, network, efficiency)
    columns = ["fish_id", "species", "station", "arrived", "left", "hours", "detections", "shared"]
    return StationSummary(visits[columns].reset_index(drop=True), stations.reset_index(), passages)


def _residence(visits: pd.DataFrame, stations: pd.DataFrame) -> pd.DataFrame:
    by_station = visits.groupby("station")
    counts = {"fish": ("fish", "nunique"), "visits": ("fish", "size"), "detections": ("detections", "sum")}
    table = by_station.agg(**counts).reindex(stations.index, fill_value=0)
    each = visits.groupby(["station", "fish"])["hours"].sum().groupby("station")
    return table.assign(
        river_km=stations["river_km"],
        median_visit_h=by_station["hours"].median(),
        median_residence_h=each.median(),
        total_residence_h=each.sum(),
        first_heard=by_station["arrived"].min(),
        last_heard=by_station["left"].max(),
    )


def _on_the_way(first_m: np.ndarray, second_m: np.ndarray, direct_m: np.ndarray) -> np.ndarray:
    return (np.minimum(first_m, second_m) > 0) & (first_m + second_m < direct_m + ON_THE_WAY_M)


def _route(records: pd.DataFrame, sites: pd.DataFrame, network: Network) -> tuple[pd.DataFrame, np.ndarray]:
    """Return a row for each stay at one place, and the metres from each site to each place, sites first."""
    place, columns = sites.index.get_indexer(records["station"]), ["reach", "along_m", "river_km"]
    loose = place < 0
    place[loose] = len(sites) + np.arange(loose.sum())
    places = pd.concat([sites[columns], records[columns][loose]])
    spots, unplaced = spots_of(places), places["river_km"].isna().to_numpy()
    metres = np.array([network.between(spots.take([at]), spots) for at in range(len(sites))])
    metres[:, unplaced] = metres[unplaced[: len(sites)]] = np.nan
    new = (np.diff(place, prepend=-1) != 0) | (records["fish"].diff() != 0).to_numpy()
    returned = ~new & (records["arrived"] - records["left"].shift() > DAY)
    stays = records[["left"]].assign(returned=returned).groupby(np.cumsum(new)).max()
    return records[new].assign(place=place[new], **{name: stays[name].array for name in stays}), metres


def _efficiency(records: pd.DataFrame, sites: pd.DataFrame, network: Network) -> pd.DataFrame:
    route, metres = _route(records[records["river_km"].notna()], sites, network)
    fish, place, spots = route["fish"].to_numpy(), route["place"].to_numpy(), spots_of(route)
    step_m, skip_m = (network.between(spots.take(slice(-n)), spots.take(slice(n, None))) for n in (1, 2))
    through = (fish[:-2] == fish[2:]) & _on_the_way(step_m[:-1], step_m[1:], skip_m)
    rows = []
    for at, away_m in enumerate(metres):
        missed = (fish[:-1] == fish[1:]) & _on_the_way(away_m[place[:-1]], away_m[place[1:]], step_m)
        passed = np.union1d(fish[1:][missed], fish[1:-1][through & (place[1:-1] == at)])
        rows.append((len(passed), np.isin(passed, fish[place == at]).sum()))
    table = pd.DataFrame(rows, sites.index, ["known_to_pass", "heard_of_those"])
    table[["efficiency", "low", "high"]] = _share(table["heard_of_those"], table["known_to_pass"])
    return table


def _share(some: pd.Series, of: pd.Series) -> np.ndarray:
    part, whole = some.to_numpy(float), of.where(of > 0).to_numpy(float)
    return np.column_stack([part / whole, *wilson_interval(part, whole)])


def _passages(visits: pd.DataFrame, sites: pd.DataFrame, network: Network, hears: np.ndarray) -> pd.DataFrame:
    names, (route, metres) = sites.index, _route(visits, sites, network)
    stays = _route(visits.dropna(subset="station"), sites, network)[0]
    moves = stays[["fish"]].assign(a=stays["place"].shift(fill_value=0), b=stays["place"])
    moves["hours"] = ((stays["arrived"] - stays["left"].shift()) / HOUR).clip(lower=0)
    each = moves[stays["fish"].diff() == 0].groupby(["a", "b", "fish"])["hours"].agg(["size", "median"])
    table = each.groupby(["a", "b"]).agg(
        fish=("size", "size"), passages=("size", "sum"), median_travel_h=("median", "median")
    )
    apart = metres[:, : len(names)]
    neighbours = np.array([~_on_the_way(row[:, None], apart, row).any(axis=0) for row in apart])
    # With no positions, there is no telling which of several stations is next.
    neighbours &= (apart >= 0) | (len(names) == 2)
    seen = set(table.index)
    fish, place = route["fish"].to_numpy(), route["place"].to_numpy()
    just_came = np.r_[False, fish[1:] == fish[:-1]] & ~route["returned"].to_numpy()
    rows = []
    for a, b in sorted(seen | set(zip(*np.nonzero(neighbours & (apart > 0)), strict=True))):
        beyond = (_on_the_way(apart[a, b], metres[b], metres[a]) | (np.arange(metres.shape[1]) == b))[place]
        last = np.full(fish.max() + 1, -1)
        last[fish[beyond]] = np.flatnonzero(beyond)
        here = np.flatnonzero(place == a)
        # A fish that has just come the other way is leaving. To count it if it turns would favour success.
        coming = here[~(just_came[here] & beyond[here - 1])]
        approached, got_by = len(set(fish[coming])), np.unique(fish[coming[last[fish[coming]] > coming]])
        # That none got by is a finding, unless those first heard here were merely missed on the way through.
        if (a, b) in seen or (approached >= FEWEST_FISH and (b, a) not in seen) or len(got_by):
            heard = np.isin(got_by, fish[place == b]).sum()
            rows.append((a, b, *((approached, len(got_by), heard) if neighbours[a, b] else [np.nan] * 3)))
    pairs = pd.DataFrame(rows, columns=["a", "b", "approached", "got_by", "heard"], dtype=float)
    a, b = pairs[["a", "b"]].to_numpy(int).T
    table = table.reindex(pd.MultiIndex.from_arrays([a, b])).reset_index(drop=True)
    table[["fish", "passages"]] = table[["fish", "passages"]].fillna(0).astype(int)
    height = upstream_m(sites).to_numpy()
    rise, distance = height[b] - height[a], apart[a, b]
    ways = [~(distance > 0), np.abs(rise) < distance / 2, rise > 0]
    direction = np.select(ways, ["", "down, then up", "upstream"], "downstream")
    ends = pd.DataFrame({"from": names[a], "to": names[b], "direction": direction, "distance_m": distance})
    table = pd.concat([ends, table, pairs[["approached", "got_by"]]], axis=1)
    table[["share", "low", "high"]] = _share(table["got_by"], table["approached"])
    corrected = pairs["heard"] / hears[b] / table["approached"]
    return table.assign(corrected_share=corrected.clip(table["share"], 1))


def upstream_m(places: pd.DataFrame) -> pd.Series:
    """Return a distance that rises upstream, whichever end the river's kilometres start at."""
    return places["from_mouth_m"].fillna(-places["from_top_m"])
