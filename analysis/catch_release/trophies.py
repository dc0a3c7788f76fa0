"""How many of the oldest fish a fishery leaves, and how much angling leaves a chosen share."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from analysis.catch_release.model import Simulation, simulate
from analysis.catch_release.parameters import MAX_EFFORT
from analysis.errors import InputError
from analysis.estimators.curves import Array

_SCAN = np.append(0, np.geomspace(0.1, MAX_EFFORT, 120))


def trophies(fishery: Simulation, trophy_age: int | None = None) -> Array:
    """Return mean trophy fish per hectare in each scenario."""
    density = fishery.mean_by_age.to_numpy()
    return density[:, trophy_age or max(1, density.shape[1] - 2) :].sum(axis=1)


def trophy_share(
    effort: ArrayLike, hooking_mortality: ArrayLike, *, trophy_age: int | None = None, **model: Any
) -> Array:
    """Return the trophy fish of each fishery, as a share of their number with no angling.

    Trophy fish are those of `trophy_age` and older, or else of the two oldest ages. The other arguments are
    as for `simulate`.
    """
    unfished = trophies(simulate(0, **model), trophy_age)
    if unfished.min() < 1e-200:
        raise InputError(
            "No fish reaches trophy age even without angling, so there is nothing to compare. "
            "Either too few survive (check natural_mortality, trophy_age and ricker_a), none spawns (check "
            "maturity and initial_density), or eggs crowd out every fry (check ricker_b and the fecundity)."
        )
    return trophies(simulate(effort, hooking_mortality, **model), trophy_age) / unfished


def effort_limit(share: float, hooking_mortality: float, **model: Any) -> float:
    """Return the effort at which trophy fish first fall to a `share` of their unfished number, or NaN.

    The effort is in angler-hours per hectare a year. The other arguments are as for `trophy_share`.
    """
    return first_effort(lambda efforts: trophy_share(efforts, hooking_mortality, **model) <= share)


def first_effort(reached: Callable[[Array], ArrayLike]) -> float:
    """Return the least effort at which a condition holds, or NaN. It need not hold at all higher efforts."""
    efforts = _SCAN
    for _ in range(4):
        hits = np.flatnonzero(reached(efforts))
        if not hits.size or hits[0] == 0:
            return float(efforts[0]) if hits.size else np.nan
        efforts = np.linspace(efforts[hits[0] - 1], efforts[hits[0]], 50)
    return float(efforts[-1])
