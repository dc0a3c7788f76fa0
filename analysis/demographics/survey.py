"""The paper's pipeline for a whole survey: every water and species, from fish to vital rates."""

import zlib
from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
import pandas as pd

from analysis.demographics import resampling, steps
from analysis.demographics.parameters import Parameters
from analysis.demographics.sheet import KEYS, sorted_waters
from analysis.demographics.water import SurveyedWater
from analysis.errors import InputError
from analysis.estimators.abundance import density
from analysis.estimators.results import Result, listed, percentile_interval
from analysis.estimators.selectivity import Selectivity, pooled_selectivity
from analysis.inputs.populations import one_of

MARKS = {"abundance_low": "smooth_low", "abundance_high": "smooth_high", "abundance_by_groups": "total"}
MOST_DRAWS = 10_000_000  # waters times replicates: about 320 MB


@dataclass(frozen=True, eq=False)
class Survey:
    """Each water's results, each species' gill-net `selectivity`, and `notes` on the survey as a whole.

    Each step returns a new survey. Take them in the order below; `analyse_survey` describes their arguments.
    """

    waters: tuple[SurveyedWater, ...]
    selectivity: dict[str, Selectivity]
    notes: tuple[str, ...]
    _first_age: int | None = field(default=None, repr=False)
    _weighted: bool | None = field(default=None, repr=False)

    def _with(self, waters: Iterable[SurveyedWater], **changes: Any) -> "Survey":
        return replace(self, waters=tuple(waters), **changes)

    def correct_for_nets(self, model: str = "best", meshes_mm: Sequence[float] | None = None) -> "Survey":
        """Fit a gill-net curve for each species, over all waters, and divide each catch by it."""
        p = Parameters.checked({"selectivity_model": model, "meshes_mm": meshes_mm}, "correct_for_nets")
        fish, fits, notes = pd.concat([water.fish for water in self.waters]), {}, list(self.notes)
        for species, netted in fish.dropna(subset="mesh_mm").groupby("species"):
            empty = _empty_meshes(netted["mesh_mm"], p.meshes_mm)
            whose = f"{species}: " * (len({water.species for water in self.waters}) > 1)
            try:
                fits[species] = fit = pooled_selectivity(netted, self.waters[0].bin_width_mm, empty, model)
            except InputError as error:
                notes.append(f"{whose}The catch was not corrected for the gill net. {error}")
                continue
            meshes = listed(fit.net.mesh_mm, 20)
            shared = (f"One curve serves every netted water, as if each had meshes of {meshes} mm.",)
            notes += [whose + note for note in shared * (netted["waterbody"].nunique() > 1) + fit.notes]
        nets = {species: fit.net for species, fit in fits.items()}
        waters = (steps.correct_for_net(water, nets.get(water.species)) for water in self.waters)
        return self._with(waters, selectivity=fits, notes=tuple(notes))

    def correct_by_marks(self) -> "Survey":
        """Estimate abundance where fish were marked, and divide the catch by the share recaptured."""
        return self._with(map(steps.correct_by_marks, self.waters))

    def age_by_key(self) -> "Survey":
        """Build each water's age-length key."""
        return self._with(map(steps.age_by_key, self.waters))

    def fit_mortality(self, first_age: int | None = None) -> "Survey":
        """Estimate Z by Chapman and Robson's method, and the RCD, under each correction."""
        first = Parameters.checked({"first_age": first_age}, "fit_mortality").first_age
        return self._with((steps.fit_mortality(water, first) for water in self.waters), _first_age=first)

    def fit_growth(self, weighted: bool | None = None) -> "Survey":
        """Fit length to age, with and without weights, and weight to length."""
        weighted = Parameters.checked({"weighted_growth": weighted}, "fit_growth").weighted_growth
        return self._with((steps.fit_growth(water, weighted) for water in self.waters), _weighted=weighted)

    def resample(self, replicates: int = 999, seed: int = 1) -> "Survey":
        """Repeat the steps on resampled fish, for the intervals."""
        p = Parameters.checked({"replicates": replicates, "seed": seed}, "resample")
        if p.replicates > (most := MOST_DRAWS // len(self.waters)):
            raise InputError(f"With {len(self.waters):,} waters, replicates can be {most:,} at most.")
        fits, waters = self.selectivity.items(), []
        nets = {
            species: fit.resampled_nets(p.replicates, _generator(p.seed, species)) for species, fit in fits
        }
        for water in self.waters:
            rng = _generator(p.seed, water.waterbody, water.species)
            net, as_paper = nets.get(water.species), self._weighted is False
            waters.append(resampling.resample(water, net, self._first_age, as_paper, p.replicates, rng))
        return self._with(waters)

    def water(self, waterbody: str | None = None, species: str | None = None) -> SurveyedWater:
        """Return one water's results. A name may be left out if there is no choice."""
        found = list(self.waters)
        for key, name in zip(KEYS, (waterbody, species), strict=True):
            name = one_of(key, name, [getattr(water, key) for water in found])
            found = [water for water in found if getattr(water, key) == name]
        return found[0]

    def by_water(self, estimate: Callable[[SurveyedWater], Any]) -> pd.DataFrame | None:
        """Join the result, row or table that a function gives for each water with the data for it."""
        tables = {}
        for water in self.waters:
            with suppress(InputError):
                rows = estimate(water)
                rows = rows.as_dict() if isinstance(rows, Result) else rows
                if len(table := pd.DataFrame([rows] if isinstance(rows, dict) else rows)):
                    tables[water.waterbody, water.species] = table
        return pd.concat(tables, names=KEYS).reset_index(KEYS).reset_index(drop=True) if tables else None

    def vital_rates(self) -> pd.DataFrame:
        """Return a row for each water and species, with 95% limits from the resampling."""
        return pd.DataFrame(map(_vital_rates, self.waters))


def _vital_rates(water: SurveyedWater) -> dict[str, Any]:
    row = {name: getattr(water, name) for name in (*KEYS, "n", "linf", "k", "z", "s", "rcd", "t0")}
    limits = percentile_interval(water.draws[["linf", "k", "z"]])
    limits.loc["s"] = np.exp(-limits.loc["z"].to_numpy()[::-1])
    for name, (low, high) in limits.iterrows():
        row |= {f"{name}_low": low, f"{name}_high": high}
    row |= {"correction": water.correction, "first_age": water.mortality.at[water.correction, "first_age"]}
    row |= {name: getattr(water, name) for name in ("oldest_age", "abundance", "se_abundance", "area_ha")}
    row |= density(np.nan, 1) if np.isnan(water.area_ha) else density(water.abundance, water.area_ha)
    for name, source in MARKS.items():
        row[name] = getattr(water.mark_recapture, source, np.nan)
    return row | {"growth_fit": water.growth_fit, "notes": " ".join(water.notes)}


def sort_catch(
    fish: pd.DataFrame,
    marks: pd.DataFrame | None = None,
    area_ha: float | Mapping[str, float] | None = None,
    minimum_length_mm: float = 80,
    bin_width_mm: float = 20,
) -> Survey:
    """Sort fish by water, species and length bin: the first step of `analyse_survey`, with its arguments."""
    given = {"area_ha": area_ha, "minimum_length_mm": minimum_length_mm, "bin_width_mm": bin_width_mm}
    notes: list[str] = []
    waters = sorted_waters(fish, marks, Parameters.checked(given, "sort_catch"), notes)
    return Survey(tuple(waters), {}, tuple(notes))


def analyse_survey(
    fish: pd.DataFrame,
    marks: pd.DataFrame | None = None,
    *,
    area_ha: float | Mapping[str, float] | None = None,
    minimum_length_mm: float = 80,
    bin_width_mm: float = 20,
    first_age: int | None = None,
    weighted_growth: bool | None = None,
    selectivity_model: str = "best",
    meshes_mm: Sequence[float] | None = None,
    replicates: int = 999,
    seed: int = 1,
) -> Survey:
    """Estimate growth, mortality, recruitment and abundance for every water and species in a survey.

    Parameters
    ----------
    fish, marks
        Tables with the clean columns of those kinds of file, as `analysis.inputs.read` gives. Only
        `length_mm` is required, and a row with a `count` is that many fish. Where a water has marks, its
        `fish` are the recapture pass, with `recaptured` true for those that bore a mark.
    area_ha
        The area of the one water, or of each by name. By default, the `area_ha` column of `fish`.
    minimum_length_mm
        Shorter fish are left out of every estimate, since the gear samples them poorly.
    bin_width_mm
        Width of the bins for the age-length key, the selectivity curve and the length frequencies.
    first_age
        The first age used for mortality. By default, one year past each water's largest catch.
    weighted_growth
        Report the growth curve that is weighted by the corrected length frequency. By default, do so in each
        water where only some fish were aged. False is the paper's fit, with a plain bootstrap.
    selectivity_model, meshes_mm
        As for `fit_selectivity`, and the net's meshes, in case one caught nothing. One curve is fitted for
        each species, over all waters, so the nets must be alike.
    replicates, seed
        The number of resamples behind each interval, and their random seed.

    Notes
    -----
    A resample redraws the fish, then the aged fish within each length bin, and repeats the steps from the
    selectivity curve to the choice of the peak age. The curve's shape and the marks' length groups are kept.
    Each draw of Z also carries the error that strong and weak year classes cause. Abundance takes the gear's
    efficiency as a smooth curve of length; the paper's sum of length groups is `mark_recapture.total`.
    """
    catch = sort_catch(fish, marks, area_ha, minimum_length_mm, bin_width_mm)
    aged = catch.correct_for_nets(selectivity_model, meshes_mm).correct_by_marks().age_by_key()
    return aged.fit_mortality(first_age).fit_growth(weighted_growth).resample(replicates, seed)


def _empty_meshes(caught_in: pd.Series, meshes_mm: Sequence[float] | None) -> list[float]:
    if meshes_mm is None:
        return []
    used = np.unique(caught_in)
    near = np.isclose(used[:, None], meshes_mm, rtol=0.01)  # a mesh in inches is seldom retyped exactly
    if not near.any(axis=1).all():
        raise InputError(
            f"Fish were caught in {listed(used[~near.any(axis=1)])} mm mesh. Add it to meshes_mm."
        )
    return list(np.compress(~near.any(axis=0), meshes_mm))


def _generator(seed: int, *names: str) -> np.random.Generator:
    """Give each water its own random numbers, so that adding one leaves the others' resamples alone."""
    return np.random.default_rng([seed, *(zlib.crc32(name.encode()) for name in names)])
