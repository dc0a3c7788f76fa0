"""From fixes to tracks: which fixes count, the steps between them, and how far each fish went."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from datetime import date
from typing import Literal

import numpy as np
import pandas as pd

from analysis.errors import InputError
from analysis.telemetry import doubts, visits
from analysis.telemetry.fixes import (
    DAY,
    ENDED,
    POSITIONS,
    checked,
    identified,
    own_tags,
    placed,
    position_columns,
)
from analysis.telemetry.network import DIGITS, Network, Spots
from analysis.telemetry.river import River, spots_of
from analysis.telemetry.ties import least_order

UNDATED, EARLY = "undated", "earlier than the fish's release"
DOUBTFUL, UNPLACED = "doubtful", "at a station with no position"
SHARED = "heard while another receiver was hearing the fish"
# Over a few hours, the error of two positions would pass for speed.
SHORTEST_RATE_DAYS = 0.5


@dataclass(frozen=True, eq=False)
class Tracks:
    """The result of `track`.

    Attributes
    ----------
    fixes
        Every fix in its original order, with its place on the river, whether it is `far` from the river,
        any `doubt` that it is real, and why it was `left_out` (blank if it was used). Of a visit to a
        station, only the first and last detection are here.
    path
        The fixes used, by fish and time. `step_m`, `step_days` and `rate_m_day` lead up to each one, and are
        blank at the `start` of a track.
    fish
        One row a fish: `total_distance_m` sums its steps, `net_distance_m` runs from its first fix to its
        last, `farthest_distance_m` from its first to its most distant, and `home_range_m` links them all.
    stations
        The place of each station or array, from downstream to upstream, or None if there are none.
    """

    fixes: pd.DataFrame
    path: pd.DataFrame
    fish: pd.DataFrame
    network: Network
    notes: list[str]
    stations: pd.DataFrame | None = None
    origin: tuple[Spots, float] = field(default=(Spots(np.zeros(1, int), np.zeros(1)), 0.0), repr=False)

    @property
    def measured(self) -> bool:
        """Whether there are distances, which fixes at stations with no positions do not give."""
        return bool(self.path["river_km"].notna().any())

    def relocated(self, distance: str = "total", moved_m: float = 1000) -> pd.DataFrame:
        """Return the fish that were found again, the farthest travelled first.

        `distance_m` is their "total", "net" or "farthest" distance, and they `moved` if it is over `moved_m`.
        """
        if distance not in ("total", "net", "farthest"):
            raise InputError(f'distance must be total, net or farthest, not "{distance}".')
        fish = self.fish[(self.fish["n_fixes"] > 1) & self.fish["total_distance_m"].notna()]
        distance_m = fish[f"{distance}_distance_m"]
        fish = fish.assign(distance_m=distance_m, moved=distance_m > moved_m)
        return fish.sort_values("distance_m", ascending=False, kind="stable")

    def stopped(self, within_m: float, days: float) -> pd.DataFrame:
        """Return the tags not marked dead or shed whose last three or more fixes stayed put for so long.

        Visits to a station do not count, since it cannot tell where the fish went in between.
        """
        path = self.path
        last = path.groupby("fish", sort=False).tail(1).iloc[path["fish"]]
        away = self.network.between(spots_of(last), spots_of(path)) > within_m
        moved_since = pd.Series(away[::-1]).groupby(path["fish"].to_numpy()[::-1]).cummax().to_numpy()[::-1]
        living = self.fish["ended"].isna().to_numpy()[path["fish"]]
        sought = path["station_visit"].isna().to_numpy() if "station_visit" in path else True
        still = path[~moved_since & living & sought].groupby("fish_id", sort=False)
        table = still.agg(
            species=("species", "first"),
            river_km=("river_km", "last"),
            since=("date", "first"),
            n_fixes=("date", "size"),
        )
        table["days"] = (still["date"].last() - table["since"]) / DAY
        return table[(table["n_fixes"] >= 3) & (table["days"] >= days)].reset_index()


def track(
    fixes: pd.DataFrame,
    river: River | None = None,
    *,
    crs: str | None = None,
    measure_from: Literal["mouth", "top"] = "mouth",
    skip_days: float = 0,
    far_fix_m: float = 500,
    exclude_far_fixes: bool = False,
    stations: pd.DataFrame | None = None,
    tags: pd.DataFrame | None = None,
    visit_gap_min: float = 30,
    max_speed_km_day: float = 100,
    study_period: tuple[date, date] | None = None,
    exclude_doubtful_fixes: bool = False,
) -> Tracks:
    """Follow each fish along the river from its release.

    A track starts at the fix marked released, or else at the first, and ends at one marked dead or shed.
    Fixes at the same time are taken in the order that gives the least distance.

    Parameters
    ----------
    fixes
        `fish_id`, `time`, and `longitude` and `latitude`, or `x` and `y` in `crs`, or `river_km`, which needs
        no river, or `station`. Optionally `species`, `status`, `release_date`, `length_mm`, `weight_g`,
        `age`, and the `duration_s` of a detection.
    measure_from
        The end of the river at which `river_km` is 0.
    skip_days
        Fixes within so many days of release are left out. The release site stays as the start.
    far_fix_m, exclude_far_fixes
        A fix farther than this from the river is flagged, and left out only on request.
    stations
        Each `station`, its position as for a fix, and optionally its `array`. If the fixes name stations and
        nothing places them, there are visits but no distances.
    tags
        The `fish_id` of each tag to keep, with anything else that is known of the fish.
    visit_gap_min
        A visit ends when its station has not heard the fish for so many minutes. A visit that falls within
        one to another station is not a move.
    max_speed_km_day, study_period, exclude_doubtful_fixes
        A fix is doubtful if it takes more than this speed to reach, or is dated before its `release_date` or
        outside the study. By default the study is all but a few dates that lie years from the rest. Such a
        fix is flagged, and left out only on request.
    """
    if measure_from not in ("mouth", "top") or not (skip_days >= 0 and far_fix_m > 0):
        raise InputError("measure_from must be mouth or top, skip_days at least 0 and far_fix_m above 0.")
    tables = [fixes, *(table for table in (stations, tags) if table is not None)]
    if not all(isinstance(table, pd.DataFrame) for table in tables) or not isinstance(river, River | None):
        raise InputError("Give each table as a pandas DataFrame, and any river from River.from_file.")
    if not (0 < visit_gap_min <= 1e6 and max_speed_km_day > 0):
        raise InputError("visit_gap_min must be above 0 and at most a million, and max_speed_km_day above 0.")
    gap, within_m = pd.Timedelta(minutes=visit_gap_min), far_fix_m if exclude_far_fixes else np.inf
    sites = names = None
    if stations is not None:
        with _naming(stations, "stations"):
            sites, names = visits.arrays(stations, POSITIONS[0 if river else 2 :])
            placed(sites, river, crs, measure_from, np.inf)
    with _naming(fixes, "fixes"):
        if sites is not None and "station" not in fixes:
            raise InputError('no column names the station. Say which does, with -p columns "station=HEADER".')
        own, notes = _own(fixes, tags)
        listening = "station" in own and (sites is not None or visits.by_receivers(own))
        if listening and river is None and position_columns(own, POSITIONS[:2]):
            own = own.drop(columns=[*POSITIONS[0], *POSITIONS[1]], errors="ignore")
            notes.append("The coordinates in the fixes were not used, since they need a river and its mouth.")
        table = identified(checked(visits.gather(own, sites, names, gap) if listening else own))
        both = table if sites is None else pd.concat([table, sites])
        places, network, origin, measured = placed(both, river, crs, measure_from, within_m)
    notes += measured
    table[list(places)] = places.iloc[: len(table)]
    if listening:
        sites = places.assign(station=both["station"].to_numpy()).dropna(subset="station")
        sites = sites.drop_duplicates("station", keep="last").set_index("station").sort_index()
        sites = sites.sort_values("river_km", ascending=measure_from == "mouth", kind="stable")
    table["far"] = table["off_river_m"] > far_fix_m
    table["doubt"] = doubts.by_date(table, study_period)
    released = table["status"].eq("released").to_numpy()
    order = np.lexsort((~released, table["time"].astype("int64"), pd.factorize(table["fish_id"])[0]))
    ordered = table.iloc[order].reset_index(drop=True)
    reasons = _left_out(ordered, skip_days, exclude_far_fixes, exclude_doubtful_fixes)
    doubt, nowhere = ordered["doubt"].to_numpy(object, copy=True), ordered["river_km"].isna().to_numpy()
    doubt[~np.isin(reasons, ["", DOUBTFUL])] = ""
    doubt[reasons == EARLY] = doubts.UNRELEASED
    rows = np.flatnonzero((reasons == "") & (doubt == "") & ~nowhere)
    doubt[rows[doubts.too_fast(ordered.iloc[rows], network, max_speed_km_day, gap)]] = doubts.TOO_FAST
    if exclude_doubtful_fixes:
        reasons[doubt != ""] = DOUBTFUL
    rows = np.flatnonzero(reasons == "")
    reasons[rows[visits.unmoved(ordered.iloc[rows], gap)]] = SHARED
    if measurable := not nowhere[reasons == ""].all():
        reasons[(reasons == "") & nowhere] = UNPLACED
    table["doubt"], table["left_out"] = doubt[np.argsort(order)], reasons[np.argsort(order)]
    for reason, left in table[table["left_out"] != ""].groupby("left_out"):
        notes.append(f"Fixes left out for being {reason}: {len(left):,}, such as row {left.index[0]}.")
    path = _with_steps(table.iloc[order[reasons == ""]], network)
    if not measurable:
        path[["step_m", "rate_m_day", "from_start_m"]] = np.nan
    if lost := sorted(set(table["fish_id"].unique()) - set(path["fish_id"].unique())):
        notes.append(f"Fish with no fix left, and so no track: {len(lost):,}, such as {lost[0]}.")
    if tied := int((path["step_days"] == 0).sum()):
        notes.append(f"Fixes at the same time as another, and so put in the shortest order: {tied:,}.")
    if len(again := path[path["status"].eq("released") & ~path["start"]]):
        notes.append(
            f"Second releases of one tag: {len(again):,}, such as row {again.index[0]}. The step to each "
            "counts as swimming. If the fish was carried there, or the tag reused, give it a new fish_id."
        )
    fish = _by_fish(path, network)
    if not measurable:
        fish[["total_distance_m", "home_range_m"]] = np.nan
    # A fix that is left out, as too soon or too far from the river, still tells the fish's fate.
    fates = table.iloc[order[ordered["status"].isin(ENDED)]]
    fates = fates[~fates["left_out"].isin([UNDATED, EARLY, DOUBTFUL])]
    fish["ended"] = fish["fish_id"].map(fates.groupby("fish_id")["status"].first())
    if traits := [name for name in ("length_mm", "weight_g", "age") if name in table]:
        fish = fish.join(ordered.groupby("fish_id")[traits].first(), on="fish_id")
    if {"length_mm", "weight_g"} <= set(fish):
        fish["condition"] = 1e5 * fish["weight_g"] / fish["length_mm"].where(fish["length_mm"] > 0) ** 3
    return Tracks(table, path, fish, network, notes, sites, origin)


def _own(fixes: pd.DataFrame, tags: pd.DataFrame | None) -> tuple[pd.DataFrame, list[str]]:
    if tags is None:
        return fixes, []
    own = own_tags(fixes, tags)
    others, unheard = (
        fixes["fish_id"].drop(own.index).unique(),
        tags["fish_id"].nunique() - own["fish_id"].nunique(),
    )
    notes = [f"Tags left out as not your own: {len(others):,}, such as {tag}." for tag in others[:1]]
    return own, notes + [f"Your own tags with no fix: {unheard:,}."] * (unheard > 0)


@contextmanager
def _naming(table: object, name: str) -> Iterator[None]:
    """Begin a refusal with the table's file."""
    try:
        yield
    except InputError as error:
        joint = "," if str(error).startswith("row") else ":"
        raise InputError(f"{getattr(table, 'attrs', {}).get('source', name)}{joint} {error}") from None


def _left_out(
    fixes: pd.DataFrame, skip_days: float, exclude_far_fixes: bool, exclude_doubtful: bool
) -> np.ndarray:
    """Return why each fix is left out, or "". The fixes are in order of fish and time."""
    fish = pd.factorize(fixes["fish_id"])[0]
    dated = fixes["time"].notna()
    released = fixes["status"].eq("released") & dated
    early = released.groupby(fish).transform("any") & ~released.groupby(fish).cummax()
    misdated = (fixes["doubt"] != "") & exclude_doubtful
    begun = dated & ~early & ~misdated
    ended = fixes["status"].isin(ENDED) & begun
    since = (fixes["time"] - fixes["time"].where(begun).groupby(fish).transform("first")) / DAY
    reasons = {
        UNDATED: ~dated,
        EARLY: early,
        DOUBTFUL: misdated,
        "later than a fix marked dead or shed": ended.groupby(fish).cumsum() > ended,
        "far from the river": fixes["far"] & exclude_far_fixes,
        f"within {skip_days:g} days of release": (
            (skip_days > 0) & (since <= skip_days) & (begun.groupby(fish).cumsum() > 1)
        ),
    }
    first_reason = np.select(list(reasons.values()), range(1, len(reasons) + 1))
    if first_reason.all():
        raise InputError(
            f"no fix is left: the first is {list(reasons)[first_reason[0] - 1]}. Check the file."
        )
    return np.array(["", *reasons], dtype=object)[first_reason]


def _with_steps(path: pd.DataFrame, network: Network) -> pd.DataFrame:
    fish = pd.factorize(path["fish_id"])[0]
    free = ~path["status"].isin(["released", *ENDED]).to_numpy()
    tied = np.r_[False, (np.diff(fish) == 0) & free[1:] & free[:-1]] & (path["time"].diff() / DAY == 0)
    path = path.iloc[least_order(spots_of(path), fish, tied.to_numpy(), network)].assign(fish=fish)
    path["start"] = path["fish"].diff() != 0
    spots = spots_of(path)
    previous = spots.take(np.arange(len(path)) - ~path["start"].to_numpy())
    path["step_m"] = np.where(path["start"], np.nan, network.between(previous, spots))
    path["step_days"] = (path["time"].diff() / DAY).mask(path["start"])
    path["rate_m_day"] = path["step_m"] / path["step_days"].where(path["step_days"] >= SHORTEST_RATE_DAYS)
    path["from_start_m"] = network.between(spots.take(np.flatnonzero(path["start"])[path["fish"]]), spots)
    return path


def _by_fish(path: pd.DataFrame, network: Network) -> pd.DataFrame:
    fish = path.groupby("fish_id", sort=False).agg(
        species=("species", "first"),
        n_fixes=("fish", "size"),
        total_distance_m=("step_m", "sum"),
        net_distance_m=("from_start_m", "last"),
        farthest_distance_m=("from_start_m", "max"),
        first_date=("date", "first"),
        last_date=("date", "last"),
        first_river_km=("river_km", "first"),
        last_river_km=("river_km", "last"),
    )
    fish.insert(5, "home_range_m", network.spans(spots_of(path), path["fish"].to_numpy()))
    return fish.round({"total_distance_m": DIGITS, "home_range_m": DIGITS}).reset_index()
