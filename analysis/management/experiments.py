"""A plan tried under other assumptions, each time in a population that is in balance before removal."""

from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from analysis.management import assumptions
from analysis.management.per_recruit import LIMITS
from analysis.management.projection import Population, balanced_population, project_all

BACKFIRE_RATES = (0.0, 0.1, 0.2, 0.3, 0.4, 0.6, 0.8)


def _varied(
    population: Population, removal_rate: float, yy_stocking_rate: float, **changes: Any
) -> tuple[Population, float, float]:
    now, draws = assumptions.values(population.water), population.water.draws
    new = now | changes
    if new != now:
        draws = draws.assign(
            z=draws["z"] * np.log(new["survival"]) / np.log(now["survival"]),
            linf=draws["linf"] * new["growth"],
            abundance=draws["abundance"] * new["true_abundance"],
        )
        p = population.p.model_copy(update=changes)
        population = balanced_population(
            replace(population.water, draws=draws, max_age=new["max_age"], parameters=p)
        )
    return population, min(removal_rate * new["true_removal"], 1), yy_stocking_rate


def light_removal(population: Population) -> pd.DataFrame:
    """Return wild fish in the horizon's second half under removal alone, as a share of those with none."""
    own, rows = population.p.compensation, []
    strong = max(own, assumptions.STRONG_COMPENSATION)
    for curve, strength in dict.fromkeys([("beverton-holt", own), ("ricker", own), ("ricker", strong)]):
        changed = _varied(population, 0, 0, recruitment=curve, compensation=strength)[0]
        runs = changed.project_plans(BACKFIRE_RATES, [0]).values()
        late = pd.DataFrame([run.wild[len(run.wild) // 2 :].mean(axis=0) for run in runs]).T
        shares = late.div(late[0].where(late[0] > 0), axis=0)
        columns = {"recruitment": curve, "compensation": strength, "removal_rate": BACKFIRE_RATES}
        rows.append(pd.DataFrame(columns | {f"share{end}": shares.quantile(q) for end, q in LIMITS.items()}))
    return pd.concat(rows, ignore_index=True)


def across_survivals(population: Population, removal_rate: float, yy_stocking_rate: float) -> pd.DataFrame:
    """Run a plan across Idaho's range of survival, holding either compensation or egg survival steady."""
    own, plans = population.p.compensation, {}
    rows: list[dict[str, Any]] = []
    for survival in np.linspace(*assumptions.SURVIVALS, 6):
        eggs = population.lifetime_eggs(survival / population.water.survival)
        for held, compensation in (("compensation", own), ("egg survival", own * eggs)):
            # At 1 or less, the population would die out unaided, and has no balance to start from.
            if compensation > 1:
                changes = {"survival": survival, "compensation": min(compensation, 1e6)}
                plans[len(rows)] = _varied(population, removal_rate, yy_stocking_rate, **changes)
            rows.append({"held": held, "survival": survival, "compensation": compensation})
    return pd.DataFrame(rows).join(
        pd.DataFrame([run.summary() for run in project_all(plans.values())], list(plans))
    )


def rank_unknowns(population: Population, removal_rate: float, yy_stocking_rate: float) -> pd.DataFrame:
    """Run a plan with each unknown at the ends of its range, and list them from the most telling."""
    spans = assumptions.spans(assumptions.values(population.water))
    table = pd.DataFrame({"unknown": list(spans), "description": [span[0] for span in spans.values()]})
    for side, end in enumerate(("low", "high"), 1):
        tried = {name: span[side] for name, span in spans.items()}
        plans = (_varied(population, removal_rate, yy_stocking_rate, **{name: tried[name]}) for name in tried)
        results = pd.DataFrame([run.summary() for run in project_all(plans)])
        table[end], table[f"years_at_{end}"] = list(tried.values()), results["median_years"]
        table[f"probability_at_{end}"] = results["eradication_probability"]
    # For the order alone, a median beyond the horizon counts as one year past it.
    years = table[["years_at_low", "years_at_high"]].fillna(population.p.years + 1).to_numpy()
    chance = (table["probability_at_high"] - table["probability_at_low"]).abs()
    return table.iloc[np.lexsort((-chance, -np.ptp(years, axis=1)))]
