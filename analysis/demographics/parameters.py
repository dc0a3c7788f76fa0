"""The demographics chapter's parameters. The defaults are the paper's choices, but for weighted growth."""

from typing import Self

from pydantic import model_validator

from analysis.estimators.choices import SelectivityModel
from analysis.inputs.parameters import ReadingParameters
from analysis.parameters import File, parameter


class Parameters(ReadingParameters):
    fish: File = parameter(None, "Your survey: one row for each fish caught, or each tally.", main=True)
    marks: File = parameter(
        None, "One row for each fish marked. The fish are then the recapture pass.", main=True
    )
    area_ha: float | dict[str, float] | None = parameter(
        None,
        "Area sampled, for density: one number, or {Duck Lake: 4.9, Dry Creek: 3.4}.",
        unit="ha",
        gt=0,
        main=True,
    )
    minimum_length_mm: float = parameter(
        80,
        "Shorter fish are left out, since gear misses many. 0 keeps all.",
        unit="mm",
        ge=0,
        le=5000,
        main=True,
    )
    bin_width_mm: float = parameter(
        20, "Width of the length bins for keys and selectivity.", unit="mm", ge=1, le=1000
    )
    first_age: int | None = parameter(
        None,
        "First age used for mortality. By default, a year past the largest catch.",
        unit="years",
        ge=0,
        le=200,
        main=True,
    )
    weighted_growth: bool | None = parameter(
        None,
        "Weight growth by the corrected length frequency. By default, wherever only some fish were aged.",
    )
    selectivity_model: SelectivityModel = parameter(
        "best", "Shape of a mesh's curve. best compares all five."
    )
    meshes_mm: list[float] | None = parameter(
        None, "The net's meshes. Needed only if one of them caught nothing.", unit="mm", gt=0, max_length=50
    )
    thresholds_mm: list[float] = parameter(
        [100, 200, 300], "Lengths that divide the size classes.", unit="mm", gt=0, min_length=1, max_length=6
    )
    replicates: int = parameter(999, "Resamples behind each interval.", ge=99, le=20_000)
    seed: int = parameter(1, "Seed of the resampling and of the simulated survey.", ge=0)

    @model_validator(mode="after")
    def _marks_need_fish(self) -> Self:
        if self.marks and not self.fish:
            raise ValueError("marks needs fish too: the catch of the recapture pass.")
        return self
