"""The monitoring chapter's parameters."""

from typing import Literal, Self

from pydantic import model_validator

from analysis.inputs.parameters import ReadingParameters
from analysis.monitoring.standards import Choices
from analysis.parameters import File, parameter


class Parameters(ReadingParameters):
    fish: File = parameter(None, "Your surveys: one row for each fish caught, or each tally.", main=True)
    samples: File = parameter(None, "One row for each net, haul or visit, even if it was empty.", main=True)
    standards: str | dict[str, str | list[float] | dict[str, float | list[float]]] | None = parameter(
        None,
        'Size standards: lake or stream, or by species or water, as in "YCT=cutthroat trout, lake; Mill '
        'Run=stream". For your own, give stock, quality and any longer lengths in mm, then a, b and the '
        'least length of the weight equation: "BKT=130, 200, -5.186, 3.103, 120".',
        ge=-9,
        le=5000,
        main=True,
    )
    minimum_length_mm: float = parameter(
        0, "Shorter fish are left out. 0 keeps all.", unit="mm", ge=0, le=5000, main=True
    )
    size_classes_mm: list[float] | None = parameter(
        None,
        "Lengths that divide abundance into classes, such as [80] to count fry apart.",
        unit="mm",
        gt=0,
        le=5000,
        max_length=10,
        main=True,
    )
    passes: int | None = parameter(
        None, "Passes made in every survey, if a pass that caught nothing has no row.", ge=2, le=100
    )
    effort_per: Literal["survey", "day", "row"] | None = parameter(
        None, "What the effort on a row is the total for, where no column names the net or haul."
    )
    survey_gap_days: int | None = parameter(
        None,
        "A longer pause starts another survey. If empty, 7 for depletion and 60 for the rest.",
        unit="days",
        ge=0,
        le=366,
    )
    by_reach: bool = parameter(False, "Give catch rates and sizes for each reach, not each water.")
    seed: int = parameter(1, "Seed of the simulated stream.", ge=0)

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if self.samples and not self.fish:
            raise ValueError("samples needs fish too: what those samples caught.")
        Choices(self.standards)
        return self
