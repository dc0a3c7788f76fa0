"""The paper's three experiments, each a set of scenarios, and its conclusions as tests of them."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from analysis.ledger.verdicts import Statement
from analysis.stocking.equilibrium import eggs_per_female, fry_per_yearling, settle
from analysis.stocking.life_cycle import project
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


def _plan(p: Parameters) -> tuple[pd.DataFrame, list[float], list[float]]:
    """Return the scenarios as a table, with the stocking density and the ratio of each."""
    ratios = p.mortality_ratios
    names = ["unstocked", *(f"ratio {ratio:g}" for ratio in ratios)]
    table = pd.DataFrame({"scenario": names, "mortality_ratio": [np.nan, *ratios]})
    return table, [0.0] + [p.stocked_per_ha] * len(ratios), [1.0, *ratios]


def run(p: Parameters) -> Experiment:
    plan, stocked, ratios = _plan(p)
    histories = project(p, stocked, ratios)
    spread = {
        name: np.percentile(getattr(histories, name)[:, p.burn_in :], PERCENTILES, axis=(1, 2))
        for name in MEASURES
    }
    older = histories.older_fish[:, p.burn_in :].mean(axis=1)
    gain_low, gain_high = np.percentile(older - older[0], [5, 95], axis=1)
    low, ancestry, high = np.percentile(histories.hatchery_ancestry, [25, 50, 75], axis=2)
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


def settled(*experiments: Parameters) -> list[pd.DataFrame]:
    """Return the scenarios at equilibrium, for experiments that differ only in stocking and reproduction."""
    plan, _, ratios = _plan(experiments[0])
    stocked, offspring = [_plan(p)[1] for p in experiments], [[fry_per_yearling(p)] for p in experiments]
    state = settle(experiments[0], stocked, ratios, np.array(offspring))
    columns = state._asdict() | {"total_fry": state.resident_fry + state.stocked_fry}
    return [plan.assign(**{name: rows[i] for name, rows in columns.items()}) for i in range(len(experiments))]


def changes(scenarios: pd.DataFrame, measure: str) -> pd.Series:
    """Return the proportional change that stocking makes, indexed by mortality ratio."""
    values = scenarios.set_index("mortality_ratio")[measure]
    return (values.iloc[1:] / values.iloc[0] - 1).sort_index()


def conclusions(usual: pd.DataFrame, heavy: pd.DataFrame, poor: pd.DataFrame) -> dict[str, Statement]:
    """Test the paper's conclusions on the three experiments in its reach, by the ids of their claims."""
    fry, older, resident = (changes(usual, name) for name in ("total_fry", "older_fish", "resident_fry"))
    fit, frail = resident[resident.index < 2], resident[resident.index >= 2]
    crowded = changes(heavy, "resident_fry")
    fewest = heavy["resident_fry"].iloc[1:].min() * Parameters().area_ha
    # Per hectare, since a poor reach may hold no fish at all without stocking.
    before, after = poor["older_fish"].iloc[0], poor["older_fish"].iloc[1:].max()
    return {
        "no-more-fry": Statement(not fry.max() > NEGLIGIBLE, _span(fry)),
        "no-more-older": Statement(not older.max() > NEGLIGIBLE, _span(older)),
        "low-ratios-displace": Statement(bool(fit.max() < -NEGLIGIBLE), _span(fit)),
        "high-ratios-harmless": Statement(not frail.abs().max() > NEGLIGIBLE, _span(frail)),
        "effect-fades": Statement(resident.abs().is_monotonic_decreasing, _span(resident)),
        "poor-reach-gains": Statement(
            bool(after > before * (1 + NEGLIGIBLE)), f"from {before:,.0f} to {after:,.0f} per hectare at best"
        ),
        "heavy-displaces": Statement(
            bool((crowded < 2 * resident)[fit.index].all()), _span(crowded[fit.index])
        ),
        "heavy-extinction": Statement(bool(fewest < 1), f"{fewest:.1f} resident fry in the reach at worst"),
    }


def _span(shares: pd.Series) -> str:
    return " to ".join(f"{share:+z.1%}" for share in (shares.min(), shares.max())).replace("-", "−")
