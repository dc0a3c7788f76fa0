"""The parameters of the outlet barriers chapter. The defaults are the paper's, where it states them."""

from typing import Literal

from analysis.inputs.parameters import ReadingParameters
from analysis.parameters import File, parameter

TrapEquation = Literal["printed", "baranov"]


class Parameters(ReadingParameters):
    lakes: File = parameter(
        None, "Stocking, netting and angling by lake and year. If empty, the paper's Table 3.", main=True
    )
    natural_mortality: float = parameter(
        0.7, "Natural mortality, M. 0.7 is a survival of one half.", unit="per year", ge=0.01, le=5, main=True
    )
    zero_constant: float = parameter(
        1.0, "Added to every catch, so that a zero can be logged.", unit="fish", ge=0.01, le=100
    )
    trap_equation: TrapEquation = parameter(
        "printed", "The nets' catch equation: as the paper prints it, or Baranov's, with M in the exponent."
    )
    waterbody: str | None = parameter(
        None, "The lake to dwell on. If empty, the blocked lake with the clearest change.", main=True
    )
    emigration_rate: float = parameter(
        0.37, "Share of mature fish that leave by an open outlet each autumn.", ge=0, le=0.95, main=True
    )
    emigration_age: int = parameter(1, "Age at which fish first mature and leave.", unit="years", ge=1, le=3)
    replicates: int = parameter(100, "Simulated lakes behind each point of the power curve.", ge=10, le=2000)
    seed: int = parameter(1, "Seed of the random numbers for the power curve.", ge=0)
