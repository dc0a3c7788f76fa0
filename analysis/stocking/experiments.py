"""The paper's three experiments, each a set of scenarios, and its conclusions as tests of them."""

import json
from collections.abc import Sequence
from copy import deepcopy
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np
import pandas as pd

from analysis.estimators.curves import Array
from analysis.stocking.equilibrium import eggs_per_female, fry_per_yearling, settle, together
from analysis.stocking.life_cycle import Histories, project
from analysis.stocking.parameters import Parameters

# The paper read its results from box plots. Throughout, a change counts once it passes this share.
NEGLIGIBLE = 0.01
HEAVY_STOCKED_FRY = 5_000.0
MEASURES = ("resident_fry", "stocked_fry", "older_fish", "total_fry", "emerged_fry")
PERCENTILES = (5, 25, 50, 75, 95)


@dataclass(frozen=True)
class Experiment:
    """Summaries of the simulated scenarios, of which the first is unstocked. Densities are per hectare.

    Attributes
    ----------
    scenarios
        Medians over years and replicates. `gain_low` and `gain_high` are the 5th and 95th percentiles,
        among replicates, of mean older fish less those of the same replicate unstocked.
    spread
        The percentiles of each measure, for box plots.
    cost
        By year: hatchery ancestry (median and quartiles), and the share of replicates in which
        the wild lineage has by then been below the threshold.
    """

    parameters: Parameters
    scenarios: pd.DataFrame
    spread: pd.DataFrame
    cost: pd.DataFrame

    def but(self, **changes: Any) -> "Experiment":
        """Repeat the experiment with some parameters changed. A female lays as many eggs as before."""
        own = self.parameters.as_dict() | {"natural_fry_per_ha": None, "eggs_per_female": None}
        p = Parameters.checked(own | changes, "but")
        held = not (p.natural_fry_per_ha or "eggs_per_female" in changes)
        return run(p.but(eggs_per_female=eggs_per_female(self.parameters)) if held else p)


def compare_stocking(**parameters: Any) -> Experiment:
    """Simulate a reach with no stocking, and with `stocked_fry` at each of the `mortality_ratios`.

    It takes the parameters that `troutbook params stocking` lists. Their defaults are the paper's reach.
    """
    return run(Parameters.checked(parameters, "compare_stocking"))


def designs(p: Parameters) -> list[Parameters]:
    """Return the paper's reach as it is, under heavy stocking, and with poor incubation."""
    held, poor = p.but(eggs_per_female=eggs_per_female(p)), p.incubation_success * p.poor_incubation_share
    return [p, held.but(stocked_fry=HEAVY_STOCKED_FRY), held.but(incubation_success=poor)]


def _plan(p: Parameters) -> tuple[dict[str, list[Any]], Array, Array]:
    """Return the columns that name the scenarios, with the stocking density and the ratio of each."""
    ratios = p.mortality_ratios
    names: dict[str, list[Any]] = {
        "scenario": ["unstocked", *(f"ratio {r:g}" for r in ratios)],
        "mortality_ratio": [np.nan, *ratios],
    }
    return names, np.multiply.outer([0] + [1] * len(ratios), p.stocked_per_ha), np.array([1.0, *ratios])


def percentiles(values: Array, percents: Sequence[float]) -> Array:
    """As `np.percentile` along the last axis, but by sorting, which is several times faster."""
    place, values = np.divide(percents, 100) * (values.shape[-1] - 1), np.sort(values)
    low, high = (values[..., rounded(place).astype(int)] for rounded in (np.floor, np.ceil))
    return np.moveaxis(low + (high - low) * (place % 1), -1, 0)


def _spread(p: Parameters, histories: Histories, percents: Sequence[float]) -> dict[str, Array]:
    kept = {name: getattr(histories, name)[:, p.burn_in :] for name in MEASURES}
    return {name: percentiles(values.reshape(len(values), -1), percents) for name, values in kept.items()}


def medians(p: Parameters) -> pd.DataFrame:
    """Return only the median densities of an experiment."""
    names, *plan = _plan(p)
    return pd.DataFrame(names | {name: row for name, (row,) in _spread(p, project(p, *plan), [50]).items()})


def run(p: Parameters) -> Experiment:
    # The ledger asks for the very experiments that the book's page has just run.
    return deepcopy(_run(p.model_dump_json()))


@lru_cache(maxsize=4)
def _run(values: str) -> Experiment:
    p = Parameters.model_construct(**json.loads(values))
    names, stocked, ratios = _plan(p)
    plan, histories = pd.DataFrame(names), project(p, stocked, ratios)
    spread = _spread(p, histories, PERCENTILES)
    older = histories.older_fish[:, p.burn_in :].mean(axis=1)
    gain_low, gain_high = np.percentile(older - older[0], [5, 95], axis=1)
    low, ancestry, high = percentiles(histories.hatchery_ancestry, [25, 50, 75])
    risk = (np.minimum.accumulate(histories.wild_lineage, axis=1) < p.wild_threshold_per_ha).mean(axis=2)

    scenarios = plan[["scenario"]].assign(
        **{name: values[PERCENTILES.index(50)] for name, values in spread.items()},
        mortality_ratio=plan["mortality_ratio"],
        gain_low=gain_low,
        gain_high=gain_high,
        hatchery_ancestry=ancestry[:, -1],
        lineage_risk=risk[:, -1],
    )
    boxes = pd.concat(
        plan.assign(measure=name, **{f"p{q}": row for q, row in zip(PERCENTILES, values, strict=True)})
        for name, values in spread.items()
    )
    yearly = {"hatchery_ancestry": ancestry, "ancestry_low": low, "ancestry_high": high, "lineage_risk": risk}
    cost = plan.merge(pd.DataFrame({"year": np.arange(1, p.years + 1)}), how="cross")
    cost = cost.assign(**{name: values.ravel() for name, values in yearly.items()})
    return Experiment(p, scenarios, boxes.reset_index(drop=True), cost)


def settled(*variants: Parameters) -> list[pd.DataFrame]:
    """Return each variant's scenarios at equilibrium."""
    p = together(variants)
    names, stocked, ratios = _plan(p)
    offspring = np.broadcast_to(fry_per_yearling(p), len(variants))
    state = settle(p, stocked.reshape(len(ratios), -1), ratios[:, None], offspring)
    columns = state._asdict() | {"total_fry": state.resident_fry + state.stocked_fry}
    return [
        pd.DataFrame(names | {name: rows[:, i] for name, rows in columns.items()})
        for i in range(len(variants))
    ]


def changes(scenarios: pd.DataFrame, measure: str) -> pd.Series:
    """Return the proportional change that stocking makes, indexed by mortality ratio."""
    ratios, values = scenarios["mortality_ratio"].to_numpy(), scenarios[measure].to_numpy()
    with np.errstate(divide="ignore", invalid="ignore"):
        return pd.Series(values[1:] / values[0] - 1, ratios[1:]).sort_index()
