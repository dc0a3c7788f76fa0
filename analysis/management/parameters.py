"""The management chapter's parameters. `assumptions.py` gives the reason for each default that is assumed."""

from typing import Literal, Self

from pydantic import field_validator, model_validator

from analysis.inputs.parameters import ReadingParameters
from analysis.ledger import published
from analysis.management.rules import MAX_LENGTH_MM, Rule
from analysis.parameters import File, ParameterSet, parameter

MAX_AGE = 100
# Plans × years × replicates. Each keeps one number, so this many take 200 MB.
MAX_SIMULATED_YEARS = 25_000_000
OTHER_PLANS = 60  # about how many the chapter runs besides the grid

_RISLEY = {row["variable"]: row["value"] for row in published.rows("catch_release", "table_3")}


def is_weight_length(log10_a: float, b: float) -> bool:
    """Say whether a line could give a fish's weight in grams from its length in mm."""
    return -9 <= log10_a <= -1 and 1 <= b <= 5


class Arguments(ParameterSet):
    """The ranges of the arguments of `yield_per_recruit` that are not parameters of the chapter."""

    natural_mortality: float = parameter(0, "Yearly share that would die with no angling.", ge=0, lt=1)
    log10_a: float = parameter(-5, "Intercept of log weight in g on log length in mm.", ge=-9, le=-1)
    b: float = parameter(3, "Slope of log weight on log length.", ge=1, le=5)
    recruits: float = parameter(1, "Fish at age 0.", gt=0, le=1e15)
    # Wider than the chapter's, since a resample of nearly straight growth has a vast L∞ and a tiny K.
    linf: float = parameter(1, "Asymptotic length.", unit="mm", gt=0, le=1e12)
    k: float = parameter(1, "Growth coefficient.", unit="per year", gt=0, le=1000)
    t0: float = parameter(0, "Age at length 0.", unit="years", ge=-1e6, le=MAX_AGE)
    length_mm: float = parameter(0, "A length in a rule.", unit="mm", ge=0, le=MAX_LENGTH_MM)


class Parameters(ReadingParameters):
    """A water, the rules to compare in it, and the plans for removing its trout."""

    waterbody: str | None = parameter(
        None,
        "A water in the fish file, an Idaho water, or a name for your own numbers. If empty, Dry Creek.",
        main=True,
    )
    fish: File = parameter(None, "A survey, with one row for each fish caught.", main=True)
    marks: File = parameter(None, "One row for each fish marked. The fish are then the recapture pass.")
    species: str | None = parameter(None, "The species to use, if the fish file has several.")
    abundance: float | None = parameter(
        None,
        "Fish of at least minimum_length_mm in the whole water. If empty, the survey's.",
        ge=1,
        le=1e9,
        main=True,
    )
    minimum_length_mm: float | None = parameter(
        None,
        "The shortest fish that the survey counts (for angling, see rules). If empty, Idaho's, or 80.",
        unit="mm",
        ge=0,
        le=MAX_LENGTH_MM,
    )
    first_age: int | None = parameter(
        None,
        "First age used for mortality in the fish file. If empty, a year past the largest catch.",
        unit="years",
        ge=0,
        le=MAX_AGE,
    )
    linf: float | None = parameter(None, "L∞, in place of the survey's.", unit="mm", ge=50, le=MAX_LENGTH_MM)
    k: float | None = parameter(None, "K, in place of the survey's.", unit="per year", ge=0.01, le=3)
    t0: float = parameter(0, "Age at length 0, to go with linf and k.", unit="years", ge=-10, lt=1)
    z: float | None = parameter(
        None, "Total mortality, in place of the survey's.", unit="per year", ge=0.01, le=3
    )
    fishing_share: float = parameter(0, "Share of the survey's deaths that anglers cause.", ge=0, le=0.95)
    assumed_cv: float = parameter(
        0.1, "Uncertainty (CV) of any of linf, k, z and abundance that has none of its own.", ge=0, le=0.5
    )
    growth_correlation: float = parameter(-0.9, "Correlation of the errors in linf and k.", ge=-1, le=1)
    max_age: int | None = parameter(
        None, "No fish lives longer. If empty, 11 or the oldest fish aged.", unit="years", ge=2, le=MAX_AGE
    )
    maturity_age: int = parameter(2, "Age at first spawning.", unit="years", ge=1, le=30)
    fecundity_exponent: float = parameter(
        float(_RISLEY["fecundity_exponent"]), "How steeply eggs rise with length.", ge=0, le=5
    )
    weight_length: list[float] | None = parameter(
        None,
        "log10 a and b of weight in g on length in mm. If empty, the survey's, or [-5, 3].",
        ge=-9,
        le=5,
        min_length=2,
        max_length=2,
    )

    rules: list[str] | None = parameter(
        None,
        "Rules to rank, in mm, such as [no limit, minimum 250, slot 200-300, catch and release]. "
        "If empty, five that suit the water.",
        min_length=1,
        max_length=12,
        main=True,
    )
    capture_rate: float = parameter(
        0.5, "Chance that a catchable fish is hooked in a year, if nothing else kills it.", ge=0, lt=1
    )
    catchable_length_mm: float = parameter(
        150, "Anglers catch no shorter fish.", unit="mm", ge=0, le=MAX_LENGTH_MM
    )
    hooking_mortality: float = parameter(
        float(_RISLEY["hooking_mortality"]), "Chance that a fish dies after one release.", ge=0, le=1
    )
    voluntary_release: float = parameter(0.2, "Share of legal fish that anglers put back.", ge=0, le=1)
    noncompliance: float = parameter(0.1, "Share of anglers who ignore the rule.", ge=0, le=1)
    trophy_length_mm: float | None = parameter(
        None,
        "The shortest trophy fish. If empty, the length that one yearling in ten would reach unfished.",
        unit="mm",
        gt=0,
        le=MAX_LENGTH_MM,
    )
    trophy_target: float = parameter(
        0.5, "Share of the unfished number of trophy fish that you want to keep.", ge=0, le=1
    )

    removal_rate: float = parameter(
        0.8,
        "Your plan's yearly removal, as a share of the age that the gear catches best.",
        ge=0,
        le=1,
        main=True,
    )
    yy_stocking_rate: float = parameter(
        0.5, "Your plan's YY fingerlings each year, as a share of abundance.", ge=0, le=100
    )
    removal_rates: list[float] = parameter(
        [0, 0.2, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9], "Other removal rates to try.", ge=0, le=1, max_length=15
    )
    yy_stocking_rates: list[float] = parameter(
        [0, 0.1, 0.25, 0.5, 1], "Other stocking rates to try.", ge=0, le=100, max_length=15
    )
    gear: Literal["survey", "gill-net", "unselective"] = parameter(
        "survey", "The gear for removal: the survey's, Idaho's gill net, or one that takes all ages alike."
    )
    length_cv: float = parameter(0.1, "Spread of length within an age (CV).", ge=0, le=0.5)
    recruitment: Literal["ricker", "beverton-holt"] = parameter("ricker", "The curve from eggs to fry.")
    compensation: float = parameter(
        5, "How many times better eggs survive in an empty water than in the surveyed one.", gt=1, le=100
    )
    recruitment_sd: float = parameter(0.3, "Spread of year classes, on the log scale.", ge=0, le=1.5)
    yy_survival_ratio: float = parameter(
        0.8, "Yearly survival of YY males over that of wild fish.", ge=0, le=2
    )
    yy_mating_success: float = parameter(0.5, "Young of a YY male over those of a wild male.", ge=0, le=10)
    spare_yy: bool | None = parameter(
        None, "Crews release YY males alive. If empty, they do unless the gear is a gill net."
    )
    years: int = parameter(50, "The horizon: years of removal to simulate.", ge=1, le=200)
    replicates: int = parameter(300, "Draws of the rates, and runs of each plan.", ge=20, le=10_000)
    seed: int = parameter(1, "Seed of the random draws.", ge=0)

    @field_validator("rules")
    @classmethod
    def _readable(cls, rules: list[str] | None) -> list[str] | None:
        for rule in rules or []:
            Rule.parse(rule)
        return rules

    @field_validator("weight_length")
    @classmethod
    def _grams_and_mm(cls, line: list[float] | None) -> list[float] | None:
        if line and not is_weight_length(*line):
            raise ValueError(f"give log10 a (−9 to −1) and then b (1 to 5), such as [-5, 3], not {line}.")
        return line

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        for name in ("marks", "species", "first_age"):
            if getattr(self, name) is not None and not self.fish:
                raise ValueError(f"{name} applies to a survey file. Give fish too.")
        if (self.linf is None) != (self.k is None) or (self.t0 and self.linf is None):
            raise ValueError("linf, k and t0 describe one curve. Give both linf and k, or none of the three.")
        plans = len(self.removals) * len(self.stockings) + OTHER_PLANS
        if plans * self.years * self.replicates > MAX_SIMULATED_YEARS:
            raise ValueError(
                f"About {plans} plans × {self.years} years × {self.replicates:,} replicates is above the "
                f"limit of {MAX_SIMULATED_YEARS:,}. Use fewer rates, years or replicates."
            )
        return self

    @property
    def removals(self) -> list[float]:
        return sorted({*self.removal_rates, self.removal_rate})

    @property
    def stockings(self) -> list[float]:
        """Removal alone is always tried, as the plan to beat."""
        return sorted({0.0, *self.yy_stocking_rates, self.yy_stocking_rate})
