"""How the unfished population answers to its own rates: small nudges, and the paper's wide ranges."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from analysis.catch_release.model import simulate
from analysis.catch_release.parameters import MAX_LENGTH_MM, MAX_YEARS
from analysis.estimators.curves import Array

WINDOW_SHIFT = 4
"""Years by which the end of the averaging window is moved either way: about half of the paper's cycle."""


def nudged(rates: dict[str, Any], step: float) -> Iterator[tuple[str, float, dict[str, Any]]]:
    """Give each rate of the paper's Table 4, the relative step taken, and the rates after that step."""
    adult = np.cumsum(rates["maturity"]) > 0
    # The oldest fish all die, whatever their mortality is said to be.
    younger = np.arange(len(adult)) < len(adult) - 1
    changes: list[tuple[str, str, Any, float]] = [
        ("adult_mortality", "natural_mortality", adult & younger, 1),
        ("juvenile_mortality", "natural_mortality", ~adult, 1),
        ("length", "length_mm", True, MAX_LENGTH_MM),
        ("maturity", "maturity", True, 1),
        ("ricker_a", "ricker_a", True, 1),
        ("ricker_b", "ricker_b", True, 1),
    ]
    for label, name, ages, ceiling in changes:
        value = np.asarray(rates[name])
        taken = step if np.all(value * (1 + step * ages) <= ceiling) else -step
        yield label, taken, rates | {name: value * (1 + taken * ages)}


def local(rates: dict[str, Any], years: int, burn_in: int, step: float = 0.01) -> pd.DataFrame:
    """Return the relative change in mean and amplitude for each relative change in a rate.

    `low` and `high` span the values that come from ending the averaging window a few years earlier or later.
    """
    adult = np.cumsum(rates["maturity"]) > 0
    groups = {"adult": adult, "juvenile": ~adult, "total": np.full_like(adult, True)}
    ends = [years, *range(max(burn_in + 1, years - WINDOW_SHIFT), min(years + WINDOW_SHIFT, MAX_YEARS) + 1)]

    def measured(changed: dict[str, Any]) -> Array:
        density = simulate(0, years=max(ends), **changed, burn_in=burn_in).trajectory()[0]
        series = density @ np.transpose(list(groups.values()))
        windows = [series[burn_in + 1 : end + 1] for end in ends]
        means = np.array([window.mean(axis=0) for window in windows])
        ranges = np.array([np.ptp(window, axis=0) for window in windows])
        # A population at rest has an amplitude of rounding error, and no sensitivity of it.
        values = np.hstack([means, np.where(ranges > 1e-6 * means, ranges, 0)])
        return np.where(values > 0, values, np.nan)

    base = measured(rates)
    index = pd.MultiIndex.from_product([["mean", "amplitude"], groups], names=["measure", "group"])
    parts = []
    for label, taken, changed in nudged(rates, step):
        s = pd.DataFrame((measured(changed) / base - 1).T / taken, index)
        parts.append(
            pd.DataFrame({"rate": label, "sensitivity": s[0], "low": s.min(axis=1), "high": s.max(axis=1)})
        )
    return pd.concat(parts).reset_index()


def wide_ranges(rates: dict[str, Any]) -> Iterator[tuple[str, str, Array, dict[str, Array]]]:
    """Give each range in the paper's methods: the rate, the ages changed, its values, and the new rates."""
    ages = np.arange(len(rates["maturity"]))
    adult = np.cumsum(rates["maturity"]) > 0
    factors = np.linspace(0.7, 1.5, 33)
    yield (
        "length",
        "All ages",
        factors,
        {"length_mm": np.minimum(np.outer(factors, rates["length_mm"]), MAX_LENGTH_MM)},
    )

    shares = np.linspace(0, 1, 41)
    for age in ages[adult][:4]:
        maturity = np.where(ages == age, shares[:, None], rates["maturity"])
        yield "maturity", f"Age {age}", shares, {"maturity": maturity}

    deaths = np.linspace(0, 0.9, 37)
    for line, chosen in [("Age 0", ages == 0), ("Age 1", ages == 1), ("Adults", adult)]:
        mortality = np.where(chosen, deaths[:, None], rates["natural_mortality"])
        yield "natural_mortality", line, deaths, {"natural_mortality": mortality}
