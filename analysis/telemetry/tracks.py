"""From fixes to tracks: which fixes count, the steps between them, and how far each fish went."""

from dataclasses import dataclass
from typing import Literal

import numpy as np
import pandas as pd

from analysis.errors import InputError
from analysis.telemetry.network import DIGITS, Network
from analysis.telemetry.river import River, spots_of

UNIDENTIFIED = "unidentified fish"
ENDED = ["dead", "shed"]
STATUSES = ["released", "alive", *ENDED]
NUMBERS = ["river_km", "length_mm", "weight_g", "age"]
UNDATED, EARLY = "undated", "earlier than the fish's release"
# Over a few hours, the error of two positions would pass for speed.
SHORTEST_RATE_DAYS = 0.5
DAY = pd.Timedelta(days=1)


@dataclass(frozen=True, eq=False)
class Tracks:
    """The result of `track`.

    Attributes
    ----------
    fixes
        Every fix in its original order, with its place on the river, whether it is `far` from the river,
        and why it was `left_out` (blank if it was used).
    path
        The fixes used, by fish and time. `step_m`, `step_days` and `rate_m_day` lead up to each one, and are
        blank at the `start` of a track.
    fish
        One row a fish: `total_distance_m` sums its steps, `net_distance_m` runs from its first fix to its
        last, `farthest_distance_m` from its first to its most distant, and `home_range_m` links them all.
    """

    fixes: pd.DataFrame
    path: pd.DataFrame
    fish: pd.DataFrame
    network: Network
    notes: list[str]

    def relocated(self, distance: str = "total", moved_m: float = 1000) -> pd.DataFrame:
        """Return the fish that were found again, the farthest travelled first.

        `distance_m` is their "total", "net" or "farthest" distance, and they `moved` if it is over `moved_m`.
        """
        if distance not in ("total", "net", "farthest"):
            raise InputError(f'distance must be total, net or farthest, not "{distance}".')
        fish = self.fish[self.fish["n_fixes"] > 1]
        distance_m = fish[f"{distance}_distance_m"]
        fish = fish.assign(distance_m=distance_m, moved=distance_m > moved_m)
        return fish.sort_values("distance_m", ascending=False, kind="stable")

    def stopped(self, within_m: float, days: float) -> pd.DataFrame:
        """Return the tags not marked dead or shed whose last three or more fixes stayed put for so long."""
        path = self.path
        last = path.groupby("fish", sort=False).tail(1).iloc[path["fish"]]
        away = self.network.between(spots_of(last), spots_of(path)) > within_m
        moved_since = pd.Series(away[::-1]).groupby(path["fish"].to_numpy()[::-1]).cummax().to_numpy()[::-1]
        still = path[~moved_since & self.fish["ended"].isna().to_numpy()[path["fish"]]].groupby(
            "fish_id", sort=False
        )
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
) -> Tracks:
    """Follow each fish along the river from its release.

    A track starts at the fix marked released, or else at the first, and ends at one marked dead or shed.
    Fixes at the same time keep their row order.

    Parameters
    ----------
    fixes
        `fish_id`, `time`, and `longitude` and `latitude`, or `x` and `y` in `crs`, or `river_km`, which needs
        no river. Optionally `species`, `status`, `length_mm`, `weight_g` and `age`.
    measure_from
        The end of the river at which `river_km` is 0.
    skip_days
        Fixes within so many days of release are left out. The release site stays as the start.
    far_fix_m, exclude_far_fixes
        A fix farther than this from the river is flagged, and left out only on request.
    """
    if measure_from not in ("mouth", "top") or not (skip_days >= 0 and far_fix_m > 0):
        raise InputError("measure_from must be mouth or top, skip_days at least 0 and far_fix_m above 0.")
    if not isinstance(fixes, pd.DataFrame) or not isinstance(river, River | None):
        raise InputError("Give the fixes as a pandas DataFrame, and any river from River.from_file.")
    try:
        table = _identified(_checked(fixes))
        within_m = far_fix_m if exclude_far_fixes else np.inf
        places, network, notes = _placed(table, river, crs, measure_from, within_m)
    except InputError as error:
        joint = "," if str(error).startswith("row") else ":"
        raise InputError(f"{fixes.attrs.get('source', 'fixes')}{joint} {error}") from None
    table[list(places)] = places
    table["far"] = table["off_river_m"] > far_fix_m
    released = table["status"].eq("released").to_numpy()
    order = np.lexsort((~released, table["time"].astype("int64"), pd.factorize(table["fish_id"])[0]))
    reasons = _left_out(table.iloc[order].reset_index(drop=True), skip_days, exclude_far_fixes)
    table["left_out"] = reasons[np.argsort(order)]
    for reason, rows in table[table["left_out"] != ""].groupby("left_out"):
        notes.append(f"Fixes left out for being {reason}: {len(rows):,}, such as row {rows.index[0]}.")
    path = _with_steps(table.iloc[order[reasons == ""]].copy(), network)
    if lost := sorted(set(table["fish_id"].unique()) - set(path["fish_id"].unique())):
        notes.append(f"Fish with no fix left, and so no track: {len(lost):,}, such as {lost[0]}.")
    if tied := int((path["step_days"] == 0).sum()):
        notes.append(f"Fixes at the same time as the fish's previous one, and taken in row order: {tied:,}.")
    if len(again := path[path["status"].eq("released") & ~path["start"]]):
        notes.append(
            f"Second releases of one tag: {len(again):,}, such as row {again.index[0]}. The step to each "
            "counts as swimming. If the fish was carried there, or the tag reused, give it a new fish_id."
        )
    fish = _by_fish(path, network)
    # A fix that is left out, as too soon or too far from the river, still tells the fish's fate.
    fates = table.iloc[order][lambda t: t["status"].isin(ENDED) & ~t["left_out"].isin([UNDATED, EARLY])]
    fish["ended"] = fish["fish_id"].map(fates.groupby("fish_id")["status"].first())
    measured = [name for name in ("length_mm", "weight_g", "age") if name in table]
    fish = fish.join(table.iloc[order].groupby("fish_id")[measured].first(), on="fish_id")
    if {"length_mm", "weight_g"} <= set(fish):
        fish["condition"] = 1e5 * fish["weight_g"] / fish["length_mm"].where(fish["length_mm"] > 0) ** 3
    return Tracks(table, path, fish, network, notes)


def local_date(time: pd.Series) -> pd.Series:
    """Return the calendar date on the clock that the times were recorded by."""
    return time.dt.tz_localize(None).dt.normalize()


def _checked(fixes: pd.DataFrame) -> pd.DataFrame:
    """Return a copy with a time, a date and a status, for a table that may not have come from a file."""
    if not {"fish_id", "time"} <= set(fixes) or fixes.empty or fixes["fish_id"].isna().any():
        raise InputError("Fixes need at least one row, a time column, and a fish_id in every row.")
    table = fixes.assign(fish_id=fixes["fish_id"].astype(str), status=fixes.get("status"))
    for name in table.columns.intersection(["status", *NUMBERS]):
        given = table[name].mask(table[name].isin([""]))
        if name == "status":
            table[name] = given.map({text: str(text).strip().lower() for text in given.dropna().unique()})
            known, wanted = table[name].isin(STATUSES), f"one of {', '.join(STATUSES)}"
        else:
            table[name] = pd.to_numeric(given, errors="coerce").astype(float)
            known, wanted = np.isfinite(table[name]), "a number"
        if len(odd := given[given.notna() & ~known]):
            raise InputError(f'row {odd.index[0]}: {name} is "{odd.iloc[0]}". Give {wanted}, or a blank.')
    try:
        table["time"] = pd.to_datetime(table["time"], format="ISO8601")
        table["date"] = local_date(table["time"])
    except (ValueError, AttributeError):
        raise InputError("Give times as timestamps in one zone, or as text like 2024-06-20 14:30.") from None
    return table


def _identified(table: pd.DataFrame) -> pd.DataFrame:
    """Give every fix the one species of its fish."""
    recorded = table.reindex(columns=["fish_id", "species"]).dropna().drop_duplicates()
    if len(again := recorded[recorded["fish_id"].duplicated()]):
        tag = again["fish_id"].iloc[0]
        uses = " and ".join(
            f"{row.species} (row {row.Index})" for row in recorded.query("fish_id == @tag").itertuples()
        )
        raise InputError(
            f'tag "{tag}" is recorded on two species or more: {uses}. If the tag was reused, give each '
            f"fish its own fish_id. Tags like this in all: {again['fish_id'].nunique():,}."
        )
    species = recorded.set_index("fish_id")["species"].astype(str)
    return table.assign(species=table["fish_id"].map(species).astype(object).where(pd.notna, UNIDENTIFIED))


def _placed(
    fixes: pd.DataFrame, river: River | None, crs: str | None, measure_from: str, within_m: float
) -> tuple[pd.DataFrame, Network, list[str]]:
    """Return each fix's place on a network, which is a single line if the fixes come as river kilometres."""
    pairs = [["longitude", "latitude"], ["x", "y"], ["river_km"]][0 if river else 2 :]
    filled = {tuple(pair): fixes.reindex(columns=pair).notna().all(axis=1) for pair in pairs}
    columns = max(filled, key=lambda pair: filled[pair].sum())
    if not filled[columns].any():
        raise InputError("the fixes need a river_km, or coordinates and a river. Set river and mouth.")
    if not filled[columns].all():
        raise InputError(
            f"row {filled[columns].idxmin()}: the fix has no {' and '.join(columns)}. Give every position in "
            "the same way."
        )
    if river is None or columns == ("river_km",):
        metres = 1000 * fixes["river_km"]
        places = pd.DataFrame(np.nan, fixes.index, ["from_mouth_m", "from_top_m", "off_river_m"])
        places[f"from_{measure_from}_m"] = metres
        places = places.assign(river_km=fixes["river_km"], reach=0, along_m=metres - metres.min())
        line = Network(np.array([[0, 1]]), np.array([np.ptp(metres)]))
        return (
            places,
            line,
            [f"Positions are river_km, taken to lie on one channel with 0 at the {measure_from}."],
        )
    if columns == ("x", "y") and crs is None:
        raise InputError("x and y need a coordinate system. Set crs to its code, such as EPSG:26919.")
    x, y = (fixes[name] for name in columns)
    places = river.locate(x, y, crs=crs if columns == ("x", "y") else None, within_m=within_m)
    notes = ["river_km was measured afresh from the coordinates."] if "river_km" in fixes else []
    return places.assign(river_km=places[f"from_{measure_from}_m"] / 1000), river.network, notes


def _left_out(fixes: pd.DataFrame, skip_days: float, exclude_far_fixes: bool) -> np.ndarray:
    """Return why each fix is left out, or "". The fixes are in order of fish and time."""
    fish = pd.factorize(fixes["fish_id"])[0]
    dated = fixes["time"].notna()
    released = fixes["status"].eq("released") & dated
    early = released.groupby(fish).transform("any") & ~released.groupby(fish).cummax()
    ended = fixes["status"].isin(ENDED) & dated & ~early
    begun = dated & ~early
    since = (fixes["time"] - fixes["time"].where(begun).groupby(fish).transform("first")) / DAY
    reasons = {
        UNDATED: ~dated,
        EARLY: early,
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
    path["fish"] = pd.factorize(path["fish_id"])[0]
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
