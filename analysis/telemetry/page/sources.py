"""What the page starts from: the user's files, or else the simulated fish on their schematic river."""

from analysis.telemetry import thermal
from analysis.telemetry.page import schematic
from analysis.telemetry.parameters import Parameters
from analysis.telemetry.river import River
from analysis.telemetry.tracks import UNIDENTIFIED


class Sources:
    def __init__(self, p: Parameters) -> None:
        self.parameters = p
        self.readings = fixes, *series = [p.read(name) for name in ("fixes", "temperature", "discharge")]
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
            self.fixes.attrs["source"] = fixes.source
            self.days = thermal.by_day(*(reading.table if reading else None for reading in series))
            if p.river:
                drawn = p.model_dump(include={"mouth", "crs", "top", "join_tolerance_m", "river_layer"})
                self.river = River.from_file(p.files()["river"], **drawn)
        self.logged = self.days.dropna(subset="mean_c")

    def limits_c(self, names: list[str]) -> dict[str, float]:
        """Return the limit of each tagged species that has one. With no species, every limit that was set."""
        given = self.parameters.thermal_limits_c
        if names == [UNIDENTIFIED] and "thermal_limits_c" in self.parameters.changed():
            return given
        given = {name.casefold(): limit for name, limit in given.items()}
        return {name: given[name.casefold()] for name in names if name.casefold() in given}
