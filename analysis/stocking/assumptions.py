"""The rates that the paper does not give, why we chose each, and what changes if they are wrong."""

from collections.abc import Iterator

import pandas as pd

from analysis.stocking.equilibrium import PAPER_EMERGED_PER_HA, eggs_per_female
from analysis.stocking.experiments import NEGLIGIBLE, Experiment, conclusions, designs, run, settled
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
CONCLUSIONS = {
    "no-more-fry": "Stocking adds no late-summer fry",
    "no-more-older": "Stocking adds no older fish",
    "low-ratios-displace": "Ratios below 2 lower resident fry",
    "high-ratios-harmless": "Ratios of 2 and 3 leave them unchanged",
    "effect-fades": "The effect on residents fades as the ratio rises",
    "poor-reach-gains": "A poor reach gains older fish",
    "heavy-displaces": "Heavy stocking costs residents much more",
    "heavy-extinction": "Heavy stocking can eliminate them",
}


def table(p: Parameters) -> pd.DataFrame:
    """Return each assumed rate with its value in this run, and then the one calibrated quantity."""
    given = p.changed()
    rows: list[tuple[object, ...]] = [
        (name, given[name], None, None, "Given.") if name in given else (name, getattr(p, name), *rest)
        for name, *rest in RATES + VARIATION
    ]
    source = (
        "Fitted to the natural fry given." if p.natural_fry_per_ha else "Calibrated on the paper's reach."
    )
    source = "Given." if "eggs_per_female" in given else source
    rows.append(("eggs_per_female", eggs_per_female(p), None, None, source))
    return pd.DataFrame(rows, columns=["parameter", "value", "low", "high", "reason"])


def _variants(p: Parameters) -> Iterator[tuple[str, float, Parameters]]:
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
    rows = []
    for name, value, variant in _variants(experiment.parameters):
        if name != "poor_incubation_share":
            (scenarios,) = settled(variant)
            natural, older = scenarios.loc[0, ["emerged_fry", "older_fish"]]
            gain = scenarios["older_fish"].iloc[1:].max() - older
            rows.append((name, value, natural, older, gain, gain > NEGLIGIBLE * older))
    return pd.DataFrame(rows, columns=["parameter", "value", "emerged_fry", "older_fish", "gain", "helps"])


def robustness() -> pd.DataFrame:
    """Test the paper's conclusions in its own reach, under each assumption at the ends of its range.

    Rates are compared at equilibrium, recalibrated to the paper's 30,000 fry. Variation has to be simulated.
    """
    outcomes = {
        f"{name} = {value:g}": settled(*designs(variant.but(natural_fry_per_ha=PAPER_EMERGED_PER_HA)))
        for name, value, variant in _variants(Parameters())
    }
    for name, _, high, _ in VARIATION:
        variant = Parameters(years=60).but(**{name: high})
        outcomes[f"{name} = {high:g}"] = [run(design).scenarios for design in designs(variant)]
    found = {label: conclusions(*scenarios) for label, scenarios in outcomes.items()}
    rows = []
    for claim, words in CONCLUSIONS.items():
        failed = [label for label, statements in found.items() if not statements[claim].holds]
        rows.append((words, len(found) - len(failed), len(found), "; ".join(failed) or None))
    return pd.DataFrame(rows, columns=["conclusion", "holds", "variants", "fails_with"])
