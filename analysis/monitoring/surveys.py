"""Sort a sheet's rows into surveys."""

from collections.abc import Iterable
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from analysis.errors import InputError
from analysis.estimators.results import listed
from analysis.inputs.file_parameters import as_flag, typable
from analysis.inputs.labels import comparable
from analysis.inputs.populations import UNNAMED
from analysis.monitoring.standards import is_salmonid

PLACE = ["waterbody", "reach"]
DEPLETION_DAYS, OTHER_DAYS = 7, 60
_NAMES = [*PLACE, "species", "stage", "gear", "sample", "run", "season"]
_NUMBERS = ["year", "month", "length_mm", "weight_g", "pass", "passes", "effort", "area_m2"]
_PLENTY = 20  # a catch that seldom falls to nothing by chance


@dataclass(frozen=True)
class Estimates:
    """A `table`, with `warnings` that could change the answer and `notes` on how it was made."""

    table: pd.DataFrame
    warnings: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)


@dataclass(frozen=True)
class Surveys:
    """Rows that are numbered by `survey` of a reach and by `outing` of one gear on a water.

    An empty net is a row with a `count` of 0. `of_reaches` and `of_gears` say where and when each number
    was, `has` names the columns that hold anything, and `unrecorded` lists the species and years whose
    zeros may only mean that nobody wrote them down.
    """

    rows: pd.DataFrame
    of_reaches: pd.DataFrame
    of_gears: pd.DataFrame
    has: frozenset[str]
    unrecorded: pd.DataFrame
    warnings: list[str]
    notes: list[str]

    @property
    def fish(self) -> pd.DataFrame:
        return self.rows[self.rows["count"] > 0]


def sort_surveys(
    fish: pd.DataFrame,
    samples: pd.DataFrame | None = None,
    minimum_length_mm: float = 0,
    survey_gap_days: int | None = None,
    by_reach: bool = False,
) -> Surveys:
    """Work out which rows belong to one survey.

    Parameters
    ----------
    fish, samples
        Tables of those kinds, as `analysis.inputs.read` gives them.
    minimum_length_mm
        Shorter fish are left out, and if it is above 0, so are those that were not measured.
    survey_gap_days
        A longer pause starts another survey. By default, 7 days for depletion and 60 for the rest.
    by_reach
        Whether catch rates and sizes are to be kept apart by reach.
    """
    warnings: list[str] = []
    notes: list[str] = []
    rows = _with_year(fish).reset_index(drop=True)
    rows["count"] = rows.get("count", 1.0)
    if samples is not None:
        rows = _join(rows, _with_year(samples).reset_index(drop=True), warnings)
    has = frozenset(name for name in rows if rows[name].notna().any())
    has -= {"season"} if has & {"date", "month"} else set()
    for name in _NAMES:
        rows[name] = rows[name].astype(object).fillna("") if name in has else ""
    for name in _NUMBERS:
        rows[name] = rows[name].astype(float) if name in has else np.nan
    rows["date"] = pd.to_datetime(rows["date"] if "date" in has else pd.Series(pd.NaT, rows.index))
    rows["date"] = rows["date"].dt.tz_localize(None).dt.normalize()
    if "species" not in has:
        rows["species"] = UNNAMED["species"]
    rows = _usable(rows, has, minimum_length_mm, warnings, notes)

    months = pd.to_datetime(rows[["year", "month"]].assign(day=15)) if "month" in has else rows["date"]
    rows["day"] = (rows["date"].fillna(months) - pd.Timestamp("1970")).dt.days
    depleted = rows["pass"].notna() & (rows["run"] == "")
    gaps = (DEPLETION_DAYS, OTHER_DAYS) if survey_gap_days is None else (survey_gap_days,) * 2
    rows["survey"] = _number(rows, PLACE, np.where(depleted, *gaps))
    outing = [*(PLACE if by_reach else PLACE[:1]), "gear"]
    rows["outing"] = _number(rows, outing, gaps[1])
    if (lost := (rows[["survey", "outing"]] < 0).any(axis=1)).any():
        warnings.append(f"Left out {tally(rows[lost])} with no day, in years that had several surveys.")
        rows = rows[~lost]
    if not rows["count"].any():
        raise InputError("No fish are left to count. Check the counts, the dates and minimum_length_mm.")
    of_gears = _describe(rows, "outing", outing)
    if (long := of_gears["days"] > 120).any() and survey_gap_days is None:
        warnings.append(
            f"Sampling ran for over four months with no pause of {OTHER_DAYS} days in "
            f"{named(of_gears[long])}, so catch rates and sizes mix the seasons. To split them, use -p "
            "survey_gap_days 14."
        )
    unrecorded = _unrecorded(rows, warnings, notes)
    return Surveys(rows, _describe(rows, "survey", PLACE), of_gears, has, unrecorded, warnings, notes)


def tally(rows: pd.DataFrame) -> str:
    return f"{rows['count'].sum():,.0f} fish"


def label(row: pd.Series, parts: Iterable[str]) -> str:
    """Name a series or a survey by those of these parts that it has."""
    values = [row[part] for part in parts if part in row and pd.notna(row[part])]
    return ", ".join(value if isinstance(value, str) else f"{value:.0f}" for value in values if value)


def named(table: pd.DataFrame, parts: Iterable[str] = (*PLACE, "gear", "year")) -> str:
    """Name the first few of a table's surveys, for a warning."""
    table = table[[part for part in parts if part in table]].drop_duplicates()
    names = [label(row, table.columns) or "the survey" for _, row in table.head(4).iterrows()]
    return "; ".join(names) + f"; and {len(table) - 4:,} more" * (len(table) > 4)


def _with_year(table: pd.DataFrame) -> pd.DataFrame:
    if "date" not in table:
        return table
    dated = pd.to_datetime(table["date"]).dt.year
    return table.assign(year=table["year"].fillna(dated) if "year" in table else dated)


def _join(fish: pd.DataFrame, samples: pd.DataFrame, warnings: list[str]) -> pd.DataFrame:
    """Give each fish its sample's columns, and each empty sample a row. `listed` numbers the samples."""
    if "sample" not in fish:
        raise InputError("The fish need a sample column, to say which of the samples caught each.")
    keys = ["sample"]
    # Crews number their nets afresh in each water or year.
    for key in ("waterbody", "year", "reach", "gear", "date"):
        shared = key in fish and key in samples
        if shared and (key in ("waterbody", "year") or samples.duplicated(keys).any()):
            keys += [key] * bool(fish[key].notna().all() and samples[key].notna().all())
    ours, theirs = (pd.MultiIndex.from_frame(table[keys].apply(_key)) for table in (fish, samples))
    if theirs.has_duplicates:
        raise InputError(
            f"The samples list {listed(samples['sample'][theirs.duplicated()].astype(str).unique())} more "
            "than once. Give each one row, or give both files the water, date or gear that tells them apart."
        )
    at = theirs.get_indexer(ours)
    if (at < 0).all():
        raise InputError(f"No fish matches any of the samples by {listed(keys)}. Check that they agree.")
    theirs_of_fish = samples.reindex(at).set_axis(fish.index)
    rows = fish.assign(listed=np.where(at < 0, np.nan, at))
    for name, values in theirs_of_fish.items():
        rows[name] = values.where(values.notna(), fish[name]) if name in fish else values
    if (at < 0).any():
        names = listed(fish["sample"][at < 0].fillna("a blank").astype(str).unique())
        warnings.append(f"Left out {tally(fish[at < 0])} whose sample is not among the samples: {names}.")
    empty = samples.assign(listed=samples.index, count=0.0).drop(index=np.unique(at[at >= 0]))
    return pd.concat([rows[at >= 0], empty.dropna(axis=1, how="all")], ignore_index=True)


def _key(values: pd.Series) -> pd.Series:
    if values.dtype.kind in "iuf":
        values = values.astype("Int64")
    return comparable(values.astype(str))


def _usable(
    rows: pd.DataFrame, has: frozenset[str], minimum_mm: float, warnings: list[str], notes: list[str]
) -> pd.DataFrame:
    """Leave out what cannot be placed. A fish that is left out still shows that its survey took place."""
    if (blank := rows["count"].isna()).any():
        warnings.append(
            f"Left out {blank.sum():,} of the rows for a blank count, as not fished. If a blank means that "
            'none were caught, use -p recode "count.=0".'
        )
    undated = rows["year"].isna() & ("year" in has)
    if undated.any():
        warnings.append(
            f"Left out {tally(rows[undated])} with no date or year, so their surveys' catches run low. If a "
            f"blank means the one above, use -p fill_down {'date' if 'date' in has else 'year'}."
        )
    rows = rows[~blank & ~undated].copy()
    for name in sorted(has & {*PLACE, "gear", "season"}):
        if (blank := rows[name] == "").any():
            warnings.append(
                f"{tally(rows[blank])} have no {name}, and were kept apart from the rest. If a blank means "
                f"the one above, use -p fill_down {name}."
            )
    if (bare := (rows["species"] == "") & rows["length_mm"].isna() & (rows["count"] == 1)).any():
        notes.append(f"With no species and no length, {bare.sum():,} of the rows were read as no catch.")
    nameless = (rows["species"] == "") & (rows["count"] > 0) & ~bare
    if nameless.any():
        (warnings if nameless.mean() > 0.01 else notes).append(
            f"Left out {tally(rows[nameless])} with no species. If a blank means the one above, use "
            "-p fill_down species."
        )
    short = ~(rows["length_mm"] >= minimum_mm) & (minimum_mm > 0) & (rows["count"] > 0)
    if minimum_mm:
        unmeasured = rows[short & rows["length_mm"].isna()]
        warnings.append(
            f"Only fish of at least {minimum_mm:g} mm are counted, which leaves out {tally(rows[short])}"
            + f", {tally(unmeasured)} of them for having no length" * bool(len(unmeasured))
            + "."
        )
    rows["count"] = rows["count"].mask(bare | nameless | short, 0).astype(float)
    return rows


def _number(rows: pd.DataFrame, keys: list[str], gap_days: np.ndarray | int) -> np.ndarray:
    """Number the surveys. An undated row joins its year's survey, or gets -1 if there are several."""
    place, season = rows.groupby(keys).ngroup(), rows["season"].map(_in_the_year)
    group = rows.groupby([place, "year", season, "season"], dropna=False).ngroup()
    runs = {run: rows["run"] == run for run in ("mark", "recapture")}
    days = rows[["day", "pass"]].assign(group=group, place=place, gap=gap_days, back=-rows["pass"], **runs)
    by_day = days.groupby(["group", "day"], dropna=False)
    each = by_day.max().reset_index()
    pause, first = each["day"].diff(), each["group"].diff() != 0
    marks_again = each["mark"] & each["recapture"].shift(fill_value=False) & (pause > DEPLETION_DAYS)
    next_pass = (-each["back"] == each["pass"].shift() + 1) & (pause <= OTHER_DAYS)
    starts = ((pause > each["gap"]) & ~next_pass) | marks_again
    # A survey may run over New Year, but sampling that never pauses is cut there.
    span = pause.mask(first | starts, 0).groupby((first | starts).cumsum()).transform("sum")
    runs_on = (each["place"].diff() == 0) & (pause > 0) & (span + span.shift() + pause <= 120)
    number = (starts | (first & ~runs_on)).cumsum()
    several = number.groupby(each["group"]).transform("nunique") > 1
    return number.mask(each["day"].isna() & several, -1).to_numpy()[by_day.ngroup()]


def _in_the_year(season: str) -> int:
    return {"spr": 1, "sum": 2, "aut": 3, "fal": 3, "win": 4}.get(season[:3].lower(), 0)


def _describe(rows: pd.DataFrame, number: str, keys: list[str]) -> pd.DataFrame:
    """Say where and when each survey was. `order` puts them in time, even with only a month or a season."""
    firsts = {key: (key, "first") for key in (*keys, "season")} | {k: (k, "min") for k in ("year", "date")}
    table = rows.groupby(number).agg(**firsts, start=("day", "min"), end=("day", "max"))
    table["days"] = table.pop("end") - table["start"] + 1
    table["year"] = table["year"].astype("Int64")
    when = ["year", "start", table["season"].map(_in_the_year), "season"]
    table["order"] = table.groupby(when, dropna=False).ngroup()
    start = pd.to_datetime(table.pop("start"), unit="D")
    for _, own in table.assign(day=start.dt.day_of_year).dropna(subset="day").groupby(keys):
        if np.ptp(own["day"].to_numpy()) > 21:
            table.loc[own.index, "season"] = _seasons(own["day"].to_numpy(), own["year"].value_counts().max())
    return table if "reach" in keys else table.assign(reach="")


def _seasons(day_of_year: np.ndarray, most_in_a_year: int) -> np.ndarray | str:
    """Name each survey's season by its usual month, unless all were at one time of year."""
    days = np.unique(day_of_year)
    pauses = np.diff(days, append=days[0] + 365)
    widest = np.argsort(-pauses, kind="stable").argsort() < most_in_a_year
    ends = days[(pauses > 75) | (widest & (pauses > 21))]
    if len(ends) < 2:
        return ""
    season = np.searchsorted(ends, day_of_year) % len(ends)
    usual = pd.Series(day_of_year).groupby(season).transform("quantile", 0.5, interpolation="lower")
    return pd.to_datetime(usual - 1, unit="D").dt.month_name().to_numpy()


def _unrecorded(rows: pd.DataFrame, warnings: list[str], notes: list[str]) -> pd.DataFrame:
    """Find years in which a plentiful species is missing from the whole file, as when its code changed."""
    catch = rows.pivot_table("count", "year", "species", "sum", fill_value=0)
    found, aliases = [], set()
    for species in catch.sum().sort_values(ascending=False).index if len(catch) > 1 else []:
        own = catch[species]
        # A year in which only other waters were surveyed says nothing of this species.
        waters = rows["waterbody"][(rows["species"] == species) & (rows["count"] > 0)].unique()
        surveyed = own.index.isin(rows["year"][rows["waterbody"].isin(waters)].unique())
        beside = np.fmin(own.where(own > 0).ffill(), own.where(own > 0).bfill())
        years = own.index[surveyed & (own == 0) & (beside >= _PLENTY) & (catch.sum(axis=1) > 0)]
        if not len(years) or species in aliases or (own > 0).sum() < 2:
            continue
        others = [name for name in catch if 0 < catch[name][years].sum() >= 0.95 * catch[name].sum()]
        others = [name for name in others if catch[name].sum() >= beside[years].min() / 10]
        aliases.update(others)
        # A species that vanishes for good, with no new name in its place, may really be gone.
        years = years if others else years[years < own.index[own > 0].max()]
        if not len(years):
            continue
        found += [(species, year) for year in years]
        hints = [as_flag("recode", f"species.{typable(name)}={typable(species)}") for name in others[:4]]
        (warnings if is_salmonid(species) or own.sum() == catch.sum().max() else notes).append(
            f"There are no {species} in {listed(years)}, though plenty in the nearest years. They may not "
            "have been recorded, so those zeros are left out of trends."
            + f" If they had another name, use {' or '.join(hints)}."
            * bool(hints)
        )
    return pd.DataFrame(found, columns=["species", "year"])
