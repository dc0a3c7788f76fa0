"""Time zones, as files and people name them."""

import re
from datetime import UTC, timedelta, timezone, tzinfo
from functools import cache
from itertools import compress
from typing import Any
from zoneinfo import ZoneInfo, available_timezones

import numpy as np
import pandas as pd

from .cells import Cells, counted
from .log import Log

# fmt: off
_HOURS = {
    "Z": 0, "UTC": 0, "GMT": 0, "WET": 0, "WEST": 1, "BST": 1, "CET": 1, "CEST": 2, "MEZ": 1, "MESZ": 2,
    "EET": 2, "EEST": 3, "JST": 9, "AWST": 8, "ACST": 9.5, "ACDT": 10.5, "AEST": 10, "AEDT": 11, "NZST": 12,
    "NZDT": 13, "NST": -3.5, "NDT": -2.5, "AST": -4, "ADT": -3, "EST": -5, "EDT": -4, "CST": -6, "CDT": -5,
    "MST": -7, "MDT": -6, "PST": -8, "PDT": -7, "AKST": -9, "AKDT": -8, "HST": -10,
}
# Zones with daylight saving, by the abbreviation of their winter time.
_SEASONAL = {
    "EST": "America/New_York", "CST": "America/Chicago", "MST": "America/Denver",
    "PST": "America/Los_Angeles", "AKST": "America/Anchorage", "AST": "America/Halifax",
    "NST": "America/St_Johns", "GMT": "Europe/London", "CET": "Europe/Paris", "EET": "Europe/Helsinki",
    "AEST": "Australia/Sydney", "NZST": "Pacific/Auckland",
}
_REGIONS = {
    "ATLANTIC": "A{}T", "EASTERN": "E{}T", "CENTRAL": "C{}T", "MOUNTAIN": "M{}T", "PACIFIC": "P{}T",
    "ALASKA": "AK{}T", "ALASKAN": "AK{}T", "UTC": "UTC",
}
# fmt: on
_NAME = "|".join(name for name in _HOURS if name not in ("Z", "WET", "WEST"))
# R turns GMT-07:00 into GMT.07.00, which has lost its sign and must not pass for GMT.
IN_HEADER = re.compile(
    r"(?<=\()[a-z. ]+ (?:standard|daylight|summer) time|"
    rf"(?<![a-z])(?:(?:UTC|GMT) ?[-+−] ?\d\d?(?::?\d\d)?|(?:{_NAME})(?:/(?:{_NAME}))?(?![._]+\d)"
    r"|(?:America|Europe|Asia|Australia|Pacific|Africa)/\w+)(?![a-z])"
    r"|(?<=\()[-+]\d\d(?::?\d\d)?(?=\))",
    re.IGNORECASE,
)


@cache
def find_zone(text: str) -> tzinfo | None:
    """Return the zone that an offset, an abbreviation or a name such as America/Denver stands for."""
    name = text.upper().replace("−", "-").strip("()[] ")
    if spelled := re.fullmatch(rf"({'|'.join(_REGIONS)}) ([SD])[A-Z]+ TIME", name):
        name = _REGIONS[spelled[1]].format(spelled[2])
    if name in _HOURS:
        return timezone(timedelta(hours=_HOURS[name]))
    if offset := re.fullmatch(r"(?:UTC|GMT)? ?([-+]) ?(0?\d|1[0-4]):?([0-5]\d)?", name):
        return timezone(int(offset[1] + "1") * timedelta(hours=int(offset[2]), minutes=int(offset[3] or 0)))
    for part in name.split("/"):
        if part in _SEASONAL and name not in _named():
            return ZoneInfo(_SEASONAL[part])
    return ZoneInfo(_named()[name]) if "/" in name and name in _named() else None


@cache
def _named() -> dict[str, str]:
    return {name.upper(): name for name in available_timezones() if "/" in name}


def place(
    cells: Cells, clock: pd.DatetimeIndex, codes: np.ndarray, names: list[str], stated: str, log: Log
) -> pd.DatetimeIndex:
    """Put each clock time in its zone: its text's ``names[codes]``, else that `stated`, else the user's."""
    given = log.parameters.get("timezone")
    examples = " or ".join(log.hint("timezone", name) for name in ("America/Denver", "UTC-07:00"))
    log.parameters.serve("timezone")
    if given and not find_zone(given):
        raise log.error(f'"{given}" is not a known time zone. Write it as in {examples}.')
    if stated and not find_zone(stated):
        log.note(f'The zone "{stated}" in the header is not known, and was ignored.')
        stated = ""
    used = np.bincount(codes[cells.filled], minlength=len(names)) > 0
    timed = (clock.to_numpy() > clock.to_numpy("datetime64[D]")).any()
    in_utc = all(find_zone(name or stated) == UTC for name in compress(names, used))
    # Midnight UTC is how agencies write a day, and in another zone it would be the day before.
    if log.parameters.kind.series and in_utc and given and not timed:
        log.note("Every time is midnight UTC, so each was read as that day in the zone given.")
        names, stated = [""] * len(names), ""
    zones = [find_zone(name or stated or given) for name in names]
    unknown = np.array([bool(name) and not find_zone(name) for name in names])
    remedy = "Write the zone as an offset, such as -07:00."
    log.fault(cells, unknown[codes], "does not end in a known time zone", remedy)
    if not any(compress(zones, used)) or clock.isna().all():
        if timed:
            log.note(f"The times state no zone, and are kept as written. To give one, use {examples}.")
        return clock
    rows: dict[Any, np.ndarray] = {
        zone: cells.each(np.array([z == zone for z in zones])[codes]) & clock.notna()
        for zone in dict.fromkeys(compress(zones, used))
    }
    unplaced = rows.pop(None, np.zeros(len(clock), bool))
    utc = clock.to_numpy(copy=True)
    for zone, within in rows.items():
        utc[within] = _to_utc(cells, within, clock, zone, log)
    placed = ~unplaced & clock.notna()
    mixed = len(rows) > 1 and not given
    shown = _common_zone(utc[placed], clock[placed]) if mixed else find_zone(given) or next(iter(rows))
    log.note(f"Times are given in the zone {shown}{', to fit their offsets' * mixed}.")
    if unplaced.any():
        utc[unplaced] = _to_utc(cells, unplaced, clock, shown, log)
        log.note(f"That zone was assumed in {counted(cells.rows[unplaced])}, where none is stated.")
    return pd.DatetimeIndex(utc, tz="UTC").tz_convert(shown)


def _to_utc(cells: Cells, within: np.ndarray, clock: pd.DatetimeIndex, zone: tzinfo, log: Log) -> np.ndarray:
    clock = clock[within]
    times = clock.tz_localize(zone, ambiguous="NaT", nonexistent="NaT")
    if times.hasnans:
        # When the clocks go back, an hour comes twice. A time that repeats or steps back is in the second.
        cells, unsure = cells.only(within), times.isna()
        hour = pd.Series(clock[unsure])
        summer = np.ones(len(clock), dtype=bool)
        summer[unsure] = ~(hour.diff() <= pd.Timedelta(0)).groupby(hour.dt.date).cummax()
        times = clock.tz_localize(zone, ambiguous=summer, nonexistent="NaT")
        skipped = np.isin(np.arange(len(cells.texts)), cells.codes[times.isna()])
        hint = log.hint("timezone", "UTC-07:00")
        remedy = f"If the clock ignored daylight saving, give its offset, as in {hint}."
        log.fault(cells, skipped, f"did not occur in {zone}, where the clocks went forward", remedy)
        log.note(f"The hour that came twice was settled by the order of {counted(cells.rows[unsure])}.")
    return times.tz_convert(None).to_numpy()


def _common_zone(utc: np.ndarray, clock: pd.DatetimeIndex) -> tzinfo:
    """Return a zone in which these instants show these clock times, or else their commonest offset.

    A column has one zone, and a record that spans a change of the clocks has two offsets.
    """
    instants = pd.DatetimeIndex(utc, tz="UTC")
    for zone in map(ZoneInfo, _SEASONAL.values()):
        if all(instants[::n].tz_convert(zone).tz_localize(None).equals(clock[::n]) for n in (997, 1)):
            return zone
    return timezone((clock - utc).value_counts().index[0].to_pytimedelta())
