"""The chapter's experiments, for one set of parameters."""

from dataclasses import replace
from functools import cached_property
from itertools import product
from typing import Any

import numpy as np
import pandas as pd

from analysis.errors import InputError
from analysis.ledger import published
from analysis.management import assumptions
from analysis.management.parameters import Parameters
from analysis.management.projection import Population, Projection, project
from analysis.management.regulations import LIMITS, Regulations
from analysis.management.vital_rates import vital_rates

RATE_NAMES = {
    "linf": "L∞ (mm)",
    "k": "K (per year)",
    "t0": "t₀ (years)",
    "z": "Z (per year)",
    "abundance": "Abundance",
}
BACKFIRE_RATES = (0.0, 0.1, 0.2, 0.3, 0.4, 0.6, 0.8)


class Study:
    def __init__(self, parameters: Parameters) -> None:
        self.parameters = parameters
        fish, marks = self.readings = [parameters.read("fish"), parameters.read("marks")]
        if fish and marks and len({fish.length_type, marks.length_type} - {None}) > 1:
            raise InputError(
                f"The fish have {fish.length_type} lengths and the marks {marks.length_type}. Convert one."
            )
        self.rates = vital_rates(parameters, *(reading.table for reading in self.readings if reading))
        self.regulations = Regulations(self.rates, parameters)
        self.population = Population.of(self.rates, parameters)
        self.assumptions = assumptions.table(parameters, self._values)
        self.idaho = published.table("demographics", "table_3")
        self._runs: dict[tuple[float, float], Projection] = {}

    def run(self, removal_rate: float, yy_stocking_rate: float) -> Projection:
        plan = (removal_rate, yy_stocking_rate)
        if plan not in self._runs:
            self._runs[plan] = project(self.population, *plan)
        return self._runs[plan]

    @cached_property
    def _values(self) -> dict[str, Any]:
        """This run's parameters, those left to the water, and the four more that `varied` can change."""
        return self.parameters.model_dump() | {
            "max_age": self.rates.max_age,
            "weight_length": self.rates.weight_length,
            "spare_yy": self.rates.spare_yy,
            "survival": np.exp(-self.rates.estimates["z"]),
            "growth": 1.0,
            "true_abundance": 1.0,
            "true_removal": 1.0,
        }

    def varied(self, removal_rate: float, yy_stocking_rate: float, **changes: Any) -> Projection:
        """Run a plan with other rates, in a population that is again in balance before removal begins."""
        if all(self._values[name] == value for name, value in changes.items()):
            return self.run(removal_rate, yy_stocking_rate)
        new, draws = self._values | changes, self.rates.draws
        draws = draws.assign(
            z=draws["z"] * np.log(new["survival"]) / np.log(self._values["survival"]),
            linf=draws["linf"] * new["growth"],
            abundance=draws["abundance"] * new["true_abundance"],
        )
        rates = replace(self.rates, draws=draws, max_age=new["max_age"])
        population = Population.of(rates, self.parameters.model_copy(update=changes))
        return project(population, min(removal_rate * new["true_removal"], 1), yy_stocking_rate)

    @property
    def plan(self) -> tuple[float, float]:
        return self.parameters.removal_rate, self.parameters.yy_stocking_rate

    @cached_property
    def water(self) -> pd.DataFrame:
        rates = self.rates
        limits = rates.draws.quantile([LIMITS["_low"], LIMITS["_high"]]).set_axis(["low", "high"]).T
        table = pd.DataFrame({"rate": RATE_NAMES, "estimate": rates.estimates}).join(limits)
        return table.assign(source=pd.Series(rates.sources))

    @cached_property
    def suppression(self) -> pd.DataFrame:
        rows = [
            {"removal_rate": removal, "yy_stocking_rate": stocking}
            | self.run(removal, stocking).summary()
            | {"share_removed": self.population.share_removed(removal)}
            | {"yy_per_year": self.population.fingerlings(stocking)}
            for removal, stocking in product(self.parameters.removals, self.parameters.stockings)
        ]
        return pd.DataFrame(rows)

    @cached_property
    def backfire(self) -> pd.DataFrame:
        """Wild fish in the second half of the horizon, under removal alone, as a share of those with none."""
        own = self.parameters.compensation
        strong = max(own, assumptions.STRONG_COMPENSATION)
        rows = []
        for curve, strength in dict.fromkeys([("beverton-holt", own), ("ricker", own), ("ricker", strong)]):
            runs = [self.varied(rate, 0, recruitment=curve, compensation=strength) for rate in BACKFIRE_RATES]
            late = pd.DataFrame([run.wild[len(run.wild) // 2 :].mean(axis=0) for run in runs]).T
            shares = late.div(late[0].where(late[0] > 0), axis=0)
            columns = {"recruitment": curve, "compensation": strength, "removal_rate": BACKFIRE_RATES}
            rows.append(
                pd.DataFrame(columns | {f"share{end}": shares.quantile(q) for end, q in LIMITS.items()})
            )
        return pd.concat(rows, ignore_index=True)

    @cached_property
    def by_survival(self) -> pd.DataFrame:
        """This run's plan across Table 3's survivals, holding either compensation or egg survival steady."""
        own, rows = self.parameters.compensation, []
        for survival in np.linspace(self.idaho["s"].min(), self.idaho["s"].max(), 6):
            eggs = self.population.lifetime_eggs(survival / self._values["survival"])
            for held, compensation in (("compensation", own), ("egg survival", own * eggs)):
                row = {"held": held, "survival": survival, "compensation": compensation}
                # At 1 or less, the population would die out unaided, and has no balance to start from.
                if compensation > 1:
                    row |= self.varied(
                        *self.plan, survival=survival, compensation=min(compensation, 1e6)
                    ).summary()
                rows.append(row)
        return pd.DataFrame(rows)

    @cached_property
    def unknowns(self) -> pd.DataFrame:
        """This run's plan with each unknown at the ends of its range, from the most to the least telling."""
        rows = []
        for name, (words, *span) in assumptions.spans(self._values, self.idaho["s"]).items():
            row: dict[str, Any] = {"unknown": name, "description": words}
            tried = sorted([*span, self._values[name]])
            for end, value in (("low", tried[0]), ("high", tried[-1])):
                result = self.varied(*self.plan, **{name: value}).summary()
                row |= {end: value, f"years_at_{end}": result["median_years"]}
                row[f"probability_at_{end}"] = result["eradication_probability"]
            rows.append(row)
        table = pd.DataFrame(rows)
        # For the order alone, a median beyond the horizon counts as one year past it.
        years = table[["years_at_low", "years_at_high"]].fillna(self.parameters.years + 1)
        swings = pd.DataFrame(
            {
                "years": np.ptp(years.to_numpy(), axis=1),
                "chance": (table["probability_at_high"] - table["probability_at_low"]).abs(),
            }
        )
        return table.loc[swings.sort_values(["years", "chance"], ascending=False, kind="stable").index]

    @cached_property
    def headline(self) -> dict[str, Any]:
        best = self.regulations.ranking.iloc[0]
        return {
            "waterbody": self.rates.name,
            "abundance": self.rates.estimates["abundance"],
            "share_removed": self.population.share_removed(self.parameters.removal_rate),
            **self.run(*self.plan).summary(),
            "best_rule": best["rule"],
            "best_rule_yield_kg": best["yield_kg"],
            "best_rule_trophy_share": best["trophy_share"],
            "trophy_length_mm": self.regulations.trophy_length_mm,
        }
