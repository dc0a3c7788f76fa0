"""The parameters of the stocking chapter. The defaults are the paper's reach, with our assumed rates."""

import math
from typing import Any, Self

from pydantic import field_validator, model_validator

from analysis.inputs.parameters import ReadingParameters
from analysis.parameters import File, ParameterSet, parameter

MIN_RATIO, MAX_RATIO = 0.1, 20.0
# This many times beyond the peak of its Ricker curve, a reach cycles widely and its equilibrium says little.
MAX_PEAKS = 5
MAX_STOCKED_PER_HA = 1e9
# Scenarios × years × replicates. Each keeps six numbers, so this many take 240 MB.
MAX_SIMULATED_YEARS = 5_000_000
RIVER = {"reaches", "migration_rate", "killed_reach", "kill_share"}


def peak_fry(capacity: float, survival: Any) -> Any:
    """Return the emerged fry at the top of the Ricker curve, for one survival or an array of them."""
    return math.e * capacity / survival


class Arguments(ParameterSet):
    """The ranges of the array arguments of the public functions."""

    resident: float = parameter(0, "Resident fry.", unit="per ha", ge=0, le=1e300)
    stocked: float = parameter(0, "Stocked fry.", unit="per ha", ge=0, le=1e300)
    stocked_per_ha: float = parameter(0, "Fry stocked each spring.", ge=0, le=MAX_STOCKED_PER_HA)
    mortality_ratio: float = parameter(1, "Stocked over resident mortality.", ge=MIN_RATIO, le=MAX_RATIO)
    low_density_survival: float = parameter(0.1, "Survival of uncrowded residents.", ge=0, le=1)
    capacity: float = parameter(1000, "The most survivors.", unit="per ha", ge=1e-6, le=1e300)


class Parameters(ReadingParameters):
    """A reach, what is stocked in it, and the rates of its brown trout."""

    stocked_fry: float = parameter(320, "Fry stocked in the reach each spring.", ge=0, le=1e12, main=True)
    mortality_ratios: list[float] = parameter(
        [1, 1.2, 1.5, 2, 3],
        "First-year mortality of stocked fish over that of residents, one for each scenario.",
        ge=MIN_RATIO,
        le=MAX_RATIO,
        min_length=1,
        max_length=8,
        main=True,
    )
    reach_length_m: float = parameter(159, "Length of the reach.", unit="m", ge=1, le=1e6, main=True)
    reach_width_m: float = parameter(2.6, "Wetted width of the reach.", unit="m", ge=0.1, le=1e4, main=True)
    capacity_per_ha: float = parameter(
        1000, "The most late-summer fry that the habitat can hold.", unit="per ha", ge=1, le=1e6
    )
    low_density_survival: list[float] = parameter(
        [0.08, 0.09, 0.1],
        "Summer survival of uncrowded resident fry: one value, or the lowest, likeliest and highest.",
        ge=0.001,
        le=1,
    )
    incubation_success: float = parameter(0.8, "Share of eggs that emerge as fry.", ge=0, le=1)
    winter_survival: float = parameter(0.5, "First-winter survival of uncrowded residents.", ge=0.001, le=1)
    winter_capacity_share: float = parameter(
        0.6, "The most yearlings that the habitat holds, as a share of its capacity for fry.", ge=0.001, le=1
    )
    annual_survival: float = parameter(0.5, "Yearly survival from age 1, angling included.", ge=0, le=1)
    maturity_age: int = parameter(3, "Age at first spawning.", unit="years", ge=1, le=20)
    max_age: int = parameter(7, "Oldest age.", unit="years", ge=1, le=20)
    female_share: float = parameter(0.5, "Share of spawners that are female.", ge=0, le=1)
    eggs_per_female: float | None = parameter(
        None, "Eggs that a female lays each year. If empty, as calibrated on the paper's reach.", ge=0, le=1e5
    )
    natural_fry_per_ha: float | None = parameter(
        None, "Wild fry that emerge unstocked, if counted. Fecundity is fitted to it.", unit="per ha", ge=1
    )
    stocked_spawning_success: float = parameter(
        1, "Young left by a stocked spawner, relative to a resident one.", ge=0, le=1
    )
    parameter_cv: float = parameter(
        0.1, "Uncertainty in egg, winter and later mortality, drawn once a replicate (CV).", ge=0, le=1
    )
    annual_cv: float = parameter(0.2, "Variation in those mortalities between years (CV).", ge=0, le=1)
    poor_incubation_share: float = parameter(
        0.5, "Incubation success in the poor reach, as a share of this reach's.", ge=0, le=1
    )
    wild_threshold_per_ha: float = parameter(
        100, "Older fish of wild ancestry below which the lineage is at risk.", unit="per ha", gt=0, le=1e6
    )
    reaches: File = parameter(None, "A river of connected reaches, one row for each. Optional.")
    migration_rate: float = parameter(
        0.1, "Yearly share of older fish that leave for a neighbouring reach.", ge=0, le=1, main=True
    )
    killed_reach: str | None = parameter(None, "The reach with a fish kill. If empty, the longest headwater.")
    kill_share: float = parameter(0.95, "Share of its fish and eggs that die.", ge=0, le=1)
    years: int = parameter(200, "Years of stocking to simulate.", ge=2, le=2000)
    burn_in: int = parameter(10, "First years to leave out of the medians.", unit="years", ge=0)
    replicates: int = parameter(300, "Simulated histories of each scenario.", ge=1, le=100_000)
    seed: int = parameter(1, "Seed of the random draws.", ge=0)

    @field_validator("mortality_ratios")
    @classmethod
    def _distinct(cls, ratios: list[float]) -> list[float]:
        if len({f"{ratio:g}" for ratio in ratios}) < len(ratios):
            raise ValueError("a ratio is repeated. Give each one once.")
        return ratios

    @field_validator("low_density_survival")
    @classmethod
    def _triangular(cls, values: list[float]) -> list[float]:
        if len(values) not in (1, 3) or values != sorted(values):
            raise ValueError(f"give one value, or three in rising order as [0.08, 0.09, 0.1], not {values}.")
        return values

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if self.burn_in >= self.years:
            raise ValueError(f"burn_in ({self.burn_in}) leaves none of the {self.years} years. Lower it.")
        if self.maturity_age > self.max_age:
            raise ValueError(
                f"No fish would spawn: maturity_age ({self.maturity_age}) is above max_age ({self.max_age}). "
                "Lower the one or raise the other."
            )
        if self.stocked_per_ha > MAX_STOCKED_PER_HA:
            raise ValueError(
                f"stocked_fry comes to over {MAX_STOCKED_PER_HA:,.0f} per hectare. "
                "Check it, and that reach_length_m and reach_width_m are in metres."
            )
        if fault := self.too_large(1 + len(self.mortality_ratios)):
            raise ValueError(fault)
        return self

    @model_validator(mode="after")
    def _count_can_be_fitted(self) -> Self:
        if self.natural_fry_per_ha is None:
            return self
        if self.eggs_per_female is not None:
            raise ValueError("Give natural_fry_per_ha or eggs_per_female, not both: each fixes the other.")
        maturing = self.annual_survival ** (self.maturity_age - 1)
        if self.incubation_success * self.female_share * maturing < 1e-6:
            raise ValueError(
                "These rates cannot produce natural_fry_per_ha. Raise incubation_success, female_share or "
                "annual_survival."
            )
        if self.natural_fry_per_ha > MAX_PEAKS * self.peak_fry_per_ha:
            raise ValueError(
                f"natural_fry_per_ha is over {MAX_PEAKS} times the {self.peak_fry_per_ha:,.0f} that fill the "
                "habitat, so almost none would survive. Check it, or raise capacity_per_ha."
            )
        return self

    def too_large(self, scenarios: int) -> str:
        """Return why so many scenarios cannot be simulated, or nothing if they can."""
        if scenarios * self.years * self.replicates <= MAX_SIMULATED_YEARS:
            return ""
        return (
            f"{scenarios:,} scenarios × {self.years:,} years × {self.replicates:,} replicates is above the "
            f"limit of {MAX_SIMULATED_YEARS:,}. Use fewer years or replicates."
        )

    def but(self, **changes: object) -> Self:
        """Return a copy with some values changed, unchecked."""
        return self.model_copy(update=changes)

    def steady(self) -> Self:
        """Return a copy with no uncertainty and no variation between years."""
        return self.but(
            parameter_cv=0, annual_cv=0, low_density_survival=[self.likeliest_survival], replicates=1
        )

    @property
    def area_ha(self) -> float:
        return self.reach_length_m * self.reach_width_m / 10_000

    @property
    def stocked_per_ha(self) -> float:
        return self.stocked_fry / self.area_ha

    @property
    def middle_ratio(self) -> float:
        return sorted(self.mortality_ratios)[(len(self.mortality_ratios) - 1) // 2]

    @property
    def likeliest_survival(self) -> float:
        return self.low_density_survival[len(self.low_density_survival) // 2]

    @property
    def peak_fry_per_ha(self) -> float:
        """The emerged fry that give the most late-summer fry."""
        return peak_fry(self.capacity_per_ha, self.likeliest_survival)

    @property
    def winter_capacity_per_ha(self) -> float:
        return self.winter_capacity_share * self.capacity_per_ha
