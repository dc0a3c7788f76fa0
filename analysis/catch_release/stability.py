"""The population's fixed point, and whether it returns there or cycles around it."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from analysis.catch_release.model import Model
from analysis.catch_release.parameters import Fishery, Form
from analysis.estimators.curves import Array

_PAPER = Fishery()


@dataclass(frozen=True)
class Equilibrium:
    """The outcome of `equilibrium`, with one row or value for each scenario.

    Attributes
    ----------
    density_by_age
        Fish per hectare at the fixed point, or 0 where the population cannot replace itself.
    modulus
        The factor by which a small disturbance grows each year. Above 1 the population cycles.
    period_years
        The length of that disturbance's swing, or infinity if it does not swing.
    """

    density_by_age: pd.DataFrame
    modulus: Array
    period_years: Array


def equilibrium(
    effort: ArrayLike = _PAPER.effort,
    hooking_mortality: ArrayLike = _PAPER.hooking_mortality,
    *,
    form: Form = _PAPER.form,
    **rates: Any,
) -> Equilibrium:
    """Find the fixed point of the model and the leading eigenvalue there. Arguments are as for `simulate`.

    Returns
    -------
    Equilibrium
        `density_by_age`, and the `modulus` and `period_years` of a swing. Above a modulus of 1 it grows.

    Notes
    -----
    With φ eggs laid in the life of one fry, the fixed point has ln(a φ) / b eggs. The slope of the Ricker
    curve there is (1 − ln(a φ)) / φ, and times the eggs at each age it is the first row of the Jacobian.
    """
    model = Model.of(effort, hooking_mortality, form, rates)
    ages, scenarios = model.survival.shape
    reaching = np.cumprod(np.vstack([np.ones(scenarios), model.survival[:-1]]), axis=0)
    lifetime_eggs = (reaching * model.eggs).sum(axis=0)
    surplus = np.log(np.maximum(model.ricker_a * lifetime_eggs, 1))
    fry_per_egg = model.ricker_a * np.exp(-surplus)

    jacobian = np.zeros((scenarios, ages, ages))
    jacobian[:, 0] = (fry_per_egg * (1 - surplus) * model.eggs).T
    jacobian[:, range(1, ages), range(ages - 1)] = model.survival[:-1].T
    eigenvalues = np.linalg.eigvals(jacobian)
    leading = eigenvalues[range(scenarios), np.abs(eigenvalues).argmax(axis=1)]
    with np.errstate(divide="ignore"):
        period = 2 * np.pi / np.abs(np.angle(leading))
    return Equilibrium(
        model.by_age(reaching * fry_per_egg * surplus / model.ricker_b), np.abs(leading), period
    )
