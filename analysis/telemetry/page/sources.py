"""What the page starts from: the user's files, or else the simulated fish on their schematic river."""

from contextlib import suppress
from typing import Any

import pandas as pd

from analysis.errors import InputError
from analysis.telemetry import thermal
from analysis.telemetry.fixes import UNIDENTIFIED
from analysis.telemetry.page import schematic
from analysis.telemetry.parameters import Parameters
from analysis.telemetry.river import River
from analysis.telemetry.tracks import DOUBTFUL, EARLY, Tracks, track

_FILES = ("fixes", "stations", "tags", "temperature", "discharge")
_SETTINGS = {
    "crs",
    "skip_days",
    "far_fix_m",
    "exclude_far_fixes",
    "visit_gap_min",
    "max_speed_km_day",
    "study_period",
    "exclude_doubtful_fixes",
}


class Sources:
    def __init__(self, p: Parameters) -> None:
        self.parameters = p
        self.readings = fixes, stations, tags, *series = [p.read(name) for name in _FILES]
        for reading in filter(None, (fixes, stations)):
            reading.table.attrs["source"] = reading.source
        self.simulated = fixes is None
        self.stamp = "simulated" if fixes is None or schematic.is_example(fixes.table) else None
        self.measure_from = p.measure_from or ("top" if self.simulated else "mouth")
        self.river: River | None = None
        self.periods, self.reaches, self.flow_period = p.periods, p.reaches or {}, p.flow_period
        if fixes is None:
            self.river, self.fixes = schematic.river(), schematic.fixes(p.seed)
            self.days = thermal.by_day(*schematic.loggers(p.seed))
            self.periods = p.periods or schematic.PERIODS
            self.flow_period = p.flow_period or schematic.FLOW_PERIOD
            self.reaches = p.reaches or schematic.reaches(self.measure_from)
        else:
            self.fixes = fixes.table
            self.days = thermal.by_day(*(reading.table if reading else None for reading in series))
            if p.river:
                drawn = p.model_dump(include={"mouth", "crs", "top", "join_tolerance_m", "river_layer"})
                self.river = River.from_file(p.files()["river"], **drawn)
        self.logged = self.days.dropna(subset="mean_c")
        self.settings: dict[str, Any] = p.model_dump(include=_SETTINGS) | {
            "measure_from": self.measure_from,
            "stations": stations and stations.table,
            "tags": tags and tags.table,
        }
        # The thesis had no receivers, so the book shows them on fish of their own.
        self.culvert = (
            track(schematic.culvert(p.seed), stations=schematic.ANTENNAS) if fixes is None else None
        )

    def without_doubts(self, tracks: Tracks) -> Tracks | None:
        """Return the tracks without the doubtful fixes that they use. None if that is no fix, or all."""
        settings: dict[str, Any] = self.settings | {"exclude_doubtful_fixes": True}
        if in_doubt(tracks).any():
            with suppress(InputError):
                return track(self.fixes, self.river, **settings)
        return None

    def limits_c(self, names: list[str]) -> dict[str, float]:
        """Return the limit of each tagged species that has one. With no species, every limit that was set."""
        given = self.parameters.thermal_limits_c
        if names == [UNIDENTIFIED] and "thermal_limits_c" in self.parameters.changed():
            return given
        given = {name.casefold(): limit for name, limit in given.items()}
        return {name: given[name.casefold()] for name in names if name.casefold() in given}


def in_doubt(tracks: Tracks) -> pd.Series:
    """Return which fixes are doubtful, yet count. A visit may come before the release, but no track does."""
    fixes = tracks.fixes
    unused = (fixes["left_out"] == EARLY) & (
        fixes["station_visit"].isna() if "station_visit" in fixes else True
    )
    return (fixes["doubt"] != "") & (fixes["left_out"] != DOUBTFUL) & ~unused
