"""Which conclusions survive our assumptions, in the paper's reach and the book's invented river."""

import numpy as np
import pandas as pd

from analysis.stocking import river
from analysis.stocking.assumptions import MIGRATION, VARIATION, variants
from analysis.stocking.equilibrium import PAPER_EMERGED_PER_HA, together
from analysis.stocking.experiments import NEGLIGIBLE, designs, medians, settled
from analysis.stocking.life_cycle import project
from analysis.stocking.page.claims import conclusions
from analysis.stocking.page.example import HEADWATER, invented_river
from analysis.stocking.parameters import Parameters
from analysis.stocking.reaches import link_reaches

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


def table() -> pd.DataFrame:
    """Test each conclusion with each assumption at the ends of its range, recalibrated to 30,000 fry.

    Rates are compared without variation. Variation itself has to be simulated.
    """
    paper = Parameters(natural_fry_per_ha=PAPER_EMERGED_PER_HA)
    rates = {f"{name} = {value:g}": variant for name, value, variant in variants(paper)}
    tables = settled(*(design for variant in rates.values() for design in designs(variant)))
    found = {label: conclusions(*tables[3 * i : 3 * i + 3]) for i, label in enumerate(rates)}
    for name, _, high, _ in VARIATION:
        found[f"{name} = {high:g}"] = conclusions(*map(medians, designs(paper.but(years=60, **{name: high}))))
    holds = {
        words: pd.Series({label: statements[claim].holds for label, statements in found.items()})
        for claim, words in CONCLUSIONS.items()
    }
    rates = {label: variant for label, variant in rates.items() if not label.startswith("poor_")}
    ancestry = project(together(rates.values()), paper.stocked_per_ha, paper.middle_ratio).hatchery_ancestry
    words = f"At a ratio of {paper.middle_ratio:g}, most ancestry ends up from the hatchery"
    holds[words] = pd.Series(ancestry[-1] > 0.5, list(rates))
    rates |= {f"migration_rate = {value:g}": paper.but(migration_rate=value) for value in MIGRATION[1:3]}
    holds |= {
        words: pd.Series(held, list(rates)) for words, held in _in_the_river(together(rates.values())).items()
    }
    rows = [
        (words, held.sum(), len(held), "; ".join(held.index[~held]) or None) for words, held in holds.items()
    ]
    return pd.DataFrame(rows, columns=["conclusion", "holds", "variants", "fails_with"])


def _in_the_river(p: Parameters) -> dict[str, np.ndarray]:
    reaches = link_reaches(invented_river())
    fry, area = reaches.table[["stocked_fry", "area_ha"]].to_numpy().T
    older, ancestry = river.follow(p, reaches, np.outer(fry, [0, 1]), p.migration_rate)
    without, stocked = (older[:, scenario, -1] * area[:, None] for scenario in (0, 1))
    alone, linked = np.diff(river.supply(p, reaches)[2], axis=1)[:, 0]
    free, barred = river.years_to_recover(river.recovery(p, reaches, HEADWATER))
    return {
        "Stocking the poor reach adds fish to the river": (stocked - without).sum(axis=0)
        > NEGLIGIBLE * without[fry > 0].sum(axis=0),
        "An unstocked reach ends with over 10% hatchery ancestry": ancestry[fry == 0, 1].max(axis=0) > 0.1,
        "Neighbours at least halve what stocking adds to the poor reach": linked <= alone / 2,
        "A barrier slows recovery from a fish kill": barred > free,
    }
