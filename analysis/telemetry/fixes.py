"""Check a table of fixes, and give each its species and its place on the river."""

import re

import numpy as np
import pandas as pd

from analysis.errors import InputError
from analysis.telemetry.network import Network, Spots
from analysis.telemetry.river import River

UNIDENTIFIED = "unidentified fish"
ENDED = ["dead", "shed"]
STATUSES = ["released", "alive", *ENDED]
NUMBERS = ["river_km", "duration_s", "length_mm", "weight_g", "age"]
POSITIONS = [["longitude", "latitude"], ["x", "y"], ["river_km"]]
DAY = pd.Timedelta(days=1)


def local_date(time: pd.Series) -> pd.Series:
    """Return the calendar date on the clock that the times were recorded by."""
    return time.dt.tz_localize(None).dt.normalize()


def timed(fixes: pd.DataFrame) -> pd.Series:
    """Return which fixes have a time of day. Midnight stands for a date alone."""
    return fixes["time"].dt.tz_localize(None) != fixes["date"]


def position_columns(table: pd.DataFrame, choices: list[list[str]] = POSITIONS) -> list[str]:
    """Return the columns that give a position in the most rows, or none."""
    filled = [table[names].notna().all(axis=1).sum() if set(names) <= set(table) else 0 for names in choices]
    return choices[np.argmax(filled)] if any(filled) else []


def checked(fixes: pd.DataFrame) -> pd.DataFrame:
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


def identified(table: pd.DataFrame) -> pd.DataFrame:
    """Give every fix the one species of its fish."""
    if "species" not in table:
        return table.assign(species=UNIDENTIFIED)
    recorded = table[["fish_id", "species"]].dropna().drop_duplicates()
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


def own_tags(fixes: pd.DataFrame, tags: pd.DataFrame) -> pd.DataFrame:
    """Return the fixes of the listed tags, with what the list says of each fish where the fixes do not."""
    if not all("fish_id" in table and len(table) for table in (fixes, tags)):
        raise InputError("the fixes and the tags both need a fish_id, and at least one row.")
    fish, heard = pd.factorize(fixes["fish_id"], use_na_sentinel=False)
    listed = tags.groupby(tags["fish_id"].map(_plain_code).to_numpy()).first()
    row = listed.index.get_indexer(heard.map(_plain_code))[fish]
    if (row < 0).all():
        raise InputError(
            f'none of the tags, such as "{tags["fish_id"].iloc[0]}", is in the fixes, which have such as '
            f'"{heard[0]}". Write both in one way.'
        )
    kept = fixes[row >= 0].copy()
    for name in listed.columns.drop("fish_id"):
        told = listed[name].iloc[row[row >= 0]].set_axis(kept.index)
        kept[name] = kept[name].fillna(told) if name in kept else told
    return kept


def _plain_code(tag: object) -> str:
    """Readers punctuate a PIT code in their own ways, and write it in decimal or in hexadecimal."""
    if pit := re.fullmatch(r"(?i)([0-3][\dA-F]{2})\.([\dA-F]{10})", str(tag)):
        tag = f"{int(pit[1], 16)}{int(pit[2], 16):012}"
    return re.sub(r"[\W_]", "", str(tag)).casefold().lstrip("0")


def placed(
    fixes: pd.DataFrame, river: River | None, crs: str | None, measure_from: str, within_m: float
) -> tuple[pd.DataFrame, Network, tuple[Spots, float], list[str]]:
    """Return each fix's place on a network, which is a single line if the fixes come as river kilometres.

    Also return a spot that the kilometres rise from, with its own. Only a fix at a station may have no place.
    """
    columns = position_columns(fixes, POSITIONS[0 if river else 2 :])
    filled = fixes.reindex(columns=columns or ["river_km"]).notna().all(axis=1).to_numpy()
    lacking = ~filled & (fixes["station"].isna().to_numpy() if "station" in fixes else True)
    if lacking.any() and not columns:
        raise InputError("the fixes need a river_km, or coordinates and a river. Set river and mouth.")
    if lacking.any():
        raise InputError(
            f"row {fixes.index[lacking][0]}: the fix has no {' and '.join(columns)}. Give every position in "
            "the same way."
        )
    if river is None or len(columns) < 2:
        km = fixes["river_km"] if columns else pd.Series(np.nan, fixes.index)
        metres = 1000 * km
        places = pd.DataFrame(np.nan, fixes.index, ["from_mouth_m", "from_top_m", "off_river_m"])
        places[f"from_{measure_from}_m"] = metres
        places = places.assign(river_km=km, reach=0, along_m=(metres - metres.min()).fillna(0))
        line = Network(np.array([[0, 1]]), np.array([places["along_m"].max()]))
        note = f"Positions are river_km, taken to lie on one channel with 0 at the {measure_from}."
        return places, line, (Spots(np.zeros(1, int), np.zeros(1)), km.min()), [note] * bool(columns)
    if columns == ["x", "y"] and crs is None:
        raise InputError("x and y need a coordinate system. Set crs to its code, such as EPSG:26919.")
    x, y = (fixes[name][filled] for name in columns)
    places = river.locate(x, y, crs=crs if columns == ["x", "y"] else None, within_m=within_m)
    origin = river.landmarks[measure_from]
    places = places.set_axis(np.flatnonzero(filled)).reindex(range(len(fixes))).set_axis(fixes.index)
    places = places.fillna({"reach": origin.reach[0], "along_m": 0}).astype({"reach": int})
    notes = ["river_km was measured afresh from the coordinates."] if "river_km" in fixes else []
    return places.assign(river_km=places[f"from_{measure_from}_m"] / 1000), river.network, (origin, 0), notes
