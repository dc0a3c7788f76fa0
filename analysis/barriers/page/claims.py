"""Recompute the claims of Josephson, Krueger and Sullivan (2001)."""

from dataclasses import replace

import numpy as np
from scipy.special import chdtrc

from analysis.barriers import compare_availability, net_catches, split_lakes
from analysis.barriers.contrasts import by_period
from analysis.barriers.log_fit import LEVEL
from analysis.barriers.page.lakes import Tests
from analysis.barriers.page.paper import (
    GOOSE,
    OTTER,
    ROCK,
    SYLVAN,
    TROPHY_YEARS_AFTER,
    lakes_table,
    trophy_table,
)
from analysis.barriers.records import PERIODS
from analysis.ledger import published
from analysis.ledger.verdicts import CLOSE, Computed, Significance, Statement
from analysis.present.words import formatted, p_value

IDS = {ROCK: "rock", SYLVAN: "sylvan", GOOSE: "goose", OTTER: "otter"}
FEW, UNDER_A_TENTH = 0.1, 0.09


def recompute() -> dict[str, Computed]:
    tests = {name: compare_availability(lake) for name, lake in split_lakes(lakes_table()).items()}
    return {**_availability(tests), **_catch_rates(tests), **_nets(tests), **_trophies(), **_stocking(tests)}


def _availability(tests: Tests) -> dict[str, Computed]:
    claims: dict[str, Computed] = {}
    for row in published.table("barriers", "table_4").itertuples():
        found, lake = tests[row.lake].summary(), IDS[row.lake]
        for name in ("sse_reduced", "df_reduced", "sse_full", "df_full"):
            claims[f"{lake}-{name.replace('_', '-')}"] = found[name]
        for name in ("f", "p"):
            claims[f"{lake}-{name}"] = Significance(found[name], found["p"], row.p < LEVEL)
    changed = [name for name, test in tests.items() if test.summary()["p"] < LEVEL]
    claims["only-rock-changed"] = Statement(
        changed == [ROCK], ", ".join(changed), f"no other lake's F-test has p < {LEVEL}, and Rock Lake's has"
    )
    for gear in ("trap", "creel"):
        ratio, low, high = tests[ROCK].full.availability.conf_int().loc[gear, "ratio"]
        claims[f"rock-{gear}-rose"] = Statement(
            low > 1, f"{ratio:.1f} times ({low:.1f} to {high:.1f})", "the ratio's interval lies above 1"
        )
    return claims


def _catch_rates(tests: Tests) -> dict[str, Statement]:
    def two_over_one(name: str, gear: str) -> float:
        records = tests[name].lake.records
        rates = tests[name].catch_rates()
        after = rates[(rates["gear"] == gear) & (rates["year"].map(records["period"]) == "after")]
        return after["full"].sum() / after["reduced"].sum()

    trap, creel = two_over_one(ROCK, "trap"), two_over_one(ROCK, "creel")
    rock = Statement(
        creel > trap > 1,
        f"anglers {creel:.1f} times, nets {trap:.1f} times",
        "both rose, and anglers' the more",
    )
    sylvan = {gear: two_over_one(SYLVAN, gear) for gear in ("trap", "creel")}
    return {"rock-predicted-rates": rock} | {
        f"sylvan-predicted-{gear}": Statement(
            abs(ratio - 1) <= CLOSE, f"{ratio:.2f} times", f"they lie within {CLOSE:.0%}"
        )
        for gear, ratio in sylvan.items()
    }


def _nets(tests: Tests) -> dict[str, Computed]:
    catches = net_catches(test.lake for test in tests.values())
    older, fish, wild = (by_period(catches, name) for name in ("older_share", "fish", "wild_per_night"))
    claims: dict[str, Computed] = {
        f"{IDS[lake]}-older-{period}": 100 * older.loc[lake, period]
        for lake in (ROCK, SYLVAN)
        for period in PERIODS
    }
    rise = older["after"] - older["before"]
    pooled = (older * fish).sum(axis=1) / fish.sum(axis=1)
    # The chi-squared test of two proportions.
    p = chdtrc(1, rise**2 / (pooled * (1 - pooled) * (1 / fish).sum(axis=1)))
    oldest = by_period(catches, "share_age_3") + by_period(catches, "share_age_4")
    nights = tests[ROCK].lake.records.groupby("period")["trap_nights"].sum()
    rock_oldest = (oldest * fish).loc[ROCK] / nights

    def points(*lakes: str) -> str:
        return ", ".join(f"{lake} {formatted(100 * rise[lake], '+.1f')}" for lake in lakes) + " points"

    return claims | {
        "older-rose-in-blocked": Statement(
            (rise[[ROCK, SYLVAN]] > 0).all(), points(ROCK, SYLVAN), "each rose at all"
        ),
        "older-same-in-controls": Statement(
            (p[[GOOSE, OTTER]] > LEVEL).all(), points(GOOSE, OTTER), f"each has p > {LEVEL}"
        ),
        "few-aged-3-and-4": Statement(
            oldest.max().max() < FEW, f"at most {oldest.max().max():.1%}", f"each is under {FEW:.0%}"
        ),
        "oldest-did-not-rise": Statement(
            rock_oldest["after"] <= rock_oldest["before"],
            f"Rock Lake: from {rock_oldest['before']:.2f} to {rock_oldest['after']:.2f} a night",
            "Rock Lake's did not rise at all",
        ),
        "sylvan-wild-fell": Statement(
            wild["after"][SYLVAN] < wild["before"][SYLVAN],
            f"from {wild['before'][SYLVAN]:.1f} to {wild['after'][SYLVAN]:.1f} a night",
            "the catch a net-night fell at all",
        ),
    }


def _trophies() -> dict[str, Computed]:
    p = trophy_table().set_index("lake")["p"]
    claims: dict[str, Computed] = {
        f"{IDS[lake]}-trophy-p": Significance(p[lake], p[lake], True) for lake in (ROCK, SYLVAN)
    }
    # The totals of 33, 45 and 1 trophy fish are in the text, which gives Lower Sylvan ten years before.
    return claims | {
        "trophies-rose-in-blocked": Statement(
            p[[ROCK, SYLVAN]].max() < LEVEL,
            f"p at most {p[[ROCK, SYLVAN]].max():.4f}",
            f"each has p < {LEVEL}",
        ),
        "rock-trophies-after": 33 / TROPHY_YEARS_AFTER[ROCK],
        "sylvan-trophies-before": 1 / 10,
        "sylvan-trophies-after": 45 / TROPHY_YEARS_AFTER[SYLVAN],
    }


def _stocking(tests: Tests) -> dict[str, Computed]:
    rock = tests[ROCK].lake
    p = compare_availability(replace(rock, cohorts=UNDER_A_TENTH * rock.cohorts)).summary()["p"]
    stocked = tests[SYLVAN].lake.records.query("stocked > 0").groupby("period")["stocked"].mean()
    return {
        "undetectable-below-a-tenth": Statement(
            p > LEVEL,
            p_value(p),
            f"the real catches give p > {LEVEL} with {UNDER_A_TENTH:.0%} of the stocking",
        ),
        "rock-tenth-of-stocking": np.mean(tests[ROCK].lake.records["stocked"]) / 10,
        **{f"sylvan-stocked-{period}": stocked[period] for period in PERIODS},
    }
