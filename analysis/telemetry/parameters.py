"""The parameters of the telemetry chapter. With no files, it runs on simulated tracks."""

from datetime import date
from typing import Any, Literal, Self

from pydantic import ValidationError, field_validator, model_validator

from analysis.inputs.parameters import ReadingParameters
from analysis.ledger import published
from analysis.parameters import File, parameter

MOST_REPLICATES = 99_999
_FORMS = {
    "mouth": "[longitude, latitude]",
    "top": "[longitude, latitude]",
    "periods": "{spring: [2024-04-01, 2024-05-31]}, with up to 100 names",
    "reaches": "{Pond: [1.2, 3]}, with up to 100 names",
    "study_period": "[2024-04-01, 2025-03-31]",
    "flow_period": "[2024-07-01, 2024-08-31]",
}
_LETHAL_C = {row["name"]: float(row["lethal_c"]) for row in published.rows("telemetry", "results")}


class Parameters(ReadingParameters):
    fixes: File = parameter(None, "Where and when each fish was found. If empty, tracks are simulated.")
    river: File = parameter(None, "The river's lines: GeoJSON, a shapefile, a GeoPackage, KML or KMZ.")
    stations: File = parameter(None, "Where each fixed receiver or antenna is, and any array that it is in.")
    tags: File = parameter(None, "Your own tags. All others, such as test tags and strays, are left out.")
    temperature: File = parameter(None, "Water temperature from a logger or gauge.")
    discharge: File = parameter(None, "Discharge from a gauge.")
    mouth: tuple[float, float] | None = parameter(
        None, "The river's mouth, as [longitude, latitude].", unit="degrees", ge=-180, le=180, main=True
    )
    top: tuple[float, float] | None = parameter(
        None, "The river's top. If empty, the end farthest from the mouth.", unit="degrees", ge=-180, le=180
    )
    measure_from: Literal["mouth", "top"] | None = parameter(
        None, "Where river kilometres start. If empty, the mouth, or the top of the schematic river."
    )
    crs: str | None = parameter(
        None,
        "Coordinate system to measure in, and of any x and y, such as EPSG:26919. If empty, a local one.",
    )
    river_layer: str | None = parameter(None, "The river's layer, in a GeoPackage that has several.")
    join_tolerance_m: float = parameter(5.0, "Widest gap between lines to bridge.", unit="m", ge=0, le=10_000)
    far_fix_m: float = parameter(500.0, "A fix farther than this from the river is flagged.", unit="m", gt=0)
    exclude_far_fixes: bool = parameter(False, "Whether to leave out the fixes far from the river.")
    max_speed_km_day: float = parameter(100.0, "A faster step is doubtful.", unit="km a day", gt=0, le=1e6)
    study_period: tuple[date, date] | None = parameter(
        None, "A fix outside these dates is doubtful. If empty, one that is years from the rest."
    )
    exclude_doubtful_fixes: bool = parameter(
        False, "Whether to leave out fixes with an impossible step or date.", main=True
    )
    visit_gap_min: float = parameter(
        30.0,
        "A visit ends when its station has not heard the fish for this long.",
        unit="minutes",
        gt=0,
        le=1e6,
    )
    skip_days: float = parameter(0.0, "Fixes this soon after release are left out.", unit="days", ge=0)
    distance: Literal["total", "net", "farthest"] = parameter(
        "total", "Which distance moved is compared.", main=True
    )
    moved_m: float = parameter(
        1000.0, "A fish that went farther than this has moved.", unit="m", ge=0, le=1e7, main=True
    )
    periods: dict[str, tuple[date, date]] | None = parameter(
        None, "First and last date of each period, as in {spring: [2024-04-01, 2024-05-31]}.", max_length=100
    )
    reaches: dict[str, tuple[float, float]] | None = parameter(
        None, "The two ends of each named reach, as in {Pond: [1.2, 3]}.", unit="river km", max_length=100
    )
    smoothing_m: float | None = parameter(
        None,
        "How far each fix is spread along the river. If empty, 2% of their span.",
        unit="m",
        ge=1,
        le=1e6,
    )
    flow_period: tuple[date, date] | None = parameter(
        None, "First and last date for comparing daily temperature range with discharge."
    )
    thermal_limits_c: dict[str, float] = parameter(
        _LETHAL_C, "Upper limit of each species, named as in the fixes.", unit="°C", ge=0, le=45
    )
    overlap_m: float = parameter(100.0, "Fish this near each other are together.", unit="m", gt=0, le=1e6)
    release_site_m: float = parameter(200.0, "Length of river that is one release site.", unit="m", ge=0)
    still_m: float = parameter(25.0, "A tag that stays this near one place is still.", unit="m", ge=0, le=1e6)
    still_days: float = parameter(
        30.0, "A tag that is still for this long is pointed out.", unit="days", ge=0
    )
    replicates: int = parameter(999, "Shuffles in the test of overlap.", ge=99, le=MOST_REPLICATES)
    seed: int = parameter(1, "Seed of the shuffles and of the simulated tracks.", ge=0)

    @field_validator(*_FORMS, mode="wrap")
    @classmethod
    def _in_form(cls, value: Any, check: Any, about: Any) -> Any:
        try:
            return check(value)
        except ValidationError:
            raise ValueError(f"write it in the form {_FORMS[about.field_name]}.") from None

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        needs = {
            "fixes": ("river", "stations", "tags", "temperature", "discharge"),
            "river": ("mouth", "top", "river_layer"),
        }
        for file, names in needs.items():
            for name in names:
                if getattr(self, name) and not getattr(self, file):
                    raise ValueError(f"{name} is set but {file} is not. Give a {file} file too.")
        spans = [(name, getattr(self, name)) for name in ("flow_period", "study_period")]
        for name, dates in [*(self.periods or {}).items(), *spans]:
            if dates and dates[0] > dates[1]:
                raise ValueError(
                    f'"{name}" ends on {dates[1]}, before it starts. Give the earlier date first.'
                )
        return self
