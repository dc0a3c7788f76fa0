"""The methods of `troutbook fit`: each one's columns and parameters, and the estimator that it calls."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any, Literal

from analysis import estimators
from analysis.errors import InputError
from analysis.estimators.choices import SelectivityModel
from analysis.inputs import kinds
from analysis.inputs.kinds import AGE, LENGTH_MM, MESH_MM, Column
from analysis.inputs.parameters import ReadingParameters
from analysis.parameters import File, parameter

if TYPE_CHECKING:
    import pandas as pd

    from analysis.estimators.results import Result


class FitParameters(ReadingParameters):
    waterbody: str | None = parameter(None, "The water to use, from a file that holds several.")
    species: str | None = parameter(None, "The species to use, from a file that holds several.")


class KeyParameters(FitParameters):
    bin_width_mm: float = parameter(20, "Width of the length bins.", unit="mm", ge=1, le=1000)


class GrowthParameters(KeyParameters):
    weighted: bool = parameter(False, "Weight the fit by the length frequency of all fish, aged or not.")
    replicates: int = parameter(999, "Bootstrap resamples, or 0 for none.", ge=0, le=100_000)
    seed: int = parameter(1, "Seed of the bootstrap.", ge=0)


class AgeParameters(FitParameters):
    first_age: int | None = parameter(None, "First age used. By default, the peak plus one.", ge=0, le=200)
    last_age: int | None = parameter(None, "Last age used. By default, the oldest.", ge=0, le=200)


class CatchCurveParameters(AgeParameters):
    weighted: bool = parameter(False, "Weight each age by its predicted log catch.")


class SelectivityParameters(KeyParameters):
    model: SelectivityModel = parameter("best", "Shape of a mesh's curve. best compares all five.")
    fishing_power: Literal["equal", "proportional"] = parameter("equal", "How power goes with mesh size.")


class AreaParameters(FitParameters):
    area_ha: float | None = parameter(None, "Area sampled, for the density.", unit="ha", gt=0)


class MarkParameters(KeyParameters, AreaParameters):
    marks: File = parameter(None, "The lengths of the fish that were marked.")


class SizeParameters(FitParameters):
    thresholds_mm: list[float] = parameter(
        [100, 200, 300], "Lengths that divide the size classes.", unit="mm", gt=0, min_length=1, max_length=50
    )


class RecruitParameters(FitParameters):
    model: Literal["ricker", "beverton-holt"] = parameter("ricker", "The curve.")


class WeightParameters(FitParameters):
    standard: str | None = parameter(
        None, 'As in "brown trout, stream", or a, b and the least length. By default, the species\' own.'
    )


def _count(name: str, meaning: str, synonyms: str, **changes: Any) -> Column:
    column = Column(name, meaning, "count", synonyms, required=True, blank="refuse", low=0, high=1e9)
    return replace(column, **changes)


def _fish(*names: str) -> tuple[Column, ...]:
    return tuple(replace(c, required=True, instead="") for c in kinds.FISH.columns if c.name in names)


CATCH = _count(
    "catch",
    "Fish caught",
    "count, number, n, frequency, freq, fish, number caught, catches, quantity, qty, number of fish, fish "
    "count",
)
TALLIED_LENGTH = replace(LENGTH_MM, required=False, deferred=True)
AT_AGE = (
    replace(AGE, required=True, blank="refuse"),
    replace(CATCH, type="number", synonyms=f"{CATCH.synonyms}, CPUE"),
    TALLIED_LENGTH,
)
GROUP = Column("group", "Size class or section", "id", "class, section, reach", blank="refuse")
CAUGHT = _count("caught", "Fish in the sample, marked or not", "catch, captured, examined, C")
RECAPTURED = _count("recaptured", "Marked fish in the sample", "recaptures, recaps, recap, R")
STOCK = Column(
    "stock", "Spawners or eggs", "number", "spawners, eggs, adults, S", required=True, low=0, high=1e18
)
RECRUITS = replace(
    STOCK, name="recruits", meaning="The recruits that they produced", synonyms="recruitment, R"
)


TAG = replace(_fish("tag")[0], deferred=False)
HISTORY = Column("history", "Captures by year, such as 0110", "id", "ch, capture history, encounter history")
SERIES = (kinds.REACH, kinds.GEAR, Column("stage", "Life stage", "text"), Column("season", "Season", "text"))
VALUE = Column(
    "value", "Abundance or catch rate", "number",
    "n hat, abundance, estimate, density, CPUE, index, count, catch, N", required=True, low=0, high=1e12,
)  # fmt: skip


def _over_lengths(table: pd.DataFrame, by: str) -> pd.DataFrame:
    """Add up a catch that was tallied by length. Without lengths, a repeated age or pass is a slip."""
    return table.groupby(by, as_index=False)["catch"].sum() if "length_mm" in table else table


def _at_age(table: pd.DataFrame) -> tuple[pd.Series, pd.Series]:
    table = _over_lengths(table, "age")
    return table["age"], table["catch"]


def _growth(table: pd.DataFrame, parameters: GrowthParameters) -> Result:
    width = parameters.bin_width_mm if parameters.weighted else None
    fit = estimators.fit_growth(table["age"], table["length_mm"], bin_width_mm=width)
    if not parameters.weighted and (table["age"].isna() & table["length_mm"].notna()).any():
        quota = (
            "Only some fish were aged. If they were chosen by length, L∞ runs high and these intervals do "
            "not hold. Add -p weighted true."
        )
        fit = replace(fit, notes=(*fit.notes, quota))
    if not (fit.finite_optimum and parameters.replicates):
        return fit
    intervals = fit.bootstrap(parameters.replicates, parameters.seed)
    return replace(fit, intervals=intervals, notes=fit.notes + intervals.notes)


def _selectivity(table: pd.DataFrame, parameters: SelectivityParameters) -> Result:
    from analysis.estimators.results import left_out
    from analysis.estimators.selectivity import pooled_selectivity

    whole, shape = table.dropna(subset=["length_mm", "mesh_mm"]), (parameters.model, parameters.fishing_power)
    notes = left_out(len(table) - len(whole), "without a length or a mesh", "row")
    if "catch" in table:
        fit = estimators.fit_selectivity(whole["length_mm"], whole["mesh_mm"], whole["catch"], *shape)
    else:
        fit = pooled_selectivity(whole, parameters.bin_width_mm, [], *shape)
        notes += (
            f"There is no catch column, so each row is one fish, in bins of {parameters.bin_width_mm:g} mm.",
        )
    return replace(fit, notes=notes + fit.notes)


def _petersen(table: pd.DataFrame, parameters: AreaParameters) -> Result:
    counts = table["marked"], table["caught"], table["recaptured"]
    return estimators.petersen(*counts, table.get("group"), area_ha=parameters.area_ha)


def _mark_recapture(table: pd.DataFrame, marks: pd.DataFrame, parameters: MarkParameters) -> Result:
    from analysis.estimators.results import left_out

    fish = table.dropna(subset="length_mm")
    lengths = marks["length_mm"].dropna(), fish["length_mm"]
    fit = estimators.mark_recapture(
        *lengths, fish["recaptured"], parameters.bin_width_mm, area_ha=parameters.area_ha
    )
    notes = left_out(len(table) - len(fish), "with no length")
    notes += left_out(len(marks) - len(lengths[0]), "with no length", "mark")
    return replace(fit, notes=notes + fit.notes)


def _schnabel(table: pd.DataFrame, parameters: FitParameters) -> Result:
    assumed: tuple[str, ...] = ()
    if "sample" in table and len(again := table["sample"][table["sample"].duplicated()]):
        raise InputError(f'Sample "{again.iloc[0]}" is repeated. Give one total for each sample.')
    if "sample" in table and table["sample"].str.isdecimal().all():
        table = table.sort_values("sample", key=lambda number: number.astype(float))
    else:
        assumed += ("The samples are not numbered, so the rows were taken to be in order of time.",)
    if "returned" not in table:
        assumed += ("There is no returned column, so every fish caught was taken as marked and put back.",)
    fit = estimators.schnabel(table["caught"], table["recaptured"], table.get("returned"))
    return replace(fit, notes=fit.notes + assumed)


def _removal(table: pd.DataFrame, parameters: AreaParameters) -> Result:
    groups = {}
    for name, rows in table.groupby(table.get("group", lambda row: "all"), sort=False):
        rows = _over_lengths(rows, "pass")
        if sorted(rows["pass"]) != list(range(1, len(rows) + 1)):
            passes = ", ".join(map(str, sorted(rows["pass"])[:12]))
            raise InputError(
                f'Group "{name}" has passes {passes}. Give one row for each pass from 1, even if empty.'
            )
        groups[name] = rows.sort_values("pass")["catch"]
    return estimators.removal(list(groups.values()), list(groups), area_ha=parameters.area_ha)


def _sex_ratio(table: pd.DataFrame, parameters: FitParameters) -> Result:
    from analysis.estimators.results import left_out

    fit = estimators.sex_ratio(*(int((table["sex"] == sex).sum()) for sex in "MF"))
    return replace(fit, notes=left_out(len(table) - fit.n, "of unknown sex"))


def _relative_weight(table: pd.DataFrame, parameters: WeightParameters) -> Result:
    from analysis.monitoring.standards import Choices

    species, water = (
        table[key].fillna("").iloc[0] if key in table else "" for key in ("species", "waterbody")
    )
    given = {species or "fish": parameters.standard} if parameters.standard else None
    standard, _ = Choices(given).find(water, species or "fish")
    if not (standard and standard.weight):
        raise InputError(
            'Name the standard weight, as in -p standard "brown trout, stream", or give its a, b and least '
            'length, as in -p standard "-4.867, 2.96, 140".'
        )
    fit = estimators.relative_weight(table["length_mm"], table["weight_g"], *standard.weight)
    return replace(fit, notes=(f"The standard is {standard.name}, and is for total length.", *fit.notes))


def _fabens(table: pd.DataFrame, parameters: FitParameters) -> Result:
    from analysis.estimators.tagging import increments

    if "date" not in table:
        raise InputError("Growth needs the day of each capture, and the dates have none.")
    pairs = increments(table)
    return estimators.fit_fabens(pairs["first_mm"], pairs["second_mm"], pairs["years"])


def _cjs(table: pd.DataFrame, parameters: FitParameters) -> Result:
    from analysis.estimators.results import left_out
    from analysis.estimators.tagging import captures

    if "history" in table:
        return estimators.cormack_jolly_seber(*captures(table["history"]))
    if "tag" not in table or not {"year", "date"} & set(table):
        raise InputError(
            "Give a tag and a year or date for each capture, or a history such as 0110 for each fish."
        )
    year = table["year"] if "year" in table else table["date"].dt.year
    used = table["tag"].notna() & year.notna()
    surveyed = year[year.between(year[used].min(), year[used].max())]
    fit = estimators.cormack_jolly_seber(table["tag"][used], year[used], surveyed)
    return replace(fit, notes=left_out(int((~used).sum()), "without a tag or a year") + fit.notes)


@dataclass(frozen=True)
class Method:
    """`estimate` takes the table, that of any marks, and the parameters.

    A method that goes `by_fish` gets a row for each fish of a tally. One that is for `one_season` warns of
    pooled years.
    """

    about: str
    columns: tuple[Column, ...]
    parameters: type[FitParameters]
    estimate: Callable[..., Result]
    pools_waters: bool = True
    one_season: bool = True

    @property
    def by_fish(self) -> bool:
        return {column.name for column in self.columns} <= {column.name for column in kinds.FISH.columns}


METHODS = {
    "growth": Method(
        "Von Bertalanffy growth, with bootstrap intervals.",
        _fish("age", "length_mm"),
        GrowthParameters,
        _growth,
    ),
    "age-length-key": Method(
        "Number and mean length at age, when only some fish were aged.",
        _fish("age", "length_mm"),
        KeyParameters,
        lambda t, s: estimators.age_length_key(t["age"], t["length_mm"], s.bin_width_mm),
    ),
    "chapman-robson": Method(
        "Mortality and survival from counts at age.",
        AT_AGE,
        AgeParameters,
        lambda t, s: estimators.chapman_robson(*_at_age(t), s.first_age, s.last_age),
        pools_waters=False,
    ),
    "catch-curve": Method(
        "Mortality from log catch at age, and the recruitment coefficient of determination.",
        AT_AGE,
        CatchCurveParameters,
        lambda t, s: estimators.catch_curve(*_at_age(t), s.first_age, s.last_age, weighted=s.weighted),
        pools_waters=False,
    ),
    "selectivity": Method(
        "Gill-net selectivity by SELECT, and the catch corrected by it.",
        (LENGTH_MM, replace(MESH_MM, required=True), replace(CATCH, required=False)),
        SelectivityParameters,
        _selectivity,
    ),
    "petersen": Method(
        "Chapman-Petersen abundance, capture efficiency and density, from counts by group.",
        (
            GROUP,
            _count("marked", "Fish marked on the first pass", "marks, tagged, M"),
            CAUGHT,
            RECAPTURED,
        ),
        AreaParameters,
        _petersen,
    ),
    "mark-recapture": Method(
        "The same from each fish's length, pooling length groups until each has three recaptures.",
        _fish("length_mm", "recaptured"),
        MarkParameters,
        _mark_recapture,
        pools_waters=False,
    ),
    "schnabel": Method(
        "Abundance from a series of marking samples.",
        (
            Column("sample", "Number of the sample", "id", "occasion, visit", blank="refuse"),
            CAUGHT,
            RECAPTURED,
            _count("returned", "Marked fish put back, recaptures included", "released", required=False),
        ),
        FitParameters,
        _schnabel,
        pools_waters=False,
    ),
    "removal": Method(
        "Carle-Strub abundance and density from successive passes.",
        (
            GROUP,
            _count("pass", "Number of the pass", "run, pass number, pass no", low=1),
            CATCH,
            TALLIED_LENGTH,
        ),
        AreaParameters,
        _removal,
    ),
    "sex-ratio": Method(
        "Proportion male, with Wald and Wilson intervals.", _fish("sex"), FitParameters, _sex_ratio
    ),
    "age-precision": Method(
        "Agreement between two age readers, and the table of an age-bias plot.",
        _fish("reader_1", "reader_2"),
        FitParameters,
        lambda t, s: estimators.age_precision(t["reader_1"], t["reader_2"]),
    ),
    "weight-length": Method(
        "Weight against length, and condition.",
        _fish("length_mm", "weight_g"),
        FitParameters,
        lambda t, s: estimators.fit_weight_length(t["length_mm"], t["weight_g"]),
    ),
    "longevity": Method(
        "The oldest ages.", _fish("age"), FitParameters, lambda t, s: estimators.longevity(t["age"])
    ),
    "size-structure": Method(
        "The proportion of fish that reach each length, such as proportional size distribution (PSD).",
        _fish("length_mm"),
        SizeParameters,
        lambda t, s: estimators.size_structure(t["length_mm"], s.thresholds_mm),
    ),
    "stock-recruit": Method(
        "A Ricker or Beverton-Holt recruitment curve.",
        (STOCK, RECRUITS),
        RecruitParameters,
        lambda t, s: estimators.fit_recruitment(t["stock"], t["recruits"], s.model),
        one_season=False,
    ),
    "relative-weight": Method(
        "Median weight as a percentage of the species' standard.",
        _fish("length_mm", "weight_g"),
        WeightParameters,
        _relative_weight,
        pools_waters=False,
    ),
    "catch-rate": Method(
        "Mean catch per effort, from one row for each net or haul of one gear.",
        (CATCH, replace(kinds.EFFORT, required=True, deferred=False, blank="refuse"), kinds.GEAR),
        FitParameters,
        lambda t, s: estimators.catch_rate(t["catch"], t["effort"]),
        pools_waters=False,
    ),
    "trend": Method(
        "Change in percent a year, and the smallest decline that such surveys could detect.",
        (replace(kinds.YEAR, required=True, deferred=False), VALUE, *SERIES),
        FitParameters,
        lambda t, s: estimators.fit_trend(t["year"], t["value"]),
        pools_waters=False,
        one_season=False,
    ),
    "fabens": Method(
        "Von Bertalanffy growth from the increments of tagged fish.",
        (TAG, replace(kinds.DATE, required=True), LENGTH_MM),
        FitParameters,
        _fabens,
        pools_waters=False,
        one_season=False,
    ),
    "cjs": Method(
        "Cormack-Jolly-Seber apparent survival and capture probability, from tags or capture histories.",
        (replace(TAG, required=False), kinds.DATE, kinds.YEAR, HISTORY),
        FitParameters,
        _cjs,
        pools_waters=False,
        one_season=False,
    ),
}
