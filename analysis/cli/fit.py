"""Run one method of `troutbook fit` on a user's file."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

from analysis.cli.methods import GROUP, METHODS, FitParameters, Method
from analysis.errors import InputError, suggest
from analysis.inputs.file_parameters import FileParameters, typable
from analysis.inputs.kinds import COUNT, DATE, SPECIES, WATERBODY, YEAR, Kind
from analysis.inputs.populations import UNNAMED, one_of, same_length_type

if TYPE_CHECKING:
    import pandas as pd

    from analysis.estimators.results import Result
    from analysis.inputs import Reading


def fit_file(method: str, path: Path | Sequence[Path], values: dict[str, str]) -> tuple[Result, list[str]]:
    """Run one estimator on a file or several. Return its result, and the notes, with any warnings last."""
    if method not in METHODS:
        raise InputError(f'There is no method "{method}". {suggest(method, METHODS)}')
    chosen = METHODS[method]
    parameters = chosen.parameters.checked(values, method)
    from analysis.inputs.reading import as_paths, read_among

    has_marks = "marks" in parameters.file_names()
    kind = _kind("fish" if has_marks else method, chosen)
    files = {kind.name: as_paths(path), **parameters.files()}
    reading = read_among(kind, files, parameters)
    if has_marks and "marks" not in files:
        raise InputError(f"{method} also needs the lengths of the marked fish. Add -p marks FILE.")
    marks = read_among("marks", files, parameters, [kind]) if has_marks else None
    table, warnings = reading.table, list(reading.warnings)
    if GROUP in chosen.columns and "waterbody" in table and table["waterbody"].nunique() > 1:
        water = table["waterbody"].fillna("Unnamed water")
        table = table.assign(group=water + ", " + table["group"] if "group" in table else water)
    try:
        table, notes = _one_population(table, parameters, chosen.pools_waters)
        own = FileParameters(kind, parameters, parameters.files())
        warnings += _pooled_years(reading, table, own) if chosen.one_season else []
        for key in (key for key in ("gear", "reach", "stage", "season") if key in table):
            if len(names := table[key].dropna().unique()) > 1:
                hints = " or ".join(own.hint("keep", typable(name), key) for name in names[:8])
                raise InputError(
                    f"There is more than one {key}, and they are not pooled. Choose with {hints}."
                )
        tables = [table]
        if marks:
            same_length_type(reading.length_type, marks.length_type)
            same = {key: table[key].iloc[0] for key in UNNAMED if key in table and key in marks.table}
            tables.append(_one_population(marks.table, FitParameters(**same), pool_waters=False)[0])
            notes += [f"Marks: {note}" for note in marks.notes]
            warnings += [f"Marks: {warning}" for warning in marks.warnings]
        from analysis.estimators.results import one_row_a_fish

        tables = list(map(one_row_a_fish, tables))
        result = chosen.estimate(*tables, parameters)
        warnings += _most_left_out(tables[0], result, values)
    except InputError as error:
        doubts = [f"Warning: {warning}" for warning in warnings]
        raise InputError("\n".join([f"{reading.source}: {error}", *doubts])) from None
    return result, [*reading.notes, *notes, *result.notes, *(f"Warning: {warning}" for warning in warnings)]


def _kind(name: str, method: Method) -> Kind:
    """Return the method's columns, with those that say which fish belong together."""
    when = (replace(DATE, deferred=True), YEAR) if method.one_season else ()
    own = {column.name for column in method.columns}
    others = [column for column in (WATERBODY, SPECIES, *when) if column.name not in own]
    return Kind(name, method.about, (*method.columns, *others, *[COUNT] * method.by_fish))


def _pooled_years(reading: Reading, table: pd.DataFrame, parameters: FileParameters) -> list[str]:
    years = [] if reading.years is None else sorted(set(reading.years[table.index].dropna().astype(int)))
    if len(years) < 2:
        return []
    hints = " or ".join(parameters.hint("keep", str(year), "year") for year in years[::-1][:5])
    return [
        f"{len(years)} years were pooled, from {years[0]} to {years[-1]}. For one year, use, say, {hints}."
    ]


def _most_left_out(table: pd.DataFrame, result: Any, values: dict[str, str]) -> list[str]:
    """Warn of a result that rests on under half of the fish. That is usual where only some were aged."""
    fish, used, which = len(table), getattr(result, "n", len(table)), "that have the values needed"
    if {"first_age", "last_age"} & set(values):
        ages = result.first_age, result.last_age
        fish, used = table["catch"].sum(), table["catch"][table["age"].between(*ages)].sum()
        which = f"of ages {ages[0]} to {ages[1]}, as first_age and last_age ask"
    elif "age" in table:
        return []
    warning = f"Most fish were left out. This rests on the {used:,.0f} of {fish:,.0f} {which}."
    return [warning] if used < fish / 2 else []


def _one_population(
    table: pd.DataFrame, parameters: FitParameters, pool_waters: bool
) -> tuple[pd.DataFrame, list[str]]:
    """Keep the water and species asked for. Species are never pooled, and waters never silently."""
    notes = []
    if "count" in table and table["count"].any():
        table = table[table["count"] != 0]
    for key, unnamed in UNNAMED.items():
        wanted = getattr(parameters, key)
        if key not in table:
            if wanted is not None:
                raise InputError(f'There is no {key} column in which to find "{wanted}".')
            continue
        names = table[key].fillna(unnamed)
        if key == "waterbody" and wanted is None and pool_waters:
            if names.nunique() > 1:
                notes.append(
                    f"The file holds {names.nunique()} waters, and all were used. Set waterbody for one."
                )
        else:
            table = table[names == one_of(key, wanted, list(names.unique()))]
    return table, notes
