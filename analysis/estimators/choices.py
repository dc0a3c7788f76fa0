"""The estimators' named choices, which a parameter can declare without importing numpy."""

from typing import Literal

SelectivityModel = Literal["best", "normal-location", "normal-scale", "lognormal", "gamma", "bi-normal"]
