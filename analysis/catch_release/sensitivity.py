"""How the unfished population answers to its own rates: small nudges, and the paper's wide ranges."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from analysis.catch_release.model import simulate
from analysis.catch_release.parameters import MAX_LENGTH_MM, MAX_YEARS, Parameters, Rates
from analysis.catch_release.trophies import trophies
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


def sensitivities(*, years: int = 50, burn_in: int = 10, step: float = 0.01, **rates: Any) -> pd.DataFrame:
    """Return the relative change in the unfished mean and amplitude for each relative change in a rate.

    Each rate is changed by the proportion `step`. The other arguments are as for `simulate`. The columns
    `low` and `high` span the values that come from ending the averaging a few years earlier or later.
    """
    rates = Rates().model_dump() | rates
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


def wide_ranges(p: Parameters) -> pd.DataFrame:
    """Return unfished numbers over each range in the paper's methods, one rate at a time."""
    ages, adult = np.arange(p.ages), np.cumsum(p.maturity) > 0
    factors, shares, deaths = np.linspace(0.7, 1.5, 33), np.linspace(0, 1, 41), np.linspace(0, 0.9, 37)
    lines = [("length_mm", "All ages", factors, np.minimum(np.outer(factors, p.length_mm), MAX_LENGTH_MM))]
    for age in ages[adult][:4]:
        lines.append(("maturity", f"Age {age}", shares, np.where(ages == age, shares[:, None], p.maturity)))
    for line, chosen in [("Age 0", ages == 0), ("Age 1", ages == 1), ("Adults", adult)]:
        mortality = np.where(chosen, deaths[:, None], p.natural_mortality)
        lines.append(("natural_mortality", line, deaths, mortality))
    parts = []
    for rate, line, values, by_age in lines:
        run = simulate(0, **p.model | {rate: by_age})
        outcome = {"total": run.mean_by_age.to_numpy().sum(axis=1), "trophy": trophies(run, p.trophy_age)}
        parts.append(
            pd.DataFrame({"rate": rate.removesuffix("_mm"), "ages": line, "value": values} | outcome)
        )
    return pd.concat(parts, ignore_index=True)
