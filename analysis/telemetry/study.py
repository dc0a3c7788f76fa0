"""The chapter's results, for the user's files or for the simulated tracks."""

from functools import cached_property

import pandas as pd

from analysis.errors import InputError
from analysis.telemetry import comparisons, schematic, thermal
from analysis.telemetry.overlap import COLUMNS, measure_overlap
from analysis.telemetry.parameters import Parameters
from analysis.telemetry.river import River
from analysis.telemetry.tracks import UNIDENTIFIED, track


class Study:
    def __init__(self, parameters: Parameters) -> None:
        self.parameters = p = parameters
        self.readings = fixes, *series = [p.read(name) for name in ("fixes", "temperature", "discharge")]
        self.simulated = fixes is None
        self.stamp = "simulated" if fixes is None or schematic.is_example(fixes.table) else None
        self.measure_from = p.measure_from or ("top" if self.simulated else "mouth")
        self.river: River | None = None
        self.periods, self.reaches, self.flow_period = p.periods, p.reaches or {}, p.flow_period
        if fixes is None:
            self.river, table = schematic.river(), schematic.fixes(p.seed)
            self.days = thermal.by_day(*schematic.loggers(p.seed))
            self.periods, self.flow_period = (
                p.periods or schematic.PERIODS,
                p.flow_period or schematic.FLOW_PERIOD,
            )
            self.reaches = p.reaches or schematic.reaches(self.measure_from)
        else:
            table = fixes.table
            self.days = thermal.by_day(*(reading.table if reading else None for reading in series))
            if p.river:
                self.river = River.from_file(
                    p.files()["river"][0],
                    p.mouth,
                    crs=p.crs,
                    top=p.top,
                    join_tolerance_m=p.join_tolerance_m,
                    river_layer=p.river_layer,
                )
        options = p.model_dump(include={"crs", "skip_days", "far_fix_m", "exclude_far_fixes"})
        try:
            self.tracks = track(table, self.river, measure_from=self.measure_from, **options)
        except InputError as error:
            joint = "," if str(error).startswith("row") else ":"
            raise InputError(f"{fixes.source if fixes else 'fixes'}{joint} {error}") from None
        self.path, self.fish = self.tracks.path, self.tracks.fish
        self.mapped = "x_m" in self.path
        self.notes = [*(self.river.notes if self.river else []), *self.tracks.notes]

    @cached_property
    def fixes(self) -> pd.DataFrame:
        """Every fix in the file's order, with the step that led to it."""
        steps = ["step_m", "step_days", "rate_m_day"]
        fixes = self.tracks.fixes.join(self.path[steps])
        given = ["fish_id", "time", "species", "status", "longitude", "latitude", "x", "y"]
        placed = ["from_mouth_m", "from_top_m", "river_km", "off_river_m", "far", "left_out"]
        return fixes.filter([*given, *placed, *steps]).reset_index(names="row")

    @cached_property
    def relocated(self) -> pd.DataFrame:
        """The fish that were found again, farthest travelled first."""
        fish = self.fish[self.fish["n_fixes"] > 1]
        distance_m = fish[f"{self.parameters.distance}_distance_m"]
        fish = fish.assign(distance_m=distance_m, moved=distance_m > self.parameters.moved_m)
        return fish.sort_values("distance_m", ascending=False, kind="stable")

    @cached_property
    def tagged(self) -> pd.DataFrame:
        """What there is of each species, the most numerous first."""
        fish = self.fish.assign(relocated=self.fish["n_fixes"] > 1).groupby("species", as_index=False)
        table = fish.agg(
            fish=("fish_id", "size"),
            relocated=("relocated", "sum"),
            fixes=("n_fixes", "sum"),
            first_date=("first_date", "min"),
            last_date=("last_date", "max"),
        )
        return table.sort_values("fish", ascending=False, kind="stable")

    @cached_property
    def by_species(self) -> pd.DataFrame:
        return comparisons.by_species(self.relocated)

    @cached_property
    def kruskal_wallis(self) -> tuple[float, float]:
        return comparisons.kruskal_wallis(self.relocated)

    @cached_property
    def species_pairs(self) -> pd.DataFrame:
        return comparisons.species_pairs(self.relocated)

    @cached_property
    def against_size(self) -> pd.DataFrame:
        return comparisons.against_size(self.relocated)

    @cached_property
    def rates(self) -> pd.DataFrame:
        whole = {"whole study": (self.path["date"].min(), self.path["date"].max())}
        return comparisons.rates(self.path, self.periods or whole)

    @cached_property
    def reach_use(self) -> pd.DataFrame:
        return comparisons.reach_use(self.path, self.reaches)

    @cached_property
    def stopped(self) -> pd.DataFrame:
        tags = self.tracks.stopped(self.parameters.still_m, self.parameters.still_days)
        return tags.sort_values("days", ascending=False, kind="stable")

    @cached_property
    def overlap(self) -> pd.DataFrame:
        """Empty if it cannot be measured. Should a limit be the reason, `attrs["refusal"]` gives it."""
        p = self.parameters
        try:
            return measure_overlap(self.tracks, p.overlap_m, p.release_site_m, p.replicates, p.seed)
        except InputError as error:
            table = pd.DataFrame(columns=COLUMNS)
            table.attrs["refusal"] = str(error)
            return table

    @cached_property
    def logged(self) -> pd.DataFrame:
        return self.days.dropna(subset="mean_c")

    @cached_property
    def flow_fit(self) -> thermal.FlowFit | None:
        days = self.days
        if self.flow_period and len(days):
            days = days[days.index.to_series().between(*map(pd.Timestamp, self.flow_period))]
        return thermal.range_against_flow(days)

    @cached_property
    def limits_c(self) -> dict[str, float]:
        """The limit of each tagged species that has one. With no species, every limit that was set."""
        given, names = self.parameters.thermal_limits_c, list(self.tagged["species"])
        if names == [UNIDENTIFIED] and "thermal_limits_c" in self.parameters.changed():
            return given
        given = {name.casefold(): limit for name, limit in given.items()}
        return {name: given[name.casefold()] for name in names if name.casefold() in given}

    @cached_property
    def hot_days(self) -> pd.DataFrame:
        return thermal.days_over(self.days, self.limits_c if len(self.logged) else {})

    @cached_property
    def against_temperature(self) -> pd.DataFrame | None:
        return thermal.movement_against_temperature(self.path, self.days) if len(self.logged) else None

    @cached_property
    def headline(self) -> dict[str, object]:
        return {
            "simulated": bool(self.stamp),
            "n_fish": len(self.fish),
            "n_relocated": len(self.relocated),
            "n_fixes": len(self.path),
            "n_far_fixes": int(self.tracks.fixes["far"].sum()),
            "distance": self.parameters.distance,
            "median_distance_m": self.relocated["distance_m"].median(),
            "median_home_range_m": self.relocated["home_range_m"].median(),
            "share_moved": self.relocated["moved"].mean(),
            "kruskal_wallis_h": self.kruskal_wallis[0],
            "kruskal_wallis_p": self.kruskal_wallis[1],
        }
