"""From the detections of fixed receivers to visits, and which visits show that a fish had moved."""

import numpy as np
import pandas as pd

from analysis.errors import InputError
from analysis.inputs.labels import comparable
from analysis.telemetry.fixes import ENDED, POSITIONS, checked, position_columns, timed

_PLACES = [name for columns in POSITIONS for name in columns]
# A hand-held GPS wanders this far, and may well repeat a position.
_JITTER_KM = 0.02
# No fish goes from one station to another faster than this, nor to and fro so often.
_SWIM_M_S, _SPRINT_M, _SWITCHES_A_DAY = 1, 50, 8


def by_receivers(fixes: pd.DataFrame) -> bool:
    """Tell the stations of receivers from the named places of a mobile survey, where both have positions."""
    columns, named = position_columns(fixes), fixes["station"].notna()
    if not columns or fixes[columns[0]][named].isna().all():
        return bool(named.any())
    places = fixes[columns].groupby(fixes["station"])
    # Three decimals of a degree are about 100 m, which allows for a receiver being put back after a download.
    near = {"x": 100, "river_km": 0.1}.get(columns[0], 0.001)
    fixed = (places.max() - places.min()).max(axis=None) <= near and named.sum() >= 2 * places.ngroups
    return bool(fixed and timed(checked(fixes[named].head(1000))).any())


def arrays(stations: pd.DataFrame, usable: list[list[str]]) -> tuple[pd.DataFrame, pd.Series]:
    """Return a row for each array or lone station, and each station's name among those.

    An array is one place: that of its most central station.
    """
    if not position_columns(stations) or "station" not in stations:
        raise InputError("each station needs a name, and a river_km or coordinates.")
    columns = position_columns(stations, usable)
    table = stations.reindex(columns=["station", "array", *columns]).drop_duplicates()
    table["station"] = table["station"].astype(str)
    if len(again := table[comparable(table["station"]).duplicated()]):
        raise InputError(
            f'row {again.index[0]}: station "{again["station"].iloc[0]}" is listed twice, differently. Give '
            "each station one row. A receiver that was moved needs a name for each place."
        )
    name = table["array"].astype(object).fillna(table["station"]).astype(str)
    off = ((table[columns] - table[columns].groupby(name).transform("mean")) ** 2).sum(axis=1, skipna=False)
    places = table.assign(station=name, off=off).sort_values("off", kind="stable").drop_duplicates("station")
    return places[["station", *columns]].sort_index(), name.set_axis(comparable(table["station"]))


def _number(
    fish: np.ndarray, place: np.ndarray, start: np.ndarray, end: np.ndarray, gap: pd.Timedelta
) -> np.ndarray:
    """Return the number of each row's visit. The rows are in order of fish and time."""
    order = np.argsort(pair := fish * (place.max(initial=0) + 1) + place, kind="stable")
    begins, visit = np.diff(pair[order], prepend=-1) != 0, np.empty(len(order), int)
    begins[1:] |= start[order[1:]] - end[order[:-1]] > gap.to_timedelta64()
    visit[order] = np.cumsum(begins) - 1
    return visit


def _swum(switches: pd.DataFrame, places: pd.DataFrame) -> np.ndarray:
    """Return which quick switches from station `a` to `b` were swum, as through a culvert.

    The rest are between stations in range of each other, where a third of the fish switch too fast or often.
    """
    columns = position_columns(places)
    # Rough metres will do, so a degree of longitude is that at 45°.
    per_unit = {"latitude": 111e3, "longitude": 78e3, "river_km": 1000}
    metres = places[columns].to_numpy(float) * [per_unit.get(name, 1) for name in columns]
    a, b = np.sort(switches[["a", "b"]].to_numpy()).T
    least_s = np.fmax((np.linalg.norm(metres[a] - metres[b], axis=1) - _SPRINT_M) / _SWIM_M_S, 1)
    each = switches.assign(pair=a * len(places) + b, fast=switches["seconds"] <= least_s)
    each = each.groupby(["pair", "fish"]).agg(fast=("fast", "any"), n=("a", "size"), days=("day", "nunique"))
    shared = (each["fast"] | (each["n"] > _SWITCHES_A_DAY * each["days"])).groupby("pair").mean()
    return shared.reindex(a * len(places) + b).to_numpy() < 1 / 3


def _codes(names: pd.Series) -> tuple[np.ndarray, np.ndarray]:
    # As plain objects, pandas's text is numbered in half the time.
    return pd.factorize(np.asarray(names.array, dtype=object), size_hint=1000)


def heard_for(fixes: pd.DataFrame) -> np.ndarray:
    """Return how long each detection lasted, where the reader says."""
    seconds = fixes["duration_s"].fillna(0).to_numpy() if "duration_s" in fixes else np.zeros(len(fixes))
    return (1000 * seconds).astype("timedelta64[ms]")


def gather(
    fixes: pd.DataFrame, places: pd.DataFrame | None, names: pd.Series | None, gap: pd.Timedelta
) -> pd.DataFrame:
    """Return the fixes with each visit cut down to its first and last detection, at its station's place.

    Its rows share a `station_visit`, and hold its number of `detections`. Rows with no station are all kept.
    """
    if "fish_id" not in fixes or "time" not in fixes or fixes["time"].dtype.kind != "M":
        fixes = checked(fixes)
    receiver, spelled = _codes(fixes["station"])
    called = pd.Series(spelled.astype(str), dtype=object)
    if names is not None:
        called = comparable(called).map(names).fillna(called)
    station, stations = pd.factorize(called)
    fish, time = _codes(fixes["fish_id"])[0], fixes["time"].to_numpy(f"datetime64[{fixes['time'].dt.unit}]")
    rows = np.flatnonzero((receiver >= 0) & (fish >= 0) & ~np.isnat(time))
    # Small integers sort much faster.
    rows = rows[np.lexsort((time[rows].view(np.int64), fish[rows].astype(np.min_scalar_type(fish.max()))))]
    tag, at, start = fish[rows], station[receiver[rows]], time[rows]
    end = start + heard_for(fixes)[rows] if "duration_s" in fixes else start
    # A run is a fish's detections at one station, with no long silence and no other station between them.
    soon = (tag[1:] == tag[:-1]) & (start[1:] - end[:-1] <= gap.to_timedelta64())
    begins = np.r_[True, ~soon | (at[1:] != at[:-1])][: len(rows)]
    first, last = np.flatnonzero(begins), np.flatnonzero(np.roll(begins, -1))
    to = first[1:][soon[last[:-1]]]
    switches = pd.DataFrame({"fish": tag[to], "a": at[to - 1], "b": at[to], "day": start[to].astype("M8[D]")})
    switches["seconds"] = (start[to] - start[to - 1]) / np.timedelta64(1, "s")
    sites = fixes.iloc[rows[first]].filter(_PLACES).groupby(at[first]).first().reindex(range(len(stations)))
    sites = sites if places is None else places.set_index("station").reindex(stations)
    leg = tag[first] + np.isin(first, to[_swum(switches, sites)]).cumsum()
    number, visit = _number(leg, at[first], start[first], end[last], gap), np.full(len(fixes), -1)
    visit[rows] = number.repeat(last - first + 1)
    kept, runs = visit < 0, pd.Series(number)
    kept[rows[np.r_[first[~runs.duplicated()], last[~runs.duplicated(keep="last")]]]] = True
    if "status" in fixes:
        status, words = pd.factorize(fixes["status"])
        kept |= np.isin(status, [n for n, w in enumerate(words) if str(w).strip().lower() != "alive"])
    for name in fixes.columns.intersection(["species", "length_mm", "weight_g", "age", "release_date"]):
        told = np.flatnonzero(fixes[name].notna())
        kept[told[~pd.Series(fish[told]).duplicated()]] = True
    table, visit = fixes[kept].copy(), visit[kept]
    table["station"] = np.append(stations.to_numpy(object)[station], np.nan)[receiver[kept]]
    table["station_visit"] = np.where(visit < 0, np.nan, visit)
    table["detections"] = np.append(np.bincount(number, last - first + 1), np.nan)[visit]
    if places is not None:
        listed = table["station"].isin(places["station"])
        for name in places.columns.union(table.columns).intersection(_PLACES):
            own = table[name].mask(listed) if name in table else np.nan
            given = places.set_index("station").reindex(columns=[name])[name]
            table[name] = table["station"].map(given).astype(float).where(listed, own)
    return table


def unmoved(fixes: pd.DataFrame, gap: pd.Timedelta) -> np.ndarray:
    """Return which fixes are no move, because another receiver was hearing the fish all the while.

    With no stations, a receiver shows itself as exactly the same place, recorded again within minutes.
    """
    fish, time = pd.factorize(fixes["fish_id"])[0], fixes["time"].to_numpy("datetime64[ns]")
    if named := "station_visit" in fixes:
        place, visit = pd.factorize(fixes["station"])[0], fixes["station_visit"].to_numpy()
    else:
        place = fixes.groupby(["reach", "along_m"]).ngroup().to_numpy()
        visit = _number(fish, place, time, time, gap)
    rows = pd.DataFrame({"fish": fish, "place": place, "time": time, "visit": visit})[timed(fixes).to_numpy()]
    visits = rows.groupby("visit").agg(
        fish=("fish", "first"), place=("place", "first"), start=("time", "min"), end=("time", "max")
    )
    visits = visits.sort_values(["fish", "start", "end"], ascending=[True, True, False])
    if not named:
        lasting = visits["end"].where(visits["end"] > visits["start"]).groupby(visits["fish"])
        visits = visits[lasting.ffill().groupby(visits["fish"]).cummax() >= visits["start"]]
    moves = visits[_moves(visits, gap)]
    # A fish that passes from one receiver's range into the next is last at the first when the next hears it.
    until = moves.groupby("fish")["start"].shift(-1).reindex(visit).to_numpy()
    shared = np.isin(visit, visits.index.difference(moves.index)) | (time > until)
    if not named:
        from_last_km = (fixes["river_km"] - fixes["river_km"].mask(shared).ffill()).abs()
        shared &= ~(from_last_km < _JITTER_KM).to_numpy()
    return shared & ~fixes["status"].isin(["released", *ENDED]).to_numpy()


def _moves(visits: pd.DataFrame, gap: pd.Timedelta) -> np.ndarray:
    """Return which visits are not within an earlier one, nor much the same in time."""
    start, end = visits["start"], visits["end"]
    before = end.groupby(visits["fish"]).cummax().groupby(visits["fish"]).shift()
    alike = (start <= before) & ((end - before).abs() < gap) & (start.diff() < gap)
    alike &= (before.clip(upper=end) - start > gap) | (start.diff().dt.total_seconds() == 0)
    moves = (~((end <= before) | alike)).to_numpy(copy=True)
    fish, place = visits["fish"].to_numpy(), visits["place"].to_numpy()
    # Of two receivers that hear it alike, the fish is still at the one where it was.
    for at in np.flatnonzero(alike):
        earlier = (row for row in range(at - 1, -1, -1) if moves[row])
        lead, was = next(earlier), next(earlier, None)
        if was is not None and (fish[was], place[was]) == (fish[at], place[at]):
            moves[[lead, at]] = False, True
    return moves
