"""What a year class yields over its life under an angling rule."""

from dataclasses import dataclass
from types import SimpleNamespace

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy.special import exprel

from analysis.errors import InputError
from analysis.estimators.curves import Array, von_bertalanffy, weight_at_length
from analysis.management.parameters import Arguments, Parameters
from analysis.parameters.arguments import as_array, common_shape

LIMITS = {"": 0.5, "_low": 0.025, "_high": 0.975}
MAX_SCENARIOS = 2_000_000
_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(64)
_NEGLIGIBLE = 40  # a year class that has shrunk by exp(−40) adds nothing to its yield


@dataclass(frozen=True)
class Yield:
    """The outcome of `yield_per_recruit`. Each is a number, or an array if an argument was one.

    Attributes
    ----------
    yield_g, harvest
        The weight and number of fish that anglers keep, legally or not.
    hooking_deaths
        Fish that die after release.
    trophy_fish
        Trophy fish alive at any one time, if every year brings the same recruits.
    spr
        Spawning potential ratio: lifetime eggs as a share of those with no angling. NaN if none spawns.
    """

    yield_g: Array
    harvest: Array
    hooking_deaths: Array
    trophy_fish: Array
    spr: Array

    def summary(self, unfished: "Yield") -> pd.DataFrame:
        """Return each measure's median and 95% limits over the draws, which lie along the last axis."""
        draws = {name: pd.DataFrame(np.atleast_2d(value)) for name, value in vars(self).items()}
        draws = {"yield_kg": draws.pop("yield_g") / 1000} | draws
        draws["trophy_share"] = draws["trophy_fish"] / unfished.trophy_fish
        return pd.DataFrame(
            {name + end: draws[name].T.quantile(q) for name in draws for end, q in LIMITS.items()}
        )


def yield_per_recruit(
    *,
    linf: ArrayLike,
    k: ArrayLike,
    t0: ArrayLike = 0,
    log10_a: ArrayLike,
    b: ArrayLike,
    max_age: ArrayLike,
    natural_mortality: ArrayLike,
    capture_rate: ArrayLike,
    minimum_length_mm: ArrayLike = 0,
    slot_mm: tuple[ArrayLike, ArrayLike] | None = None,
    capture_rate_above_slot: ArrayLike | None = None,
    release_all: bool = False,
    catchable_length_mm: ArrayLike = 0,
    hooking_mortality: ArrayLike = 0,
    voluntary_release: ArrayLike = 0,
    noncompliance: ArrayLike = 0,
    trophy_length_mm: ArrayLike | None = None,
    maturity_age: ArrayLike = 2,
    fecundity_exponent: ArrayLike = Parameters.model_fields["fecundity_exponent"].default,
    recruits: ArrayLike = 1,
) -> Yield:
    """Follow recruits from age 0 to `max_age` under one rule (Beverton and Holt's model). Numbers broadcast.

    Parameters
    ----------
    linf, k, t0
        Von Bertalanffy growth, in mm and years.
    log10_a, b
        Weight in grams: log10 W = log10 a + b log10 L.
    natural_mortality, capture_rate
        Conditional yearly shares: of fish that would die with no angling, and of catchable fish that would be
        hooked if none died. They are `cm` and `cf` in FAMS and rFAMS.
    minimum_length_mm, slot_mm, release_all
        The rule: shorter fish go back, as do those between the slot's two lengths, or all fish.
    capture_rate_above_slot
        The capture rate of fish longer than the slot, if it differs.
    catchable_length_mm
        No shorter fish is hooked.
    hooking_mortality, voluntary_release, noncompliance
        Shares of released fish that die, of legal fish that are put back, and of anglers who ignore the rule.
    trophy_length_mm
        The shortest trophy fish. Without it, `trophy_fish` is NaN.
    maturity_age, fecundity_exponent
        Fish spawn at each whole age from `maturity_age`, with eggs in proportion to length to this power.

    Examples
    --------
    A minimum length and a protected slot, from the documentation of rFAMS:

    >>> life = dict(linf=592, k=0.2, t0=-0.3, log10_a=-5.528, b=3.273, max_age=15, recruits=100)
    >>> limit = dict(minimum_length_mm=200, natural_mortality=0.1)
    >>> round(yield_per_recruit(**life, **limit, capture_rate=0.1).yield_g)
    40818
    >>> slot = dict(slot_mm=(250, 325), capture_rate=0.45, capture_rate_above_slot=0.25)
    >>> round(yield_per_recruit(**life, **limit, **slot).yield_g)
    42308
    """
    x = _checked(locals())
    natural = -np.log1p(-x.natural_mortality)
    legal = 1 - x.voluntary_release
    protected = legal * x.noncompliance
    if release_all:
        legal = protected
    # Each stage of life has steady rates: the length at which it ends, its capture rate and the share kept.
    stages = [
        (x.catchable_length_mm, 0.0, 0.0),
        (x.minimum_length_mm, x.capture_rate, protected),
        (x.slot_mm[0], x.capture_rate, legal),
        (x.slot_mm[1], x.capture_rate, protected),
        (np.inf, x.capture_rate_above_slot, legal),
    ]
    trophy_age = np.nan if trophy_length_mm is None else _age_at(x.trophy_length_mm, x)
    start, alive = np.zeros(x.shape), np.broadcast_to(x.recruits, x.shape)
    yield_g, harvest, hooking_deaths, trophy_fish = np.zeros((4, *x.shape))
    angling = []
    for length_mm, rate, kept in stages:
        end = np.maximum(start, _age_at(length_mm, x))
        hooked = -np.log1p(-rate)
        taken, lost = hooked * kept, hooked * (1 - kept) * x.hooking_mortality
        z = natural + taken + lost
        fish_years = alive * _years_lived(z, end - start)
        harvest += taken * fish_years
        hooking_deaths += lost * fish_years
        if np.any(taken * fish_years):
            yield_g += taken * alive * _gram_years(start, end, z, x)
        grown = np.clip(trophy_age, start, end)
        trophy_fish += alive * np.exp(-z * (grown - start)) * _years_lived(z, end - grown)
        angling.append((start, end, taken + lost))
        start, alive = end, alive * np.exp(-z * (end - start))
    return Yield(yield_g[()], harvest[()], hooking_deaths[()], trophy_fish[()], _spr(natural, angling, x)[()])


def _age_at(length_mm: ArrayLike, x: SimpleNamespace) -> Array:
    """Return the age at which fish reach a length, held between 0 and the last age."""
    with np.errstate(divide="ignore"):
        return np.clip(x.t0 - np.log1p(-np.minimum(np.divide(length_mm, x.linf), 1)) / x.k, 0, x.max_age)


def _length_at(age: ArrayLike, x: SimpleNamespace) -> Array:
    return von_bertalanffy(np.maximum(age, x.t0), x.linf, x.k, x.t0)


def _years_lived(z: Array, span: Array) -> Array:
    """Return (1 − exp(−Z span)) / Z, in a form that holds at Z = 0."""
    return span * exprel(-z * span)


def _gram_years(start: Array, end: Array, z: Array, x: SimpleNamespace) -> Array:
    """Integrate weight times survival over a stage. The usual beta function overflows at large Z / K."""
    half = np.minimum(end - start, _NEGLIGIBLE / np.maximum(z, 1e-9)) / 2
    total = np.zeros(x.shape)
    for node, weight in zip(_NODES, _WEIGHTS, strict=True):
        elapsed = half * (1 + node)
        total += (
            weight * np.exp(-z * elapsed) * weight_at_length(_length_at(start + elapsed, x), x.log10_a, x.b)
        )
    return half * total


def _spr(natural: Array, angling: list[tuple[Array, Array, Array]], x: SimpleNamespace) -> Array:
    fished, unfished = np.zeros((2, *x.shape))
    for age in range(1, int(x.max_age.max()) + 1):
        spawns = (x.maturity_age <= age) & (age <= x.max_age)
        eggs = spawns * np.exp(-natural * age) * _length_at(age, x) ** x.fecundity_exponent
        unfished += eggs
        fished += eggs * np.exp(-sum(f * (np.clip(age, start, end) - start) for start, end, f in angling))
    with np.errstate(invalid="ignore"):
        return fished / unfished


def _checked(given: dict) -> SimpleNamespace:
    """Return the arguments as arrays within their ranges, with the `shape` to which they broadcast."""
    if not isinstance(given["release_all"], bool | np.bool_):
        raise InputError(f"release_all must be True or False, not {given['release_all']!r}.")
    fields = Parameters.model_fields | Arguments.model_fields
    fields |= dict.fromkeys(["minimum_length_mm", "slot_mm"], fields["length_mm"])
    fields["capture_rate_above_slot"] = fields["capture_rate"]
    values = {name: value for name, value in given.items() if name in fields}
    slot = values.pop("slot_mm")
    if values["capture_rate_above_slot"] is None:
        values["capture_rate_above_slot"] = values["capture_rate"]
    elif slot is None:
        raise InputError("capture_rate_above_slot needs slot_mm too.")
    if values["trophy_length_mm"] is None:
        del values["trophy_length_mm"]
    arrays = {name: as_array(name, fields[name], value) for name, value in values.items()}
    try:
        low, high = (arrays["minimum_length_mm"],) * 2 if slot is None else slot
    except (TypeError, ValueError):
        raise InputError(f"slot_mm must be two lengths, such as (250, 325), not {slot}.") from None
    low, high = (as_array("slot_mm", fields["slot_mm"], length) for length in (low, high))
    shape = common_shape(arrays | {"slot_mm[0]": low, "slot_mm[1]": high})
    if not 0 < np.prod(shape, dtype=float) <= MAX_SCENARIOS:
        raise InputError(f"One call takes from 1 to {MAX_SCENARIOS:,} scenarios, not the shape {shape}.")
    if np.any(low > high) or np.any(low < arrays["minimum_length_mm"]):
        raise InputError("slot_mm must give the shorter length first, and none below minimum_length_mm.")
    return SimpleNamespace(**arrays, slot_mm=(low, high), shape=shape)
