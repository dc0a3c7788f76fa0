"""Angling rules compared in one water, over every draw of its rates."""

from collections.abc import Mapping

import pandas as pd

from analysis.management.per_recruit import Yield


def rank_rules(outcomes: Mapping[str, Yield], unfished: Yield, trophy_target: float = 0.5) -> pd.DataFrame:
    """Return rules from best to worst, with the share of draws that each wins.

    Rules that keep `trophy_target` of the unfished trophy fish go by yield, and the rest follow in order of
    their trophy fish. `outcomes` has each rule's `yield_per_recruit` by name, with a value for each draw.
    """

    def merit(trophy_share: pd.DataFrame, yield_kg: pd.DataFrame) -> pd.DataFrame:
        return yield_kg.mask(trophy_share < trophy_target, trophy_share - 2)

    table = pd.concat([outcome.summary(unfished) for outcome in outcomes.values()], ignore_index=True)
    trophies = pd.DataFrame([outcome.trophy_fish for outcome in outcomes.values()])
    by_draw = merit(trophies / unfished.trophy_fish, pd.DataFrame([o.yield_g for o in outcomes.values()]))
    wins = by_draw == by_draw.max()
    table["meets_target"] = ~(table["trophy_share"] < trophy_target)
    table["chance_best"] = (wins / wins.sum()).mean(axis=1)
    rank = merit(table["trophy_share"], table["yield_kg"]).rank(method="min", ascending=False)
    table.insert(0, "rule", list(outcomes))
    table.insert(0, "rank", rank.astype(int))
    return table.sort_values("rank", kind="stable")
