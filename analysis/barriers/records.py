"""A table of yearly records, arranged lake by lake as the cohort model needs it."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

from analysis.errors import InputError
from analysis.estimators.curves import Array

AGES = np.arange(1, 5)
TRAP_COLUMNS = [f"trap_age_{age}" for age in AGES]
COUNT_COLUMNS = ["stocked", *TRAP_COLUMNS, "trap_nights", "creeled", "released", "trips"]
PERIODS = ("before", "after")
MOST_YEARS = 100
MOST_LAKES = 50


@dataclass(frozen=True, eq=False)
class Lake:
    """One lake's records, with a row for every year from its first to its last. NaN is "not recorded".

    Attributes
    ----------
    blocked
        Whether the lake got a barrier, or None if the records do not say.
    after
        True in the years after the barrier, or after the matching date in a control lake.
    cohorts
        Years x ages: how many fingerlings were stocked to make each age class.
    trap_catch
        Years x ages: the stocked fish netted, which is NaN where the fit cannot use them.
    stocked_share
        The share of the catch that came from recorded stockings.
    kept_share
        The share of their catch that anglers kept.
    trips
        Angler trips, with the lake's mean in the years that have no record.
    records
        The lake's rows as given, indexed by year.
    notes
        What was assumed or left out.
    """

    name: str
    blocked: bool | None
    after: NDArray[np.bool_]
    cohorts: Array
    trap_catch: Array
    trap_nights: Array
    stocked_share: Array
    stocked_creel: Array
    kept_share: Array
    trips: Array
    records: pd.DataFrame
    notes: tuple[str, ...]

    @property
    def netted(self) -> NDArray[np.bool_]:
        """The years in which trap nets were set. Only these years' catches are fitted."""
        return self.trap_nights > 0

    @property
    def creel_fitted(self) -> NDArray[np.bool_]:
        """The netting years that also have a record of anglers' catch."""
        return self.netted & (self.trips > 0) & ~np.isnan(self.stocked_creel)


def split_lakes(table: pd.DataFrame, source: str = "The table of lakes") -> dict[str, Lake]:
    """Arrange yearly records by lake, in the order in which the lakes first appear.

    Parameters
    ----------
    table
        One row a lake and year, with the columns ``lake, year, period`` (before or after), ``stocked,
        trap_age_1`` to ``trap_age_4, trap_nights, creeled, released, trips``, and optionally
        ``trap_wild, blocked, trophies``.
    source
        What to call the table in an error message.
    """
    table = _checked(table, source)
    return {str(name): _lake(str(name), rows) for name, rows in table.groupby("lake", sort=False)}


def _checked(table: pd.DataFrame, source: str) -> pd.DataFrame:
    if not isinstance(table, pd.DataFrame):
        raise InputError('Give split_lakes a DataFrame, such as analysis.inputs.read("lakes", path).table.')
    missing = [name for name in ["lake", "year", "period", *COUNT_COLUMNS] if name not in table]
    if missing:
        raise InputError(f"{source} has no column {', '.join(missing)}. Add it, blank where unrecorded.")
    table = table.reindex(
        columns=["lake", "year", "period", *COUNT_COLUMNS, "trap_wild", "trophies", "blocked"]
    )

    def refuse(faulty: pd.Series, column: str, remedy: str) -> None:
        if faulty.any():
            row, value = next(iter(table.loc[faulty.to_numpy(), column].items()))
            shown = "a blank" if pd.isna(value) else f'"{value}"'
            raise InputError(f'{source}, row {row}, column "{column}": {shown} cannot be used. {remedy}')

    table["blocked"] = table["blocked"].map(lambda mark: {"yes": True, "no": False}.get(mark, mark))
    refuse(table["lake"].isna(), "lake", "Name the lake on every row.")
    refuse(~table["period"].isin(PERIODS), "period", 'Write "before" or "after".')
    refuse(table["blocked"].notna() & ~table["blocked"].isin([True, False]), "blocked", "Write yes or no.")
    for column in ["year", *COUNT_COLUMNS, "trap_wild", "trophies"]:
        numbers = pd.to_numeric(table[column], errors="coerce").astype(float)
        refuse(table[column].notna() & ~numbers.between(0, 1e9), column, "Give a number from 0 to a billion.")
        table[column] = numbers
    refuse(table["year"] % 1 != 0, "year", "Give the calendar year.")
    table["year"] = table["year"].astype(int)
    refuse(table.duplicated(["lake", "year"]), "year", "The lake has that year already.")
    refuse(
        (table["year"] - table.groupby("lake")["year"].transform("median")).abs() > MOST_YEARS / 2,
        "year",
        f"It is far from the lake's other years (a record may span {MOST_YEARS}). Check for a slip.",
    )
    if not 0 < (lakes := table["lake"].nunique()) <= MOST_LAKES:
        raise InputError(f"{source} holds {lakes} lakes. Give from 1 to {MOST_LAKES} in one run.")
    return table


def _lake(name: str, rows: pd.DataFrame) -> Lake:
    records = rows.set_index("year").reindex(range(rows["year"].min(), rows["year"].max() + 1))
    records["period"] = records["period"].ffill()
    after = (records["period"] == "after").to_numpy()
    notes = []

    def note(years: ArrayLike, sentence: str) -> None:
        if listed := _spans(records.index[np.asarray(years)]):
            notes.append(f"{name}: {sentence.format(listed)}")

    note(
        np.maximum.accumulate(after) & ~after, 'the period goes back to "before" in {}, and is used as given.'
    )
    note(records["stocked"].isna(), "stocking is not recorded for {}.")
    cohorts = np.column_stack([records["stocked"].shift(age) for age in AGES])
    catch = records[TRAP_COLUMNS].to_numpy()
    netted = (records["trap_nights"] > 0).to_numpy()
    note(~netted & (catch > 0).any(axis=1), "the net catch of {} has no net-nights, and is left out.")
    note(netted & np.isnan(catch).any(axis=1), "blank net catches in {} are left out. Write 0 for no fish.")
    catch = np.where(netted[:, None], catch, np.nan)

    # Fish from no recorded stocking cannot be predicted, so they count with the wild fish.
    born = records.index.to_numpy()[:, None] - AGES
    unexplained = np.isin(born, born[(catch > 0) & ~(cohorts > 0)])
    note(
        (unexplained & (catch > 0)).any(axis=1),
        "the nets in {} caught year classes with no recorded stocking. Those classes are treated as wild.",
    )
    wild = records["trap_wild"] if records["trap_wild"].notna().any() else 0
    everything = pd.Series(np.nansum(catch, axis=1), records.index) + wild
    catch[unexplained] = np.nan
    stocked_share = np.nansum(catch, axis=1) / everything.where(netted & (everything > 0))
    stocked_share = stocked_share.fillna(stocked_share.mean())

    angled = records["creeled"] + records["released"].fillna(0)
    note(
        (records["creeled"] > 0) & records["released"].isna(),
        "releases are not recorded for {}, so every fish caught is taken as kept.",
    )
    kept_share = (records["creeled"] / angled.where(angled > 0)).fillna(1)
    trips = records["trips"].mask((records["trips"] == 0) & (angled > 0))
    if trips.notna().any():
        note(
            trips.isna() & (cohorts > 0).any(axis=1),
            f"angler trips are not recorded for {{}}, so the lake's mean of {trips.mean():.1f} is used.",
        )
        note(netted & records["creeled"].isna(), "the creel is not recorded for {}, so only the nets count.")
        trips = trips.fillna(trips.mean())

    # A sheet may mark only the years in which the barrier stood.
    marks = records["blocked"].dropna()
    return Lake(
        name=name,
        blocked=bool(marks.any()) if len(marks) else None,
        after=after,
        cohorts=np.nan_to_num(cohorts),
        trap_catch=catch,
        trap_nights=records["trap_nights"].fillna(0).to_numpy(),
        stocked_share=stocked_share.to_numpy(),
        stocked_creel=(records["creeled"] * stocked_share).to_numpy(),
        kept_share=kept_share.to_numpy(),
        trips=trips.fillna(0).to_numpy(),
        records=records,
        notes=tuple(notes),
    )


def _spans(years: pd.Index) -> str:
    """Write 1978, 1979, 1980 and 1984 as "1978 to 1980, 1984"."""
    runs = np.split(years.to_numpy(), np.flatnonzero(np.diff(years) > 1) + 1) if len(years) else []
    return ", ".join(f"{run[0]} to {run[-1]}" if len(run) > 1 else str(run[0]) for run in runs)
