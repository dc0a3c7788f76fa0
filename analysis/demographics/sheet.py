"""A survey's tables, checked and sorted into a catch for each water and species."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from analysis.demographics.parameters import Parameters
from analysis.demographics.water import SurveyedWater
from analysis.errors import InputError
from analysis.estimators.key import bin_start
from analysis.estimators.results import left_out, listed, numbers, one_row_a_fish
from analysis.inputs.populations import UNNAMED, one_of, require_lengths

KEYS = ["waterbody", "species"]
MEASURES = ["length_mm", "age", "mesh_mm", "weight_g", "area_ha"]


def sorted_waters(
    fish: pd.DataFrame, marks: pd.DataFrame | None, p: Parameters, notes: list[str]
) -> list[SurveyedWater]:
    everyone, minimum = _tidy(fish, "fish"), p.minimum_length_mm
    groups = dict(list(everyone.groupby(KEYS)))
    if _long_enough(everyone, minimum, "fish", notes).empty:
        raise InputError(f"No fish is {minimum:g} mm or longer. Check the unit, or lower minimum_length_mm.")
    marked = {} if marks is None else _marks_by_water(marks, list(groups), minimum, notes)
    if marked and "recaptured" not in fish:
        raise InputError("With marks, the fish need a recaptured column that says which of them bore a mark.")
    if unmatched := {
        key[0] for key, rows in groups.items() if rows["recaptured"].any() and key not in marked
    }:
        where = listed(sorted(unmatched))
        notes.append(f"Fish were recaptured in {where}, but without marks abundance is unknown.")
    areas = _areas(p.area_ha, everyone)
    return [_water(key, rows, marked.get(key), areas[key[0]], p) for key, rows in groups.items()]


def _water(
    key: tuple[str, str], rows: pd.DataFrame, marked_mm: pd.Series | None, area_ha: float, p: Parameters
) -> SurveyedWater:
    fish = rows[rows["length_mm"] >= p.minimum_length_mm]
    starts, caught = np.unique(bin_start(fish["length_mm"], p.bin_width_mm), return_counts=True)
    years = np.unique(fish["year"].dropna())
    males, females = (int((fish["sex"] == sex).sum()) for sex in "MF")
    return SurveyedWater(
        waterbody=key[0],
        species=key[1],
        n=len(fish),
        minimum_length_mm=p.minimum_length_mm,
        area_ha=area_ha,
        proportion_male=males / (males + females) if males + females else np.nan,
        oldest_age=float(fish["age"].max()),
        notes=(f"Fish from {len(years)} years ({listed(years)}) were pooled.",) if len(years) > 1 else (),
        fish=fish,
        short_fish=rows[rows["length_mm"] < p.minimum_length_mm],
        unmeasured=int(rows["length_mm"].isna().sum()),
        marked_mm=marked_mm,
        bin_width_mm=p.bin_width_mm,
        length_frequency=pd.DataFrame({"none": caught}, pd.Index(starts, name="from_mm"), dtype=float),
    )


def _tidy(table: pd.DataFrame, name: str) -> pd.DataFrame:
    """Return the table with every optional column present, in an order that does not depend on the file's."""
    if isinstance(table, pd.DataFrame):
        require_lengths(table, name)
        table = one_row_a_fish(table)
    if not (isinstance(table, pd.DataFrame) and "length_mm" in table and len(table)):
        raise InputError(f"{name} must be a DataFrame with a length_mm column and at least one row.")
    tidy = table.reindex(
        columns=[*KEYS, *MEASURES, "sex", "reader_1", "reader_2", "recaptured", "date", "year"]
    )
    tidy[MEASURES] = np.transpose(numbers(**{column: tidy[column] for column in MEASURES}, blanks=True))
    tidy[KEYS] = tidy[KEYS].astype("string").fillna(UNNAMED).astype(object)
    tidy["recaptured"] = numbers(recaptured=tidy["recaptured"], blanks=True)[0] > 0
    if unknown := sorted(set(map(str, tidy["sex"].dropna())) - {"M", "F", ""}):
        raise InputError(f"sex must be M, F or blank, not {listed(unknown)}.")
    tidy["date"] = pd.to_datetime(tidy["date"], errors="coerce")
    tidy["year"] = numbers(year=tidy["year"], blanks=True)[0]
    tidy["year"] = tidy["year"].fillna(tidy["date"].dt.year)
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
