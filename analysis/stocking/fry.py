"""The fry submodel: how many resident and stocked fry survive a summer, and then a winter, together.

Equation numbers are those of Siegenthaler-Le Drian et al. (2012). Densities are per hectare.
"""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from analysis.estimators.curves import Array
from analysis.parameters.arguments import as_array, common_shape
from analysis.stocking.parameters import Arguments

BLOCK = 8_000

Rate = Array | float
# Given all fry, their mean survival at low density and the capacity: the log of their mean survival.
Curve = Callable[[Array, Array, Rate], Array]


class Survivors(NamedTuple):
    """Fish per hectare at the end of a season, by origin."""

    resident: Array
    stocked: Array


def summer_survivors(
    resident: ArrayLike,
    stocked: ArrayLike,
    mortality_ratio: ArrayLike,
    low_density_survival: ArrayLike = 0.1,
    capacity: ArrayLike = 1_000,
) -> Survivors:
    """Return the resident and stocked fry that live to late summer (equations 1 to 5).

    All arguments broadcast.

    Parameters
    ----------
    resident, stocked
        Emerged fry per hectare in spring.
    mortality_ratio
        The instantaneous mortality of stocked fry over that of resident fry.
    low_density_survival
        The share of resident fry that would survive without crowding.
    capacity
        The peak of the Ricker curve, in late-summer fry per hectare.

    Notes
    -----
    Above a ratio of 2, these equations let a few stocked fry raise the survival of residents slightly.
    """
    return _season(ricker_curve, resident, stocked, mortality_ratio, low_density_survival, capacity)


def winter_survivors(
    resident: ArrayLike,
    stocked: ArrayLike,
    mortality_ratio: ArrayLike,
    low_density_survival: ArrayLike,
    capacity: ArrayLike,
) -> Survivors:
    """Return the resident and stocked fish that live through their first winter.

    As `summer_survivors`, but `resident` and `stocked` are late-summer fry, and the total follows a hockey
    stick: it is proportional to the fry until it reaches `capacity` yearlings per hectare.
    """
    return _season(hockey_stick, resident, stocked, mortality_ratio, low_density_survival, capacity)


def ricker_curve(fry: Array, survival: Array, capacity: Rate) -> Array:
    """Return the log of mean summer survival (equation 1)."""
    return np.log(survival) - survival * fry / (math.e * capacity)


def hockey_stick(fry: Array, survival: Array, capacity: Rate) -> Array:
    """Return the log of mean winter survival."""
    return np.log(np.minimum(survival, capacity / fry))


def survive(
    curve: Curve, resident: Array, stocked: Array, ratio: Array, survival: Rate, capacity: Rate
) -> Survivors:
    """Take both kinds of fry through one season. The arguments are trusted."""
    fry = resident + stocked
    # Logs keep survival from underflowing, and the log of an absent group, −∞, gives it exactly no share.
    with np.errstate(divide="ignore", over="ignore", under="ignore"):
        empty = fry == 0
        divisor = fry + empty
        resident_share, stocked_share = (resident + empty) / divisor, stocked / divisor
        # Equation 5. A power with an array of exponents is slower than this.
        uncrowded = resident_share * survival + stocked_share * np.exp(ratio * np.log(survival))
        log_survival = np.maximum(curve(fry, uncrowded, capacity), -1e300)
        total = fry * np.exp(log_survival)
        if not stocked.any():
            return Survivors(total, 0 * total)
        balance = np.log(stocked_share) - ratio * np.log(resident_share) + (ratio - 1) * log_survival
        residents, stocked_fish = _share_out(balance, ratio)
        return Survivors(total * residents, total * stocked_fish)


def _share_out(balance: Array, ratio: Array) -> tuple[Array, Array]:
    """Return the shares u and v of the survivors, where u + v = 1 and v = exp(balance) u^ratio.

    This is equations 3 and 4 divided by the total. The search starts with the larger group holding every
    place, so neither share exceeds 1. It then shifts the log of resident survival by Newton's method, which
    cannot overshoot because log(u + v) is convex in that shift.
    """
    log_u, log_v = np.minimum(-balance / ratio, 0), np.minimum(balance, 0)
    # Single precision is several times faster, and the last step, in double precision, squares its error.
    # The floor keeps out numbers so small that the processor slows down.
    rough_u, rough_v, f = (np.maximum(a, -30).astype(np.float32) for a in (log_u, log_v, ratio))
    u, v, shift = np.exp(rough_u), np.exp(rough_v), np.float32(0)
    near = 1 + 2e-3 / f.max(initial=1)
    while True:
        both = u + v
        shift = shift - np.log(both) * both / (u + f * v)
        if not both.max(initial=1) > near:
            break
        u, v = np.exp(rough_u + shift), np.exp(rough_v + f * shift)
    u, v = np.exp(log_u + shift), np.exp(log_v + ratio * shift)
    last = (u + v - 1) / (u + ratio * v)
    return u * (1 - last), v * (1 - ratio * last)


def checked(**arguments: ArrayLike) -> list[Array]:
    """Return a public function's arguments as arrays, if they are in range and broadcast together."""
    arrays = {name: as_array(name, Arguments.model_fields[name], given) for name, given in arguments.items()}
    common_shape(arrays)
    return list(arrays.values())


def _season(curve: Curve, *arguments: ArrayLike) -> Survivors:
    """Check the arguments, and solve them in blocks small enough to stay in the processor's cache."""
    names = ("resident", "stocked", "mortality_ratio", "low_density_survival", "capacity")
    arrays = checked(**dict(zip(names, arguments, strict=True)))
    shape = np.broadcast(*arrays).shape
    flat = [np.broadcast_to(a, shape).ravel() if a.ndim else a for a in arrays]
    result = np.empty((2, *shape)).reshape(2, -1)
    for start in range(0, result.shape[1], BLOCK):
        block = slice(start, start + BLOCK)
        result[0, block], result[1, block] = survive(curve, *(a[block] if a.ndim else a for a in flat))
    return Survivors(*result.reshape(2, *shape))
