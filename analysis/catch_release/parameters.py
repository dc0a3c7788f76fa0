"""The parameters of the catch-and-release chapter. The defaults are the paper's Tables 1 and 3."""

from typing import Any, Literal, Self

from pydantic import model_validator

from analysis.ledger import published
from analysis.parameters import ParameterSet, parameter

Form = Literal["journal", "additive", "independent"]
BY_AGE = ("natural_mortality", "maturity", "catchability", "length_mm", "initial_density")
MAX_AGES = 60
MAX_YEARS = 2000
MAX_LENGTH_MM = 2500
MAX_EFFORT = 10_000

_TABLE_1 = {
    name: tuple(float(row[name].replace(",", "")) for row in published.rows("catch_release", "table_1"))
    for name in BY_AGE
}
_TABLE_3 = {
    row["variable"]: float(row["value"]) for row in published.rows("catch_release", "table_3") if row["value"]
}


class Rates(ParameterSet):
    """The biology of the population. Each list runs from age 0 to the oldest age."""

    natural_mortality: tuple[float, ...] = parameter(
        _TABLE_1["natural_mortality"],
        "Share of each age that dies of natural causes in a year. No fish outlives the last age.",
        ge=0,
        le=1,
    )
    maturity: tuple[float, ...] = parameter(
        _TABLE_1["maturity"], "Share of each age that spawns.", ge=0, le=1
    )
    catchability: tuple[float, ...] = parameter(
        _TABLE_1["catchability"],
        "Share of each age that one angler-hour per hectare catches.",
        unit="ha per angler-hour",
        ge=0,
        le=1,
    )
    length_mm: tuple[float, ...] = parameter(
        _TABLE_1["length_mm"], "Mean length at each age.", unit="mm", gt=0, le=MAX_LENGTH_MM
    )
    initial_density: tuple[float, ...] = parameter(
        _TABLE_1["initial_density"], "Fish of each age in year 0.", unit="fish per ha", ge=0, le=1e7
    )
    female_share: float = parameter(0.5, "Share of the spawners that are female.", gt=0, le=1)
    fecundity_coefficient: float = parameter(
        _TABLE_3["fecundity_coefficient"],
        "A female lays this coefficient times her length in mm to the power of the exponent.",
        unit="eggs",
        gt=0,
        le=1e5,
    )
    fecundity_exponent: float = parameter(
        _TABLE_3["fecundity_exponent"], "How steeply eggs rise with length.", ge=0, le=5
    )
    ricker_a: float = parameter(
        _TABLE_3["ricker_a"], "Survival from egg to autumn fry when eggs are few.", gt=0, le=1
    )
    ricker_b: float = parameter(
        _TABLE_3["ricker_b"],
        "Strength of crowding: fry are most numerous at 1 / b eggs per hectare.",
        unit="ha per egg",
        ge=1e-12,
        le=1,
    )

    @model_validator(mode="after")
    def _one_value_for_each_age(self) -> Self:
        sizes = {name: len(getattr(self, name)) for name in BY_AGE}
        if len(set(sizes.values())) > 1:
            counts = ", ".join(f"{name} has {size}" for name, size in sizes.items())
            raise ValueError(f"Each list needs one value for each age from 0, but {counts}.")
        if not 2 <= self.ages <= MAX_AGES:
            raise ValueError(f"The lists by age must hold from 2 to {MAX_AGES} ages, not {self.ages}.")
        return self

    @property
    def ages(self) -> int:
        return len(self.natural_mortality)


class Fishery(ParameterSet):
    effort: float = parameter(
        40.0, "Angling effort.", unit="angler-hours per ha a year", ge=0, le=MAX_EFFORT, main=True
    )
    hooking_mortality: float = parameter(
        _TABLE_3["hooking_mortality"],
        "Chance that a fish dies after one capture and release.",
        ge=0,
        le=1,
        main=True,
    )
    form: Form = parameter("journal", "How repeated captures and natural deaths combine.")
    years: int = parameter(50, "Length of the simulation.", unit="years", ge=2, le=MAX_YEARS)
    burn_in: int = parameter(10, "Early years left out of every mean.", unit="years", ge=0, le=MAX_YEARS)
    trophy_age: int | None = parameter(
        None,
        "Youngest age that counts as a trophy. If empty, the two oldest ages count.",
        unit="years",
        ge=1,
        le=MAX_AGES,
    )
    trophy_target: float = parameter(
        0.75, "Share of the unfished number of trophy fish that you want to keep.", gt=0, lt=1, main=True
    )

    @model_validator(mode="after")
    def _some_years_are_kept(self) -> Self:
        if self.burn_in >= self.years:
            raise ValueError(f"burn_in ({self.burn_in}) must be less than years ({self.years}).")
        return self


class Parameters(Rates, Fishery):
    @property
    def rates(self) -> dict[str, Any]:
        return self.model_dump(include=set(Rates.model_fields))

    @property
    def model(self) -> dict[str, Any]:
        """The keywords of `simulate`."""
        return self.rates | {"form": self.form, "years": self.years, "burn_in": self.burn_in}

    @property
    def first_trophy_age(self) -> int:
        return self.trophy_age or max(1, self.ages - 2)

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if self.trophy_age is not None and self.trophy_age >= self.ages:
            raise ValueError(f"trophy_age ({self.trophy_age}) is beyond the oldest age, {self.ages - 1}.")
        if not any(self.maturity) or not any(self.initial_density):
            raise ValueError("maturity and initial_density each need a value above 0 at some age.")
        return self
