"""How often the paper's conclusions hold in the stochastic model, over seeds and over the assumptions."""

from collections import Counter
from collections.abc import Sequence

import numpy as np

from analysis.stocking.assumptions import RATES, VARIATION
from analysis.stocking.equilibrium import PAPER_EMERGED_PER_HA, calibrate, eggs_per_female
from analysis.stocking.experiments import changes, designs, medians
from analysis.stocking.page.claims import conclusions
from analysis.stocking.page.robustness import CONCLUSIONS
from analysis.stocking.parameters import Parameters


def tally(title: str, variants: Sequence[Parameters]) -> None:
    held: Counter[str] = Counter()
    gains = []
    for variant in variants:
        usual, heavy, poor = map(medians, designs(variant))
        held.update(claim for claim, statement in conclusions(usual, heavy, poor).items() if statement.holds)
        gains.append(changes(usual, "older_fish").max())
    print(f"{title} (gain in older fish: median {np.median(gains):.1%}, largest {max(gains):.1%})")
    for claim, words in CONCLUSIONS.items():
        print(f"  {words}: {held[claim]} of {len(variants)}", flush=True)


def drawn(seed: int) -> Parameters:
    """Draw every assumption uniformly from its range, and recalibrate as the chapter does."""
    rng, p = np.random.default_rng(seed), Parameters(replicates=100, years=100, seed=seed)
    for name, low, high, _ in RATES + VARIATION:
        value = int(rng.integers(low, high + 1)) if name.endswith("_age") else rng.uniform(low, high)
        p = p.but(**{name: value})
    return p.but(eggs_per_female=calibrate(p))


def on_the_median(p: Parameters) -> Parameters:
    """Recalibrate so that the simulated median, rather than the equilibrium, is the paper's 30,000 fry."""
    for _ in range(3):
        median = medians(p.but(mortality_ratios=[])).at[0, "emerged_fry"]
        p = p.but(eggs_per_female=eggs_per_female(p) * PAPER_EMERGED_PER_HA / median)
    return p


if __name__ == "__main__":
    tally("The default assumptions, over seeds", [Parameters(seed=seed) for seed in range(1, 21)])
    variants = [drawn(seed) for seed in range(60)]
    tally("All assumptions drawn together, equilibrium at 30,000 fry", variants)
    tally("The same, simulated median at 30,000 fry", [on_the_median(p) for p in variants])
