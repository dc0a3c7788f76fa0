"""The rates that the paper does not give, why we chose each, and what changes if they are wrong."""

from collections.abc import Iterator

import pandas as pd

from analysis.stocking.equilibrium import eggs_per_female
from analysis.stocking.experiments import NEGLIGIBLE, Experiment, settled
from analysis.stocking.parameters import Parameters

# Each parameter, the range that we think plausible for stream brown trout, and the reason for our value.
RATES = (
    ("incubation_success", 0.6, 0.95, "The paper calls it high, with only 4% fine sediment."),
    ("winter_survival", 0.3, 0.7, "A middling value: half of the fry become yearlings."),
    ("winter_capacity_share", 0.3, 1, "Full only after good winters, so summer sets the numbers."),
    ("annual_survival", 0.35, 0.65, "A middling value, the same at every age and for both origins."),
    ("maturity_age", 2, 4, "Slow growth in a small stream. All fish spawn yearly from then on."),
    ("max_age", 5, 10, "Few yearlings would live longer."),
    ("female_share", 0.4, 0.6, "An even sex ratio."),
    ("stocked_spawning_success", 0, 1, "The paper's handicap ends with the first winter."),
    ("poor_incubation_share", 0.25, 0.75, "Halving it leaves a weak population that persists."),
)
VARIATION = (
    ("parameter_cv", 0, 0.2, "About as uncertain as the paper's range for fry survival."),
    ("annual_cv", 0, 0.4, "A survival of 0.5 then lies between 0.38 and 0.61 in nine years of ten."),
)
MIGRATION = ("migration_rate", 0.02, 0.3, "Most stay put. It applies only between connected reaches.")


def table(p: Parameters) -> pd.DataFrame:
    """Return each assumed rate with its value in this run, and the one calibrated quantity."""
    given = p.changed()
    rows: list[tuple[object, ...]] = [
        (name, given[name], None, None, "Given.") if name in given else (name, getattr(p, name), *rest)
        for name, *rest in (*RATES, *VARIATION, MIGRATION)
    ]
    source = (
        "Fitted to the natural fry given." if p.natural_fry_per_ha else "Calibrated on the paper's reach."
    )
    source = "Given." if "eggs_per_female" in given else source
    rows.insert(-1, ("eggs_per_female", eggs_per_female(p), None, None, source))
    return pd.DataFrame(rows, columns=["parameter", "value", "low", "high", "reason"])


def variants(p: Parameters) -> Iterator[tuple[str, float, Parameters]]:
    """Move one rate at a time to each end of its range. A rate that was given is no longer an assumption."""
    given = p.changed()
    for name, low, high, _ in RATES:
        for value in (low, high):
            variant = p.but(**{name: value})
            if name not in given and value != getattr(p, name) and variant.maturity_age <= variant.max_age:
                yield name, value, variant


def vary_assumptions(experiment: Experiment) -> pd.DataFrame:
    """Return the older fish per hectare that stocking adds at the most favourable ratio, at equilibrium.

    There is a row for each assumed rate at each end of its range.
    Fecundity is held, so a worse rate makes a poorer reach, unless it is fitted to a count of natural fry.
    """
    tried = [row for row in variants(experiment.parameters) if row[0] != "poor_incubation_share"]
    rows, balances = [], settled(*(variant for *_, variant in tried)) if tried else []
    for (name, value, _), scenarios in zip(tried, balances, strict=True):
        before, *after = scenarios["older_fish"]
        gain = max(after) - before
        rows.append((name, value, scenarios.at[0, "emerged_fry"], before, gain, gain > NEGLIGIBLE * before))
    return pd.DataFrame(rows, columns=["parameter", "value", "emerged_fry", "older_fish", "gain", "helps"])
