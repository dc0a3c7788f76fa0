"""One water's rates and their uncertainty, from an Idaho water, a survey, or numbers that the user gives."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from analysis import demographics
from analysis.errors import InputError
from analysis.estimators.curves import Array, von_bertalanffy
from analysis.ledger import published
from analysis.management.parameters import MAX_AGE, Parameters, is_weight_length
from analysis.management.rules import MAX_LENGTH_MM, Rule

GROWTH = ["linf", "k", "t0"]
IDAHO = "Roth et al."
MINIMUM_LENGTH_MM = 80
WEIGHT_LENGTH = (-5.0, 3.0)
HIGHEST_Z = 5
FEWEST_USABLE = 0.25  # with a smaller share of resamples that give an estimate, the rest would mislead

Selectivity = Callable[[ArrayLike], Array]


@dataclass(frozen=True, eq=False)
class VitalRates:
    """`estimates` has L∞, K, t0, Z and abundance; `draws` has a row of them for each replicate."""

    name: str
    estimates: dict[str, float]
    sources: dict[str, str]
    draws: pd.DataFrame
    minimum_length_mm: float
    youngest_counted: int
    max_age: int
    weight_length: tuple[float, ...]
    selectivity: Selectivity | None
    spare_yy: bool
    notes: tuple[str, ...]
    parameters: Parameters
    surveyed: Any  # the water as `analyse_survey` gave it, if there was a survey

    @property
    def survival(self) -> float:
        return np.exp(-self.estimates["z"])

    @property
    def trophy_length_mm(self) -> float:
        p, last = self.parameters, self.max_age
        age = min(1 + np.log(10) / (self.estimates["z"] * (1 - p.fishing_share)), 0.75 * last)
        usual, longest = von_bertalanffy([age, last], *(self.estimates[name] for name in GROWTH))
        if p.trophy_length_mm is None:
            # Rounding up must not pass the length of the oldest fish.
            return float(np.clip(min(round(usual, -1), (longest - 1) // 10 * 10), 40, MAX_LENGTH_MM))
        if p.trophy_length_mm >= longest:
            raise InputError(
                f"{self.name}: the average fish is {longest:.0f} mm long at age {last}, and so never "
                f"reaches trophy_length_mm ({p.trophy_length_mm:g}). Lower it, or raise max_age."
            )
        return p.trophy_length_mm

    def rules(self, words: Sequence[str] | None = None) -> dict[str, dict[str, Any]]:
        """Return rules by name, as arguments of `yield_per_recruit`. By default, five that suit the water."""
        trophy, middling = self.trophy_length_mm, 0.75 * self.trophy_length_mm // 10 * 10
        usual = [Rule(), Rule(middling), Rule(trophy), Rule(0, (middling, trophy)), Rule(release_all=True)]
        return {rule.name: rule._asdict() for rule in (map(Rule.parse, words) if words else usual)}

    def life_history(self) -> dict[str, Any]:
        """Return the arguments of `yield_per_recruit` that describe the fish, with a value for each draw."""
        natural = np.minimum(self.draws["z"].to_numpy() * (1 - self.parameters.fishing_share), 30)
        life = self.parameters.model_dump(include={"maturity_age", "fecundity_exponent"})
        life |= {name: self.draws[name].to_numpy() for name in GROWTH}
        life |= dict(zip(("log10_a", "b"), self.weight_length, strict=True), max_age=self.max_age)
        return life | {"natural_mortality": -np.expm1(-natural), "trophy_length_mm": self.trophy_length_mm}


def water_rates(
    fish: pd.DataFrame | None = None, marks: pd.DataFrame | None = None, **parameters: Any
) -> VitalRates:
    """Return one water's growth, mortality and abundance, with draws that carry their uncertainty.

    Parameters
    ----------
    fish, marks
        A survey, as for `demographics.analyse_survey`. Without one, the rates are those of an Idaho water.
    **parameters
        Any of the chapter's, such as `waterbody` or `abundance`. A rate given here replaces the survey's.
        The result carries them all to the models that it is passed to.
    """
    # The parameters allow these two only beside a file, and here the survey is a table.
    own = {name: parameters.pop(name, None) for name in ("species", "first_age") if fish is not None}
    p = Parameters.checked(parameters, "water_rates").model_copy(update=own)
    water, source, notes = _water(p, fish, marks)
    names = (*GROWTH, "z", "abundance")
    given = {name: getattr(p, name) for name in names if getattr(p, name) is not None}
    if p.linf is None:
        del given["t0"]
    estimates = {name: given.get(name, getattr(water, name)) for name in names}
    if source == IDAHO and (given or p.minimum_length_mm is not None):
        notes.append(f"Whatever you did not give is taken from {water.waterbody} in Idaho.")
    if p.minimum_length_mm not in (None, water.minimum_length_mm):
        # A published abundance holds only for the lengths that were counted.
        water = replace(water, minimum_length_mm=p.minimum_length_mm)
        estimates["abundance"] = given.get("abundance", np.nan)
    resamples = _usable(water, estimates, [name for name in water.draws if name not in given], notes)

    sources = {name: "Given, with assumed uncertainty" if name in given else source for name in names}
    if "t0" in given:
        sources["t0"] = "Given"
    elif source == IDAHO:
        sources |= dict.fromkeys(["linf", "k"], f"{IDAHO}, with our estimate of uncertainty")
        sources["t0"] = "Fitted to their mean lengths"
    abundance_cv = p.assumed_cv if p.abundance else water.se_abundance / water.abundance
    if np.isnan(abundance_cv):
        abundance_cv = p.assumed_cv
        sources["abundance"] += ", with assumed uncertainty"
    # A growth curve run back to age 0 can make fry look big enough to catch, where the survey found none.
    caught_fry = hasattr(water, "fish") and water.fish["age"].eq(0).any()
    selectivity = _selectivity(water, p, notes)
    netted = isinstance(selectivity, type(demographics.idaho_gill_net()))
    return VitalRates(
        name=water.waterbody,
        estimates=estimates,
        sources=sources,
        draws=_draws(estimates, resamples, abundance_cv, p),
        minimum_length_mm=water.minimum_length_mm,
        youngest_counted=0 if caught_fry or not source else 1,
        max_age=_max_age(water, estimates["z"], p, notes),
        weight_length=_weight_length(water, p, notes),
        selectivity=selectivity,
        spare_yy=not netted if p.spare_yy is None else p.spare_yy,
        notes=tuple(notes),
        parameters=p,
        surveyed=None if fish is None else water,
    )


def _water(
    p: Parameters, fish: pd.DataFrame | None, marks: pd.DataFrame | None
) -> tuple[demographics.Water, str, list[str]]:
    minimum = MINIMUM_LENGTH_MM if p.minimum_length_mm is None else p.minimum_length_mm
    if fish is not None:
        survey = demographics.analyse_survey(
            fish, marks, minimum_length_mm=minimum, first_age=p.first_age, seed=p.seed
        )
        surveyed = survey.water(p.waterbody, p.species)
        where = "In the whole file: " * (len(survey.waters) > 1)
        notes = [where + note for note in survey.notes] + list(surveyed.notes)
        source = f"Your survey ({surveyed.n:,} fish, {surveyed.fish['age'].count():,} aged)"
        return surveyed, source, [note for note in notes if "RCD" not in note]  # this chapter has no RCD
    complete = p.linf is not None and p.z is not None
    if p.waterbody or not complete:
        try:
            return demographics.idaho_water(p.waterbody or "Dry Creek", seed=p.seed), IDAHO, []
        except InputError as error:
            if not complete:
                known = ", ".join(published.table("demographics", "table_3")["waterbody"].unique())
                raise InputError(
                    f"{error} The Idaho waters with rates are {known}. "
                    "For a water of your own, give a fish file, or linf, k, z and abundance."
                ) from None
    blank = pd.DataFrame(np.nan, range(p.replicates), [*GROWTH, "z"])
    own = demographics.Water(
        waterbody=p.waterbody or "your water", species="", n=0, minimum_length_mm=minimum, draws=blank
    )
    return own, "", []


def _usable(
    water: demographics.Water, estimates: dict[str, float], needed: list[str], notes: list[str]
) -> pd.DataFrame:
    """Return the resamples that have every needed rate, or name each parameter that would supply one."""
    floors = [-np.inf if name == "t0" else 0 for name in needed]
    sound = np.isfinite(water.draws[needed]) & water.draws[needed].gt(floors)
    usable = sound.all(axis=1)
    unknown = [name for name, value in estimates.items() if not np.isfinite(value)]
    unknown += [name for name in needed if sound[name].mean() < FEWEST_USABLE]
    remedies = dict.fromkeys(
        GROWTH, "Growth cannot be estimated. Give linf (mm) and k, and t0 if it is not 0."
    )
    remedies["z"] = "Mortality cannot be estimated. Give z."
    remedies["abundance"] = (
        f"Abundance is not known. Give abundance: the number of fish of {water.minimum_length_mm:g} mm or "
        "more in the whole water."
    )
    if unknown or not usable.any():
        faults = [f"{water.waterbody}: {remedies[name]}" for name in unknown or needed]
        raise InputError("\n".join([*dict.fromkeys(faults), *water.notes * (unknown != ["abundance"])]))
    if not usable.all():
        notes.append(
            f"Of {len(usable):,} resamples, {(~usable).sum():,} gave no growth curve or no mortality."
            + " Without them, the intervals are too narrow." * bool(usable.mean() < 0.975)
        )
    return water.draws.loc[usable, needed]


def _draws(
    estimates: dict[str, float], resamples: pd.DataFrame, abundance_cv: float, p: Parameters
) -> pd.DataFrame:
    """Return a row for each replicate: the survey's resamples, and log-normal errors for the other rates."""
    errors = np.random.default_rng([p.seed, 0]).standard_normal((4, p.replicates))
    errors[1] = p.growth_correlation * errors[0] + np.sqrt(1 - p.growth_correlation**2) * errors[1]
    sd = np.sqrt(np.log1p(np.square([p.assumed_cv] * 3 + [abundance_cv])))[:, None]
    factors = dict(zip(("linf", "k", "z", "abundance"), np.exp(sd * errors - sd**2 / 2), strict=True))
    draws = pd.DataFrame({name: value * factors.get(name, 1) for name, value in estimates.items()})
    for name, column in resamples.items():
        # A fit's last digits differ between processors, and would send the random runs down other paths.
        draws[name] = np.resize([float(f"{value:.3g}") for value in column], p.replicates)
    # A survey with few ages can give a draw of Z at which no fish would live to spawn.
    return draws.assign(z=draws["z"].clip(upper=max(HIGHEST_Z, 2 * estimates["z"])))


def _max_age(water: demographics.Water, z: float, p: Parameters, notes: list[str]) -> int:
    oldest = np.nanmax([water.oldest_age, published.table("demographics", "table_4")["age"].max()])
    max_age = p.max_age or min(int(oldest), MAX_AGE)
    if p.maturity_age >= max_age:
        raise InputError(f"maturity_age ({p.maturity_age}) must be below max_age ({max_age}). Change one.")
    if np.exp(-z * (max_age - 1)) > 0.05:
        notes.append(f"Many fish reach age {max_age}, at which the model ends their lives. Check max_age.")
    return max_age


def _weight_length(water: demographics.Water, p: Parameters, notes: list[str]) -> tuple[float, ...]:
    if p.weight_length or water.weight_length is None:
        return tuple(p.weight_length or WEIGHT_LENGTH)
    if is_weight_length(water.weight_length.log10_a, water.weight_length.b):
        return water.weight_length.log10_a, water.weight_length.b
    notes.append("The survey's weights do not rise with length as a fish's should, and were not used.")
    return WEIGHT_LENGTH


def _selectivity(water: demographics.Water, p: Parameters, notes: list[str]) -> Selectivity | None:
    gear = {"survey": water.selectivity, "gill-net": demographics.idaho_gill_net()}.get(p.gear)
    if gear is None and p.gear == "survey":
        notes.append(
            "The gear's selectivity is unknown, so removal takes all counted fish alike. Real gear tends to "
            "miss small fish, and is slower. To use Idaho's net, set gear to gill-net."
        )
    return gear
