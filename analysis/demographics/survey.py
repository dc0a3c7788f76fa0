"""The paper's pipeline for a whole survey: every water and species, from fish to vital rates."""

import zlib
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from analysis.demographics.chain import Chain
from analysis.demographics.parameters import Parameters
from analysis.demographics.water import SurveyedWater
from analysis.errors import InputError
from analysis.estimators.abundance import density
from analysis.estimators.results import left_out, listed, numbers, percentile_interval
from analysis.estimators.selectivity import GillNet, Selectivity, pooled_selectivity
from analysis.inputs.populations import UNNAMED, one_of

KEYS = ["waterbody", "species"]
MEASURES = ["length_mm", "age", "mesh_mm", "weight_g", "area_ha"]
MOST_DRAWS = 10_000_000  # waters times replicates: about 320 MB


@dataclass(frozen=True, eq=False)
class Survey:
    """Each water's results, each species' gill-net `selectivity`, and `notes` on the survey as a whole."""

    waters: tuple[SurveyedWater, ...]
    selectivity: dict[str, Selectivity]
    notes: tuple[str, ...]

    def water(self, waterbody: str | None = None, species: str | None = None) -> SurveyedWater:
        """Return one water's results. A name may be left out if there is no choice."""
        found = list(self.waters)
        for key, name in zip(KEYS, (waterbody, species), strict=True):
            name = one_of(key, name, [getattr(water, key) for water in found])
            found = [water for water in found if getattr(water, key) == name]
        return found[0]

    def vital_rates(self) -> pd.DataFrame:
        """Return a row for each water and species, with 95% limits from the resampling."""
        rows = []
        for water in self.waters:
            row = {name: getattr(water, name) for name in (*KEYS, "n", "linf", "k", "z", "s", "rcd", "t0")}
            limits = percentile_interval(water.draws[["linf", "k", "z"]])
            limits.loc["s"] = np.exp(-limits.loc["z"].to_numpy()[::-1])
            for name, (low, high) in limits.iterrows():
                row |= {f"{name}_low": low, f"{name}_high": high}
            row |= {
                "correction": water.correction,
                "first_age": water.mortality.at[water.correction, "first_age"],
            }
            row |= {
                name: getattr(water, name) for name in ("oldest_age", "abundance", "se_abundance", "area_ha")
            }
            row |= density(np.nan, 1) if np.isnan(water.area_ha) else density(water.abundance, water.area_ha)
            rows.append(row | {"notes": " ".join(water.notes)})
        return pd.DataFrame(rows)


def analyse_survey(
    fish: pd.DataFrame,
    marks: pd.DataFrame | None = None,
    *,
    area_ha: float | Mapping[str, float] | None = None,
    minimum_length_mm: float = 80,
    bin_width_mm: float = 20,
    first_age: int | None = None,
    weighted_growth: bool = False,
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
        `length_mm` is required. Where a water has marks, its `fish` are the recapture pass, with
        `recaptured` true for those that bore a mark.
    area_ha
        The area of the one water, or of each by name. By default, the `area_ha` column of `fish`.
    minimum_length_mm
        Shorter fish are left out of every estimate, since the gear samples them poorly.
    bin_width_mm
        Width of the bins for the age-length key, the selectivity curve and the length frequencies.
    first_age
        The first age used for mortality. By default, one year past each water's largest catch.
    weighted_growth
        Report the growth curve that is weighted by the corrected length frequency.
    selectivity_model, meshes_mm
        As for `fit_selectivity`, and the net's meshes, in case one caught nothing. One curve is fitted for
        each species, over all waters, so the nets must be alike.
    replicates, seed
        The number of resamples behind each interval, and their random seed.

    Notes
    -----
    A resample redraws the fish, then the aged fish within each length bin, and repeats the steps from the
    selectivity curve to the choice of the peak age. The curve's shape and the marks' length groups are kept.
    """
    given = {
        "area_ha": area_ha, "minimum_length_mm": minimum_length_mm, "bin_width_mm": bin_width_mm,
        "first_age": first_age, "weighted_growth": weighted_growth, "selectivity_model": selectivity_model,
        "meshes_mm": meshes_mm, "replicates": replicates, "seed": seed,
    }  # fmt: skip
    settings = Parameters.checked(given, "analyse_survey")
    notes: list[str] = []
    everyone = _tidy(fish, "fish")
    groups = dict(list(everyone.groupby(KEYS)))
    if len(groups) * settings.replicates > MOST_DRAWS:
        raise InputError(
            f"With {len(groups):,} waters, replicates can be {MOST_DRAWS // len(groups):,} at most."
        )
    kept = _long_enough(everyone, settings.minimum_length_mm, "fish", notes)
    if kept.empty:
        raise InputError(
            f"No fish is {settings.minimum_length_mm:g} mm or longer. Check the unit, or lower "
            "minimum_length_mm."
        )
    marked = {} if marks is None else _marks_by_water(marks, list(groups), settings.minimum_length_mm, notes)
    if marked and "recaptured" not in fish:
        raise InputError("With marks, the fish need a recaptured column that says which of them bore a mark.")
    if unmatched := sorted(
        {key[0] for key, rows in groups.items() if rows["recaptured"].any() and key not in marked}
    ):
        notes.append(f"Fish were recaptured in {listed(unmatched)}, but without marks abundance is unknown.")
    areas = _areas(settings.area_ha, everyone)

    fits: dict[str, Selectivity] = {}
    nets: dict[str, GillNet] = {}
    for species, netted in kept.dropna(subset="mesh_mm").groupby("species"):
        empty = _empty_meshes(netted["mesh_mm"], settings.meshes_mm)
        whose = f"{species}: " if everyone["species"].nunique() > 1 else ""
        try:
            fit = pooled_selectivity(netted, settings.bin_width_mm, empty, settings.selectivity_model)
        except InputError as error:
            notes.append(f"{whose}The catch was not corrected for the gill net. {error}")
            continue
        fits[species] = fit
        nets[species] = fit.resampled_nets(settings.replicates, _generator(settings.seed, species))
        meshes = listed(fit.net.mesh_mm, 20)
        shared = (f"One curve serves every netted water, as if each had meshes of {meshes} mm.",)
        notes += [whose + note for note in shared * (netted["waterbody"].nunique() > 1) + fit.notes]

    waters = []
    for (waterbody, species), rows in groups.items():
        chain = Chain(rows, settings, _generator(settings.seed, waterbody, species))
        if species in fits:
            chain.correct_for_net(fits[species].net, nets[species])
        if (waterbody, species) in marked:
            chain.correct_by_marks(marked[waterbody, species])
        waters.append(chain.water(waterbody, species, areas[waterbody]))
    return Survey(tuple(waters), fits, tuple(notes))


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


def _tidy(table: pd.DataFrame, name: str) -> pd.DataFrame:
    """Return the table with every optional column present, in an order that does not depend on the file's."""
    if not (isinstance(table, pd.DataFrame) and "length_mm" in table and len(table)):
        raise InputError(f"{name} must be a DataFrame with a length_mm column and at least one row.")
    tidy = table.reindex(columns=[*KEYS, *MEASURES, "sex", "reader_1", "reader_2", "recaptured", "date"])
    tidy[MEASURES] = np.transpose(numbers(**{column: tidy[column] for column in MEASURES}, blanks=True))
    tidy[KEYS] = tidy[KEYS].astype("string").fillna(UNNAMED).astype(object)
    tidy["recaptured"] = numbers(recaptured=tidy["recaptured"], blanks=True)[0] > 0
    if unknown := sorted(set(map(str, tidy["sex"].dropna())) - {"M", "F", ""}):
        raise InputError(f"sex must be M, F or blank, not {listed(unknown)}.")
    tidy["date"] = pd.to_datetime(tidy["date"], errors="coerce")
    return tidy.sort_values([*KEYS, *MEASURES])


def _long_enough(table: pd.DataFrame, minimum_mm: float, what: str, notes: list[str]) -> pd.DataFrame:
    notes += left_out(int(table["length_mm"].isna().sum()), "with no length", what)
    notes += left_out(
        int((table["length_mm"] < minimum_mm).sum()), f"under the minimum of {minimum_mm:g} mm", what
    )
    return table[table["length_mm"] >= minimum_mm]


def _marks_by_water(
    marks: pd.DataFrame, waters: list[tuple[str, str]], minimum_mm: float, notes: list[str]
) -> dict[tuple[str, str], pd.Series]:
    """Match marks to waters. A column of names may be missing, so long as only one water could be meant."""
    # One name in the marks must mean the fish that have none.
    named = [
        key in marks and (marks[key].nunique() > 1 or {water[at] for water in waters} != {UNNAMED[key]})
        for at, key in enumerate(KEYS)
    ]
    matched: dict[tuple[str, str], pd.Series] = {}
    for names, rows in _long_enough(_tidy(marks, "marks"), minimum_mm, "mark", notes).groupby(KEYS):
        found = [
            water
            for water in waters
            if all(
                a.casefold() == b.casefold() for a, b, given in zip(water, names, named, strict=True) if given
            )
        ]
        if len(found) > 1:
            raise InputError(
                "The marks could belong to several waters or species. Name both, as the fish do."
            )
        if found:
            matched[found[0]] = pd.concat([matched.get(found[0]), rows["length_mm"]])
        else:
            whose = ", ".join(name for name, given in zip(names, named, strict=True) if given)
            notes += left_out(len(rows), f'for "{whose}", a name that no fish has,', "mark")
    return matched


def _areas(area_ha: float | Mapping[str, float] | None, fish: pd.DataFrame) -> dict[str, float]:
    by_water = fish.groupby("waterbody")["area_ha"]
    areas = by_water.first().to_dict()
    if area_ha is not None and not isinstance(area_ha, Mapping):
        if len(areas) > 1:
            raise InputError(
                "With several waters, give area_ha by name, such as {Duck Lake: 4.9, Black Lake: 2.6}."
            )
        area_ha = dict.fromkeys(areas, area_ha)
    given = {one_of("waterbody", name, list(areas)): area for name, area in (area_ha or {}).items()}
    if unsure := [name for name, count in by_water.nunique().items() if count > 1 and name not in given]:
        raise InputError(
            f"The fish give more than one area for {listed(unsure)}. Give the whole area sampled."
        )
    return areas | given
