"""Angling rules compared in one water, over every draw of its rates."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from analysis.errors import InputError
from analysis.estimators.curves import von_bertalanffy
from analysis.management.parameters import Parameters
from analysis.management.per_recruit import Yield, yield_per_recruit
from analysis.management.rules import MAX_LENGTH_MM, Rule
from analysis.management.vital_rates import GROWTH, VitalRates

RECRUITS = 1000
LIMITS = {"": 0.5, "_low": 0.025, "_high": 0.975}
_SHARED = {
    "capture_rate",
    "catchable_length_mm",
    "hooking_mortality",
    "voluntary_release",
    "noncompliance",
    "maturity_age",
    "fecundity_exponent",
}


@dataclass(frozen=True, eq=False)
class Regulations:
    rates: VitalRates
    p: Parameters

    @cached_property
    def trophy_length_mm(self) -> float:
        best, last = self.rates.estimates, self.rates.max_age
        age = min(1 + np.log(10) / (best["z"] * (1 - self.p.fishing_share)), 0.75 * last)
        usual, longest = von_bertalanffy([age, last], *(best[name] for name in GROWTH))
        if self.p.trophy_length_mm is None:
            # Rounding up must not pass the length of the oldest fish.
            return float(np.clip(min(round(usual, -1), (longest - 1) // 10 * 10), 40, MAX_LENGTH_MM))
        if self.p.trophy_length_mm >= longest:
            raise InputError(
                f"{self.rates.name}: the average fish is {longest:.0f} mm long at age {last}, and so never "
                f"reaches trophy_length_mm ({self.p.trophy_length_mm:g}). Lower it, or raise max_age."
            )
        return self.p.trophy_length_mm

    @cached_property
    def rules(self) -> list[Rule]:
        if self.p.rules:
            return list(dict.fromkeys(map(Rule.parse, self.p.rules)))
        trophy = self.trophy_length_mm
        middling = 0.75 * trophy // 10 * 10
        return [
            Rule(),
            Rule(middling),
            Rule(trophy),
            Rule(slot_mm=(middling, trophy)),
            Rule(release_all=True),
        ]

    @cached_property
    def notes(self) -> list[str]:
        shortest = self.p.catchable_length_mm
        notes = [
            f'The rule "{rule.name}" protects no fish, since anglers catch none under {shortest:g} mm.'
            for rule in self.rules
            if 0 < max(rule.slot_mm or [rule.minimum_length_mm]) <= shortest
        ]
        if short := np.count_nonzero(self._outcome(capture_rate=0).trophy_fish == 0):
            notes.append(
                f"In {short:,} of the {self.p.replicates:,} draws, no fish grows to trophy length. Those "
                "draws have no share of trophy fish, and rank the rules by yield alone."
            )
        return notes

    def _outcome(self, **changes: Any) -> Yield:
        draws, (log10_a, b) = self.rates.draws, self.rates.weight_length
        return yield_per_recruit(
            **{name: draws[name].to_numpy() for name in GROWTH},
            **self.p.model_dump(include=_SHARED) | changes,
            natural_mortality=-np.expm1(-np.minimum(draws["z"] * (1 - self.p.fishing_share), 30)),
            log10_a=log10_a,
            b=b,
            max_age=self.rates.max_age,
            trophy_length_mm=self.trophy_length_mm,
            recruits=RECRUITS,
        )

    def _measures(self, outcomes: list[Yield]) -> dict[str, pd.DataFrame]:
        """Return each measure as a table of draws by outcomes."""
        measures = {
            name: pd.DataFrame(np.vstack([getattr(outcome, name) for outcome in outcomes]).T)
            for name in ("yield_g", "harvest", "hooking_deaths", "trophy_fish", "spr")
        }
        unfished = self._outcome(capture_rate=0).trophy_fish
        return {
            "yield_kg": measures.pop("yield_g") / 1000,
            **measures,
            "trophy_share": measures["trophy_fish"].div(unfished, axis=0),
        }

    def _merit(self, trophy_share: pd.DataFrame, yield_kg: pd.DataFrame) -> pd.DataFrame:
        """Rules that meet the trophy target go by yield, and the rest below them by their trophy fish."""
        return yield_kg.mask(trophy_share < self.p.trophy_target, trophy_share - 2)

    @cached_property
    def ranking(self) -> pd.DataFrame:
        """The rules from best to worst, for each 1,000 recruits, with the share of draws that each wins."""
        measures = self._measures([self._outcome(**rule._asdict()) for rule in self.rules])
        table = pd.DataFrame({"rule": [rule.name for rule in self.rules]} | _summary(measures))
        by_draw = self._merit(measures["trophy_share"], measures["yield_kg"])
        wins = by_draw.eq(by_draw.max(axis=1), axis=0)
        table["meets_target"] = ~(table["trophy_share"] < self.p.trophy_target)
        table["chance_best"] = wins.div(wins.sum(axis=1), axis=0).mean()
        rank = self._merit(table["trophy_share"], table["yield_kg"]).rank(method="min", ascending=False)
        table.insert(0, "rank", rank.astype(int))
        return table.sort_values("rank", kind="stable")

    @cached_property
    def by_minimum_length(self) -> pd.DataFrame:
        longest = min(1.25 * self.trophy_length_mm, MAX_LENGTH_MM)
        lengths = np.linspace(min(self.p.catchable_length_mm, longest), longest, 20)
        measures = self._measures([self._outcome(minimum_length_mm=lengths[:, None])])
        return pd.DataFrame({"minimum_length_mm": lengths} | _summary(measures))


def _summary(measures: dict[str, pd.DataFrame]) -> dict[str, pd.Series]:
    return {name + end: draws.quantile(q) for name, draws in measures.items() for end, q in LIMITS.items()}
