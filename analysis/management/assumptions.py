"""What a survey does not give: our reason for each value, and the range over which we test it."""

from typing import Any

import pandas as pd

from analysis.ledger import published
from analysis.management.vital_rates import VitalRates

STRONG_COMPENSATION = 16
IDAHO = published.table("demographics", "table_3")
SURVIVALS = IDAHO["s"].min(), IDAHO["s"].max()
_RISLEY = "Risley and Zydlewski (2010)."
_CREEL = "Our choice. A creel survey would measure it."
# Parameter -> what it is, and the reason for its default.
REASONS = {
    "compensation": (
        "Rebound of fry, κ",
        "Our choice. The catch-and-release chapter's rates imply about 16, which makes it cycle.",
    ),
    "recruitment": ("Curve from eggs to fry", "Ricker's is the curve of the other chapters."),
    "recruitment_sd": ("Spread of year classes", "Our choice. Roth et al. found recruitment stable."),
    "maturity_age": ("Age at first spawning", _RISLEY),
    "fecundity_exponent": ("Rise of eggs with length", _RISLEY),
    "max_age": ("Oldest age", "The oldest trout that Roth et al. aged, or this water's if that is older."),
    "yy_survival_ratio": (
        "YY survival, over wild",
        "The middle of three streams in Armstrong et al. (2022): 0.37, 0.80 and 1.",
    ),
    "yy_mating_success": (
        "YY mating success, over wild",
        "The middle of the same streams, whose males and fry imply 0, 0.5 and 0.8.",
    ),
    "spare_yy": ("YY males are spared", "A crew can release marked fish, unless a gill net killed them."),
    "length_cv": ("Spread of length at an age", "Our choice, as in the demographics chapter."),
    "fishing_share": (
        "Anglers' share of deaths",
        "Roth et al. did not separate angling from natural deaths.",
    ),
    "capture_rate": ("Chance of being hooked in a year", "Our choice, for a popular water."),
    "catchable_length_mm": (
        "Shortest fish hooked",
        "Our choice. In Risley and Zydlewski, catches jump between 135 and 176 mm.",
    ),
    "hooking_mortality": ("Deaths after release", _RISLEY),
    "voluntary_release": ("Legal fish put back", _CREEL),
    "noncompliance": ("Anglers who ignore the rule", _CREEL),
    "weight_length": ("Weight at length, log a and b", "The survey's fit, or else a Fulton condition of 1."),
    "assumed_cv": ("Uncertainty of a bare number", "Our choice, for a rate that has no standard error."),
    "growth_correlation": ("Correlation of L∞ and K", "Our choice, used only if you give them."),
}


def values(water: VitalRates) -> dict[str, Any]:
    """Return the run's parameters, those left to the water, and the three factors that `spans` varies."""
    own = {name: getattr(water, name) for name in ("max_age", "weight_length", "spare_yy", "survival")}
    return water.parameters.model_dump() | own | {"growth": 1.0, "true_abundance": 1.0, "true_removal": 1.0}


def spans(now: dict[str, Any]) -> dict[str, tuple[str, Any, Any]]:
    """Return each unknown's description, and the lowest and highest values that we think plausible."""
    mature, oldest = now["maturity_age"], now["max_age"]
    ranges: dict[str, tuple[str, Any, Any]] = {
        "survival": ("the survival of wild fish", *SURVIVALS),
        "growth": ("length at age", 0.85, 1.15),
        "true_abundance": ("the true abundance", 0.5, 2.0),
        "true_removal": ("the share that the crew really removes", 0.75, 1.1),
        "compensation": ("the rebound of fry when spawners are few", 2, STRONG_COMPENSATION),
        "recruitment": ("the recruitment curve", "beverton-holt", "ricker"),
        "recruitment_sd": ("the spread of year classes", 0, 0.8),
        "maturity_age": ("the age at first spawning", max(mature - 1, 1), mature + 1),
        "fecundity_exponent": ("the rise of eggs with length", 1.5, 3.5),
        "max_age": ("the oldest age", max(round(0.6 * oldest), mature + 1), round(1.4 * oldest)),
        "yy_survival_ratio": ("the survival of YY males", 0.37, 1),
        "yy_mating_success": ("the mating success of YY males", 0.1, 1),
    }
    return {
        name: (words, min(low, now[name]), max(now[name], high))
        for name, (words, low, high) in ranges.items()
    }


def shown(value: Any) -> str:
    if isinstance(value, tuple):
        return ", ".join(map(shown, value))
    if isinstance(value, bool):
        return "yes" if value else "no"
    return f"{value:.3g}".replace("-", "−") if isinstance(value, float) else str(value).title()


def table(water: VitalRates) -> pd.DataFrame:
    now, changed = values(water), water.parameters.changed()
    rows = [
        (meaning, name, shown(now[name]), "Set in this run." if name in changed else reason)
        for name, (meaning, reason) in REASONS.items()
    ]
    return pd.DataFrame(rows, columns=["assumption", "parameter", "value", "reason"])
